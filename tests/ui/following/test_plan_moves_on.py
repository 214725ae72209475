from dataclasses import replace

from exitbid.company.repository import CompanyRepository
from exitbid.company.work import load_work
from exitbid.planning.repository import PlanRepository
from exitbid.ui.following.screen import FollowingScreen
from tests.following.february import at, plan
from tests.ui.home.at_home import steps


def followed_then_changed(user):
    PlanRepository(user.shell.vault).save(plan())
    user.shell.show_start()
    user.click("Follow")
    began = user.wait_for_screen(FollowingScreen).follower.record
    (work,) = load_work(user.shell.vault).auctions.values()
    cmus = (replace(work.entered.cmus[0], capacity_kw=390_000), *work.entered.cmus[1:])
    CompanyRepository(user.shell.vault).change_auction(
        work.company.key, work.entered.key, lambda old: replace(old, cmus=cmus)
    )
    user.shell.show_start()
    return began


def resume(user):
    user.click("Follow")
    screen = user.wait_for_screen(FollowingScreen)
    assert "1 CMU changed" in user.wait(lambda: user.notice("plan changed"))
    return screen


def test_a_running_auction_never_changes(new_watcher):
    user = new_watcher()
    began = followed_then_changed(user)
    assert steps(user)[4][0] == "Round 1"
    assert resume(user).follower.record == began
    user.screen.notices.show_all()
    assert user.button("Take the changes") is None


def test_before_round_1_the_changes_are_taken_only_when_asked(new_watcher):
    user = new_watcher()
    user.desktop.now_ms = at("09:00", day=20)
    began = followed_then_changed(user)
    assert steps(user)[4] == ("Out of date", "1 CMU changed")
    assert resume(user).follower.record == began
    user.click("Take the changes")
    user.wait(lambda: user.screen.follower.cmus[0].capacity_kw == 390_000)
    user.shell.show_start()
    assert steps(user)[4] == ("Ready", "Round 1 is on 27 Feb")
    (work,) = load_work(user.shell.vault).auctions.values()
    assert [record.key for record in work.followed] == [began.key]
