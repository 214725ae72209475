"""A send in doubt gives way to whatever the user did afterwards."""

import pytest

from exitbid.bidding.local_state import LOCAL_STATE_DOCUMENT, load_local_state
from exitbid.contingency.call_script import to_telephone
from exitbid_engine.gb.bids import Bid, PriceField
from exitbid_host.protocol.messages import Receipt, Refused
from tests.builders import FIXTURES

EXIT = PriceField.EXIT


@pytest.fixture
def mistake(desktop):
    """£43 stands for A, and £4.30 is on its way."""
    desktop.bid(A="43")
    desktop.wait(200)
    desktop.cut()
    desktop.bid(A="4.30")
    (outgoing,) = desktop.position.outbox.values()
    return outgoing.submission


def requests(desktop):
    return [each for each in desktop.asked if each != "watch"]


def test_a_send_in_doubt_says_that_either_price_may_stand(desktop, mistake):
    cell = desktop.position.row("A").cells[EXIT]
    assert (cell.text, cell.note) == ("4.30", "this or 43.00 stands")


@pytest.mark.parametrize("restarts", [False, True])
def test_a_send_that_is_taken_back_is_closed_at_the_server(desktop, mistake, restarts):
    desktop.session.take_back(mistake.id)
    if restarts:
        desktop.start()
    assert desktop.state("A") == "Taken back, no answer yet"
    desktop.reconnect()
    assert requests(desktop) == ["abandon"]
    assert isinstance(desktop.direct.submit(mistake), Refused)
    assert (desktop.held("A"), desktop.state("A")) == (4300, "Confirmed")


def test_it_is_closed_before_anything_else_is_sent(desktop, mistake):
    desktop.session.take_back(mistake.id)
    desktop.bid(AT="20")
    assert "submit" not in desktop.asked[desktop.asked.index("abandon") :]
    desktop.reconnect()
    assert requests(desktop)[0] == "abandon"
    assert (desktop.held("A"), desktop.held("AT")) == (4300, 2000)


def test_what_was_taken_back_can_be_drafted_again(desktop, mistake):
    desktop.session.take_back(mistake.id)
    desktop.reconnect()
    assert not desktop.position.drafts
    desktop.position.redraft_taken_back()
    assert desktop.draft("A") == {EXIT: "4.30"}


def test_if_it_had_counted_the_earlier_price_becomes_a_draft(desktop, mistake):
    desktop.direct.submit(mistake)
    desktop.session.take_back(mistake.id)
    desktop.reconnect()
    assert desktop.position.standing("A").bid == Bid(430)
    assert desktop.draft("A") == {EXIT: "43.00"}
    assert desktop.position.row("A").detail.text == "The send had already counted"
    desktop.bid()
    assert desktop.held("A") == 4300


@pytest.mark.parametrize("restarts", [False, True])
@pytest.mark.parametrize("typed", ["43", "44"])
def test_a_send_that_was_typed_over_is_not_sent_again(desktop, mistake, typed, restarts):
    desktop.type("A", typed)
    if restarts:
        desktop.start()
    desktop.reconnect()
    assert "submit" not in desktop.asked
    assert isinstance(desktop.direct.submit(mistake), Refused)
    assert desktop.held("A") == 4300
    drafts = [draft.texts for draft in desktop.position.drafts.values()]
    assert drafts == ([] if typed == "43" else [{EXIT: "44.00"}])


def test_nor_is_one_whose_cell_is_still_being_typed_in(desktop, mistake):
    desktop.position.note_typing("A")
    desktop.reconnect()
    assert (desktop.held("A"), desktop.draft("A")) == (4300, {EXIT: "4.30"})


def test_a_call_that_confirms_the_standing_price_stops_the_older_send(desktop, mistake):
    desktop.type("A", "43")
    script = to_telephone(desktop.position)
    assert script.bids == {"A": Bid(4300)}
    assert "may already hold exit £4.30" in script.lines[0].warning
    receipt = desktop.enter_by_telephone(A=4300)
    assert isinstance(receipt, Receipt)
    desktop.session.note_telephoned(script.bids, str(receipt.number))
    assert desktop.position.row("A").detail.text == "Receipt 2, as read out to you"
    assert isinstance(desktop.direct.submit(mistake), Refused)
    desktop.reconnect()
    assert (desktop.held("A"), desktop.state("A")) == (4300, "Confirmed")


def test_only_what_a_call_did_not_cover_returns(desktop):
    desktop.cut()
    desktop.bid(A="42", AT="20")
    desktop.enter_by_telephone(A=4300)
    desktop.session.note_telephoned({"A": Bid(4300)})
    desktop.reconnect()
    assert (desktop.state("A"), list(desktop.position.drafts)) == ("Confirmed", ["AT"])
    assert [type(answer) for answer in desktop.answers] == [Refused]


def test_stored_second_thoughts_are_read(desktop):
    desktop.documents[LOCAL_STATE_DOCUMENT] = (FIXTURES / "work-1-taken-back.json").read_bytes()
    work = load_local_state(desktop)
    assert [(each.taken_back, each.typed_over) for each in work.outbox] == [
        (True, False),
        (False, True),
    ]
    assert work.telephoned["A"].receipt_numbers == "7"
