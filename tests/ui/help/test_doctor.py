import json
import logging
import threading
import zipfile

from exitbid.common.logs import logging_errors
from exitbid.doctor.findings import Finding, Status
from exitbid.ui.help import doctor
from exitbid.ui.help.doctor import DoctorDialog
from tests.ui.live_user import PASSPHRASE, unlock
from tests.ui.user import check_usable

SAVE = "Save a support bundle…"


def check(user):
    user.choose("Check this computer…")
    dialog = user.dialog(DoctorDialog)
    user.wait(lambda: "Checking…" not in user.reads(dialog))
    return dialog


def test_the_help_menu_shows_each_finding_with_its_remedy(user):
    dialog = check(user)
    check_usable(dialog)
    assert len(dialog.findings) == 6
    assert Status.FAILED not in {each.status for each in dialog.findings.values()}
    assert "Keyring\nLook at this\nThere is no secure keyring" in user.reads(dialog)
    assert dialog.findings["Keyring"].remedy in user.reads(dialog)


def test_the_window_goes_on_while_a_check_waits_and_may_be_closed(user, monkeypatch):
    def slow():
        released.wait()
        return Finding(Status.OK, "")

    released = threading.Event()
    monkeypatch.setattr(doctor, "_PROBES", {"Solver": slow})
    user.choose("Check this computer…")
    dialog = user.dialog(DoctorDialog)
    assert not user.button(SAVE, dialog).isEnabled()
    user.click("Close", dialog)
    user.wait(lambda: not user.shell.findChildren(DoctorDialog))
    released.set()
    assert "This computer is ready." in user.reads(check(user))


def test_a_bundle_that_cannot_be_written_says_why(user, picks, tmp_path):
    picks(tmp_path / "absent" / "help.zip")
    user.click(SAVE, check(user))
    assert "no such folder" in user.reads(user.dialog(title="was not written"))


def test_the_bundle_holds_no_bid_key_code_or_name(bidder, picks, exitbid_home, monkeypatch):
    for variable in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(variable, str(exitbid_home.parent))
    bidder.bid("HARB01", "18.73")
    book = bidder.screen.contingency.codes
    codes = bidder.wait(lambda: book.sheet).codes
    unlock(bidder).shell.vault.save("key", b"a private key")
    header = json.loads((exitbid_home / "vault" / "vault.json").read_bytes())
    try:
        raise ValueError(f"18.73 {codes[0]}")
    except ValueError as error:
        with logging_errors():
            logging.getLogger("exitbid").warning("It failed", exc_info=error)
    with (exitbid_home / "errors.log").open("a") as log:
        log.write(f"ValueError: HARB01 at 18.73\n{codes[1]}\n")

    path = picks(exitbid_home / "help.zip")
    dialog = check(bidder)
    bidder.click(SAVE, dialog)
    bidder.wait(lambda: "Saved as" in bidder.reads(dialog))

    with zipfile.ZipFile(path) as bundle:
        held = {name: bundle.read(name).decode() for name in bundle.namelist()}
    assert list(held) == ["report.json", "errors.txt"]
    assert "ValueError\n  help/test_doctor.py:" in held["errors.txt"].replace("\\", "/")
    secrets = ("18.73", "1873", "HARB01", *codes, PASSPHRASE, "a private key")
    names = (header["sealed_key"], header["vault_id"], exitbid_home.parent.name)
    assert [each for each in (*secrets, *names) if each in "".join(held.values())] == []
