"""An agreement's payments by month or year, and its summary to print."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from exitbid.files.agreements.book import Book, Holding
from exitbid.files.agreements.published import read_cpi, read_weights
from exitbid.printing.agreement import agreement_summary, summary_sections
from exitbid.ui.agreements import file_contents
from exitbid.ui.agreements.fields import PERCENT, YEAR, FileField, Picked, Typed
from exitbid.ui.agreements.figures import Calculation
from exitbid.ui.agreements.page import Job, Page, holding_text
from exitbid.ui.agreements.records import Records
from exitbid.ui.kit.charts import Canvas
from exitbid.ui.kit.widgets import STRETCH, button, heading, hint
from exitbid.ui.printout import show_printout
from exitbid_engine.agreements.indexation import check_inflation
from exitbid_engine.agreements.months import MONTH_NAMES, Month, year_text
from exitbid_engine.agreements.payments import Schedule
from exitbid_engine.agreements.summary import NOT_OFFICIAL
from exitbid_engine.agreements.working import Figure, Section
from exitbid_engine.problems import Refusal

_NOTE = (
    "These hold for every agreement. Inflation stands in only after the CPI series ends. Without "
    "EMR Settlement’s factors for the year, a month’s share is typical, and marked as assumed."
)


class PaymentsPage(Page):
    """The page that shows what an agreement pays over its term."""

    title = "Payments"
    intro = "What the agreement pays over its term, after any transfers."

    def __init__(self, records: Records) -> None:
        super().__init__(records)
        self.by_month = Picked("Show", [("By month", True), ("By year", False)])
        self.inflation = Typed("Inflation to assume, % a year", PERCENT)
        self.cpi = FileField(
            self.shell, "ONS’s CPI series D7BT", read_cpi, file_contents.of_cpi, "As shipped"
        )
        name = "Monthly weighting factors"
        self.weights = FileField(
            self.shell, name, read_weights, file_contents.of_weights, "A typical year’s"
        )
        self.weights_year = Typed("Delivery Year of these factors", YEAR)
        self._shown: object = None
        self.lay_out(
            self.by_month,
            heading("Indexation and weighting"),
            self.inflation,
            self.cpi,
            self.weights,
            self.weights_year,
            hint(_NOTE),
            STRETCH,
        )

    def show_records(self) -> None:
        book = self.records.book
        if self._shown != (book.weights, book.cpi, book.inflation):
            self._shown = book.weights, book.cpi, book.inflation
            self.inflation.put(book.basis().inflation)
            self.cpi.put(book.cpi, book.cpi.source if book.cpi else "")
            self.weights.put(book.weights, book.weights.source if book.weights else "")
            self.weights_year.put(book.weights.year if book.weights else None)
        self.weights_year.setVisible(self.weights.content is not None)

    def job(self) -> Job:
        self._record_basis()
        holding, basis, by_month = self.holding(), self.records.basis(), self.by_month.value()
        return lambda: payments_sheet(holding, holding.divided(basis).kept, by_month=by_month)

    def _record_basis(self) -> None:
        """Records each setting that can be read, whatever is wrong with another."""
        book, refusals = replace(self.records.book, cpi=self.cpi.content), []
        self.weights_year.setVisible(self.weights.content is not None)
        for read in (self._with_inflation, self._with_weights):
            try:
                book = read(book)
            except Refusal as refusal:
                refusals.append(refusal)
        self._shown = book.weights, book.cpi, book.inflation
        self.records.change_settings(book, str(refusals[0]) if refusals else "")
        if refusals:
            raise refusals[0]

    def _with_inflation(self, book: Book) -> Book:
        inflation = self.inflation.value()
        check_inflation(inflation)
        return book if inflation == book.basis().inflation else replace(book, inflation=inflation)

    def _with_weights(self, book: Book) -> Book:
        if (weights := self.weights.content) is not None:
            if weights.year is not None and weights != book.weights:
                self.weights_year.put(weights.year)
            self.weights.content = weights = replace(weights, year=self.weights_year.value())
        return replace(book, weights=weights)


class SummaryPage(Page):
    """The page that sums up an agreement, to print."""

    title = "Summary"
    intro = f"{NOT_OFFICIAL} Edit its details under My agreements."

    def __init__(self, records: Records) -> None:
        super().__init__(records)
        self.lay_out(tools=(button("&Print…", self._print, "primary"),))

    def job(self) -> Job:
        holding, basis = self.holding(), self.records.basis()
        subject = f"{holding_text(holding)}. {NOT_OFFICIAL}"

        def calculate() -> Calculation:
            kept = holding.divided(basis).kept
            return Calculation(subject, list(summary_sections(kept, holding.transfers)))

        return calculate

    def _print(self) -> None:
        holding, basis = self.holding(), self.records.basis()
        self.shell.run_with_progress(
            "Preparing the summary…",
            lambda: agreement_summary(
                holding.divided(basis).kept, holding.transfers, holding.origin
            ),
            lambda document: show_printout(self.shell, document),
            "The summary could not be made",
        )


def payments_sheet(holding: Holding, schedule: Schedule, *, by_month: bool = True) -> Calculation:
    years, first = schedule.years, schedule.years[0]
    if by_month:
        sections = [Section(f"Delivery Year {year_text(y.year)}", y.figures) for y in years]
        drawing = monthly_bars(schedule)
    else:
        annual = [year.annual for year in years]
        sections = [Section("Payments", annual), Section("Prices", [y.price for y in years])]
        drawing = bars([year.year for year in years], annual, 0.7)
    sections.append(Section("Whole term", [schedule.total]))
    headlines = first.annual, first.price, schedule.total
    return Calculation(holding_text(holding), sections, headlines, drawing)


def monthly_bars(schedule: Schedule) -> Callable[[Canvas], None]:
    start, months = schedule.months[0].month, schedule.months

    def name(place: float) -> str:
        month: Month = start.plus(round(place))
        return f"{MONTH_NAMES[month.number - 1][:3]} {month.year}"

    return bars(range(len(months)), [each.payment for each in months], 0.75, name)


def bars(
    places: Sequence[int],
    figures: Sequence[Figure],
    width: float,
    name: Callable[[float], str] = lambda year: year_text(round(year)),
) -> Callable[[Canvas], None]:
    heights = [float(each.exact) / 100 for each in figures]

    def tick(place: float) -> str:
        return name(place) if place == round(place) and places[0] <= place <= places[-1] else ""

    def draw(canvas: Canvas) -> None:
        canvas.axes((places[0] - 0.6, places[-1] + 0.6), (0, max(*heights, 1) * 1.1), tick)
        canvas.bars(places, heights, width, "accent")

    return draw
