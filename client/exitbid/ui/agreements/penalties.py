"""What failing to deliver costs: one failure, real half-hourly data, and termination."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import partial

from exitbid.common.london import LONDON
from exitbid.files.agreements import rates
from exitbid.files.agreements.periods import read_periods
from exitbid.files.agreements.results import metered_units, sample_units
from exitbid.files.agreements.system import read_system
from exitbid.files.sources import Source
from exitbid.ui.agreements import file_contents
from exitbid.ui.agreements.fields import DECIMAL, PERCENT, SUM, WHOLE, FileField, Picked, Typed
from exitbid.ui.agreements.figures import Calculation
from exitbid.ui.agreements.page import Job, Page, holding_text, wanted
from exitbid.ui.agreements.records import Records
from exitbid.ui.kit.widgets import STRETCH, Part, button, column, heading, hint, row
from exitbid_engine.agreements.agreement import termination_fees
from exitbid_engine.agreements.months import year_text
from exitbid_engine.agreements.penalties import Pot, penalty_rate
from exitbid_engine.agreements.periods import HalfHours
from exitbid_engine.agreements.statement import (
    IN_FORCE,
    Events,
    MeteredUnit,
    Statement,
    failure_costs,
    in_force,
)
from exitbid_engine.agreements.stress import SystemPeriod, classify
from exitbid_engine.agreements.working import Section

Settle = Callable[[list[MeteredUnit], Events | None], Statement]

_SAMPLES = {
    "Sample: owed and delivered": ("periods.csv", None),
    "Sample: two generators in an event": ("metering.csv", "system.csv"),
    "Sample: DSR against its baseline": ("dsr.csv", "system.csv"),
}
_COLUMNS = (
    "Choose the unit’s half-hourly file, or try a sample. It needs the columns date, period, "
    "obligation_mwh and output_mwh. With the system’s file, Exitbid works out the obligation."
)


class FailurePage(Page):
    """The page that shows what one four-hour failure to deliver would cost."""

    title = "One four-hour failure"
    intro = "What a single stress event would cost, in each month that it could come."

    def __init__(self, records: Records) -> None:
        super().__init__(records)
        self.year: Picked[int] = Picked("Delivery Year", [])
        self.delivered = Typed("Share of the obligation delivered, %", PERCENT, Fraction(0))
        note = hint(
            f"The months are alternatives, and do not add up. The rules are the {IN_FORCE}."
        )
        self.lay_out(self.year, self.delivered, note, STRETCH)

    def show_records(self) -> None:
        holding, was = self.records.holding, self.year.value() if self.year.options else None
        years = holding.agreement.delivery_years if holding else ()
        self.year.offer([(year_text(year), year) for year in years], was)

    def job(self) -> Job:
        holding, basis = self.holding(), self.records.basis()
        year, delivered = self.year.value(), self.delivered.value()

        def calculate() -> Calculation:
            schedule = holding.divided(basis).kept
            payments = schedule.years[year - holding.agreement.delivery_year]
            costs = failure_costs(schedule, payments, holding.transfers, delivered)
            rate, worst = penalty_rate(payments), max(costs, key=lambda cost: cost.exact)
            sections = Section("By the month in which it comes", costs), Section("Rate", [rate])
            headlines = replace(worst, label="At worst"), rate, payments.annual
            return Calculation(holding_text(holding), sections, headlines)

        return calculate


class HalfHourlyPage(Page):
    """The base class of the pages that settle half-hourly data.

    It holds the inputs that the rules in force and the 2013 design share.
    """

    rules: str
    needs_system = False

    def __init__(self, records: Records) -> None:
        super().__init__(records)
        self.data = FileField(
            self.shell,
            "The unit’s half-hourly data",
            self._read_data,
            file_contents.of_periods,
            "None",
        )
        without = "None" if self.needs_system else "None: every period is stress"
        self.system = FileField(
            self.shell, "Warnings and demand control", read_system, file_contents.of_system, without
        )
        rule = rates.baseline_rule()
        self.highest, self.days = (
            Typed("Highest X", WHOLE, rule.x),
            Typed("Of the last Y days", WHOLE, rule.y),
        )

    def inputs(self) -> tuple[Part, ...]:
        links = (
            row(button(name, partial(self._use_sample, *files), "link"), STRETCH)
            for name, files in _SAMPLES.items()
            if files[1] or not self.needs_system
        )
        baseline = heading("Baseline, for DSR"), row(self.highest, self.days)
        return self.data, self.system, column(*links, gap=2), *baseline

    def settler(self) -> Settle:
        raise NotImplementedError

    def job(self) -> Job:
        data, system, book = self.data.content, self.system.content, self.records.book_for_sums()
        if data is None:
            raise wanted(_COLUMNS)
        if system is None and self.needs_system:
            raise wanted("Choose the file of warnings and demand control too, or try a sample.")
        is_sample = self.data.path is not None and self.data.path.parent == rates.SAMPLES
        chosen, settle = None if is_sample else self.holding(), self.settler()
        rule = replace(rates.baseline_rule(), x=self.highest.value(), y=self.days.value())

        def calculate() -> Calculation:
            units = metered_units(book, chosen, data) if chosen else sample_units(book, data)
            events = None if system is None else Events(classify(system, LONDON), LONDON, rule)
            whose = "the sample, at 10 MW and £65 a unit" if is_sample else _names(units)
            return _calculation(settle(units, events), f"Penalties of {whose}", self.rules)

        return calculate

    def _read_data(self, source: Source) -> tuple[HalfHours, ...]:
        """The file may hold any of the company's units, so sizes are judged by the largest."""
        sizes = (each.agreement.capacity_kw for each in self.records.book.holdings)
        return read_periods(source, max(sizes, default=0))

    def _use_sample(self, unit_file: str, system_file: str | None) -> None:
        paths = rates.SAMPLES / unit_file, rates.SAMPLES / system_file if system_file else None

        def read() -> tuple[tuple[HalfHours, ...], tuple[SystemPeriod, ...] | None]:
            return read_periods(paths[0]), read_system(paths[1]) if paths[1] else None

        def take(found: tuple[tuple[HalfHours, ...], tuple[SystemPeriod, ...] | None]) -> None:
            self.data.take(paths[0], found[0])
            self.system.take(paths[1], found[1])

        self.shell.run_with_progress("Reading the sample…", read, take, "The sample cannot be used")


class DeliveryPage(HalfHourlyPage):
    """The page that works out penalties from half-hourly data, under the rules in force."""

    title = "Delivery and penalties"
    intro = f"From half-hourly data, under the {IN_FORCE}."
    rules = IN_FORCE

    def __init__(self, records: Records) -> None:
        super().__init__(records)
        self.received = Typed("Penalties received, £", SUM, None, "not known")
        self.over = Typed("Over-delivered, MWh", DECIMAL, None, "not known")
        market = heading("The whole market’s year"), row(self.received, self.over)
        self.lay_out(*self.inputs(), *market, STRETCH)

    def settler(self) -> Settle:
        is_known = self.received.optional() is not None or self.over.optional() is not None
        pot = Pot(self.received.value(), self.over.value()) if is_known else None
        return lambda units, events: in_force(units, events, pot)


class TerminationPage(Page):
    """The page that shows an agreement's termination fees."""

    title = "Termination fees"
    intro = "Each auction sets its own rates. The ground for termination decides which one is due."

    def __init__(self, records: Records) -> None:
        super().__init__(records)
        self.lay_out()

    def job(self) -> Job:
        holding = self.holding()
        title = holding.agreement.terms.auction or "At the latest auction’s rates"
        return lambda: Calculation(
            holding_text(holding), [Section(title, termination_fees(holding.agreement))]
        )


def _names(units: list[MeteredUnit]) -> str:
    return ", ".join(unit.schedule.agreement.cmu_id for unit in units)


def _calculation(statement: Statement, title: str, rules: str) -> Calculation:
    sections = (
        Section(title, [*statement.named_charges, statement.total]),
        Section("Earned", statement.earned),
        Section("Periods with demand control", statement.stress),
        Section("Owed and delivered", statement.delivery),
    )
    headlines = replace(statement.total, label=title), statement.total_earned
    return Calculation(f"{title} ({rules})", sections, headlines)
