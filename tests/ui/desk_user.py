"""Drives the auctioneer's or monitor's desk against a host from `tests.servers`.

desk = DeskUser(qtbot).open(live)
desk.start()
desk.take_call("A1", code)
number = desk.telephone_bid("A", "30")
desk.quit()
"""

import re
from unittest.mock import patch

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from exitbid.connection.desk_client import DeskClient
from exitbid.ui.desk.call_page import OUTCOME
from exitbid.ui.desk.declaring import VERBS, DeclareDialog
from exitbid.ui.desk.messages import EVERYONE
from exitbid.ui.desk.read_back import ReadBackDialog
from exitbid.ui.desk.screen import show_desk
from exitbid.ui.desk.timing import ExtendDialog, ResumeDialog, StartDialog
from exitbid.ui.kit import dialogs
from exitbid_engine.clock import Phase
from exitbid_host.auction_setup import AUCTIONEER
from exitbid_host.protocol.messages import Standing
from tests.servers import DIRECT
from tests.ui.user import User


class DeskUser(User):
    def open(self, live, name=AUCTIONEER, client=None):
        self.live, credentials = live, live.credentials(name)
        client = client or DeskClient(credentials, DIRECT)
        show_desk(self.shell, client, credentials.role, credentials.auction_name)
        self.wait(self.screen.is_settled)
        return self

    @property
    def overview(self):
        return self.screen.session.overview

    @property
    def clock(self):
        return self.overview.public.clock

    def settle(self):
        self.wait(lambda: self.screen.session.is_ready)

    def catch_up(self):
        """Waits for an overview that was asked for from now on, without waiting for the poll."""
        self.screen.session.act("Nothing", lambda: None)
        self.settle()
        if self.screen.telephone and self.call:
            self.call.call.refresh()

    def show(self, tab):
        self.activate(self.shell)
        self.screen.tabs.setCurrentWidget(tab)
        return tab

    def fill(self, field, text):
        field.selectAll()
        QTest.keyClick(field, Qt.Key.Key_Delete)
        field.insert(text)

    def confirm(self, form):
        closed = []
        form.accepted.connect(lambda: closed.append(True))
        self.click(form.confirm.text(), form)
        self.wait(lambda: closed)
        self.settle()

    # The clock

    def start(self, first_round_in="0", round_minutes="10", recess_minutes="1"):
        self.click("Start…")
        form = self.dialog(StartDialog)
        self.click("Start from now", form)
        self.fill(form.wait, first_round_in)
        self.fill(form.round, round_minutes)
        self.fill(form.recess, recess_minutes)
        self.confirm(form)

    def next_phase(self):
        """Moves the host's hand clock to the next opening or close."""
        self.live.next_phase()
        self.catch_up()

    def close_round(self):
        """A desk cannot cut a round short, so this runs the host's time out."""
        assert self.live.host.auction_state.clock.phase is Phase.OPEN
        self.next_phase()

    def extend(self, minutes):
        self.click("Extend…")
        form = self.dialog(ExtendDialog)
        self.fill(form.minutes, str(minutes))
        self.confirm(form)

    def resume(self):
        self.click("Resume…")
        form = self.dialog(ResumeDialog)
        self.confirm(form)

    # Messages

    def write(self, to, text):
        messages = self.show(self.screen.messages)
        messages.conversations.choose(to)
        self.fill(messages.text, text)

    def message(self, group, text):
        self.write(group, text)
        self.click("Send")
        self.settle()

    def announce(self, text):
        self.write(EVERYONE, text)
        self.click("Announce…")
        self.click("Announce", self.dialog(title="Announce"))
        self.settle()

    # The telephone

    @property
    def call(self):
        return self.screen.telephone.page

    @property
    def table(self):
        return self.call.entry.panel.table

    @property
    def outcome(self):
        return self.call.outcome.text(OUTCOME)

    def pick_caller(self, person):
        """Returns what the desk says to ask for."""
        identify = self.show(self.screen.telephone).identify
        self.catch_up()
        identify.callers.choose(person)
        return identify.prompt.text()

    def try_code(self, person, code):
        """Returns why it was not accepted, or nothing."""
        self.pick_caller(person)
        identify = self.screen.telephone.identify
        self.fill(identify.code, code)
        self.click("Check the code")
        self.settle()
        return identify.verdict.text()

    def take_call(self, person, code):
        assert not self.try_code(person, code)
        return self.wait(lambda: self.call)

    def read_back(self):
        self.click("Read back…")
        return self.dialog(ReadBackDialog)

    def agree(self, reading):
        for tick in reading.ticks:
            QTest.keyClick(tick, Qt.Key.Key_Space)
        self.click(reading.confirm.text(), reading)

    def telephone_bid(self, cmu_id, text, field="exit_price"):
        """Returns the receipt's number as the desk shows it, or None if there is no receipt."""
        self.enter(cmu_id, text, field)
        self.agree(self.read_back())
        self.wait(lambda: not self.call.call.is_sending)
        number = re.search(r"receipt number (\d+)", self.outcome)
        return number and int(number[1])

    def end_call(self):
        self.click("End the call")
        self.wait(lambda: not self.call and not self.overview.calls)

    # The end

    def declare(self, standing, reason=""):
        self.catch_up()
        self.choose(f"{VERBS[standing]}…")
        form = self.dialog(DeclareDialog)
        if reason:
            self.fill(form.reason, reason)
        self.confirm(form)

    def publish_results(self):
        """A host that does not hold its results back has published them already."""
        self.catch_up()
        if self.overview.public.result is None:
            self.declare(Standing.PROVISIONAL)

    def make_final(self):
        self.declare(Standing.FINAL)

    def export_record(self, path):
        with patch.object(dialogs, "choose_destination", return_value=path):
            self.click("Export the full record…")
        self.wait(lambda: f"Saved as {path.name}" in self.reads())
