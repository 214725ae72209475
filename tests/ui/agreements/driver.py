"""Drives the Agreements window as a person would."""

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QComboBox, QLineEdit, QPushButton

from exitbid.ui.agreements.window import window_of
from tests.ui.user import User, cells


class AgreementsUser(User):
    """The same person as `main`, once the second window has opened."""

    def __init__(self, main):
        self.qtbot, self.main = main.qtbot, main
        self.shell = self.wait(lambda: window_of(main.shell))
        self.activate(self.shell)

    def topic(self, title):
        topics = self.screen.topics
        (item,) = topics.findItems(title, Qt.MatchFlag.MatchExactly)
        place = topics.visualItemRect(item).center()
        QTest.mouseClick(topics.viewport(), Qt.MouseButton.LeftButton, pos=place)
        assert self.screen.page.title == title

    def _named(self, kind, name, within, which):
        found = (within or self.shell).findChildren(kind)
        return [each for each in found if each.accessibleName() == name and each.isVisible()][which]

    def fill(self, texts, within=None, which=-1):
        """By the fields' names. Where a name repeats, the last is taken."""
        for name, text in texts.items():
            box = self._named(QLineEdit, name, within, which)
            box.selectAll()
            QTest.keyClick(box, Qt.Key.Key_Delete)
            QTest.keyClicks(box, text)

    def pick(self, name, text, within=None):
        box = self._named(QComboBox, name, within, -1)
        place = box.findText(text, Qt.MatchFlag.MatchContains)
        assert place >= 0, text
        box.setCurrentIndex(place)
        box.activated.emit(place)

    def settle(self):
        self.wait(lambda: not self.screen.page.is_busy)

    def rows(self):
        self.settle()
        assert self.screen.page.calculation is not None, self.reads()
        return cells(self.screen.page.figures.table)

    def figures(self):
        """Each label's value. Where a label repeats, the first is taken."""
        return {label: value for label, value, _ in reversed(self.rows())}

    def working(self, label):
        view = self.screen.page.figures
        view.table.selectRow([row[0] for row in self.rows()].index(label))
        return view.working.toPlainText()

    def message(self):
        self.settle()
        assert self.screen.page.calculation is None
        return self.reads(self.screen.page)

    def add_agreement(self, cmu_id="GAS", auction="T-1 for 2023/24", **more):
        self.topic("My agreements")
        self.click("Add an agreement…")
        dialog = self.dialog(title="Add an agreement")
        self.pick("Auction", auction, dialog)
        texts = {"CMU": cmu_id, "De-rated MW": "10", "Cleared price, £/kW/year": "65"}
        self.fill(texts | more, dialog)
        self.click("OK", dialog)

    def record_transfer(self, **more):
        self.topic("Transfers")
        self.click("Record a transfer…")
        dialog = self.dialog(title="A transfer")
        texts = {"To CMU": "TAKER", "MW transferred": "4", "Traded on": "1/12/2023"}
        self.fill(texts | {"First day": "01/01/2024", "Last day": "2024-01-31"} | more, dialog)
        self.click("The System Operator has consented", dialog)
        self.click("Record", dialog)
        return dialog

    def export(self, path, text="Export…"):
        """`path` is what the file chooser has been told to answer."""
        self.click(text)
        self.wait(lambda: f"Exported {path.name}" in self.reads())
        return path.read_text(encoding="utf-8-sig")

    def open_file(self, name):
        self._named(QPushButton, f"Choose a file: {name}", None, -1).click()
        return self.importing()

    def choose_file(self, name, path):
        """`path` is what the file chooser has been told to answer."""
        self.agree(self.open_file(name))
        self.wait(lambda: path.name in self.reads())

    def save_under(self, name):
        """For a user with no company yet."""
        self.click("Choose a company…")
        dialog = self.dialog(title="Whose agreements?")
        self.fill({"Company": name}, dialog)
        self.click("OK", dialog)
        self.wait(lambda: self.screen.records.company and self.screen.records.saver.is_saved)


def open_from_start(user):
    user.choose("Agreements: pay and penalties")
    return AgreementsUser(user)
