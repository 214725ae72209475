"""The auction screen with a rehearsal's controls, its lesson and its debrief."""

from collections.abc import Callable, Collection
from functools import partial
from typing import Any

from PySide6.QtGui import QActionGroup
from PySide6.QtWidgets import QMenu, QWidget

from exitbid.bidding.presenter import is_over, open_round
from exitbid.common.mode import Mode
from exitbid.common.runner import Lane
from exitbid.rehearsal import embedded
from exitbid.rehearsal.clock import SPEEDS, speed_text
from exitbid.rehearsal.drills.record import DrillRecord
from exitbid.rehearsal.lesson import LessonStep, current_step
from exitbid.rehearsal.play import Rehearsal
from exitbid.ui.auction.contingency.controller import add_contingency
from exitbid.ui.auction.receipts.history import add_receipts
from exitbid.ui.auction.screen import AuctionScreen
from exitbid.ui.formats.registry import widgets_of
from exitbid.ui.kit import dialogs
from exitbid.ui.kit.screen import is_alive
from exitbid.ui.kit.widgets import action, button
from exitbid.ui.plans.tab import add_plan_tab
from exitbid.ui.rehearsal.drills import DrillControls
from exitbid.ui.shell import Shell
from exitbid_engine.amounts import pounds
from exitbid_engine.clock import Phase


class RehearsalScreen(AuctionScreen):
    """The auction screen of a rehearsal, with controls for its pace."""

    def __init__(self, shell: Shell, rehearsal: Rehearsal) -> None:
        self.rehearsal = rehearsal
        widgets = widgets_of(rehearsal.session.position.auction).bidder
        super().__init__(shell, rehearsal.session, Mode.REHEARSAL, widgets)
        self.debrief: QWidget | None = None
        self._debrief_asked = False
        self._step: LessonStep | None = None

        # On macOS, Qt's Ctrl is Command, and Command+Space is Spotlight's.
        pause_keys = "Ctrl+Shift+Space", "Ctrl+Space"
        self.pause_action = action(self, "&Pause", self._toggle_pause, *pause_keys)
        self.skip_action = action(self, "&End this round", self._skip, "Ctrl+E")
        self.finish_action = action(self, "Run to the e&nd", self._finish)
        self.speed_menu, self.again_menu = QMenu("&Speed", self), QMenu("Play &again from", self)
        speeds = QActionGroup(self)
        for speed in SPEEDS:
            choose = action(speeds, speed_text(speed), partial(self._set_speed, speed))
            choose.setCheckable(True)
            self.speed_menu.addAction(choose)
        self.again_menu.aboutToShow.connect(self._list_rounds)
        self.speed_button, self.again_button = button(""), button("Play again from  ▾")
        self.speed_button.setMenu(self.speed_menu)
        self.again_button.setMenu(self.again_menu)
        self.drills = DrillControls(
            self, shell, self.notices, rehearsal.drills, self.position.presenter.noun
        )
        self.banner.add(*self.drills.banner_controls)
        self.banner.add(self.pause_action, self.speed_button, self.skip_action, self.again_button)
        self.banner.add(button("Home", shell.go_home))
        self.menu_actions["&Rehearsal"] = [
            self.pause_action,
            self.speed_menu.menuAction(),
            None,
            self.skip_action,
            self.finish_action,
            None,
            self.again_menu.menuAction(),
        ]
        self.menu_actions["&Drills"] = self.drills.entries
        if widgets.has_plan_tab:
            add_plan_tab(self)
        add_receipts(self)
        self.contingency = add_contingency(self, rehearsal.drills.dial)
        rehearsal.drills.codes_printed = lambda: self.contingency.codes.printed
        rehearsal.drills.changed.add(self._show_controls)
        self.position.changed.add(self._follow)
        self._follow(None)

    def tick(self) -> None:
        self.rehearsal.tick()
        super().tick()

    def clock_qualifier(self) -> str:
        return super().clock_qualifier() or ("paused" if self.rehearsal.clock.paused else "")

    def leave(self) -> None:
        super().leave()
        self.rehearsal.close()

    def _toggle_pause(self) -> None:
        self.rehearsal.set_pace(self.rehearsal.clock.speed, not self.rehearsal.clock.paused)
        self._show_controls()

    def _set_speed(self, speed: int) -> None:
        self.rehearsal.set_pace(speed, self.rehearsal.clock.paused)
        self._show_controls()

    def _skip(self) -> None:
        clock = self.rehearsal.drills.auction_clock
        if clock.phase is Phase.OPEN:
            # The round that was asked about, even if the question stays up past its close.
            verb = self.skip_action.text().replace("&", "")
            self._after_warning(verb, partial(self.rehearsal.skip, clock))
        else:
            self.rehearsal.skip(clock)
            self.bids.setFocus()

    def _finish(self) -> None:
        self._after_warning("Run to the end", self.rehearsal.run_to_the_end)

    def _after_warning(self, verb: str, go: Callable[[], object]) -> None:
        self.finish_typing()
        if outstanding := self.outstanding():
            dialogs.ask(self, f"{verb}?", outstanding, verb, go, no="Go back")
        else:
            go()

    def _list_rounds(self) -> None:
        clock = self.position.view.clock
        opened = clock.round_number - (clock.phase is Phase.RECESS)
        self.again_menu.clear()
        told = self.position.view.announcements
        for number in range(1, opened + 1):
            text = self.position.presenter.round_name(number).capitalize()
            if told:
                text += f", from {pounds(told[number - 1].round.cap_pence)}"
            self.again_menu.addAction(text, partial(self._play_again, number))

    def _play_again(self, round_number: int) -> None:
        played, plan = self.rehearsal.embedded, self.position.plan
        again = partial(embedded.play_again, played, round_number, plan)
        self.shell.navigator.create_rehearsal(self.shell, again)

    def _follow(self, changed: Collection[str] | None) -> None:
        if changed is None:
            self._show_controls()
        if self.rehearsal.embedded.saved.guided:
            self._teach()
        if self.position.view.result and not self._debrief_asked:
            self._debrief_asked = True
            host = self.rehearsal.embedded.host
            failed = partial(self.shell.show_error, "The debrief could not be made")
            self.shell.worker.run(Lane.DISK, lambda: host.auction_state, self._reveal, failed)

    def _show_controls(self) -> None:
        view, clock = self.position.view, self.rehearsal.clock
        self.pause_action.setText("&Resume" if clock.paused else "&Pause")
        self.speed_button.setText(f"{speed_text(clock.speed)}  ▾")
        for speed, choose in zip(SPEEDS, self.speed_menu.actions(), strict=True):
            choose.setChecked(speed == clock.speed)
        self.drills.follow_auction(open_round(view), is_over(view))
        if self.rehearsal.drills.record != DrillRecord():
            self.contingency.set_reminder(True)
        auction_clock = self.rehearsal.drills.auction_clock
        name = self.position.presenter.round_name(auction_clock.round_number)
        end = "&End this round" if self.position.presenter.has_rounds else f"&Close {name}"
        self.skip_action.setText(end if auction_clock.phase is Phase.OPEN else f"Star&t {name}")
        running = (self.pause_action, self.skip_action, self.finish_action)
        for control in (*running, self.speed_menu.menuAction(), self.speed_button):
            control.setVisible(not is_over(view))
        self.again_button.setVisible(is_over(view))
        self.show_time()

    def _teach(self) -> None:
        before, self._step = self._step, current_step(self.position)
        # A step that asks for something gives way only to a red notice.
        tone = "lesson" if self._step.cell or not open_round(self.position.view) else "good"
        self.notices.put("lesson", f"{self._step.title}.", self._step.text, tone)
        moved = self._step.cell != (before and before.cell)
        if self._step.cell and moved:
            self.bids.go_to(*self._step.cell)

    def _reveal(self, state: Any) -> None:
        if state.result and is_alive(self):
            mine = frozenset(cmu.cmu_id for cmu in self.position.cmus)
            self.debrief = debrief = self.widgets.debrief(state, mine)
            self.add_tab(debrief, "Debrief")
            if drilled := self.drills.summary():
                debrief.notes.insertLayout(0, drilled)
            see = button(
                f"See rivals’ {self.position.presenter.noun}s",
                lambda: self.tabs.setCurrentWidget(debrief),
                "primary",
            )
            self.results.tools.addWidget(see)
            saved = self.rehearsal.embedded.saved
            market = f"Market: {saved.market}. " if saved.market else ""
            self.results.note.setText(f"Rivals were simulated. {market}Seed: {saved.seed}.")
