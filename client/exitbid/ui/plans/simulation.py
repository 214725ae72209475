"""Runs a simulation off the GUI thread, with its choices, its progress and Cancel."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from threading import Event

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QProgressBar, QWidget

from exitbid.bidding.local_state import PlanSnapshot
from exitbid.common.runner import Lane
from exitbid.common.text import counted
from exitbid.market.assumptions import Assumptions, Market
from exitbid.market.assumptions_file import default_assumptions
from exitbid.market.simulation import Findings, Trial, simulate
from exitbid.planning.plan import Rivals
from exitbid.planning.trials import trial_of
from exitbid.ui.kit.screen import is_alive
from exitbid.ui.kit.widgets import (
    OneLine,
    button,
    choice,
    column,
    empty_state,
    label,
    row,
    set_or_hide,
)
from exitbid.ui.plans.assumptions import AssumptionsDialog
from exitbid.ui.plans.findings import FindingsView
from exitbid.ui.shell import Shell
from exitbid_engine.gb.announcements import Announcement
from exitbid_engine.gb.auction import Auction
from exitbid_engine.problems import Refusal

_MARKETS = (*Market, None)
_RUNS = (1_000, 10_000, 100_000)
_INVITATION = (
    "Run tries these bids on thousands of markets. Real exit prices are secret, so your rivals’ "
    "are drawn from assumptions that you can change."
)
_STALE = "The bids, the announcements or the assumptions have changed since this run. Run it again."


class SimulationView(QWidget):
    """Takes a simulation's choices, runs it, and shows what it found."""

    rivals_changed = Signal(object)

    def __init__(
        self, shell: Shell, auction: Auction, rivals: Rivals, *, is_short: bool = False
    ) -> None:
        super().__init__()
        self._shell, self._auction, self._rivals = shell, auction, rivals
        self._bids: Callable[[], PlanSnapshot] | None = None
        self._announcements: Sequence[Announcement] = ()
        self._stop: Event | None = None
        self._tried: Trial | None = None
        self.findings: Findings | None = None

        names = (
            f"{each.capitalize()} market" if each else "A mix of all three" for each in _MARKETS
        )
        self.market = choice("Kind of market", ((name, None) for name in names))
        self.market.setMinimumContentsLength(18)
        self.runs = choice("How many markets", ((counted(n, "market"), n) for n in _RUNS))
        self.runs.setMinimumContentsLength(14)
        self.runs.setCurrentIndex(1)
        self.run_button = button("Run", self._run_or_cancel, "primary")
        self.run_button.setMinimumWidth(84)
        self.progress = QProgressBar(textVisible=False)
        self.progress.setAccessibleName("Markets tried")
        self.progress.setFixedWidth(150)
        self.basis, self.status = OneLine("", "muted"), label(wrap=True)
        self.view = FindingsView(shell, is_short=is_short)
        self._empty = empty_state("Not run yet", _INVITATION)
        tools = row(
            *(self.market, self.runs, button("Assumptions…", self._edit), self.run_button),
            *(self.progress, self.basis, label("A scenario, not a forecast", "draft", bold=True)),
            gap=8,
        )
        tools.setStretchFactor(self.basis, 1)
        layout = column(tools, self.status, self._empty, self.view, gap=6)
        for stretched in (self._empty, self.view):
            layout.setStretchFactor(stretched, 1)
        self.setLayout(layout)
        self.setFocusProxy(self.run_button)
        for hidden in (self.progress, self.status, self.view):
            hidden.hide()
        self.show_rivals(rivals)
        self.market.currentIndexChanged.connect(self._choose_market)

    def show_rivals(self, rivals: Rivals) -> None:
        self._rivals = rivals
        self.market.setCurrentIndex(_MARKETS.index(rivals.market))
        who = counted(len(rivals.table.cmus), "rival CMU") if rivals.table else "Invented rivals"
        self.basis.setText(f"{who}, on {'your' if rivals.assumptions else 'Exitbid’s'} assumptions")
        self._show_status()

    def show_bids(
        self, bids: Callable[[], PlanSnapshot], announcements: Sequence[Announcement] = ()
    ) -> None:
        """`bids` may raise `Refusal`."""
        self._bids, self._announcements = bids, announcements
        self._show_status()

    def showEvent(self, event: object) -> None:
        self._show_status()

    def cancel(self) -> None:
        if self._stop:
            self._stop.set()
            self._set_running(None)

    def _trial(self) -> Trial:
        assert self._bids
        return trial_of(self._auction, self._bids(), self._rivals, self._announcements)

    def _run_or_cancel(self) -> None:
        if self._stop:
            self.cancel()
            return
        try:
            self._run(self._trial(), self.runs.currentData())
        except Refusal as refusal:
            set_or_hide(self.status, str(refusal), "bad")

    def _run(self, trial: Trial, runs: int) -> None:
        stop, worker = Event(), self._shell.worker

        def if_wanted(call: Callable[..., object], *values: object) -> None:
            if is_alive(self) and not stop.is_set():
                call(*values)

        def job() -> Findings:
            return simulate(
                trial,
                runs,
                progress=lambda done, _: worker.post(partial(if_wanted, self._advance, done)),
                cancelled=stop.is_set,
            )

        self.progress.setRange(0, runs)
        self.progress.setValue(0)
        self._set_running(stop)
        self.destroyed.connect(lambda: stop.set())
        done, failed = partial(if_wanted, self._finished, trial), partial(if_wanted, self._failed)
        worker.run(Lane.SIMULATION, job, done, failed)

    def _advance(self, done: int) -> None:
        self.progress.setValue(done)

    def _set_running(self, stop: Event | None) -> None:
        self._stop = stop
        self.progress.setVisible(stop is not None)
        self.run_button.setText("Cancel" if stop else "Run")

    def _finished(self, trial: Trial, findings: Findings) -> None:
        self._set_running(None)
        self._tried, self.findings = trial, findings
        self._empty.hide()
        self.view.show_findings(findings)
        self.view.show()
        self._show_status()

    def _failed(self, error: Exception) -> None:
        self._set_running(None)
        self._shell.show_error("The simulation could not run", error)

    def _show_status(self) -> None:
        if not self.isVisible():
            return
        if not (self.findings and self._tried):
            set_or_hide(self.status, "")
        elif not self._is_current():
            set_or_hide(self.status, _STALE, "draft")
        elif self.findings.caution:
            set_or_hide(self.status, self.findings.caution, "bad")
        else:
            set_or_hide(self.status, _account(self._tried, self.findings), "muted")

    def _is_current(self) -> bool:
        try:
            return self._trial() == self._tried
        except Refusal:
            return False

    def _choose_market(self, place: int) -> None:
        self._change_rivals(replace(self._rivals, market=_MARKETS[place]))

    def _edit(self) -> None:
        def use(chosen: Assumptions) -> None:
            own = None if chosen == default_assumptions() else chosen
            self._change_rivals(replace(self._rivals, assumptions=own))

        current = self._rivals.assumptions or default_assumptions()
        AssumptionsDialog(self._shell, current, use).open()

    def _change_rivals(self, rivals: Rivals) -> None:
        if rivals != self._rivals:
            self.show_rivals(rivals)
            self.rivals_changed.emit(rivals)


def _account(trial: Trial, findings: Findings) -> str:
    said = f"From {counted(findings.runs, 'market')}."
    if trial.announcements:
        said = (
            f"From the {findings.kept:,} of {findings.runs:,} markets that fit the announcements."
        )
    if findings.not_cleared:
        said += f" {findings.not_cleared:,} did not clear, and gave no agreement."
    return said
