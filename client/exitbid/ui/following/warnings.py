"""The notices and alarms of a followed auction."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtWidgets import QWidget

from exitbid.common.text import named
from exitbid.following.follower import Follower
from exitbid.following.items import Item, State
from exitbid.following.summary import ids_in, outstanding_text
from exitbid.ui.auction.alarms import Alarms
from exitbid.ui.kit.notices import Notices
from exitbid.ui.plans.prompts import ask_reason
from exitbid_engine.clock import Phase

_CALM = "Nothing for this round is left unticked."
_QUIET = "No notices. Only the official site knows what it holds."
_PAUSED = "No alarm will sound until you resume it, or correct the round’s times."
_RUN_OUT = "Enter the result, or correct the clock if the auction is still to come."


class Warnings:
    """Keeps a followed auction's notices and alarms up to date."""

    def __init__(
        self,
        screen: QWidget,
        follower: Follower,
        show_checklist: Callable[[], object],
        correct_clock: Callable[[], object],
    ) -> None:
        self.notices = Notices()
        self.notices.set_calm(_QUIET)
        self.alarms = Alarms(screen, self.notices, _CALM)
        self.outstanding = ""
        self._screen, self._follower = screen, follower
        self._show, self._correct = ("Show", show_checklist), ("Correct the clock…", correct_clock)
        self._missed: set[str] = set()
        self._opened = 0

    def keep_time(self) -> None:
        self.alarms.check(self._follower.clock, self._follower.now_ms(), self.outstanding)

    def show_items(self, items: Sequence[Item]) -> None:
        self.outstanding = outstanding_text(items)
        self._show_clock()
        self._show_missed(items)
        self._show_breaches([item for item in items if item.needs_reason])
        clock = self._follower.clock
        if clock.phase is Phase.OPEN and clock.round_number != self._opened:
            self._opened = clock.round_number
            title = f"Round {clock.round_number} is open."
            self.alarms.sound(title, self.outstanding, loud=bool(self.outstanding))

    def _show_clock(self) -> None:
        follower, clock = self._follower, self._follower.clock
        if follower.record.ending:
            self.notices.remove("clock")
        elif clock.paused_at_ms is not None:
            resume = ("Resume the clock", follower.resume)
            self.notices.put("clock", "You have paused the clock.", _PAUSED, "draft", resume)
        elif clock.phase is Phase.ENDED:
            self.notices.put(
                "clock", "The timetable has run out.", _RUN_OUT, "draft", self._correct
            )
        else:
            self.notices.remove("clock")

    def _show_breaches(self, owed: Sequence[Item]) -> None:
        """The user is asked, and never stopped: a tick is a fact about the official site."""
        if not owed:
            self.notices.remove("limits")
            return
        text = f"No reason is given for {named([item.cmu.cmu_id for item in owed])}."
        remedy = ("Give a reason…", partial(self._ask_reason, owed))
        self.notices.put("limits", "Outside your limits.", text, "draft", remedy)

    def _ask_reason(self, owed: Sequence[Item]) -> None:
        breaches = [item.breach for item in owed if item.breach]
        give = partial(self._follower.give_reason, owed)
        ask_reason(self._screen, breaches, "The reason goes into the history.", give, "")

    def _show_missed(self, items: Sequence[Item]) -> None:
        follower = self._follower
        is_running = follower.clock.phase is not Phase.ENDED and not follower.record.ending
        missed = ids_in(items, State.MISSED) if is_running else []
        if missed:
            title = "A round closed on a bid that is not ticked."
            text = f"{named(missed)}: look on the official site, then tick it or revise its price."
            self.notices.put("missed", title, text, "bad", self._show)
            if not self._missed.issuperset(missed):
                self.alarms.sound(title, named(missed), loud=True)
        else:
            self.notices.remove("missed")
        self._missed = set(missed)
