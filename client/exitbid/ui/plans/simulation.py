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
from exitbid.market.assumptions import NAMED_MARKETS, Assumptions, Market
from exitbid.market.assumptions_file import default_assumptions
from exitbid.market.history.record import shipped_record
from exitbid.market.simulation import Findings, Spread, Trial, simulate
from exitbid.market.volumes import default_volume_kw
from exitbid.planning.plan import Rivals
from exitbid.planning.trials import trial_of
from exitbid.ui.kit.screen import is_alive
from exitbid.ui.kit.widgets import (
    STRETCH,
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
from exitbid.ui.plans.record import RecordDialog
from exitbid.ui.plans.totals import TotalsDialog
from exitbid.ui.shell import Shell
from exitbid_engine.amounts import megawatts, pounds
from exitbid_engine.gb.announcements import Announcement
from exitbid_engine.gb.auction import Auction
from exitbid_engine.gb.cmus import Cmu
from exitbid_engine.problems import Refusal

_MARKETS = (Market.HISTORY, *NAMED_MARKETS, None)
_RUNS = (1_000, 10_000, 100_000)
_INVITATION = (
    "Run tries these bids on thousands of markets. Real exit prices are secret, so your rivals’ "
    "are drawn from a model."
)
_ASKING = (
    "How much capacity has entered or prequalified? Give it under Capacity, for a closer range."
)
_NO_RECORD = "This market’s prices are a judgement. The record is that of the fitted market only."
_OWN_PRICES = "The fitted market does not use these prices, so the market is now Typical."
_MOST_COMPARED = 10_000
_STALE = "The bids, the announcements or the assumptions have changed since this run. Run it again."


class SimulationView(QWidget):
    """Takes a simulation's choices, runs it, and shows what it found."""

    rivals_changed = Signal(object)

    def __init__(
        self,
        shell: Shell,
        auction: Auction,
        mine: Sequence[Cmu],
        rivals: Rivals,
        *,
        is_short: bool = False,
    ) -> None:
        super().__init__()
        self._shell, self._auction, self._mine, self._rivals = shell, auction, mine, rivals
        self._bids: Callable[[], PlanSnapshot] | None = None
        self._announcements: Sequence[Announcement] = ()
        self._stop: Event | None = None
        self._tried: Trial | None = None
        self.findings: Findings | None = None
        self.without_capacity: Spread | None = None

        self.market = choice("Kind of market", ((_market_name(each), None) for each in _MARKETS))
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
        self.record = OneLine("", "muted")
        see = button("See the record…", lambda: RecordDialog(shell).open(), "link")
        self.view = FindingsView(shell, is_short=is_short)
        self._empty = empty_state("Not run yet", _INVITATION)
        tools = row(
            self.market,
            self.runs,
            button("Capacity…", self._ask_capacity),
            button("Assumptions…", self._edit),
            self.run_button,
            self.progress,
            self.basis,
            gap=8,
        )
        tools.setStretchFactor(self.basis, 1)
        caveat = row(
            label("A scenario, not a forecast.", "draft", bold=True),
            self.record,
            see,
            STRETCH,
            gap=6,
        )
        layout = column(tools, caveat, self.status, self._empty, self.view, gap=4)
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
        held = f"Given the capacity entered, its range {shipped_record().sentence}."
        self.record.setText(held if rivals.market is Market.HISTORY else _NO_RECORD)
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

        def run(tried: Trial, count: int, before: int) -> Findings:
            def progress(done: int, _: int) -> None:
                worker.post(partial(if_wanted, self._advance, before + done))

            return simulate(tried, count, progress=progress, cancelled=stop.is_set)

        def job() -> tuple[Findings, Spread | None]:
            return run(trial, runs, 0), run(other, compared, runs).price if other else None

        other, compared = _without_capacity(trial), min(runs, _MOST_COMPARED)
        self.progress.setRange(0, runs + (compared if other else 0))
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

    def _finished(self, trial: Trial, found: tuple[Findings, Spread | None]) -> None:
        self._set_running(None)
        self._tried, (self.findings, self.without_capacity) = trial, found
        self._empty.hide()
        self.view.show_findings(self.findings, self.without_capacity)
        self.view.show()
        self._show_status()

    def _failed(self, error: Exception) -> None:
        self._set_running(None)
        if isinstance(error, Refusal):
            set_or_hide(self.status, str(error), "bad")
        else:
            self._shell.show_error("The simulation could not run", error)

    def _show_status(self) -> None:
        if not self.isVisible():
            return
        self.basis.setText(self._basis())
        asking = _ASKING if self._needs_capacity() else ""
        if not (self.findings and self._tried):
            set_or_hide(self.status, asking, "plain")
        elif not self._is_current():
            set_or_hide(self.status, _STALE, "draft")
        elif self.findings.caution:
            set_or_hide(self.status, self.findings.caution, "bad")
        else:
            price, without = self.findings.price, self.without_capacity
            effect = narrowing_text(price, without) if price and without else asking
            failed = self.findings.not_cleared
            unsold = f"{failed:,} did not clear, and gave no agreement." if failed else ""
            said = " ".join(filter(None, (self.findings.account, unsold, effect)))
            set_or_hide(self.status, said, "plain")

    def _entered_kw(self) -> int | None:
        is_fitted = self._rivals.market is Market.HISTORY
        is_real = is_fitted and not self._has_announcements()
        return self._rivals.entered_kw or (
            default_volume_kw(self._auction, self._mine) if is_real else None
        )

    def _has_announcements(self) -> bool:
        return any(each.excess_kw is not None for each in self._announcements)

    def _needs_capacity(self) -> bool:
        return not (self._rivals.table or self._entered_kw() or self._has_announcements())

    def _basis(self) -> str:
        rivals = self._rivals
        if rivals.table:
            said = f"{counted(len(rivals.table.cmus), 'rival CMU')} from your file"
        elif entered_kw := self._entered_kw():
            source = "that you gave" if rivals.entered_kw else "that really entered"
            said = f"Invented rivals, in the {megawatts(entered_kw)} {source}"
        else:
            said = "Invented rivals"
        return f"{said}, on your assumptions" if rivals.assumptions else said

    def _is_current(self) -> bool:
        try:
            return self._trial() == self._tried
        except Refusal:
            return False

    def _choose_market(self, place: int) -> None:
        self._change_rivals(replace(self._rivals, market=_MARKETS[place]))

    def _ask_capacity(self) -> None:
        TotalsDialog(
            self._shell, self._auction, self._mine, self._rivals, self._change_rivals
        ).open()

    def _edit(self) -> None:
        def use(chosen: Assumptions) -> None:
            own = None if chosen == default_assumptions() else chosen
            market = self._rivals.market
            has_new_prices = (chosen.rivals, chosen.markets) != (current.rivals, current.markets)
            if own and has_new_prices and market is Market.HISTORY:
                market = Market.TYPICAL
                self._shell.show_toast(_OWN_PRICES)
            self._change_rivals(replace(self._rivals, assumptions=own, market=market))

        current = self._rivals.assumptions or default_assumptions()
        AssumptionsDialog(self._shell, current, use).open()

    def _change_rivals(self, rivals: Rivals) -> None:
        if rivals != self._rivals:
            self.show_rivals(rivals)
            self.rivals_changed.emit(rivals)


def _market_name(market: Market | None) -> str:
    if market is Market.HISTORY:
        return "Fitted to past auctions"
    return f"{market.capitalize()} market" if market else "A mix of those three"


def _without_capacity(trial: Trial) -> Trial | None:
    """The trial as it would be if nobody knew what entered, where that is worth comparing."""
    is_known = trial.entered_kw or trial.rivals
    if trial.market is Market.HISTORY and is_known and not trial.announcements:
        return replace(trial, entered_kw=None, rivals=None)
    return None


def narrowing_text(known: Spread, unknown: Spread) -> str:
    """It is not always narrower, and is never said to be when it is not."""
    low, high = unknown.percentile(10), unknown.percentile(90)
    now, before = known.percentile(90) - known.percentile(10), high - low
    percent = round(100 * (before - now) / before) if before else 0
    effect = f"narrows the range by {percent}%" if percent > 0 else "does not narrow the range"
    return (
        f"Knowing the capacity {effect}: without it, eight in ten are from "
        f"{pounds(low)} to {pounds(high)}."
    )
