"""The dialogs that start the auction, add time to it, change its pace and resume it."""

import re
from functools import partial

from PySide6.QtWidgets import QFormLayout, QLineEdit, QRadioButton, QWidget

from exitbid.common.london import date_time_text
from exitbid.common.text import countdown_text
from exitbid.formats.registry import presenter_of
from exitbid.rehearsal.team.pace import plan_for
from exitbid.ui.desk.parts import DeskDialog
from exitbid.ui.desk.session import DeskSession
from exitbid.ui.desk.status import absence_warning, is_running, period, round_name
from exitbid.ui.kit.widgets import STRETCH, hint, label, row, set_or_hide, text_field
from exitbid_engine.amounts import quoted
from exitbid_engine.clock import Phase, change_pace, rounds_to_open, usual_recess_ms
from exitbid_engine.problems import Problem, Refusal
from exitbid_engine.timetable import MINUTE_MS, Window
from exitbid_host.protocol.desk_messages import Overview, StartPlan

_SPAN = re.compile(r"([0-9]{1,5})(?::([0-5][0-9]))?")
_USUAL_EXTENSION_MS = 5 * MINUTE_MS


def read_minutes(text: str) -> int:
    """Milliseconds, from `15` or `1:30`."""
    if match := _SPAN.fullmatch(text.strip()):
        return int(match[1]) * MINUTE_MS + int(match[2] or 0) * 1000
    message = f"{quoted(text)} is not a time. Write whole minutes, or minutes and seconds as 1:30."
    raise Refusal(Problem("not-a-time", message))


class StartDialog(DeskDialog):
    """Asks which timetable to start the auction on."""

    def __init__(
        self, parent: QWidget, session: DeskSession, overview: Overview, minutes: int
    ) -> None:
        """`minutes` is how long the whole auction should take, if it is a rehearsal."""
        super().__init__(parent, session, "Start the auction", "Start the auction")
        public = overview.public
        usual = plan_for(minutes, public.auction.round_count) if public.rehearsal else StartPlan()
        timetable = public.auction.timetable
        self.published = QRadioButton("Keep the auction &file’s timetable")
        self.from_now = QRadioButton("Start from &now")
        is_ahead = bool(timetable) and timetable[0].opens_ms >= public.host_time_ms
        self.published.setEnabled(is_ahead)
        if not is_ahead:
            why = "it has passed" if timetable else "it has none"
            self.published.setText(f"{self.published.text()} ({why})")
        (self.published if is_ahead and not public.rehearsal else self.from_now).setChecked(True)
        self.published.toggled.connect(self.recheck)
        spans = QFormLayout()
        spans.setContentsMargins(26, 0, 0, 0)
        first = round_name(overview).capitalize()
        has_rounds = presenter_of(public.auction).has_rounds
        lasts = "A round lasts" if has_rounds else "It stays open for"
        self.wait = _minutes_field(self, spans, f"{first} opens in", usual.first_round_in_ms)
        self.round = _minutes_field(self, spans, lasts, usual.round_ms)
        self.recess = _minutes_field(self, spans, "A recess lasts", usual.recess_ms)
        spans.setRowVisible(spans.rowCount() - 1, has_rounds)
        self.preview, self.absent = label(bold=True, wrap=True), label("", "draft", wrap=True)
        note = hint("The timetable then runs by itself. A start cannot be undone.")
        self.show_form(self.published, self.from_now, spans, self.preview, note, self.absent)

    def check(self, overview: Overview) -> None:
        for field in (self.wait, self.round, self.recess):
            field.setEnabled(not self.published.isChecked())
        set_or_hide(self.absent, absence_warning(overview))
        self.preview.clear()
        if overview.public.clock.phase is not Phase.WAITING:
            raise Refusal(Problem("already-started", "The auction is no longer waiting to start."))
        plan = self._plan()
        opens_ms = self.session.clock.now_ms() + plan.first_round_in_ms
        first = Window(opens_ms, opens_ms + plan.round_ms)
        if plan.published and overview.public.auction.timetable:
            first = overview.public.auction.timetable[0]
        opens, closes = date_time_text(first.opens_ms), date_time_text(first.closes_ms)
        name = round_name(overview).capitalize()
        self.preview.setText(f"{name} opens {opens} and closes {closes}, London time.")

    def submit(self) -> None:
        self.send("The start", partial(self.session.client.start, self._plan()))

    def _plan(self) -> StartPlan:
        if self.published.isChecked():
            return StartPlan(published=True)
        wait, length, recess = (
            read_minutes(f.text()) for f in (self.wait, self.round, self.recess)
        )
        return StartPlan(wait, length, recess)


class ExtendDialog(DeskDialog):
    """Asks how much time to add.

    It extends only the deadline that it was opened for, so a lost reply cannot add twice.
    """

    def __init__(self, parent: QWidget, session: DeskSession, overview: Overview) -> None:
        self._clock = overview.public.clock
        super().__init__(parent, session, f"Extend {period(overview)}", "Extend")
        form = QFormLayout()
        self.minutes = _minutes_field(self, form, "Add", _USUAL_EXTENSION_MS)
        self.preview = label(bold=True, wrap=True)
        note = hint("Every bidder’s clock changes at once. Added time cannot be taken back.")
        self.show_form(form, self.preview, note)
        self.minutes.setFocus()
        self.minutes.selectAll()

    def check(self, overview: Overview) -> None:
        clock = overview.public.clock
        self.preview.clear()
        if clock.next_change_ms != self._clock.next_change_ms or not is_running(overview):
            message = "The deadline has changed since you opened this. Go back and see the clock."
            raise Refusal(Problem("clock-changed", message))
        by_ms = read_minutes(self.minutes.text())
        if clock.paused_at_ms is None:
            ends = date_time_text((clock.next_change_ms or 0) + by_ms)
            self.preview.setText(f"It will end {ends}, London time.")
        else:
            left = countdown_text((clock.left_ms(clock.paused_at_ms) or 0) + by_ms)
            self.preview.setText(f"It will have {left} left, and stay paused until you resume.")

    def submit(self) -> None:
        by_ms, due_ms = read_minutes(self.minutes.text()), self._clock.next_change_ms or 0
        self.send("The extension", partial(self.session.client.extend, by_ms, due_ms))


class PaceDialog(DeskDialog):
    """Asks how long the rounds that have not opened should last, and the recesses between them."""

    def __init__(self, parent: QWidget, session: DeskSession, overview: Overview) -> None:
        super().__init__(parent, session, "Change the pace", "Change the pace")
        clock, form = overview.public.clock, QFormLayout()
        coming = clock.timetable[-rounds_to_open(clock)]
        self.round = _minutes_field(self, form, "A round lasts", coming.closes_ms - coming.opens_ms)
        self.recess = _minutes_field(self, form, "A recess lasts", usual_recess_ms(clock))
        self.preview = label(bold=True, wrap=True)
        note = hint(
            "The present deadline stays. Later rounds follow one another with no overnight break. "
            "Every bidder is told, but one who is cut off still counts down to the old times."
        )
        self.show_form(form, self.preview, note)
        self.round.setFocus()
        self.round.selectAll()

    def check(self, overview: Overview) -> None:
        self.preview.clear()
        clock = overview.public.clock
        last_ms = change_pace(clock, *self._spans()).timetable[-1].closes_ms
        if clock.paused_at_ms is None:
            self.preview.setText(
                f"The last round would close {date_time_text(last_ms)}, London time."
            )
        else:
            left = countdown_text(last_ms - clock.paused_at_ms)
            self.preview.setText(f"The last round would close {left} after you resume.")

    def submit(self) -> None:
        self.send("The change of pace", partial(self.session.client.change_pace, *self._spans()))

    def _spans(self) -> tuple[int, int]:
        return read_minutes(self.round.text()), read_minutes(self.recess.text())


class ResumeDialog(DeskDialog):
    """Asks before a paused auction resumes, and says how much time will be left.

    After an outage there may be a second left, and the round's close cannot be undone.
    """

    def __init__(self, parent: QWidget, session: DeskSession, overview: Overview) -> None:
        super().__init__(parent, session, f"Resume {period(overview)}?", "Resume")
        self.preview, self.absent = label(bold=True, wrap=True), label("", "draft", wrap=True)
        self.show_form(self.preview, self.absent)

    def check(self, overview: Overview) -> None:
        clock = overview.public.clock
        if clock.paused_at_ms is None:
            raise Refusal(Problem("not-paused", "The auction is no longer paused."))
        left_ms = clock.left_ms(clock.paused_at_ms) or 0
        text = f"It will end {countdown_text(left_ms)} after you resume."
        if clock.phase is Phase.OPEN and left_ms < MINUTE_MS:
            set_or_hide(
                self.preview, f"{text} If bidders need longer, go back and extend it first.", "bad"
            )
        else:
            set_or_hide(self.preview, text, "plain")
        set_or_hide(self.absent, absence_warning(overview))

    def submit(self) -> None:
        self.send("Resuming", self.session.client.resume)


def _minutes_field(form: DeskDialog, layout: QFormLayout, name: str, usual_ms: int) -> QLineEdit:
    field = text_field(f"{name}, in minutes")
    minutes, seconds = divmod(usual_ms // 1000, 60)
    field.setText(f"{minutes}:{seconds:02}" if seconds else str(minutes))
    field.setFixedWidth(80)
    field.textChanged.connect(form.recheck)
    layout.addRow(label(name), row(field, label("minutes", "muted"), STRETCH))
    return field
