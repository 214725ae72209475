"""What the auction screen needs of a format's own clock card, bids and results."""

from abc import abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QFrame, QLabel, QSplitter, QStackedWidget, QWidget

from exitbid.bidding.position import Position
from exitbid.common.mode import Mode
from exitbid.files.sources import Source
from exitbid.ui.auction.countdown import Countdown
from exitbid.ui.auction.history import HistoryPage
from exitbid.ui.importing.actions import ImportActions
from exitbid.ui.kit.widgets import (
    GAP,
    Headline,
    action_button,
    card,
    column,
    empty_state,
    frame,
    hint,
    panel,
    row,
)
from exitbid.ui.shell import Shell
from exitbid.ui.tables import ReportTable
from exitbid_engine.amounts import megawatts
from exitbid_engine.clock import Phase
from exitbid_host.protocol.desk_messages import Overview
from exitbid_host.protocol.messages import AnyView, Standing

_STANDINGS = {
    Standing.PROVISIONAL: "These results are provisional.",
    Standing.FINAL: "These results are final.",
}


class ClockFace(QFrame):
    """The base class of a format's clock card, which holds the countdown."""

    mine: Headline
    """The bidder's own capacity. The desk puts who is connected there."""

    def __init__(self, countdown: Countdown) -> None:
        super().__init__()
        self.setProperty("kind", "card")
        self.countdown = countdown
        self.is_estimate = False
        """Whether the view that it is given comes from the timetable, and not from the server."""

    @abstractmethod
    def show_view(self, view: AnyView) -> None: ...

    @abstractmethod
    def show_overview(self, overview: Overview[Any, Any, Any]) -> None:
        """Shows it as the desk does, with nothing of any one bidder's."""


class BidsPage(QSplitter):
    """The base class of a format's tab in which bids are typed.

    Its widest part takes the spare width.
    """

    typed = Signal()
    imports: ImportActions
    edit_actions: list[QAction | None]
    prompt: str
    """What to do first."""

    def lay_out(self, shell: Shell, name: str, parts: Sequence[tuple[QWidget, int]]) -> None:
        """Each part with its first width. The user's own widths are remembered under `name`."""
        for place, (part, width) in enumerate(parts):
            self.addWidget(part)
            self.setStretchFactor(place, width == max(each for _, each in parts))
        self.setChildrenCollapsible(False)
        self.setHandleWidth(GAP)
        self.setSizes([width for _, width in parts])
        self.restoreState(shell.remembered(name))
        self.splitterMoved.connect(lambda: shell.settings.setValue(name, self.saveState()))

    @abstractmethod
    def show_view(self, view: AnyView) -> None: ...

    @abstractmethod
    def typing_for(self) -> str | None:
        """The unit whose bid is being typed, and is not yet a draft."""

    @abstractmethod
    def finish_typing(self) -> None: ...

    @abstractmethod
    def show_unconfirmed(self) -> None: ...

    def go_to(self, cmu_id: str, field: str) -> None:
        """Puts the cursor where a lesson points. Only a format with a lesson needs it."""


class ResultsPage(QStackedWidget):
    """The base class of a format's Results tab.

    Four figures above a table, or what the bidder is waiting for.
    """

    def __init__(self, table_name: str, export: QAction, coming: str) -> None:
        super().__init__()
        self._coming = coming
        self.price, self.awarded, self.mine, self.income = (Headline() for _ in range(4))
        self.note, self.table = hint(), ReportTable(table_name)
        self.tools = row(self.note, action_button(export), gap=8)
        self.tools.setStretchFactor(self.note, 1)
        self.tools.setContentsMargins(9, 8, 9, 2)
        figures = row(self.price, self.awarded, self.mine, self.income, gap=20, margin=18)
        self.parts = column(frame("card", figures), card(self.tools, self.table, gap=0, margin=2))
        self._waiting, self._result = empty_state("No results yet", ""), panel(self.parts)
        self.addWidget(self._waiting)
        self.addWidget(self._result)
        self.setFocusProxy(self.table)

    def show_view(self, view: AnyView) -> None:
        self.setCurrentWidget(self._result if view.result else self._waiting)
        if view.result is None:
            ended = "Bidding has ended. The auctioneer will publish the results here."
            waiting = ended if view.clock.phase is Phase.ENDED else self._coming
            self._waiting.findChildren(QLabel)[-1].setText(waiting)
            return
        result = view.result
        self.note.setText(_STANDINGS.get(result.standing) or f"The reason given: {result.reason}")
        if result.is_void or result.clearing is None:
            state = result.standing.capitalize() if result.is_void else "Did not clear"
            self.price.set("The auction", state, "nobody gets an agreement", "bad")
            self.awarded.set("Awarded to all bidders", megawatts(0))
        self.show_result(view)

    @abstractmethod
    def show_result(self, view: AnyView) -> None:
        """The table and the bidder's own figures, and the auction's too if it cleared."""


@dataclass(frozen=True, slots=True)
class BidderWidgets:
    """The parts of a bidder's screen that depend on the format."""

    clock: Callable[[], ClockFace]
    bids: Callable[[Shell, Position], BidsPage]
    results: Callable[[Shell, Mode, QAction], ResultsPage]
    """It is given the action that exports them."""
    debrief: Callable[[Any, frozenset[str]], Any]
    """From a rehearsal's whole state and the user's own ids: a tab with a layout of `notes`."""
    records: Mapping[str, HistoryPage]
    """For the History tab. The first is the bidder's own history."""
    read_units: Callable[[Source, AnyView], Sequence[Any]]
    """Reads the bidder's own file of units, for the readiness check."""
    has_plan_tab: bool
