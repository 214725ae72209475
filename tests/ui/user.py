"""Drives a real window by keys and clicks, and reads it as a person would."""

import gc

from PySide6.QtCore import QCoreApplication, QEvent, QPoint, Qt
from PySide6.QtGui import QTextDocumentFragment
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractScrollArea,
    QApplication,
    QComboBox,
    QDialog,
    QLabel,
    QMenu,
    QPlainTextEdit,
    QProgressBar,
    QTabWidget,
    QWidget,
)

from exitbid.ui import app, navigation
from exitbid.ui.auction.review import ReviewDialog
from exitbid.ui.importing.dialog import ImportDialog
from exitbid.ui.rehearsal.screen import RehearsalScreen
from tests.ui.fitting import clashing_keys, clipped
from tests.ui.live_user import unlock

PATIENCE_MS = 30_000
SMALLEST_SCREEN = (1366, 768)


def unnamed_controls(window):
    """The visible controls that a screen reader would have no name for."""

    def needs_name(widget):
        if isinstance(widget, QAbstractButton | QProgressBar):
            return True
        takes_focus = widget.focusPolicy() & Qt.FocusPolicy.TabFocus and not widget.focusProxy()
        return bool(takes_focus) and not isinstance(widget, QTabWidget | QLabel)

    def is_part_of_another(widget):
        parent = widget.parentWidget()
        owners = QComboBox | QAbstractItemView
        return isinstance(parent, owners) or (
            isinstance(parent, QAbstractScrollArea) and widget is parent.viewport()
        )

    def name(widget):
        text = widget.text() if isinstance(widget, QAbstractButton) else ""
        return widget.accessibleName() or text or (widget in buddies)

    buddies = {each.buddy() for each in window.findChildren(QLabel) if each.text()}
    return [
        f"{type(each).__name__} in {type(each.parentWidget()).__name__}"
        for each in window.findChildren(QWidget)
        if each.isVisible() and needs_name(each) and not is_part_of_another(each) and not name(each)
    ]


def check_usable(window):
    """Controls have names and keys of their own, and text is plain, whole and on the screen."""
    assert clipped(window) == [], clipped(window)
    assert clashing_keys(window) == [], clashing_keys(window)
    assert unnamed_controls(window) == [], unnamed_controls(window)
    labels = [each for each in window.findChildren(QLabel) if each.isVisible() and each.text()]
    marked_up = [each.text() for each in labels if each.textFormat() != Qt.TextFormat.PlainText]
    assert marked_up == [], marked_up
    least = window.minimumSizeHint().toTuple()
    assert all(need <= room for need, room in zip(least, SMALLEST_SCREEN, strict=True)), least


def rendered(tooltip):
    """What a person reads in a tooltip."""
    return QTextDocumentFragment.fromHtml(tooltip).toPlainText()


def cells(table):
    """The text of each row."""
    model = table.model()
    columns = range(model.columnCount())
    return [[model.index(r, c).data() for c in columns] for r in range(model.rowCount())]


class User:
    def __init__(self, qtbot):
        self.qtbot = qtbot
        self.shell = app.new_window()
        self.shell.show_start()
        self.shell.show()
        self.activate(self.shell)

    @property
    def screen(self):
        return self.shell.showing

    def quit(self):
        if self.shell is not None:
            shell, self.shell = self.shell, None
            shell.quit()
            shell.deleteLater()
            QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
            gc.collect(1)

    def activate(self, window):
        window.activateWindow()
        self.wait(window.isActiveWindow)

    def wait(self, condition):
        self.qtbot.waitUntil(lambda: bool(condition()), timeout=PATIENCE_MS)
        return condition()

    def wait_for_screen(self, kind):
        self.wait(lambda: isinstance(self.screen, kind))
        return self.screen

    def dialog(self, kind=QDialog, title=None):
        """Waits for it to open."""

        def find():
            shown = [each for each in self.shell.findChildren(kind) if each.isVisible()]
            return [each for each in shown if title is None or title in each.windowTitle()]

        found = self.wait(find)[-1]
        self.activate(found)
        return found

    def importing(self):
        """Waits for the import step to have read its table."""
        dialog = self.dialog(ImportDialog)
        self.wait(lambda: not dialog.is_busy)
        return dialog

    def agree(self, dialog=None):
        """Clicks the button that makes an import's changes."""
        dialog = dialog or self.importing()
        self.wait(dialog.apply.isEnabled)
        self.click(dialog.apply.text().replace("&", ""), dialog)

    def button(self, text, within=None):
        buttons = (within or self.shell).findChildren(QAbstractButton)
        shown = [each for each in buttons if each.isVisible()]
        return next((b for b in shown if b.text().replace("&", "") == text), None)

    def click(self, text, within=None):
        """Waits for a button with that text to be shown and enabled."""
        self.wait(lambda: (found := self.button(text, within)) and found.isEnabled())
        found = self.button(text, within)
        QTest.mouseClick(found, Qt.MouseButton.LeftButton, pos=QPoint(9, found.height() // 2))

    def choose(self, text):
        """Triggers an entry of the menu bar."""
        entries = [a for menu in self.shell.menuBar().findChildren(QMenu) for a in menu.actions()]
        entry = next(each for each in entries if each.text().replace("&", "") == text)
        assert entry.isEnabled()
        entry.trigger()

    def focused(self):
        # With no window manager, nothing is active after a dialog, such as a progress bar, closes.
        if QApplication.focusWidget() is None:
            self.activate(QApplication.activeModalWidget() or self.shell)
        return QApplication.focusWidget()

    def press(self, key, modifier=Qt.KeyboardModifier.NoModifier):
        QTest.keyClick(self.focused(), key, modifier)

    def control(self, key):
        self.press(key, Qt.KeyboardModifier.ControlModifier)

    def alt(self, key):
        self.press(key, Qt.KeyboardModifier.AltModifier)

    def tab_to(self, text):
        """Presses Tab until the control with that text or accessible name has the focus."""
        for _ in range(100):
            here = self.focused()
            written = here.text().replace("&", "") if isinstance(here, QAbstractButton) else None
            if text in (written, here.accessibleName()):
                return here
            self.press(Qt.Key.Key_Tab)
        raise AssertionError(f"Tab never reaches {text}")

    def type(self, text):
        for character in text:
            QTest.keyClicks(self.focused(), character)

    def reads(self, within=None):
        """All the text that labels show."""
        within = within or self.shell
        labels = [each.text() for each in within.findChildren(QLabel) if each.isVisible()]
        boxes = [b.toPlainText() for b in within.findChildren(QPlainTextEdit) if b.isVisible()]
        return "\n".join(labels + boxes)

    # In an auction

    def rehearse(self, scenario):
        """Starts a rehearsal with its clock stopped, so that only the test moves time."""
        if scenario.has_real_prices and self.shell.vault is None:
            unlock(self)
        navigation.start_rehearsal(self.shell, lambda: scenario)
        screen = self.wait_for_screen(RehearsalScreen)
        if not screen.rehearsal.clock.paused:
            self.click("Pause")
        return screen

    @property
    def table(self):
        return self.screen.bids.panel.table

    def go_to(self, cmu_id, field="exit_price"):
        self.activate(self.shell)
        index = self.table.source.index_of(cmu_id, field)
        self.table.scrollTo(index)
        place = self.table.visualRect(index).center()
        QTest.mouseClick(self.table.viewport(), Qt.MouseButton.LeftButton, pos=place)
        self.table.setFocus()

    def enter(self, cmu_id, text, field="exit_price"):
        self.go_to(cmu_id, field)
        self.type(text)
        self.press(Qt.Key.Key_Return)

    def row(self, cmu_id):
        source = self.table.source
        return source.row(source.ids.index(cmu_id))

    def state(self, cmu_id):
        return self.row(cmu_id).state.text

    def cell(self, cmu_id, field="exit_price"):
        return self.row(cmu_id).cells[field]

    def held(self, cmu_id):
        """The exit price, in pence, that the rehearsal's host holds."""
        bid = self.screen.rehearsal.embedded.host.auction_state.bids.get(cmu_id)
        return bid and bid.exit_pence

    def leave_time(self, seconds):
        """Moves a rehearsal's clock on until that much is left of the round or recess."""
        due_ms = self.screen.position.view.clock.next_change_ms
        self.screen.rehearsal.clock.advance_to(due_ms - seconds * 1000)
        self.screen.tick()

    def review(self):
        self.click("Review and send…")
        return self.dialog(ReviewDialog)

    def tick_all(self, review):
        model = review.table.model()
        for place in range(model.rowCount()):
            if model.item(place).isCheckable():
                review.table.setCurrentIndex(model.index(place, 0))
                QTest.keyClick(review.table, Qt.Key.Key_Space)

    def send(self):
        review = self.review()
        self.tick_all(review)
        self.click(review.send.text().replace("&", ""), review)

    def bid(self, cmu_id, text, field="exit_price"):
        self.enter(cmu_id, text, field)
        self.send()
        self.wait(lambda: self.state(cmu_id) == "Confirmed")

    def next_round(self):
        coming = self.screen.position.view.clock.round_number + 1
        self.click("End this round")
        self.click(f"Start round {coming}")
        self.wait(lambda: self.button("End this round"))
