"""The call assistant: the number, the next code and each bid to read out. It sends nothing."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QRegularExpressionValidator
from PySide6.QtWidgets import QCheckBox, QFrame, QWidget

from exitbid.bidding.estimate import marked
from exitbid.common.runner import Lane, Runner, run_quietly
from exitbid.common.spoken import spelled, spelled_code
from exitbid.common.text import counted
from exitbid.contingency.call import CallLine, CallOutcome, CallScript
from exitbid.ui.kit import dialogs, theme
from exitbid.ui.kit.screen import is_alive
from exitbid.ui.kit.widgets import (
    STRETCH,
    OneLine,
    Part,
    button,
    card,
    column,
    frame,
    heading,
    hint,
    label,
    row,
    scrolling,
    set_or_hide,
    text_field,
)
from exitbid_engine.problems import Refusal
from exitbid_host.protocol.codes import normalise

_SIDE_WIDTH = 360
_RECEIPT_WIDTH = 120
_CAUTIONS_ON_TOP = 3
_FIGURES_BESIDE_WORDS = 36
_CARDS_AT_ONCE = 16
_BREATH_MS = 20
_NOTHING_TO_READ = (
    "There is no {} to read out. To place one, end the call, type it in the table and call again. "
    "You can still call with a question: the code proves who you are."
)


@dataclass(frozen=True, slots=True)
class Simulated:
    """The call dialog's link to a rehearsal's auctioneer.

    Each job returns what they say, or raises `Refusal`.
    """

    runner: Runner
    verify: Callable[[str], str]
    place: Callable[[str], str]
    """Given a line's key."""
    hang_up: Callable[[], object]


class _Card(NamedTuple):
    frame: QFrame
    last_control: QWidget


class CallDialog(dialogs.Dialog):
    """The call assistant, which shows what to read out and takes a tick for each line."""

    ended = Signal(object)
    """A `CallOutcome`, however the dialog is closed: a tick is never thrown away."""
    other_way_chosen = Signal(str)
    """The key of a line whose `other_way` the caller wants. The owner answers with `show_lines`."""

    def __init__(
        self, parent: QWidget, script: CallScript, simulated: Simulated | None = None
    ) -> None:
        super().__init__(parent, "Bid by telephone")
        self._script, self._simulated = script, simulated
        self._lines = script.lines
        self._built: list[_Card] = []
        self._is_estimate = False
        self.code = NextCode(script.codes, script.code_number)
        # A simulated auctioneer reads back only after the tick, so there is nothing to check yet.
        ticking = "Read it out" if simulated else "Read back correctly"
        self.ticks = {line.key: QCheckBox(ticking) for line in script.lines}
        for key, tick in self.ticks.items():
            tick.clicked.connect(partial(self._ticked, key))
        self.deadline = label(bold=True)
        """Its owner keeps it up to date."""
        self.progress = OneLine("", "muted")
        self.reply = label(bold=True, wrap=True)
        self.typed = text_field("Code from your sheet", "Type the code, then Enter")
        self.give = button("Say it", self._give_code)

        phone = label(script.phone, scale=1.1 if len(script.phone) > 18 else 1.8, bold=True)
        phone.setWordWrap(True)
        phone.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        said = label(f"“{script.introduction}”", wrap=True)
        giving: list[Part] = [row(self.typed, self.give)] if simulated else []
        side = scrolling(
            column(
                card(heading("1. Call"), phone, said, gap=6),
                card(heading("2. Give your code"), self.code, *giving, gap=6),
                STRETCH,
            )
        )
        side.setFixedWidth(_SIDE_WIDTH)
        cautions = [label(text, "bad", wrap=True) for text in script.cautions]
        self._cards = column(gap=8)
        lines = self._cards if script.lines else hint(_NOTHING_TO_READ.format(script.noun))
        # A long list of cautions must not push this round's bids out of sight.
        above, below = cautions[:_CAUTIONS_ON_TOP], cautions[_CAUTIONS_ON_TOP:]
        if below:
            above.append(label(f"{len(below)} more below the {script.noun}s.", "bad"))
        listed = scrolling(column(*above, lines, *below, STRETCH, gap=8))
        reading = column(
            row(
                heading(f"3. Read each {script.noun}, and check its read-back"),
                STRETCH,
                self.deadline,
            ),
            listed,
        )
        self.receipt = text_field("Receipt number", "as read out")
        self.receipt.setValidator(QRegularExpressionValidator(r"[0-9, ]{0,40}", self))
        self.receipt.setFixedWidth(_RECEIPT_WIDTH)
        is_asked = script.takes_receipt and script.lines
        asked = [heading("4. Note the receipt number"), self.receipt] if is_asked else []
        foot = row(self.progress, *asked, button("End the call", self.accept, "primary"))
        foot.setStretchFactor(self.progress, 1)
        self.lay_out(self.reply, row(side, reading, gap=14), foot)
        self._add_cards()
        self.resize(1080, 600)
        self.reply.hide()
        self.finished.connect(self._end)
        self._show_progress()
        if simulated:
            self._begin_simulated()
        else:
            self.code.accepted.setFocus()

    def show_lines(self, lines: Sequence[CallLine], *, is_estimate: bool) -> None:
        """The same lines in new words. They keep their places, so that none moves under a click."""
        fresh, before = {line.key: line for line in lines}, self._lines
        self._lines = tuple(fresh[line.key] for line in before)
        was_estimate, self._is_estimate = self._is_estimate, is_estimate
        for place, line in enumerate(self._lines[: len(self._built)]):
            if line != before[place] or (line.urgent and is_estimate != was_estimate):
                old, _ = self._built[place]
                had_focus = old.isAncestorOf(self.focusWidget() or self)
                self._built[place] = self._insert_card(place)
                self._cards.removeWidget(old)
                old.hide()
                old.deleteLater()
                if had_focus:
                    self.ticks[line.key].setFocus()

    def _add_cards(self) -> None:
        """A screenful now and the rest in later turns, so that a long list holds up no call."""
        for place in range(len(self._built), len(self._lines))[:_CARDS_AT_ONCE]:
            self._built.append(self._insert_card(place))
        if is_alive(self) and len(self._built) < len(self._lines):
            QTimer.singleShot(_BREATH_MS, self, self._add_cards)

    def _insert_card(self, place: int) -> _Card:
        line = self._lines[place]
        made, tick = self._line_card(line), self.ticks[line.key]
        self._cards.insertWidget(place, made.frame)
        made.frame.show()
        end_of_code = self.give if self._simulated else self.code.accepted
        self.setTabOrder(self._built[place - 1].last_control if place else end_of_code, tick)
        if made.last_control is not tick:
            self.setTabOrder(tick, made.last_control)
        return made

    def _line_card(self, line: CallLine) -> _Card:
        tick = self.ticks[line.key]
        last_control: QWidget = tick
        tick.setAccessibleName(f"{line.title}: {tick.text().lower()}")
        is_urgent = line.urgent and self._script.has_rounds
        tag = marked("THIS round") if self._is_estimate else "THIS round"
        urgent = [label(tag, "bad", bold=True)] if is_urgent else []
        spelling = hint(spelled(line.title))
        top = row(label(line.title, scale=theme.LARGE, bold=True), spelling, *urgent, tick)
        top.setStretchFactor(spelling, 1)
        parts: list[Part] = [top]
        for phrase in line.phrases:
            words = label(phrase.words, wrap=True)
            figures = label(phrase.figures, scale=theme.LARGE, bold=True)
            if len(phrase.figures) > _FIGURES_BESIDE_WORDS:
                parts += [figures, words]
            else:
                parts.append(both := row(figures, words))
                both.setStretchFactor(words, 1)
        notes = [label(line.warning, "draft", wrap=True)] if line.warning else []
        notes += [hint(line.note)] if line.note else []
        if line.other_way:
            last_control = other = button(
                line.other_way, partial(self.other_way_chosen.emit, line.key)
            )
            # What has been read back is with the auctioneer, and cannot be swapped here.
            other.setEnabled(not tick.isChecked())
            tick.toggled.connect(other.setDisabled)
            doubt = notes.pop(0)
            parts.append(both := row(doubt, other))
            both.setStretchFactor(doubt, 1)
        return _Card(frame("card", column(*parts, *notes, gap=4, margin=12)), last_control)

    def _ticked(self, key: str, *_: object) -> None:
        is_ticked = self.ticks[key].isChecked()
        if is_ticked:
            self.code.accepted.setChecked(True)
        if is_ticked and self._simulated:
            self.ticks[key].setEnabled(False)
            job = partial(self._simulated.place, key)
            self._ask(job, partial(self._placed, key))
        self._show_progress()

    def _show_progress(self) -> None:
        left = sum(not tick.isChecked() for tick in self.ticks.values())
        ticked = (
            f"{len(self.ticks) - left} of {counted(len(self.ticks), self._script.noun)} read back."
        )
        advice = "The rest stay as they are." if left else "Ask for the receipt number."
        self.progress.setText(f"{ticked} {advice}" if self.ticks else "")

    def _end(self) -> None:
        ticked = tuple(key for key, tick in self.ticks.items() if tick.isChecked())
        is_used = ticked or self.code.accepted.isChecked()
        if self._simulated:
            run_quietly(self._simulated.runner, Lane.DISK, self._simulated.hang_up)
        receipts = ", ".join(self.receipt.text().replace(",", " ").split())
        self.ended.emit(CallOutcome(ticked, self.code.number if is_used else None, receipts))

    # With a rehearsal's auctioneer

    def _begin_simulated(self) -> None:
        self.code.accepted.hide()
        for tick in self.ticks.values():
            tick.setEnabled(False)
        self.give.setDefault(True)
        self.typed.setFocus()
        set_or_hide(
            self.reply, "Simulated auctioneer: “Please give me the next code on your sheet.”"
        )

    def _give_code(self) -> None:
        if self._simulated:
            self.give.setEnabled(False)
            self._ask(partial(self._simulated.verify, self.typed.text()), self._verified)

    def _verified(self, is_accepted: bool) -> None:
        self.give.setEnabled(not is_accepted)
        if not is_accepted:
            self.typed.selectAll()
            self.typed.setFocus()
            return
        self.code.settle_on(self.typed.text())
        for tick in self.ticks.values():
            tick.setEnabled(True)
        next(iter(self.ticks.values()), self.typed).setFocus()
        self.typed.setEnabled(False)

    def _placed(self, key: str, is_accepted: bool) -> None:
        self.ticks[key].setChecked(is_accepted)
        self.ticks[key].setEnabled(not is_accepted)
        self._show_progress()

    def _ask(self, job: Callable[[], str], then: Callable[[bool], object]) -> None:
        def answered(text: str, is_accepted: bool = True) -> None:
            if is_alive(self):
                set_or_hide(
                    self.reply, f"Simulated auctioneer: “{text}”", "good" if is_accepted else "bad"
                )
                then(is_accepted)

        def refused(error: Exception) -> None:
            answered(str(error), is_accepted=False)
            if not isinstance(error, Refusal):
                raise error

        assert self._simulated
        self._simulated.runner.run(Lane.DISK, job, answered, refused)


class NextCode(QWidget):
    """Shows the verification code to give on a call.

    The auctioneer may ask for another number, if a code was used away from this desktop.
    """

    def __init__(self, codes: Sequence[str], number: int | None) -> None:
        super().__init__()
        self._codes = codes
        self.number = (number or 1) if codes else number
        self.caption, self.code, self.spelling = hint(), label(), label(scale=1.1, wrap=True)
        self.code.setFont(theme.figure_font(1.8, bold=True))
        self.accepted = QCheckBox("The auctioneer accepted it")
        self._earlier = button("Earlier", lambda: self._step(-1), "link")
        self._later = button("Later", lambda: self._step(1), "link")
        self._earlier.setAccessibleName("The code before")
        self._later.setAccessibleName("The code after")
        top = row(self.caption, STRETCH, self._earlier, self._later, gap=2)
        top.setStretchFactor(self.caption, 9)
        self.setLayout(column(top, self.code, self.spelling, 2, self.accepted, gap=4))
        self._show()

    def settle_on(self, typed: str) -> None:
        """Marks as used a code that is known to have been accepted."""
        if (code := normalise(typed)) in self._codes:
            self.number = self._codes.index(code) + 1
        self.accepted.setChecked(True)
        self._show()
        self._earlier.hide()
        self._later.hide()

    def _step(self, by: int) -> None:
        self.number = (self.number or 1) + by
        self._show()

    def _show(self) -> None:
        number, count = self.number or 0, len(self._codes)
        code = self._codes[number - 1] if 1 <= number <= count else ""
        if code:
            self.caption.setText(f"Code {number} of {count}")
        elif count:
            self.caption.setText("Every code on this sheet has been used.")
        else:
            which = f"code {number}" if number else "the next unused code"
            self.caption.setText(f"Read {which} from your own paper, and tick it off there.")
        set_or_hide(self.code, code)
        set_or_hide(self.spelling, "\n".join(spelled_code(code)) if code else "")
        self._earlier.setVisible(count > 0)
        self._later.setVisible(count > 0)
        self._earlier.setEnabled(number > 1)
        self._later.setEnabled(number < count)
