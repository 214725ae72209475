"""The checks for the day before an auction. The probes wait, so keep them off the GUI thread."""

from collections.abc import Callable, Mapping, Sequence
from enum import Enum
from pathlib import Path
from typing import NamedTuple

from exitbid.bidding.position import Position
from exitbid.common.text import counted
from exitbid.connection.gateway import Gateway, NoAnswer
from exitbid.connection.network import CLOCK_TOLERANCE_MS, clock_text
from exitbid.connection.signed_client import as_a_check
from exitbid.contingency.code_book import CodeBook
from exitbid.formats.registry import presenter_of
from exitbid.storage.vault.errors import PassphraseNeeded
from exitbid.storage.vault.header import read_key
from exitbid.storage.vault.vault import Vault
from exitbid_engine.amounts import megawatts
from exitbid_host.clocks import steady_ms, wall_ms
from exitbid_host.protocol.messages import Colleague

SLOWEST_ANSWER_MS = 5_000
FEWEST_CODES = 5

_MOST_NAMED = 8


class CheckStatus(Enum):
    """How one readiness check came out."""

    READY = "Ready"
    LOOK = "Look at this"
    FIX = "Not ready"
    SKIPPED = "Not checked"


class ReadinessCheck(NamedTuple):
    """The result of one readiness check, in words."""

    subject: str
    verdict: CheckStatus
    text: str


def probe_host(
    gateway: Gateway, is_rehearsal: bool, desktop_ms: Callable[[], int] = wall_ms
) -> list[ReadinessCheck]:
    """The connection and the clock."""
    began_ms = steady_ms()
    try:
        host_ms = as_a_check(lambda: gateway.watch(None)).host_time_ms
    except NoAnswer as error:
        unknown = ReadinessCheck("Clock", CheckStatus.SKIPPED, "It needs the connection.")
        return [ReadinessCheck("Connection", CheckStatus.FIX, str(error)), unknown]
    if is_rehearsal:
        return [
            ReadinessCheck("Connection", CheckStatus.SKIPPED, "A rehearsal uses no network."),
            ReadinessCheck("Clock", CheckStatus.SKIPPED, "A rehearsal keeps its own time."),
        ]
    took_ms = steady_ms() - began_ms
    verdict = CheckStatus.LOOK if took_ms > SLOWEST_ANSWER_MS else CheckStatus.READY
    connection = ReadinessCheck("Connection", verdict, f"The server answered in {took_ms:,} ms.")
    return [connection, _clock(desktop_ms() - host_ms)]


def probe_keyring(vault: Vault | None, folder: Path) -> ReadinessCheck:
    """Whether the vault would open again after a restart."""
    if vault is None:
        return ReadinessCheck("Keyring", CheckStatus.SKIPPED, "A rehearsal keeps no key.")
    try:
        if damaged := vault.damaged_files():
            text = f"{counted(len(damaged), 'damaged file is', 'damaged files are')} kept in "
            return ReadinessCheck(
                "Keyring", CheckStatus.LOOK, f"{text}{damaged[0].parent}. Check the disk."
            )
        read_key(folder / "vault.json", None)
    except PassphraseNeeded:
        text = "A passphrase protects your keys. You will need it after a restart."
        return ReadinessCheck("Keyring", CheckStatus.READY, text)
    except OSError as error:
        return ReadinessCheck("Keyring", CheckStatus.FIX, str(error))
    return ReadinessCheck(
        "Keyring", CheckStatus.READY, "It holds your key, and gives it when asked."
    )


def check_codes(book: CodeBook) -> ReadinessCheck:
    if book.problem:
        is_on_paper_alone = book.status and book.left and not book.status.blocked
        return ReadinessCheck(
            "Codes", CheckStatus.LOOK if is_on_paper_alone else CheckStatus.FIX, book.problem
        )
    if not book.printed:
        return ReadinessCheck(
            "Codes", CheckStatus.FIX, "Print them. Without a code you cannot telephone."
        )
    if book.left < FEWEST_CODES:
        return ReadinessCheck("Codes", CheckStatus.LOOK, f"Only {book.left} left. Get a new sheet.")
    return ReadinessCheck(
        "Codes", CheckStatus.READY, f"Printed or saved as a PDF, with {book.left} left."
    )


def check_phone(support_phone: str | None, is_rehearsal: bool) -> ReadinessCheck:
    if is_rehearsal:
        return ReadinessCheck(
            "Support number", CheckStatus.SKIPPED, "A rehearsal shows no real number."
        )
    if support_phone:
        return ReadinessCheck("Support number", CheckStatus.READY, support_phone)
    text = "The auction file gives none. Ask the auctioneer, and write it on your pack."
    return ReadinessCheck("Support number", CheckStatus.LOOK, text)


def check_colleagues(colleagues: Sequence[Colleague], is_rehearsal: bool) -> ReadinessCheck:
    subject = "Second person"
    if is_rehearsal:
        return ReadinessCheck(subject, CheckStatus.SKIPPED, "Nobody enrols for a rehearsal.")
    if enrolled := [each.name for each in colleagues if each.enrolled]:
        return ReadinessCheck(subject, CheckStatus.READY, f"Enrolled: {_named(enrolled)}.")
    if colleagues:
        names = _named([each.name for each in colleagues])
        return ReadinessCheck(
            subject, CheckStatus.FIX, f"Not enrolled yet: {names}. Ask them to join."
        )
    return ReadinessCheck(
        subject, CheckStatus.FIX, "Only you can bid. Ask the auctioneer to add a colleague."
    )


def check_cmus(
    held_kw: Mapping[str, int],
    expected_kw: Mapping[str, int] | None,
    source: str = "",
    unit: str = "CMU",
) -> ReadinessCheck:
    """Compares ids and capacities with those of `source`, such as a plan or a file."""
    subject = f"{unit[0].upper()}{unit[1:]}s"
    total = f"The server has {counted(len(held_kw), unit)}, {megawatts(sum(held_kw.values()))}"
    if expected_kw is None:
        return ReadinessCheck(
            subject, CheckStatus.LOOK, f"{total}. Compare them with your own list."
        )
    differences = {
        "Missing at the server": [each for each in expected_kw if each not in held_kw],
        "Not expected": [each for each in held_kw if each not in expected_kw],
        "Other capacity": [
            f"{each} has {megawatts(kw)}, not {megawatts(expected_kw[each])}"
            for each, kw in held_kw.items()
            if expected_kw.get(each, kw) != kw
        ],
    }
    if said := [f"{kind}: {_named(ids)}." for kind, ids in differences.items() if ids]:
        return ReadinessCheck(
            subject, CheckStatus.FIX, " ".join([f"They differ from {source}.", *said])
        )
    return ReadinessCheck(subject, CheckStatus.READY, f"{total}, as in {source}.")


def check_cover(position: Position) -> ReadinessCheck:
    """What would happen to each unit if nothing more could be sent."""
    presenter = presenter_of(position.auction)
    subject, bare = presenter.cover_subject, presenter.uncovered(position)
    unit = presenter.unit_noun
    if not bare:
        return ReadinessCheck(
            subject, CheckStatus.READY, f"Every {unit} that is still in has one confirmed."
        )
    have = counted(len(bare), f"{unit} has", f"{unit}s have")
    return ReadinessCheck(
        subject,
        CheckStatus.LOOK,
        f"{have} none confirmed{presenter.uncovered_fate}: {_named(bare)}.",
    )


def _clock(fast_ms: int) -> ReadinessCheck:
    verdict = CheckStatus.READY if abs(fast_ms) < CLOCK_TOLERANCE_MS else CheckStatus.LOOK
    return ReadinessCheck("Clock", verdict, clock_text(fast_ms))


def _named(names: Sequence[str]) -> str:
    more = len(names) - _MOST_NAMED
    return ", ".join(names[:_MOST_NAMED]) + (f" and {more:,} more" if more > 0 else "")
