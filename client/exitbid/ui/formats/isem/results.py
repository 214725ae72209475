"""Ireland's Results tab: the price, and each step's award and why."""

from PySide6.QtGui import QAction

from exitbid.common.mode import Mode
from exitbid.common.report import Value
from exitbid.common.text import counted
from exitbid.formats.isem import IsemView
from exitbid.formats.isem.offer_text import proof_text
from exitbid.formats.isem.reports import AWARD_HEADER, awards_of, income_texts, results_report
from exitbid.ui.auction.pages import ResultsPage
from exitbid.ui.formats.isem.charts import draw_market, draw_own
from exitbid.ui.kit.charts import Chart, picture
from exitbid.ui.kit.widgets import panel, row
from exitbid.ui.shell import Shell
from exitbid_engine.amounts import megawatts
from exitbid_engine.isem.money import money

_CLEARED, _WHY = map(AWARD_HEADER.index, ("Cleared MW", "Why"))


class StepResults(ResultsPage):
    """Ireland's Results tab: the price, and what each step won."""

    def __init__(self, shell: Shell, mode: Mode, export: QAction) -> None:
        super().__init__("Results by step", export, "They come when the gate has closed.")
        self.table.source.tone_of = award_tone
        self.own, self.demand = Chart("Your steps, in euro"), Chart("Demand, and what cleared")
        for chart in (self.own, self.demand):
            chart.give_way()
        keys = (("■ cleared", "good"), ("■ not cleared", "muted"))
        self.charts = panel(row(picture(self.own, keys), picture(self.demand)))
        self.parts.addWidget(self.charts)
        for place, share in ((1, 3), (2, 2)):
            self.parts.setStretch(place, share)

    def show_result(self, view: IsemView) -> None:
        awards, auction = awards_of(view), view.auction
        won = [award for award in awards if award.cleared_kw]
        self.table.show_report(results_report(view))
        cleared_kw = sum(award.cleared_kw for award in won)
        steps = f"{len(won):,} of {counted(len(awards), 'step')}"
        self.mine.set("Awarded to you", megawatts(cleared_kw), steps)
        first, *other = income_texts(won)
        self.income.set("That pays", first, " ".join([*(f"and {t}" for t in other), "a year"]))
        clearing = view.result.clearing if view.result and not view.result.is_void else None
        self.charts.setVisible(clearing is not None)
        if clearing:
            price_cents, total_kw = clearing.price_cents, clearing.cleared_kw
            self.price.set("Auction Clearing Price", money(price_cents), "per MW per year")
            proof = proof_text(clearing.optimality)
            self.awarded.set("Awarded to all bidders", megawatts(total_kw), proof)
            self.own.show_drawing(lambda canvas: draw_own(canvas, price_cents, awards))
            self.demand.show_drawing(lambda c: draw_market(c, auction, price_cents, total_kw))


def award_tone(values: tuple[Value, ...], column: int) -> str | None:
    return ("good" if values[_CLEARED] else "muted") if column in (_CLEARED, _WHY) else None
