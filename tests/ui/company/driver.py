"""Drives the CMU table as a person would."""

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from exitbid.company.cmu_rows import CmuField, CmuRow
from exitbid.company.model import Company, CompanyAuction
from exitbid.company.repository import CompanyRepository
from exitbid.files.auctions import load_auction
from exitbid.ui import navigation
from exitbid.ui.company.model import PLACES
from exitbid.ui.company.screen import CmusScreen
from tests.ui.live_user import unlock

T4, T1 = "t-4-2030-31", "t-1-2027-28"
BATTERIES = (CmuRow("OAK1", "Battery 2h", "100"), CmuRow("OAK2", "Battery 4h", "50"))
KEYS = {"\t": Qt.Key.Key_Tab, "\n": Qt.Key.Key_Return}


class CmuUser:
    """Somebody whose company enters both auctions of 2027."""

    def __init__(self, user, name="Oak Power Ltd", rows=()):
        self.user = user
        if user.shell.vault is None:
            unlock(user)
        self.repository = CompanyRepository(user.shell.vault)
        t4 = CompanyAuction(load_auction(T4), T4, rows=tuple(rows), key=f"{name} {T4}")
        t1 = CompanyAuction(load_auction(T1), T1, key=f"{name} {T1}")
        self.company = self.repository.save(Company(name, (t4, t1)))

    def open(self, auction=T4):
        user, key = self.user, f"{self.company.name} {auction}"
        user.shell.show_start()
        navigation.edit_cmus(user.shell, self.company.key, key)
        self.screen = user.wait_for_screen(CmusScreen)
        self.table = self.screen.table
        user.activate(user.shell)
        return self

    def type(self, text):
        """Keys go to an open list of suggestions, as a keyboard's do."""
        for character in text:
            self.press(KEYS.get(character, character))

    def press(self, key):
        QTest.keyClick(QApplication.activePopupWidget() or self.user.focused(), key)

    def enter(self, place, field, text):
        self.user.activate(self.user.shell)
        self.table.setFocus()
        self.table.go_to(place, field)
        self.type(f"{text}\n")

    def paste(self, text):
        QApplication.clipboard().setText(text)
        self.user.control(Qt.Key.Key_V)

    def cell(self, place, field=None):
        """Its two lines. With no field, the verdict's."""
        return self.table.source.cells(place)[PLACES[field]][:2]

    def column(self, field=CmuField.ID):
        return [self.cell(place, field)[0] for place in range(len(self.screen.cmus.rows))]

    def settle(self):
        self.user.wait(self.screen.is_settled)

    def stored(self, auction=T4):
        self.settle()
        return self.repository.load(self.company.key).auction(f"{self.company.name} {auction}")
