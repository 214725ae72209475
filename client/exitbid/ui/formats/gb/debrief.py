"""The Debrief tab: what the rivals bid, and how the price came from it."""

from PySide6.QtWidgets import QGridLayout, QProgressBar, QWidget

from exitbid.common.report import Value
from exitbid.formats.gb.clearing_text import story
from exitbid.rehearsal.debrief import ranking_report
from exitbid.ui.formats.gb.debrief_charts import draw_market, draw_welfare
from exitbid.ui.kit.charts import Chart, picture
from exitbid.ui.kit.widgets import GAP, STRETCH, card, column, heading, hint, label
from exitbid.ui.tables import RIGHT, ReportTable
from exitbid_engine.amounts import pounds, round_half_up
from exitbid_engine.gb.clearing import supply_curve
from exitbid_engine.gb.demand import Point
from exitbid_engine.gb.results import Result
from exitbid_engine.gb.state import AuctionState

_ADDED_BACK_COLUMN = 5


class DebriefTab(QWidget):
    """The tab that reveals a finished GB rehearsal's bids, and how they set the price."""

    def __init__(self, state: AuctionState, result: Result, my_ids: frozenset[str]) -> None:
        super().__init__()
        auction, explanation = state.auction, result.explanation
        supply = supply_curve(state.cmus.values(), state.bids)
        mine = frozenset(
            bid.exit_pence for key, bid in state.bids.items() if key in my_ids and bid.exit_pence
        )
        clearing = result.clearing
        cleared = Point(clearing.price_pence, clearing.capacity_kw) if clearing else None
        market = Chart("The whole market, as simulated")
        market.show_drawing(lambda canvas: draw_market(canvas, auction, supply, mine, cleared))
        self.story = label("\n\n".join(story(result)), wrap=True)
        self.ranking = ReportTable("Ranking")
        self.ranking.setSortingEnabled(False)
        self.ranking.source.tone_of = _tone
        self.ranking.show_report(ranking_report(state, result, my_ids))
        self.ranking.squeeze_last_column()
        self.notes = column(heading("How the price was set"), self.story)
        """Other parts of a rehearsal add what they have to say here."""

        if explanation and explanation.benefit_pence is not None:
            benefit_pence = round_half_up(explanation.benefit_pence)
            self.notes.addLayout(_scales(benefit_pence, explanation.cost_pence or 0))

        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setSpacing(GAP)
        keys = (("● your Exit Bids", "marker"),) if mine else ()
        grid.addWidget(picture(market, keys), 0, 0, 1, 1 if explanation else 2)
        grid.addWidget(card(self.notes, STRETCH), 0, 2, 2, 1)
        if explanation:
            close = Chart("The clearing point, up close")
            close.show_drawing(lambda canvas: draw_welfare(canvas, auction, supply, explanation))
            tested = explanation.benefit_pence is not None
            keys_close = (("■ benefit", "good"), ("▢ extra cost", "bad")) if tested else ()
            grid.addWidget(picture(close, keys_close), 0, 1)
        has_steps = bool(explanation and explanation.ranking)
        nothing = hint("There was no exit or switch to rank.")
        ranking = self.ranking if has_steps else column(nothing, STRETCH)
        grid.addWidget(card(heading("The Clearing Round’s ranking"), ranking, gap=2), 1, 0, 1, 2)
        for place in (0, 1):
            grid.setRowStretch(place, 1)
        for place, share in enumerate((3, 3, 2)):
            grid.setColumnStretch(place, share)
        if explanation:
            marginal = self.ranking.source.index(max(0, explanation.added_back - 1), 0)
            self.ranking.setCurrentIndex(marginal)
        self.setFocusProxy(self.ranking)

    def showEvent(self, event: object) -> None:
        self.ranking.scrollTo(self.ranking.currentIndex(), ReportTable.ScrollHint.PositionAtCenter)


def debrief(state: AuctionState, my_ids: frozenset[str]) -> DebriefTab:
    assert state.result is not None
    return DebriefTab(state, state.result, my_ids)


def _scales(benefit_pence: int, cost_pence: int) -> QGridLayout:
    """The two sides of the net welfare test, as bars to one scale."""
    grid = QGridLayout()
    most_pence = max(benefit_pence, cost_pence, 1)
    sides = (("Benefit", benefit_pence, "good"), ("Extra cost", cost_pence, "bad"))
    for place, (name, pence, tone) in enumerate(sides):
        bar = QProgressBar(
            maximum=1000, value=max(0, pence) * 1000 // most_pence, textVisible=False
        )
        bar.setProperty("tone", tone)
        bar.setAccessibleName(name)
        grid.addWidget(label(name), place, 0)
        grid.addWidget(bar, place, 1)
        grid.addWidget(label(f"{pounds(pence)} a year", bold=True), place, 2, RIGHT)
    return grid


def _tone(values: tuple[Value, ...], column: int) -> str | None:
    if column != _ADDED_BACK_COLUMN:
        return None
    return "good" if values[column] == "Yes" else "muted"
