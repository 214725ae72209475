"""The checks that need no Qt. They wait, so keep them off the GUI thread.

Each imports what it checks, so that a library which will not load is its finding.
"""

import shutil
from contextlib import ExitStack, closing
from datetime import UTC, datetime

from exitbid.common.places import home
from exitbid.doctor.findings import REINSTALL, Finding, Probe, Status
from exitbid.doctor.keyring import probe_keyring
from exitbid_host.storing import make_new_folder, remove_folder, system_error, write_atomically

LEAST_FREE_BYTES = 200_000_000

_ELSEWHERE = "set EXITBID_HOME to a folder of your own on a local disk"
# This example cannot be cleared without HiGHS.
_EXAMPLE, _EXAMPLE_CLEARS_KW = "isem-example-lumpy", 66_000


def probe_time_zones() -> Finding:
    from exitbid.common.london import LONDON

    hours = [datetime(2025, month, 1, 12, tzinfo=UTC).astimezone(LONDON).hour for month in (1, 7)]
    if hours != [12, 13]:
        remedy = "Install the system’s time-zone data (tzdata) again."
        return Finding(Status.FAILED, "London’s time is wrong, so deadlines would be too.", remedy)
    now = datetime.now(LONDON)
    return Finding(Status.OK, f"By this computer’s clock it is {now:%H:%M %Z} in London.")


def probe_solver() -> Finding:
    from exitbid.files.isem.examples import load_example
    from exitbid_engine.isem.clearing import clear

    result = clear(*load_example(_EXAMPLE))
    if sum(award.cleared_kw for award in result.awards) != _EXAMPLE_CLEARS_KW:
        return Finding(Status.FAILED, "The sealed-bid example gives a wrong result.", REINSTALL)
    return Finding(Status.OK, "HiGHS loads, and the sealed-bid example clears as it should.")


def probe_data_folder() -> Finding:
    """Leaves nothing behind, and does not make the folder."""
    import sqlite3

    folder = home().absolute()
    try:
        nearest = next(each for each in (folder, *folder.parents) if each.exists())
        with ExitStack() as stack:
            trial = make_new_folder(nearest, ".exitbid-")
            stack.callback(remove_folder, trial)
            write_atomically(trial / "draft", b"trial")
            journal = stack.enter_context(closing(sqlite3.connect(trial / "journal")))
            [mode] = journal.execute("PRAGMA journal_mode = WAL").fetchone()
            journal.execute("CREATE TABLE trial (entry)")
        free = shutil.disk_usage(nearest).free
    except (OSError, sqlite3.Error) as error:
        cause = system_error(error).strerror if isinstance(error, OSError) else None
        text = f"Nothing can be saved in {folder}: {cause or error}."
        return Finding(Status.FAILED, text, f"Ask for the right to write there, or {_ELSEWHERE}.")
    if mode != "wal":
        text = f"The disk of {folder} cannot hold an auction’s journal."
        return Finding(Status.FAILED, text, f"It may be a network drive: {_ELSEWHERE}.")
    text = f"{folder} can be written, with {free / 1e9:,.1f} GB free."
    if free < LEAST_FREE_BYTES:
        return Finding(Status.WARNING, text, "Free some space, so that no draft goes unsaved.")
    return Finding(Status.OK, text)


PROBES: dict[str, Probe] = {
    "Keyring": probe_keyring,
    "Time zones": probe_time_zones,
    "Solver": probe_solver,
    "Data folder": probe_data_folder,
}
