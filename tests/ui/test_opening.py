"""An invitation or a plan that is double-clicked, with the window already open."""

import shutil
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import pytest
from PySide6.QtCore import Qt

from exitbid.cli import main
from exitbid.planning.repository import PlanRepository
from exitbid.storage.inbox import Inbox
from exitbid.ui.live.join import JoinScreen
from exitbid.ui.opening import Opener
from exitbid.ui.plans.screen import PlanScreen
from tests.ui.live_user import cheap_argon2, choose_passphrase, unlock

FIXTURES = Path(__file__).parents[1] / "fixtures"
INVITATION = FIXTURES / "host-1" / "A1.exitbid-invitation"
PLAN = FIXTURES / "plan-1.exitplan"


@pytest.fixture
def double_click(user):
    """Runs the real command, which finds this user's window open."""
    with closing(Inbox()) as inbox, ThreadPoolExecutor() as pool:
        assert not inbox.hand_over(None)
        Opener(user.shell).listen(inbox)

        def start(*files):
            ended = pool.submit(main, list(map(str, files)))
            user.wait(ended.done)
            assert ended.result() == 0

        yield start


def test_an_invitation_is_shown_and_not_used_however_often_it_is_clicked(user, double_click):
    with cheap_argon2():
        double_click(INVITATION)
        user.dialog(title="Choose a passphrase")
        double_click(INVITATION)
        choose_passphrase(user)
        assert user.wait_for_screen(JoinScreen).invitation.person == "A1"
    assert "not opened" not in user.reads()


def test_a_plan_opens_and_is_added_only_once(user, double_click, tmp_path):
    unlock(user)
    double_click(shutil.copy(PLAN, tmp_path / "MY PLAN.EXITPLAN"))
    user.wait_for_screen(PlanScreen)
    user.shell.show_start()
    double_click(PLAN)
    user.wait_for_screen(PlanScreen)
    assert len(PlanRepository(user.shell.vault).load_all()[0]) == 1


def test_a_bidder_is_asked_before_leaving_and_enter_stays(bidder, double_click):
    auction = unlock(bidder).screen
    double_click(INVITATION)
    assert "No alarm sounds" in bidder.reads(bidder.dialog(title="open the file"))
    bidder.press(Qt.Key.Key_Return)
    assert bidder.screen is auction

    bidder.enter(bidder.table.source.ids[0], "19.5")
    double_click(INVITATION)
    question = bidder.dialog(title="open the file")
    assert "1 draft has not been sent" in bidder.reads(question)
    bidder.click("Open it", question)
    bidder.wait_for_screen(JoinScreen)


def test_a_review_is_never_covered(bidder, double_click):
    bidder.enter(bidder.table.source.ids[0], "19.5")
    review = bidder.review()
    double_click(PLAN)
    bidder.wait(lambda: "plan-1.exitplan was not opened" in bidder.reads())
    assert bidder.dialog() is review


@pytest.mark.parametrize("name", ["cut.exitplan", "cut.exitbid-invitation"])
def test_a_damaged_file_closes_nothing(bidder, double_click, tmp_path, name):
    auction = bidder.screen
    (tmp_path / name).write_text("{")
    double_click(tmp_path / name)
    assert "again" in bidder.reads(bidder.dialog(title=f"{name} could not be opened"))
    assert bidder.screen is auction


def test_a_start_with_no_file_brings_the_window_back(bidder, double_click):
    auction = bidder.screen
    bidder.shell.showMinimized()
    double_click()
    bidder.wait(lambda: not bidder.shell.isMinimized())
    assert bidder.screen is auction


@pytest.mark.parametrize(
    ("words", "said"),
    [(["absent.exitplan"], "there is no file"), (["--", "bids.csv"], "neither an invitation")],
)
def test_a_wrong_name_is_refused_in_the_terminal(words, said, capsys):
    with pytest.raises(SystemExit, match="2"):
        main(words)
    assert said in capsys.readouterr().err
