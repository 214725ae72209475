"""An auction's Messages tab, and the notice that draws attention to what is unread."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtGui import QShowEvent, QTextCharFormat, QTextCursor
from PySide6.QtWidgets import QFrame, QPlainTextEdit

from exitbid.common.london import date_time_text
from exitbid.common.runner import Lane, Runner
from exitbid.connection.gateway import AccessDenied, NoAnswer
from exitbid.ui.auction.screen import AuctionScreen
from exitbid.ui.kit import theme
from exitbid.ui.kit.screen import is_alive
from exitbid.ui.kit.widgets import button, column, label, row, set_or_hide, text_field
from exitbid_engine.problems import Refusal
from exitbid_host.protocol.messages import Message
from exitbid_host.protocol.texts import LONGEST_TEXT

_TITLE = "Messages"
_EXCERPT_CHARACTERS = 120
_EMPTY = "No messages yet. The auctioneer’s announcements and replies will appear here."
_ABOUT = "The auctioneer and your colleagues can read it. A message is never a bid."


class MessagesTab(QFrame):
    """The tab in which a bidder reads and writes messages to the auctioneer."""

    read = Signal(int)
    """How many messages have now been seen."""

    def __init__(
        self, runner: Runner, send: Callable[[str], object], person: str, read_count: int
    ) -> None:
        super().__init__()
        self.setProperty("kind", "card")
        self._runner, self._deliver, self._person = runner, send, person
        self._read_count = read_count
        self.messages: Sequence[Message] = ()
        self.log = QPlainTextEdit(readOnly=True, tabChangesFocus=True, placeholderText=_EMPTY)
        self.log.setAccessibleName("Messages")
        self.text = text_field("Message to the auctioneer", "Write to the auctioneer")
        self.status = label(_ABOUT, "muted", wrap=True)
        self._send_button = button("Send message", self._send)
        self.setLayout(column(self.log, row(self.text, self._send_button), self.status, margin=12))
        self.setFocusProxy(self.text)
        self.text.returnPressed.connect(self._send_button.click)
        self.text.textChanged.connect(self._typed)
        self._typed()

    @property
    def unread(self) -> list[Message]:
        return [each for each in self.messages[self._read_count :] if each.sender != self._person]

    def show_messages(self, messages: Sequence[Message]) -> None:
        if messages == self.messages:
            return
        self.messages = messages
        # A server that is restored from a backup has fewer.
        self._read_count = min(self._read_count, len(messages))
        self.log.clear()
        cursor = QTextCursor(self.log.document())
        for place, message in enumerate(messages):
            if place:
                cursor.insertText("\n\n")
            self._write(cursor, message)
        self.log.moveCursor(QTextCursor.MoveOperation.End)
        self._note_read()

    def showEvent(self, event: QShowEvent) -> None:
        self._note_read()

    def _note_read(self) -> None:
        if self.isVisible() and self._read_count != len(self.messages):
            self._read_count = len(self.messages)
            self.read.emit(self._read_count)

    def _write(self, cursor: QTextCursor, message: Message) -> None:
        who, when = QTextCharFormat(), QTextCharFormat()
        who.setFont(theme.font(bold=True))
        who.setForeground(theme.colour("accent" if message.from_auctioneer else "plain"))
        when.setForeground(theme.colour("muted"))
        audience = "to all bidders" if message.to_everyone else "to your group"
        cursor.insertText(message.sender, who)
        to = audience if message.from_auctioneer else "to the auctioneer"
        cursor.insertText(f"  {to}  ·  {date_time_text(message.sent_at_ms)}\n", when)
        cursor.insertText(message.text, QTextCharFormat())

    def _typed(self) -> None:
        over = len(self.text.text().strip()) - LONGEST_TEXT
        self._send_button.setEnabled(bool(self.text.text().strip()) and over <= 0)
        if over > 0:
            set_or_hide(
                self.status, f"Shorten it: a message can hold {LONGEST_TEXT:,} characters.", "bad"
            )
        else:
            set_or_hide(self.status, _ABOUT, "muted")

    def _send(self) -> None:
        self.text.setReadOnly(True)
        self._send_button.setEnabled(False)
        set_or_hide(self.status, "Sending…", "waiting")
        job = partial(self._deliver, self.text.text().strip())
        self._runner.run(Lane.REQUEST, job, self._finish, self._finish)

    def _finish(self, error: object) -> None:
        if not is_alive(self):
            return
        self.text.setReadOnly(False)
        self._typed()
        if isinstance(error, Refusal | AccessDenied):
            set_or_hide(self.status, f"Not sent. {error}", "bad")
        elif isinstance(error, NoAnswer):
            advice = "If it is not listed above once you are connected, send it again."
            set_or_hide(self.status, f"It may not have arrived. {error} {advice}", "bad")
        elif isinstance(error, Exception):
            raise error
        else:
            self.text.clear()


def add_messages(screen: AuctionScreen, read_count: int = 0) -> MessagesTab:
    """The tab goes before History, so add it after Plan and before Contingency."""
    position, send = screen.position, screen.session.gateway.send_message
    tab = MessagesTab(screen.shell.worker, send, position.view.person, read_count)
    screen.add_tab(tab, _TITLE, before=screen.history)

    def show_unread() -> None:
        unread = tab.unread
        title = f"{_TITLE} ({len(unread)})" if unread else _TITLE
        screen.retitle_tab(tab, title)
        if latest := next((each for each in reversed(unread) if each.from_auctioneer), None):
            remedy = ("Read", lambda: screen.tabs.setCurrentWidget(tab))
            # It may say why the clock is paused, so only a red notice comes before it.
            text = excerpt(latest.text)
            screen.notices.put("message", "The auctioneer says:", text, "draft", remedy, rank=1)
        else:
            screen.notices.remove("message")

    def follow(_: object) -> None:
        fresh = position.view.messages[len(tab.messages) :]
        tab.show_messages(position.view.messages)
        # Even with the tab open: the window may be hidden.
        if any(each.from_auctioneer for each in fresh):
            screen.alarms.sound("A message from the auctioneer", "", loud=False)
        show_unread()

    tab.read.connect(show_unread)
    position.changed.add(follow)
    tab.show_messages(position.view.messages)
    show_unread()
    return tab


def excerpt(text: str) -> str:
    """Short enough for a notice."""
    line = " ".join(text.split())
    return line if len(line) <= _EXCERPT_CHARACTERS else f"{line[:_EXCERPT_CHARACTERS]}…"
