"""Who is in an auction: capacity against demand, my share, and past auctions beside it."""

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFrame, QLayout, QWidget

from exitbid.common.report import Report
from exitbid.common.text import counted
from exitbid.files.cmu_table import CmuTable
from exitbid.market.field_summary import NOT_STATED, FieldSource, FieldSummary, summarise_field
from exitbid.market.field_totals import totals_problems
from exitbid.market.past_auctions import CREDIT, past_auctions, results_report
from exitbid.planning.plan import Plan, Rivals
from exitbid.ui.kit import theme
from exitbid.ui.kit.charts import Chart
from exitbid.ui.kit.widgets import (
    STRETCH,
    Headline,
    OneLine,
    button,
    choice,
    column,
    empty_state,
    frame,
    heading,
    label,
    row,
    set_tone,
    tip,
)
from exitbid.ui.plans.field_charts import draw_parts, draw_surpluses, whole_mw
from exitbid.ui.plans.rivals import choose_rivals
from exitbid.ui.plans.totals import TotalsDialog
from exitbid.ui.shell import Shell
from exitbid.ui.tables import ReportDialog
from exitbid_engine.amounts import megawatts, pounds
from exitbid_engine.gb.cmus import Kind

_INVITATION = (
    "Open NESO’s Capacity Market Register, or type the capacity that has entered or "
    "prequalified. Simulations and rehearsals of this plan then use it."
)
_SOURCES = {
    FieldSource.TYPED: "From the totals that you typed.",
    FieldSource.PUBLISHED: "From the capacity that really entered this auction.",
}
_ABOUT_PAST = "Surplus is what entered, less demand at the cap. Points show the Delivery Year."
_FIGURE_SCALE = 1.5


class FieldView(QWidget):
    """Shows an auction's field, and takes it from a register or from typed totals."""

    rivals_changed = Signal(object)

    def __init__(self, shell: Shell, plan: Plan) -> None:
        super().__init__()
        self._shell, self._plan, self._rivals = shell, plan, plan.rivals
        self._auction, self._mine = plan.auction, plan.cmus
        self.summary: FieldSummary | None = None
        self.source = OneLine("", "muted")
        self._forget = button("Forget this field", partial(self._take_table, None))
        opening = button("Open the register…", self.choose_register)
        tools = row(opening, button("Type totals…", self._type_totals), self._forget, gap=8)
        tools.addWidget(self.source, 1)
        self.whole, self.surplus, self.share, self.conditional = figures = [
            Headline(_FIGURE_SCALE) for _ in range(4)
        ]
        self._figures = frame("card", row(*figures))
        self._figures.setContentsMargins(14, 8, 14, 8)
        self._empty = empty_state("How much capacity are you up against?", _INVITATION)
        self._parts_card = self._lay_out_parts()
        cards = row()
        for each, stretch in ((self._empty, 6), (self._parts_card, 6), (self._lay_out_past(), 5)):
            cards.addWidget(each, stretch)
        layout = column(tools, self._figures, cards, gap=8)
        layout.setStretchFactor(cards, 1)
        self.setLayout(layout)
        self.setFocusProxy(opening)
        self.show_rivals(plan.rivals)
        self.grouping.currentIndexChanged.connect(self._show_parts)

    def show_rivals(self, rivals: Rivals) -> None:
        self._rivals, table = rivals, rivals.table
        self.summary = summary = summarise_field(self._auction, self._mine, table, rivals.totals)
        self._forget.setVisible(bool(table or rivals.totals))
        self._empty.setVisible(summary is None)
        for part in (self._figures, self._parts_card):
            part.setVisible(summary is not None)
        self._show_source()
        if summary:
            self._show_figures(summary)
            self.grouping.setVisible(bool(summary.by_technology))
            largest = max(summary.by_class, key=lambda part: part.capacity_kw)
            self.grouping.setCurrentIndex(
                bool(summary.by_technology) and largest.name == NOT_STATED
            )
            self._show_parts()
        surplus_kw = summary.surplus_kw if summary else None
        self.past.show_drawing(
            lambda canvas: draw_surpluses(canvas, past_auctions(), surplus_kw),
            _past_in_words(surplus_kw),
        )

    def choose_register(self) -> None:
        choose_rivals(self._shell, self._plan, self._take_table)

    def _lay_out_parts(self) -> QFrame:
        self.parts = Chart("Capacity against demand")
        self.grouping = choice("Group the field", (("By class", False), ("By technology", True)))
        self._conditional_key = label("■ Only conditional", "marker", theme.SMALL)
        keys = row(label("■ Yours", "waiting", theme.SMALL), self._conditional_key)
        self._order = label("The bars are not in order of price.", "muted", theme.SMALL)
        keys.addWidget(self._order)
        keys.addStretch()
        keys.addWidget(button("As a table…", self._list_parts, "link"))
        return _chart_card(self.parts, row(self.grouping), keys)

    def _lay_out_past(self) -> QFrame:
        self.past = Chart("Past clearing prices, by surplus")
        keys = row(
            label("● T-4 and T-3", "waiting", theme.SMALL), label("■ T-1", "marker", theme.SMALL)
        )
        credit = label(
            f"{_ABOUT_PAST} {CREDIT}",
            "muted",
            theme.SMALL,
            wrap=True,
        )
        results = button("All results…", lambda: self._list(results_report()), "link")
        foot = row(credit, results)
        foot.setStretchFactor(credit, 1)
        return _chart_card(self.past, keys, foot)

    def _show_source(self) -> None:
        table, summary, totals = self._rivals.table, self.summary, self._rivals.totals
        said = _file_text(table) if table else _SOURCES[summary.source] if summary else ""
        # The company's CMUs or figures may have changed since the totals were typed.
        problems = totals_problems(totals, self._auction, self._mine) if totals else []
        set_tone(self.source, "bad" if problems else "muted")
        self.source.setText(problems[0].message if problems else said)
        self.source.setToolTip(tip(self.source.text()))

    def _show_figures(self, summary: FieldSummary) -> None:
        whole, surplus_kw, auction = summary.whole, summary.surplus_kw, self._auction
        cmus = f"de-rated, in {counted(whole.cmu_count, 'CMU')}" if whole.cmu_count else "de-rated"
        self.whole.set("The field, with yours", megawatts(whole.capacity_kw), cmus)
        self.surplus.set(
            "Shortfall" if surplus_kw < 0 else "Surplus",
            megawatts(abs(surplus_kw)),
            f"against demand of {whole_mw(auction.volume_at_cap_kw)} "
            f"at {pounds(auction.price_cap_pence)}",
        )
        share = summary.percent(whole.my_kw)
        self.share.set("Your share", f"{share}%" if share else "Under 0.1%", megawatts(whole.my_kw))
        caption = "Only conditionally prequalified"
        if whole.conditional_kw is None:
            self.conditional.set(caption, "Not known", "these figures do not say", "muted")
        else:
            firm_kw = surplus_kw - whole.conditional_kw
            word = "shortfall" if firm_kw < 0 else "surplus"
            without = f"without it, a {word} of {whole_mw(abs(firm_kw))}"
            note = without if whole.conditional_kw else ""
            self.conditional.set(caption, megawatts(whole.conditional_kw), note)

    def _show_parts(self) -> None:
        if summary := self.summary:
            parts = summary.by_technology if self.grouping.currentData() else summary.by_class
            self._conditional_key.setVisible(any(part.conditional_kw for part in parts))
            self._order.setVisible(len(parts) > 1)
            said = " ".join(f"{part.name}: {whole_mw(part.capacity_kw)}." for part in parts)
            self.parts.show_drawing(lambda canvas: draw_parts(canvas, self._auction, parts), said)

    def _type_totals(self) -> None:
        TotalsDialog(self._shell, self._auction, self._mine, self._rivals, self._change).open()

    def _take_table(self, table: CmuTable | None) -> None:
        self._change(self._rivals.with_field(table))

    def _change(self, rivals: Rivals) -> None:
        self.show_rivals(rivals)
        self.rivals_changed.emit(rivals)

    def _list_parts(self) -> None:
        if self.summary:
            self._list(self.summary.report())

    def _list(self, report: Report) -> None:
        ReportDialog(self._shell, report).open()


def _chart_card(chart: Chart, beside_title: QLayout, foot: QLayout) -> QFrame:
    layout = column(row(heading(chart.accessibleName()), STRETCH, beside_title), chart, foot, gap=2)
    layout.setContentsMargins(14, 10, 12, 8)
    layout.setStretchFactor(chart, 1)
    return frame("card", layout)


def _file_text(table: CmuTable) -> str:
    said = f"From the CMUs of “{table.auction_name}”." if table.auction_name else "From your file."
    if not any(cmu.kind is Kind.INTERCONNECTOR for cmu in table.cmus):
        said += " No interconnector is among them."
    return said


def _past_in_words(surplus_kw: int | None) -> str:
    this = "" if surplus_kw is None else f"This auction’s surplus is {whole_mw(surplus_kw)}. "
    return f"{this}All results has the same figures as a table."
