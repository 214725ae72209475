"""The Messages tab: a conversation with each group, and announcements to everyone."""

from collections import defaultdict
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtGui import QShowEvent, QTextBlockFormat, QTextCharFormat, QTextCursor
from PySide6.QtWidgets import QTextBrowser, QWidget

from exitbid.common.london import date_time_text
from exitbid.common.report import Report, Value
from exitbid.ui.desk.parts import PickTable, table_card
from exitbid.ui.desk.session import DeskSession
from exitbid.ui.kit import dialogs, theme
from exitbid.ui.kit.widgets import OneLine, button, card, row, text_field
from exitbid_host.protocol.desk_messages import Overview
from exitbid_host.protocol.messages import Message, Role

# No group's name can hold a no-break space, so none can be taken for this.
EVERYONE = "All\N{NO-BREAK SPACE}bidders"


class DeskMessagesTab(QWidget):
    """The desk's tab of conversations with each group, and announcements.

    When the desk opens, whatever a group wrote after its last reply counts as unread.
    """

    unread_changed = Signal(int)

    def __init__(self, session: DeskSession, role: Role) -> None:
        super().__init__()
        self._session = session
        self._threads: dict[str, list[Message]] = {}
        self._read: dict[str, int] = {}
        self._drafts: dict[str, str] = {}
        self._open = EVERYONE
        self._shown: tuple[str, int] | None = None
        self.conversations = PickTable("Conversations")
        self.conversations.source.tone_of = lambda values, _: "accent" if values[1] else None
        self.title = OneLine()
        self.title.setFont(theme.font(bold=True))
        self.transcript = QTextBrowser()
        self.transcript.setAccessibleName("Messages")
        self.text = text_field("Your message")
        self.send = button("", self._send, "primary")
        compose = [row(self.text, self.send)] if role is Role.AUCTIONEER else []
        layout = row()
        search = self.conversations.search_field("Find a group")
        layout.addWidget(table_card((search,), self.conversations), 1)
        layout.addWidget(card(self.title, self.transcript, *compose), 3)
        self.setLayout(layout)
        self.setFocusProxy(self.conversations)
        self.conversations.picked.connect(self._switch)
        self.text.textChanged.connect(self._enable)
        self.text.returnPressed.connect(self.send.click)
        session.changed.add(self._take)

    @property
    def has_draft(self) -> bool:
        return any(text.strip() for text in (self.text.text(), *self._drafts.values()))

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()

    def _take(self, overview: Overview) -> None:
        sent = defaultdict(list)
        for each in overview.messages:
            sent[each.group or EVERYONE].append(each.message)
        is_first = not self._threads
        self._threads = {
            name: sent[name] for name in (EVERYONE, *(g.name for g in overview.groups))
        }
        if is_first:
            self._read = {name: _answered(thread) for name, thread in self._threads.items()}
        self._refresh()
        if is_first:
            self.conversations.choose(EVERYONE)

    def _switch(self) -> None:
        if (chosen := self.conversations.chosen) and chosen != self._open:
            # Words meant for one group must not follow the user to another.
            self._drafts[self._open], self._open = self.text.text(), chosen
            self.text.setText(self._drafts.pop(chosen, ""))
            self._refresh()

    def _refresh(self) -> None:
        thread = self._threads.get(self._open, [])
        if self.isVisible() and not self.window().isMinimized():
            self._read[self._open] = len(thread)
        unread = {
            name: sum(not each.from_auctioneer for each in messages[self._read.get(name, 0) :])
            for name, messages in self._threads.items()
        }
        rows: list[tuple[Value, ...]] = [
            (name, f"{count:,} unread" if count else "") for name, count in unread.items()
        ]
        latest_ms = {name: said[-1].sent_at_ms for name, said in self._threads.items() if said}
        rows[1:] = sorted(rows[1:], key=lambda values: -latest_ms.get(str(values[0]), 0))
        self.conversations.show_report(Report("Conversations", ("With", "New"), rows))
        self.unread_changed.emit(sum(unread.values()))
        if self._shown != (self._open, len(thread)):
            self._shown = (self._open, len(thread))
            self._write(thread)
        self._enable()

    def _write(self, thread: list[Message]) -> None:
        is_public = self._open == EVERYONE
        self.title.setText("Announcements to all bidders" if is_public else self._open)
        self.text.setPlaceholderText(
            "Every bidder will see this"
            if is_public
            else f"Of the bidders, only {self._open} sees this"
        )
        self.send.setText("Announce…" if is_public else "Send")
        self.transcript.clear()
        self.transcript.setPlaceholderText("" if thread else "Nothing has been said here yet.")
        cursor = self.transcript.textCursor()
        for message in thread:
            _append(cursor, message)
        self.transcript.moveCursor(QTextCursor.MoveOperation.End)

    def _enable(self) -> None:
        self.send.setEnabled(self._session.is_ready and bool(self.text.text().strip()))

    def _send(self) -> None:
        to, text = self._open, self.text.text()
        job = partial(
            self._session.client.send_message, text.strip(), None if to == EVERYONE else to
        )
        send = partial(self._session.act, "The message", job, lambda _: self._sent(to, text))
        if to == EVERYONE:
            dialogs.ask(self, "Announce this to every bidder?", text, "Announce", send, no="Back")
        else:
            send()

    def _sent(self, to: str, text: str) -> None:
        if (self._open, self.text.text()) == (to, text):
            self.text.clear()
        elif self._drafts.get(to) == text:
            del self._drafts[to]


def _answered(thread: list[Message]) -> int:
    return max((at for at, each in enumerate(thread, 1) if each.from_auctioneer), default=0)


def _append(cursor: QTextCursor, message: Message) -> None:
    above, indented, bold = QTextBlockFormat(), QTextBlockFormat(), QTextCharFormat()
    above.setTopMargin(10)
    indented.setLeftMargin(14)
    bold.setFont(theme.font(theme.SMALL, bold=True))
    if not cursor.atStart():
        cursor.insertBlock(above)
    cursor.insertText(f"{message.sender}  ·  {date_time_text(message.sent_at_ms)}", bold)
    cursor.insertBlock(indented)
    cursor.insertText(message.text, QTextCharFormat())
