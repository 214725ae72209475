"""Picks the caller and checks a verification code. Nothing of a group shows before that."""

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from exitbid.common.report import Report, Value
from exitbid.ui.desk.parts import PickTable, table_card
from exitbid.ui.desk.people import tone_of
from exitbid.ui.desk.session import DeskSession, Failure
from exitbid.ui.desk.status import bidders, codes_text, is_used_up
from exitbid.ui.kit import dialogs, theme
from exitbid.ui.kit.widgets import STRETCH, button, card, hint, label, row, set_or_hide, text_field
from exitbid_engine.problems import Refusal
from exitbid_host.protocol import codes
from exitbid_host.protocol.desk_messages import Overview, PersonSummary
from exitbid_host.state import MOST_WRONG_CODES

_COLLEAGUE = "A colleague can call with their own sheet."
_UNCHECKED = (
    "The server was restored, and this person’s computer has not reconnected since. A code that "
    "was used after the backup would work again, so make sure of the caller by another route, "
    "such as calling them back."
)
_NO_ANSWER = (
    "The server did not answer. If it took the code, the call opens by itself when contact is "
    "back. If not, enter the same code again."
)


class IdentifyPage(QWidget):
    """The desk's page that picks a caller and checks their verification code."""

    identified = Signal(object)
    """With the `Call`."""

    def __init__(self, session: DeskSession) -> None:
        super().__init__()
        self._session = session
        self.callers = PickTable("Callers", 2)
        self.callers.source.tone_of = tone_of
        self.search = self.callers.search_field("Find the caller by name or group")
        self.who = label("", "muted", wrap=True)
        self.prompt, self.advice = label("", scale=theme.HUGE, bold=True, wrap=True), hint()
        self.code = text_field("Verification code", "Any letter case or spacing")
        self.code.setFont(theme.figure_font(theme.LARGE))
        self.check = button("Check the code", self._check, "primary")
        self.lift = button("Lift the block…", self._ask_to_lift)
        self.verdict = label("", "bad", bold=True, wrap=True)
        self.caution = label("", "bad", wrap=True)
        asking = card(
            self.who,
            self.prompt,
            self.advice,
            self.caution,
            row(self.code, self.check),
            self.verdict,
            row(self.lift, STRETCH),
            STRETCH,
            margin=20,
        )
        layout = row()
        layout.addWidget(table_card((self.search,), self.callers), 1)
        layout.addWidget(asking, 1)
        self.setLayout(layout)
        self.setFocusProxy(self.search)
        self.callers.picked.connect(self._start_again)
        self.callers.activated.connect(lambda: self.code.setFocus())
        self.search.returnPressed.connect(self.code.setFocus)
        self.code.textChanged.connect(self._show_caller)
        self.code.returnPressed.connect(self.check.click)
        session.changed.add(self._show)
        self._start_again()

    def reset(self) -> None:
        self.search.clear()
        self.callers.clearSelection()
        self._start_again()

    def _start_again(self) -> None:
        self.code.clear()
        set_or_hide(self.verdict, "")
        self._show_caller()

    def _show(self, overview: Overview) -> None:
        rows: list[tuple[Value, ...]] = [
            (each.name, each.group, codes_text(each)) for each in bidders(overview)
        ]
        self.callers.show_report(Report("Callers", ("Name", "Group", "Codes"), rows))
        self._show_caller()

    def _caller(self) -> PersonSummary | None:
        people = bidders(self._session.overview) if self._session.overview else ()
        return next((each for each in people if each.name == self.callers.chosen), None)

    def _show_caller(self) -> None:
        caller = self._caller()
        sheet = caller.sheet if caller else None
        self.who.setText(f"{caller.name}, for {caller.group}" if caller else "Take a call")
        prompt, advice = _guidance(caller)
        self.prompt.setText(prompt)
        self.advice.setText(advice)
        set_or_hide(self.caution, _UNCHECKED if caller and caller.codes_unchecked else "")
        can_try = sheet is not None and not sheet.blocked and not is_used_up(sheet)
        self.code.setEnabled(can_try)
        self.check.setEnabled(can_try and self._session.is_ready and bool(self.code.text().strip()))
        self.lift.setVisible(sheet is not None and sheet.blocked)
        self.lift.setEnabled(self._session.is_ready)

    def _check(self) -> None:
        if (caller := self._caller()) is None:
            return
        try:
            code = codes.normalise(self.code.text())
        except Refusal as slip:
            set_or_hide(self.verdict, str(slip))
            return
        set_or_hide(self.verdict, "")
        job = partial(self._session.client.open_call, caller.name, code)
        self._session.act("The code", job, self.identified.emit, self._not_identified)

    def _not_identified(self, error: Failure) -> None:
        set_or_hide(self.verdict, str(error) if isinstance(error, Refusal) else _NO_ANSWER)
        self.code.selectAll()

    def _ask_to_lift(self) -> None:
        if caller := self._caller():
            job = partial(self._session.client.unblock, caller.name)
            lift = partial(
                self._session.act, "Lifting the block", job, lambda _: self._start_again()
            )
            text = (
                "Somebody may have been guessing. Lift it once you have reached this person by "
                "another route. They must still give the next code."
            )
            dialogs.ask(self, f"Lift the block on {caller.name}?", text, "Lift the block", lift)


def _guidance(caller: PersonSummary | None) -> tuple[str, str]:
    if caller is None:
        return (
            "Who is calling?",
            "Choose their name. A caller with only a question gives a code too.",
        )
    if caller.sheet is None:
        return "No codes", f"This person has no sheet, so cannot be identified. {_COLLEAGUE}"
    if caller.sheet.blocked:
        cause = f"{MOST_WRONG_CODES} wrong codes have blocked this sheet."
        return "Blocked", f"{cause} Online bidding still works. {_COLLEAGUE}"
    if not caller.sheet.code_count:
        lost = "Their sheet was lost when the server was restored. They can make another online."
        return "No codes", f"{lost} {_COLLEAGUE}"
    if is_used_up(caller.sheet):
        return "No codes left", f"They can make a new sheet when they are online. {_COLLEAGUE}"
    return (
        f"Ask for code {caller.sheet.next_code_number}",
        f"It is on their sheet {caller.sheet.number}. Their bids show once it is accepted.",
    )
