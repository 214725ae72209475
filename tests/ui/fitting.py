"""Finds text that has no room, and keys that mean two things."""

from collections import defaultdict

from PySide6.QtCore import QCoreApplication, QEvent, Qt
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import (
    QAbstractButton,
    QComboBox,
    QHeaderView,
    QLabel,
    QMenu,
    QTabBar,
    QTableView,
    QWidget,
)

from exitbid.ui.bid_table.table import BidTableView
from exitbid.ui.kit.widgets import Commentary, OneLine, TwoLines

CELL_PADDING = 18
ARROW_AND_PADDING = 36
DEEPEST_LAYOUT = 5


def shown(window, kind):
    return [w for w in window.findChildren(kind) if w.isVisible() and w.window() is window]


def clipped(window):
    """The labels, buttons and headings that lose part of their text with no sign of it."""
    for _ in range(DEEPEST_LAYOUT):
        QCoreApplication.sendPostedEvents(None, QEvent.Type.LayoutRequest)
    labels = [
        w for w in shown(window, QLabel) if not isinstance(w, OneLine | TwoLines | Commentary)
    ]
    found = [w.text() for w in (*labels, *shown(window, QAbstractButton)) if _is_clipped(w)]
    # The import step's header paints its own text.
    for header in (each for each in shown(window, QHeaderView) if type(each) is QHeaderView):
        for place in range(header.count()):
            title = header.model().headerData(place, header.orientation()) or ""
            if 0 < header.sectionSize(place) < _width(header, title) + CELL_PADDING:
                found.append(title)
    return found


def shortened(window):
    """What is cut short by design. That is for users' long names, and not for what is shipped."""
    found = [w.text() for w in shown(window, OneLine) if _width(w, w.text()) > w.width()]
    found += [w.text() for w in shown(window, TwoLines) if not w.fits(w.width())]
    for box in shown(window, QComboBox):
        if _width(box, box.currentText()) + ARROW_AND_PADDING > box.width():
            found.append(box.currentText())
    for table in shown(window, QTableView):
        found += _shortened_cells(table)
    return found


def clashing_keys(window):
    """Qt does nothing at a key that two things in one window claim."""
    claims = defaultdict(dict)

    def claim(keys, owner, name):
        if not keys.isEmpty():
            claims[keys.toString()][owner] = name

    def claim_actions(widget):
        for each in (action for action in widget.actions() if action.isVisible()):
            for keys in each.shortcuts():
                claim(keys, each, each.text())
            if menu := menus.get(each):
                claim_actions(menu)
                if not isinstance(widget, QMenu):
                    claim(QKeySequence.mnemonic(each.text()), each, each.text())

    menus = {menu.menuAction(): menu for menu in window.findChildren(QMenu)}
    for widget in (window, *shown(window, QWidget)):
        claim_actions(widget)
        for each in widget.findChildren(
            QShortcut, options=Qt.FindChildOption.FindDirectChildrenOnly
        ):
            claim(each.key(), type(widget), type(widget).__name__)  # Notice strips take turns.
    for button in shown(window, QAbstractButton):
        claim(button.shortcut(), button, button.text())
    for bar in shown(window, QTabBar):
        for text in map(bar.tabText, range(bar.count())):
            claim(QKeySequence.mnemonic(text), text, text)
    return [(keys, *names.values()) for keys, names in claims.items() if len(names) > 1]


def _width(widget, text):
    return max(map(widget.fontMetrics().horizontalAdvance, text.split("\n")))


def _is_clipped(widget):
    if not widget.text():
        return False
    if isinstance(widget, QLabel) and widget.wordWrap():
        return widget.heightForWidth(widget.width()) > widget.height()
    return widget.sizeHint().width() > widget.width()


def _shortened_cells(table):
    model, found = table.model(), []
    for row in range(min(model.rowCount(), 20)):
        for place in range(model.columnCount()):
            width = table.columnWidth(place)
            if isinstance(table, BidTableView):
                column = model.columns[place]
                fitted = table.itemDelegate().fit(column, column.lines(model.row(row)), width)
                found += [each.text.text() for each, _ in fitted if each.text.text().endswith("…")]
            elif width and not table.wordWrap():
                text = str(model.index(row, place).data() or "")
                found += [text] if _width(table, text) + CELL_PADDING > width else []
    return found
