"""The Help window: the guide's contents, a search of the whole manual, and a page."""

from functools import partial

from PySide6.QtCore import QEvent, QObject, QSize, Qt, QUrl
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QListWidget, QWidget

from exitbid.common.runner import Lane
from exitbid.common.text import counted
from exitbid.ui.help import manual
from exitbid.ui.help.manual import Entry, Manual, resolve
from exitbid.ui.help.page_view import PageView
from exitbid.ui.help.places import GLOSSARY, place_for
from exitbid.ui.kit.screen import is_alive
from exitbid.ui.kit.widgets import (
    action,
    button,
    card,
    column,
    every,
    hint,
    label,
    panel,
    row,
    search_field,
    set_or_hide,
)
from exitbid.ui.shell import Shell

_SIZE, _ROOM_FOR_FRAME = QSize(1100, 720), QSize(20, 60)
_SIDE_WIDTH = 226
_LONGEST_SEARCH = 100
_CLOCK_MS = 500
_LIST = """
QListWidget::item { padding: 5px 0; border-radius: 6px; }
QListWidget::item:selected { color: palette(text); background: palette(highlight); }
"""


class HelpWindow(QWidget):
    """A window of its own, which closes with the one that it explains.

    It has no Qt parent, which would hold it above the clock and let any dialog block it.
    """

    def __init__(self, owner: Shell, book: Manual) -> None:
        super().__init__()
        self.setAttribute(Qt.WidgetAttribute.WA_QuitOnClose, False)
        self._owner, self._manual = owner, book
        self._entries: list[Entry] = []
        self._visited: list[tuple[str, int]] = []
        self.search = search_field("Search the manual")
        self.search.setMaxLength(_LONGEST_SEARCH)
        self.topics = QListWidget()
        self.topics.setWordWrap(True)
        self.topics.setStyleSheet(_LIST)
        self.topics.setAccessibleName("Contents or results")
        self.topics.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.topics.setTextElideMode(Qt.TextElideMode.ElideNone)
        self.view = PageView(book)
        self.found, self.note, self.time_left = hint(), hint(), label(bold=True)
        self.note.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._back = button("&Back", self._go_back)
        self._lay_out()

        self.search.textChanged.connect(self._list)
        self.search.returnPressed.connect(self._next_result)
        self.topics.currentRowChanged.connect(self._choose)
        self.view.anchorClicked.connect(self._follow)
        keys = QKeySequence.StandardKey
        self.addAction(action(self, "", self._start_search, keys.Find))
        self.addAction(action(self, "", self._go_back, keys.Back))
        self.addAction(action(self, "", self.close, keys.Cancel, "Ctrl+W"))
        self._clock = every(_CLOCK_MS, self, self._show_time)
        self._list()
        owner.installEventFilter(self)

    def open_at(self, place: str) -> None:
        self.setWindowState(self.windowState() & ~Qt.WindowState.WindowMinimized)
        self.show()
        self.raise_()
        self.activateWindow()
        self.search.clear()
        self.search.setFocus()
        self._show_time()
        self._go_to(place)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Hide and not event.spontaneous():
            self._clock.stop()
            self.close()
        return False

    def _lay_out(self) -> None:
        side = panel(column(self.search, self.found, card(self.topics, margin=6)))
        side.setFixedWidth(_SIDE_WIDTH)
        foot = row(self._back, self.note, self.time_left, button("Close", self.close), gap=12)
        foot.setStretchFactor(self.note, 1)
        whole = column(row(side, self.view, gap=12), foot, margin=12)
        whole.setStretch(0, 1)
        self.setLayout(whole)
        self.resize(_SIZE.boundedTo(self._owner.screen().availableSize() - _ROOM_FOR_FRAME))

    def _show_time(self) -> None:
        """The window may cover the countdown."""
        if self.isVisible():
            set_or_hide(self.time_left, self._owner.showing.time_left())

    def _start_search(self) -> None:
        self.search.setFocus()
        self.search.selectAll()

    def _list(self) -> None:
        wanted = self.search.text().strip()
        self._entries = self._manual.search(wanted) if wanted else self._manual.contents()
        found = counted(len(self._entries), "result")
        found = found if self._entries else "Nothing found. Try fewer or shorter words."
        set_or_hide(self.found, found if wanted else "")
        self.topics.blockSignals(True)
        self.topics.clear()
        self.topics.addItems([each.title for each in self._entries])
        self.topics.blockSignals(False)
        if wanted:
            self.topics.setCurrentRow(0)
        else:
            self.view.setExtraSelections([])
            self._mark_page()

    def _next_result(self) -> None:
        if self._entries and self.search.text().strip():
            self.topics.setCurrentRow((self.topics.currentRow() + 1) % len(self._entries))

    def _choose(self, place: int) -> None:
        if place >= 0:
            self._go_to(self._entries[place].place, self.search.text())

    def _follow(self, link: QUrl) -> None:
        address = link.toString()
        place = resolve(self.view.page, address)
        if not link.isRelative():
            self.note.setText(f"That is on the web. Copy it into a browser: {address}")
        elif place.partition("#")[0] in self._manual.pages:
            self.search.clear()
            self._go_to(place)
        else:
            path = resolve("docs/", place)
            self.note.setText(f"That is not part of the manual. It is {path} in Exitbid’s source.")

    def _go_to(self, place: str, wanted: str = "") -> None:
        # The results that pass by as a search is typed are not worth going back to.
        if self.view.page and not (wanted and self.view.extraSelections()):
            here = self.view.page, self.view.verticalScrollBar().value()
            if here != (place, 0):
                self._visited.append(here)
        self.view.show_place(place, wanted)
        self._mark_page()

    def _go_back(self) -> None:
        if self._visited:
            page, height = self._visited.pop()
            self.search.clear()
            self.view.show_place(page)
            self.view.scroll_to_height(height)
            self._mark_page()

    def _mark_page(self) -> None:
        if self.view.page:
            self.setWindowTitle(f"Help: {self._manual.title(self.view.page)}")
        self.note.clear()
        self._back.setEnabled(bool(self._visited))
        if not self.search.text().strip():
            places = [each.place for each in self._entries]
            page = self.view.page
            self.topics.blockSignals(True)
            self.topics.setCurrentRow(places.index(page) if page in places else -1)
            self.topics.blockSignals(False)


class _Keeper(QObject):
    def __init__(self, owner: Shell, window: HelpWindow) -> None:
        super().__init__(owner)
        self.window = window
        self.destroyed.connect(window.deleteLater)


def window_of(owner: Shell) -> HelpWindow | None:
    keeper = owner.findChild(_Keeper)
    return keeper.window if keeper else None


def show_help(owner: Shell, *, glossary: bool = False) -> None:
    """Opens at the page for what is on the screen, or else at the glossary."""
    place = GLOSSARY if glossary else place_for(owner)

    def show(book: Manual) -> None:
        if is_alive(owner) and owner.isVisible():
            (window_of(owner) or _Keeper(owner, HelpWindow(owner, book)).window).open_at(place)

    if window := window_of(owner):
        window.open_at(place)
    else:
        failed = partial(owner.show_error_aside, "Help could not be opened")
        owner.worker.run(Lane.APART, manual.load, show, failed)
