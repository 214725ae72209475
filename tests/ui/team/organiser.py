"""An organiser with a priced company, and the steps of a rehearsal with colleagues."""

from PySide6.QtWidgets import QApplication

from exitbid.company.work import take_colleagues_plan
from exitbid.planning.repository import read_plan_file
from exitbid.ui.team.screen import TeamScreen
from exitbid.ui.team.setup import TeamSetupScreen
from exitbid_host.actions.invitations import read_invitation
from tests.builders import FIXTURES
from tests.ui.desk_user import DeskUser
from tests.ui.home.at_home import fill, go_home
from tests.ui.live_user import unlock


class Organiser(DeskUser):
    """`screen` is whichever of the three pages is in front."""

    def __init__(self, qtbot):
        super().__init__(qtbot)
        self.clicks = 0
        unlock(self)
        take_colleagues_plan(self.shell.vault, read_plan_file(FIXTURES / "plan-1.exitplan"))
        go_home(self)

    @property
    def screen(self):
        showing = self.shell.showing
        return showing.layout().currentWidget() if isinstance(showing, TeamScreen) else showing

    @property
    def team(self):
        self.wait(lambda: isinstance(self.shell.showing, TeamScreen))
        self.wait(self.shell.showing.is_settled)
        return self.shell.showing

    @property
    def table(self):
        is_bidding = self.screen is self.team.bidder
        return self.screen.bids.panel.table if is_bidding else super().table

    def click(self, text, within=None):
        super().click(text, within)
        self.clicks += 1

    def name_people(self, *names):
        self.click("Rehearse with colleagues…")
        page = self.wait_for_screen(TeamSetupScreen)
        self.wait(page.is_settled)
        for field, name in zip(page.names, names, strict=False):
            fill(field, name)
        return page

    def set_up(self, *names):
        self.name_people(*names)
        self.click("Only this computer, to try it out")
        self.click("Create the invitations")
        return self.team

    def copy_invitation(self, name):
        self.click("Copy", self.team.invitations.rows[name])
        return read_invitation(QApplication.clipboard().text())

    def close_rehearsal(self):
        self.shell.go_home()
        self.click("Close anyway", self.dialog(title="Close now?"))
