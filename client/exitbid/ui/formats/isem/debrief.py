"""An I-SEM rehearsal's debrief: every offer against demand, the areas, and the merit order."""

from PySide6.QtWidgets import QGridLayout, QWidget

from exitbid.common.report import Report
from exitbid.formats.isem.offer_text import story
from exitbid.formats.isem.reports import AWARD_HEADER, award_cells
from exitbid.ui.formats.isem.charts import draw_market
from exitbid.ui.formats.isem.results import award_tone
from exitbid.ui.kit.charts import Chart, picture
from exitbid.ui.kit.widgets import GAP, STRETCH, card, column, heading, label
from exitbid.ui.tables import ReportTable
from exitbid_engine.isem.state import IsemState


class MarketDebrief(QWidget):
    """The tab that reveals a finished Irish rehearsal's offers, and how they cleared."""

    def __init__(self, state: IsemState, my_ids: frozenset[str]) -> None:
        super().__init__()
        auction, result = state.auction, state.result
        assert result is not None
        market = Chart("Every offer against demand")
        market.give_way()
        market.show_drawing(
            lambda canvas: draw_market(
                canvas, auction, result.price_cents, result.cleared_kw, result.awards, my_ids
            )
        )
        self.story = label("\n\n".join(story(result)), wrap=True)
        self.notes = column(heading("How the price was set"), self.story)
        self.order = ReportTable("Merit order")
        self.order.source.tone_of = award_tone
        rows = [award_cells(award) for award in result.awards]
        self.order.show_report(Report("Merit order", AWARD_HEADER, rows))
        setter = next((n for n, award in enumerate(result.awards) if award.sets_price), 0)
        self.order.setCurrentIndex(self.order.index_of_row(setter))
        keys = (("■ cleared", "good"), ("■ yours, cleared", "marker"), ("■ not cleared", "muted"))
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setSpacing(GAP)
        grid.addWidget(picture(market, keys), 0, 0)
        grid.addWidget(card(self.notes, STRETCH), 0, 1)
        grid.addWidget(card(heading("The merit order"), self.order, gap=2), 1, 0, 1, 2)
        for place, share in enumerate((3, 2)):
            grid.setRowStretch(place, share)
            grid.setColumnStretch(place, share)
        self.setFocusProxy(self.order)

    def showEvent(self, event: object) -> None:
        self.order.scrollTo(self.order.currentIndex(), ReportTable.ScrollHint.PositionAtCenter)
