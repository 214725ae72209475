import pytest

from exitbid.bidding.local_state import PlanSnapshot
from exitbid.contingency.bid_status import certainty_text, mismatches
from exitbid.contingency.call import deadline_text
from exitbid.contingency.call_script import to_telephone
from exitbid.contingency.code_book import CODES_DOCUMENT, CodeBook, load_codes
from exitbid.contingency.readiness import CheckStatus, check_codes, probe_host, probe_keyring
from exitbid.formats.gb.presenter import bid_in_words
from exitbid.storage.documents import FolderStore
from exitbid.storage.vault.vault import Vault
from exitbid_engine.gb.bids import Bid, PriceField
from exitbid_engine.gb.limits import Limits
from exitbid_engine.problems import Refusal
from exitbid_host.protocol import codes
from tests.builders import FIXTURES
from tests.servers import RECESS_MS, ROUND_MS
from tests.ui.live_user import PASSPHRASE, cheap_argon2


@pytest.fixture
def book(desktop):
    return issued(CodeBook(desktop.session))


def issued(book):
    book.issue(lambda: None, pytest.fail)
    return book


def script(desktop):
    return to_telephone(desktop.position)


def test_this_rounds_bid_is_read_first_and_a_faulty_draft_not_at_all(desktop):
    desktop.type("AT", "20")
    desktop.type("A", "10")
    assert [(line.key, line.urgent) for line in script(desktop).lines] == [
        ("AT", False),
        ("A", False),
    ]
    desktop.type("A", "71")
    desktop.type("AT", "26")
    wanted = script(desktop)
    assert [(line.key, line.urgent) for line in wanted.lines] == [("A", True)]
    assert wanted.cautions[0].startswith("AT is left out.")


def test_a_draft_is_read_together_with_the_doubtful_send_beneath_it(desktop):
    desktop.cut()
    desktop.bid(A="30")
    desktop.type("A", "41", PriceField.ONE_YEAR)
    wanted = script(desktop)
    assert wanted.bids == {"A": Bid(3000, 4100)}
    assert "the server may already hold exit £30.00." in wanted.lines[0].warning


def test_a_breach_of_the_companys_limits_is_put_before_the_caller(desktop):
    limits = {"A": Limits(highest_pence=2000)}
    desktop.position.follow(PlanSnapshot("Board", desktop.position.cmus, {}, limits))
    desktop.type("A", "30")
    (caution,) = script(desktop).cautions
    assert caution.startswith("A: ")
    assert "£20.00" in caution


def test_a_withdrawal_is_said_aloud():
    said = bid_in_words(Bid(pre_refurb_pence=1500), Bid(3000, 4100))
    assert [phrase.figures for phrase in said] == [
        "Exit Bid: none",
        "One-year price: none",
        "Pre-refurbishment price £15.00",
    ]


def test_a_telephoned_bid_is_read_again_only_if_the_host_lacks_it(desktop):
    desktop.cut()
    desktop.session.note_telephoned({"A": Bid(3000)})
    assert (script(desktop).lines, mismatches(desktop.position)) == ((), [])
    assert certainty_text(desktop.position) == "1 bid is in doubt."
    desktop.reconnect()
    assert script(desktop).bids == {"A": Bid(3000)}
    assert [each.held for each in mismatches(desktop.position)] == ["no bid"]


def test_a_telephoned_bid_that_awaits_approval_is_no_mismatch(desktop):
    desktop.auction.operator.require_approval("Alpha", True)
    desktop.enter_by_telephone(A=3000)
    desktop.session.note_telephoned({"A": Bid(3000)})
    desktop.wait(400)
    assert (script(desktop).lines, mismatches(desktop.position)) == ((), [])


def test_offline_past_the_close_the_next_rounds_bids_become_urgent(desktop):
    desktop.cut()
    desktop.type("A", "68")
    assert not script(desktop).lines[0].urgent
    desktop.time.now_ms += ROUND_MS + RECESS_MS
    desktop.session.tick()
    clock = desktop.position.view.clock
    assert script(desktop).lines[0].urgent
    assert desktop.position.expected.clock.round_number == 2
    assert deadline_text(clock, desktop.time()).startswith("Round 1 was due to close at")


def test_a_sheet_from_elsewhere_is_never_cancelled_unasked(desktop):
    book = CodeBook(desktop.session)
    assert "Use your paper copy of sheet 1" in book.problem
    assert desktop.enter_by_telephone(A=3000).number == 1


def test_nor_is_it_when_the_saved_view_is_older_than_the_sheet(desktop):
    desktop.first_view = desktop.auction.gateway("A2").watch(None).view
    desktop.start()
    assert desktop.position.view.sheet is None
    assert CodeBook(desktop.session).sheet is None
    assert desktop.direct.watch(None).view.sheet.number == 1


def test_the_host_has_the_last_word_on_the_next_code(desktop, book):
    desktop.cut()
    book.note_used(1)
    desktop.start()
    book = CodeBook(desktop.session)
    assert book.next_number == 2
    desktop.reconnect()
    assert book.next_number == 1


def test_a_sheet_replaced_elsewhere_is_not_offered(desktop, book):
    book.note_printed(book.sheet)
    assert check_codes(book).verdict is CheckStatus.READY
    desktop.direct.new_code_sheet()
    desktop.wait(200)
    assert (book.sheet, book.printed, check_codes(book).verdict) == (None, False, CheckStatus.LOOK)


def test_a_blocked_sheet_says_who_can_lift_the_block(desktop, book):
    for _ in range(5):
        with pytest.raises(Refusal):
            desktop.auction.operator.open_call("A1", codes.new_code())
    desktop.wait(200)
    assert "Ask the auctioneer to lift" in book.problem
    assert check_codes(book).verdict is CheckStatus.FIX


def test_damaged_codes_are_reported_and_kept(desktop):
    desktop.documents[CODES_DOCUMENT] = b"{broken"
    book = CodeBook(desktop.session)
    assert "is damaged" in book.problem
    assert issued(book).problem is None
    assert b"{broken" in desktop.documents.values()
    assert load_codes(desktop).sheet == book.sheet


def test_codes_that_cannot_be_saved_can_still_be_printed(desktop):
    desktop.disk_fails = True
    book = issued(CodeBook(desktop.session))
    assert book.sheet
    assert book.problem.endswith("The disk is full. Print them now.")


def test_the_first_stored_format_still_opens():
    stored = load_codes(FolderStore(FIXTURES / "codes-1"))
    assert (stored.sheet.number, stored.printed, stored.last_used) == (2, True, 1)
    assert stored.sheet.codes[1] == codes.normalise(stored.sheet.codes[1])
    assert stored.sheet.codes[1] not in repr(stored)


@pytest.mark.parametrize(("ahead_ms", "verdict"), [(1_000, "Ready"), (-90_000, "Look at this")])
def test_the_clock_is_compared_with_the_hosts(desktop, ahead_ms, verdict):
    _, clock = probe_host(desktop, False, lambda: desktop.time() + ahead_ms)
    assert clock.verdict.value == verdict


def test_a_vault_that_would_not_open_again_is_found_and_left_alone(tmp_path):
    with cheap_argon2(), Vault.open(tmp_path, PASSPHRASE) as vault:
        assert probe_keyring(vault, tmp_path).verdict is CheckStatus.READY
        (tmp_path / "vault.json").write_text("{}")
        finding = probe_keyring(vault, tmp_path)
    assert (finding.verdict, "damaged" in finding.text) == (CheckStatus.FIX, True)
    assert (tmp_path / "vault.json").read_text() == "{}"
