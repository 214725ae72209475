"""A user who follows February 2024's auction."""

from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from exitbid.following.record import begin
from exitbid.following.repository import FollowedRepository
from exitbid.ui import navigation
from exitbid.ui.following.screen import FollowingScreen
from tests.following.february import AUCTION, at, plan
from tests.ui.live_user import unlock
from tests.ui.user import User, cells


class Watcher(User):
    def __init__(self, qtbot, desktop, folder=None):
        super().__init__(qtbot)
        self.desktop = desktop
        unlock(self, folder)

    def follow(self, followed=None):
        record = FollowedRepository(self.shell.vault).save(begin(followed or plan(), AUCTION))
        navigation.resume_following(self.shell, record.key)
        self.wait_for_screen(FollowingScreen)
        return self

    def wait_for_screen(self, kind):
        self.wait(super().wait_for_screen(kind).isVisible)
        return self.screen

    def wait_until(self, time, day=27):
        self.desktop.now_ms = at(time, day)
        self.screen.keep_time()

    @property
    def table(self):
        return self.screen.prices.table

    def open_tab(self, title):
        tabs = self.screen.tabs
        place = [tabs.tabText(each) for each in range(tabs.count())].index(title)
        self.activate(self.shell)
        self.focused()
        self.control(Qt.Key(Qt.Key.Key_1 + place))
        assert tabs.currentIndex() == place

    def checklist(self):
        return {row[1]: row[5] for row in cells(self.screen.checklist.table)}

    def point_at(self, cmu_id, column=1):
        table = self.screen.checklist.table
        box = table.visualRect(table.model().index(list(self.checklist()).index(cmu_id), column))
        place = QPoint(box.left() + 16, box.center().y())
        QTest.mouseClick(table.viewport(), Qt.MouseButton.LeftButton, pos=place)

    def tick(self, *cmu_ids):
        for cmu_id in cmu_ids:
            self.point_at(cmu_id, 0)

    def revise(self, cmu_id, text):
        self.open_tab("Prices")
        self.enter(cmu_id, text)
        self.open_tab("Checklist")

    def fill(self, field, text, *, enter=False):
        self.activate(field.window())
        field.setFocus()
        field.selectAll()
        self.press(Qt.Key.Key_Delete)
        self.type(text)
        if enter:
            self.press(Qt.Key.Key_Return)

    def announce(self, excess):
        self.fill(self.screen.checklist.excess.field, excess, enter=True)

    def enter_result(self, price):
        self.open_tab("Results")
        self.fill(self.screen.results.price, price, enter=True)

    def results(self):
        return {row[0]: row[2:6] for row in cells(self.screen.results.table)}

    def notice(self, key):
        return self.screen.notices.text(key)
