"""Work that stalls holds up neither a bid nor a printout."""

import threading

import pytest

from exitbid import live_auction
from exitbid.contingency import readiness
from exitbid.planning.plan import Plan
from exitbid.storage.vault.cipher import DocumentCipher
from exitbid.ui import navigation
from exitbid.ui.auction.contingency.readiness import ReadinessDialog
from exitbid.ui.help import doctor
from exitbid.ui.plans.listing import with_listing
from tests.builders import T4, maker
from tests.printing.paper import printed_codes, save_printout
from tests.ui.plans.planner import shelve


class Stall:
    """Makes a function wait until the test ends."""

    def __init__(self):
        self.reached, self.over = threading.Event(), threading.Event()

    def wait(self):
        self.reached.set()
        self.over.wait()

    def before(self, function):
        def stalled(*arguments):
            self.wait()
            return function(*arguments)

        return stalled


@pytest.fixture
def stall(caller):
    made = Stall()
    yield made
    made.over.set()


def cancel(user, doing):
    user.click("Cancel", user.dialog(title=doing))


def test_a_bid_goes_while_a_plan_is_being_decrypted(caller, stall, monkeypatch):
    shelve(caller, Plan("Base", "Alpha", T4, (maker(),)))
    unpack = DocumentCipher.unpack

    def slow_unpack(cipher, sealed):
        address, data = unpack(cipher, sealed)
        if address[0] == "plans":
            stall.wait()
        return address, data

    monkeypatch.setattr(DocumentCipher, "unpack", slow_unpack)
    with_listing(caller.shell, print)
    caller.wait(stall.reached.is_set)
    cancel(caller, "Opening your plans")
    caller.bid("A", "31.27")


def test_a_bid_goes_while_an_auction_that_was_being_opened_waits_for_its_server(
    caller, stall, monkeypatch
):
    monkeypatch.setattr(live_auction, "open_live", stall.before(live_auction.open_live))
    navigation.resume_live(caller.shell, caller.screen.live.membership.key)
    caller.wait(stall.reached.is_set)
    cancel(caller, "Opening")
    caller.bid("A", "31.27")


@pytest.mark.parametrize("check", ["readiness", "computer"])
def test_the_codes_print_while_the_keyring_hangs(caller, stall, monkeypatch, tmp_path, check):
    if check == "readiness":
        monkeypatch.setattr(readiness, "read_key", stall.before(readiness.read_key))
        caller.choose("Check readiness…")
        dialog = caller.dialog(ReadinessDialog)
    else:
        monkeypatch.setattr(doctor, "_PROBES", {"Keyring": stall.before(doctor.PROBES["Keyring"])})
        caller.choose("Check this computer…")
        dialog = caller.dialog(doctor.DoctorDialog)
    caller.wait(stall.reached.is_set)
    caller.click("Close", dialog)
    caller.choose("Print codes…")
    printed = printed_codes(save_printout(caller, tmp_path / "codes.pdf"))
    assert printed[1] == caller.screen.contingency.codes.sheet.codes[0]
