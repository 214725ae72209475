"""A notice goes when it stops being true."""

from exitbid_engine.clock import Phase
from tests.printing.paper import save_printout
from tests.relay import relay_to
from tests.servers import submission
from tests.ui.live_user import join, notice


def goes(user, key):
    user.wait(lambda: not user.screen.notices.text(key))


def test_a_colleagues_bid_is_news_only_in_its_round(live, joined):
    live.open_round_1()
    user = joined("A1")
    live.gateway("A2").submit(submission("one", A=2000))
    assert notice(user, "colleague") == "A2 placed 1 bid. A: exit £20.00"
    live.next_phase()
    goes(user, "colleague")


def test_there_is_nothing_to_decide_once_the_cmu_has_left(live, joined):
    live.open_round_1()
    user = joined("A1")
    user.enter("A", "30")
    live.gateway("A2").submit(submission("one", A=7200))
    assert "Your draft: exit £30.00" in notice(user, "conflict")
    live.next_phase()
    goes(user, "conflict")


def test_a_refused_approval_goes_once_the_same_bid_counts(live, joined):
    colleague, mine = live.gateway("A1"), live.gateway("A2")
    live.operator.require_approval("Alpha", True)
    live.open_round_1()
    colleague.submit(submission("first", A=3000))
    colleague.submit(submission("second", A=3100))
    mine.approve("second")
    user = joined("A2")
    user.click("Approve or decline…")
    user.click("Approve", user.dialog())
    assert "it does not count" in notice(user, "approval")
    colleague.submit(submission("again", version=1, A=3000))
    user.wait(lambda: user.screen.position.view.awaiting_approval)
    assert notice(user, "approval")
    mine.approve("again")
    goes(user, "approval")


def test_a_missed_close_is_news_until_the_next_one(live, joined):
    live.open_round_1()
    user = joined("A1")
    user.enter("A", "30")
    live.next_phase()
    assert notice(user, "missed").startswith("Round 1 has closed. 1 draft was not sent")
    live.next_phase()
    live.next_phase()
    user.wait(lambda: notice(user, "missed").startswith("Round 2 has closed."))
    live.next_phase()
    user.wait(lambda: user.screen.position.view.clock.phase is Phase.OPEN)
    user.send()
    goes(user, "missed")


def test_no_round_closes_within_a_minute_while_the_clock_is_paused(live, joined):
    live.open_round_1()
    user = joined("A1")
    live.clock.now_ms = user.screen.position.view.clock.next_change_ms - 50_000
    live.gateway("A2").submit(submission("one", A=2000))
    assert notice(user, "alarm").startswith("Round 1 closes within 1 minute.")
    live.operator.pause()
    assert notice(user, "state").startswith("The clock is paused.")
    goes(user, "alarm")
    live.operator.resume()
    assert notice(user, "alarm").startswith("Round 1 closes within 1 minute.")
    goes(user, "state")


def test_offline_comes_first_and_reaches_the_printed_pack(live, user, tmp_path):
    live.open_round_1()
    with relay_to(live) as relay:
        screen = join(user, relay.invitation("A1"))
        user.enter("A", "30")
        live.gateway("A2").submit(submission("one", A=2000))
        notice(user, "conflict")
        relay.cut()
        assert "1 confirmed bid stands and 1 draft was never sent." in notice(user, "offline")
        assert screen.notices.ranked() == ["offline", "conflict"]
        assert screen.banner.property("tone") == "bad"
        user.choose("Print the pack…")
        assert "Printed OFFLINE." in save_printout(user, tmp_path / "pack.pdf")[0]
