"""Corrects the clock: one round's times, or the time of day."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QWidget

from exitbid.common.london import time_text
from exitbid.following.follower import Follower
from exitbid.following.typed import parse_time, parse_window, typed_window
from exitbid.ui.kit.dialogs import Dialog
from exitbid.ui.kit.widgets import (
    STRETCH,
    FigureField,
    button,
    card,
    choice,
    every,
    heading,
    hint,
    label,
    row,
    set_or_hide,
)
from exitbid.ui.setup.timetable_form import WindowFields, offer
from exitbid_engine.clock import Phase
from exitbid_engine.problems import Refusal

_ROUND = "London time. Later rounds move only as far as they must to keep a recess."
_TIME = (
    "If this computer’s clock is off, type a time a few seconds ahead, and press Enter as the "
    "official site’s clock reaches it."
)


class ClockDialog(Dialog):
    """Asks for a correction to one round's times, or to the time of day."""

    def __init__(self, parent: QWidget, follower: Follower) -> None:
        super().__init__(parent, "Correct the clock")
        self._follower, clock = follower, follower.clock
        self.round, self.times = choice("Round"), WindowFields("Round")
        rounds = ((f"Round {each.number}", each.number) for each in follower.auction.rounds)
        is_past = clock.phase is Phase.ENDED and not follower.record.excess_kw
        offer(self.round, rounds, 1 if is_past else clock.round_number)
        self.time = FigureField("The site’s time", 96, "hh:mm:ss")
        self.now, self.problem = label("", "muted"), label("", "bad", wrap=True)
        day, opens, closes = self.times.fields
        times = row(self.round, day, label("from"), opens, label("to"), closes, STRETCH)
        times.addWidget(button("Set the round", self._set_round))
        published = self._link("Use the published timetable", follower.use_published_times)
        now = row(self.time, self.now, STRETCH, button("Set the time", self._set_time))
        desktop = self._link("Use the computer’s time", partial(follower.set_time, None))
        self.lay_out(
            card(heading("A round has moved"), hint(_ROUND), times, row(published, STRETCH)),
            card(heading("The time of day"), hint(_TIME), now, row(desktop, STRETCH)),
            *(self.problem, row(STRETCH, button("Cancel", self.reject))),
        )
        timing = follower.record.timing
        published.setVisible(bool(timing.windows))
        desktop.setVisible(bool(timing.offset_ms))
        self.problem.hide()
        self.round.currentIndexChanged.connect(self._show_round)
        for field in self.times.fields:
            field.returnPressed.connect(self._set_round)
        self.time.returnPressed.connect(self._set_time)
        every(200, self, self._show_now)
        self._show_round()
        self._show_now()
        closes.setFocus()
        closes.selectAll()

    def _link(self, text: str, change: Callable[[], object]) -> QWidget:
        return button(text, partial(self._attempt, change), "link")

    def _show_round(self) -> None:
        self.times.fill(typed_window(self._follower.clock.timetable[self.round.currentIndex()]))

    def _show_now(self) -> None:
        self.now.setText(f"Exitbid makes it {time_text(self._follower.now_ms())}")

    def _set_round(self) -> None:
        number, typed = self.round.currentData(), self.times.typed
        self._attempt(lambda: self._follower.correct_round(number, parse_window(typed)))

    def _set_time(self) -> None:
        self._attempt(lambda: self._follower.set_time(parse_time(self.time.text())))

    def _attempt(self, change: Callable[[], object]) -> None:
        try:
            change()
        except Refusal as refusal:
            set_or_hide(self.problem, str(refusal))
        else:
            self.accept()
