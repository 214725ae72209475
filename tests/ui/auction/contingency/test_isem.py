import pytest

from exitbid.bidding.bid_table import Edit
from exitbid.contingency.readiness import CheckStatus
from exitbid.files.isem.examples import load_example
from exitbid.ui.auction.contingency.readiness import ReadinessDialog
from exitbid_host.protocol.messages import BidChange, Submission
from tests.printing.paper import save_printout
from tests.servers import isem_setup
from tests.ui.auction.contingency.calling import open_call, tick_and_hang_up
from tests.ui.live_user import notice


@pytest.fixture
def setup():
    return isem_setup()


def test_an_offer_goes_in_by_telephone_and_onto_the_pack(caller, relay, live, tmp_path):
    position, offer = caller.screen.position, load_example("isem-example")[2]["F"]
    caller.choose("Check readiness…")
    check = caller.dialog(ReadinessDialog)
    assert check.findings["Offers"][1:] == (CheckStatus.LOOK, "1 unit has none confirmed: F.")
    caller.click("Close", check)

    relay.cut()
    position.edit(Edit("F", *each) for each in position.presenter.texts(offer).items())
    assert "1 draft was never sent" in notice(caller, "offline")
    call = open_call(caller)
    assert all(text in caller.reads(call) for text in ("Step 1:", "megawatts", "The gate closes"))
    taken = live.operator.open_call("A1", call.code.code.text())
    live.operator.enter_bids(taken.id, Submission("call", 1, (BidChange("F", 0, offer),)))
    tick_and_hang_up(caller, call, "F")
    relay.mend()
    caller.wait(lambda: position.row("F").state.text == "Confirmed")

    caller.choose("Print the pack…")
    pack = "".join(save_printout(caller, tmp_path / "pack.pdf"))
    (unit,) = position.cmus
    for text in ("Confirmed offers", "The gate closes", *position.presenter.lines(unit, offer)):
        assert text in pack
