"""The card for a person's verification codes. The codes themselves appear only when asked for."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QFrame, QWidget

from exitbid.bidding.session import Session
from exitbid.common.mode import Mode
from exitbid.common.report import Report, Value
from exitbid.common.spoken import spelled_code
from exitbid.common.text import counted
from exitbid.contingency.call import phone_text
from exitbid.contingency.code_book import CodeBook
from exitbid.printing.code_sheet import TITLE, code_blocks
from exitbid.printing.document import Document
from exitbid.ui.kit import dialogs
from exitbid.ui.kit.screen import is_alive
from exitbid.ui.kit.widgets import (
    STRETCH,
    action,
    action_button,
    button,
    card,
    column,
    heading,
    hint,
    label,
    row,
    set_or_hide,
)
from exitbid.ui.shell import Shell
from exitbid.ui.tables import ReportTable
from exitbid_host.protocol.messages import CodeSheet

_NO_SHEET = "No new sheet arrived"
_CANCELS = (
    "Every code on sheet {number} stops working at once, on paper too. Print the new sheet, and "
    "destroy the old one."
)


class CodesCard(QFrame):
    """The card from which a person's verification codes are issued, printed and shown."""

    def __init__(self, shell: Shell, session: Session, mode: Mode, book: CodeBook) -> None:
        super().__init__()
        self.setProperty("kind", "card")
        self._shell, self._session, self._mode, self._book = shell, session, mode, book
        self.print_action = action(self, "Print &codes…", self.print_codes)
        self.show_action = action(self, "&Show codes…", self._show_codes)
        self.new_action = action(self, "&New sheet…", self._ask_for_new)
        self.menu_entries = (self.print_action, self.show_action, self.new_action)
        self.state = label(wrap=True)
        buttons = row(*map(action_button, self.menu_entries), STRETCH, gap=6)
        self.setLayout(column(heading("Verification codes"), self.state, buttons, gap=6, margin=12))
        book.changed.add(self._refresh)
        session.position.changed.add(self._refresh)
        session.contact_changed.add(self._refresh)
        self._refresh()

    def print_codes(self) -> None:
        book, view = self._book, self._session.position.view
        if sheet := book.sheet:
            phone = phone_text(self._mode, view.auction.support_phone)
            blocks = code_blocks(sheet, view.person, phone, book.next_number or 1)
            document = Document(TITLE, self._mode, view.group, view.auction.title, blocks)
            done = partial(book.note_printed, sheet)
            self._shell.navigator.show_printout(
                self._shell, document, done, f"Codes sheet {sheet.number}"
            )

    def _refresh(self, _: object = None) -> None:
        book = self._book
        self.print_action.setEnabled(book.sheet is not None and book.left > 0)
        self.show_action.setEnabled(book.sheet is not None)
        self.new_action.setEnabled(not book.is_busy)
        if book.is_busy:
            set_or_hide(self.state, "Getting your codes…", "muted")
        elif book.problem or book.sheet is None:
            set_or_hide(self.state, book.problem or "", "bad")
        elif book.printed:
            left = f"{counted(book.left, 'code')} left, from code {book.next_number}"
            set_or_hide(self.state, f"Sheet {book.sheet.number} is printed. {left}.", "good")
        else:
            text = "is not printed yet. If this computer fails, only paper lets you telephone."
            set_or_hide(self.state, f"Sheet {book.sheet.number} {text}", "draft")

    def _show_codes(self) -> None:
        if sheet := self._book.sheet:
            CodesDialog(self, sheet, self._book.next_number or 1).open()

    def _ask_for_new(self) -> None:
        if status := self._book.status:
            text = _CANCELS.format(number=status.number)
            dialogs.ask(
                self, "Get a new sheet?", text, "New sheet", self._issue, no="Keep this one"
            )
        else:
            self._issue()

    def _issue(self) -> None:
        showing = self._shell.showing

        def if_still_here(then: Callable[[], object]) -> None:
            if is_alive(showing):
                then()

        def failed(error: Exception) -> None:
            if_still_here(partial(self._shell.show_error_aside, _NO_SHEET, error))

        self._shell.error_bar.withdraw(_NO_SHEET)
        self._book.issue(partial(if_still_here, self.print_codes), failed)


class CodesDialog(dialogs.Dialog):
    """Shows a person's verification codes, with the used ones marked."""

    def __init__(self, parent: QWidget, sheet: CodeSheet, next_number: int) -> None:
        super().__init__(parent, f"Your codes, sheet {sheet.number}")
        rows: list[tuple[Value, ...]] = [
            (number, "Next" if number == next_number else "", code, ", ".join(spelled_code(code)))
            if number >= next_number
            else (number, "Used", "", "")
            for number, code in enumerate(sheet.codes, 1)
        ]
        self.table = ReportTable(TITLE)
        self.table.show_report(Report(TITLE, ("No.", "State", "Code", "Say"), rows))
        self.table.setSortingEnabled(False)
        warning = hint("Whoever sees these can bid in your name. Stop sharing your screen.")
        close = button("Hide", self.accept, "primary")
        self.lay_out(warning, card(self.table, margin=2), row(STRETCH, close))
        self.resize(1040, 560)
        self.fit_height_to(self.table)
