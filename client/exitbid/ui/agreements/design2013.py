"""The design of 2013, as an alternative: portfolio, late commissioning, spot tests, suppliers."""

from dataclasses import astuple, replace
from datetime import date

from exitbid.files.agreements import rates
from exitbid.files.agreements.book import Holding
from exitbid.ui.agreements.fields import DAY, MW, PERCENT, PRICE, SUM, Ticked, Typed
from exitbid.ui.agreements.figures import Calculation
from exitbid.ui.agreements.lists import Editor, Rows
from exitbid.ui.agreements.page import Job, Page, holding_text, wanted
from exitbid.ui.agreements.payments import monthly_bars
from exitbid.ui.agreements.penalties import HalfHourlyPage, Settle
from exitbid.ui.agreements.records import Records
from exitbid.ui.kit.widgets import STRETCH, heading, hint, row
from exitbid_engine.agreements.agreement import Agreement
from exitbid_engine.agreements.design2013.commissioning import Build, BuildStage, commission
from exitbid_engine.agreements.design2013.parameters import LABEL
from exitbid_engine.agreements.design2013.spot_tests import SpotTest, withheld
from exitbid_engine.agreements.months import add_months, year_text
from exitbid_engine.agreements.payments import Basis, Change, payment_loss, payment_schedule
from exitbid_engine.agreements.statement import Events, MeteredUnit, Statement, under_design2013
from exitbid_engine.agreements.working import Section

_NO_TRANSFERS = "Transfers are left out of these sums."
_AWARD_MONTHS_AHEAD = 43
"""From a T-4 in March to the October in which delivery starts."""


class PortfolioPage(HalfHourlyPage):
    """The page of the 2013 design's penalties, netted over a portfolio of units."""

    title = "Portfolio penalties"
    intro = f"{LABEL}. A rate from the value of lost load, netted over the units in the file."
    rules = LABEL
    needs_system = True

    def __init__(self, records: Records) -> None:
        super().__init__(records)
        usual = rates.design2013()
        self.voltage = Typed("Voltage VoLL, £/MWh", SUM, usual.voltage_voll_pence)
        self.voltage_z = Typed("Voltage Z, %", PERCENT, usual.voltage_z)
        self.cut = Typed("Disconnection VoLL", SUM, usual.disconnection_voll_pence)
        self.cut_z = Typed("Disconnection Z, %", PERCENT, usual.disconnection_z)
        self.cone = Typed("Cost of new entry, £/kW/year", PRICE, usual.cone_pence)
        self.lay_out(
            *self.inputs(),
            heading("Left open by the proposal, so assumed"),
            row(self.voltage, self.voltage_z),
            row(self.cut, self.cut_z),
            self.cone,
            STRETCH,
        )

    def settler(self) -> Settle:
        proposal = replace(
            rates.design2013(),
            voltage_voll_pence=self.voltage.value(),
            disconnection_voll_pence=self.cut.value(),
            voltage_z=self.voltage_z.value(),
            disconnection_z=self.cut_z.value(),
            cone_pence=self.cone.value(),
        )

        def settle(units: list[MeteredUnit], events: Events | None) -> Statement:
            assert events is not None
            return under_design2013(units, events, proposal)

        return settle


class CommissioningPage(Page):
    """The page that shows what a new unit loses by being late, under the 2013 design."""

    title = "Late commissioning"
    intro = f"{LABEL}. What a new unit loses by being late, and when its agreement ends."

    def __init__(self, records: Records) -> None:
        super().__init__(records)
        self.awarded = Typed("Agreement awarded", DAY)
        self.committed = Typed("Financial commitment shown", DAY, None, "never")
        self.scheduled = Typed("Scheduled commissioning", DAY)
        self.stages = Rows("Operational", "a stage", _stage, ())
        self._filled_for: object = None
        self._builds: dict[object, Build] = {}
        """What was last read for each agreement, so that a look at another does not lose it."""
        note = hint(f"The dates start as an example, nine months late. {_NO_TRANSFERS}")
        self.lay_out(self.awarded, self.committed, self.scheduled, self.stages, note, STRETCH)

    def show_records(self) -> None:
        if (holding := self.records.holding) and _unit(holding) != self._filled_for:
            self._filled_for = _unit(holding)
            build = self._builds.get(self._filled_for) or _example(holding.agreement)
            self.awarded.put(build.awarded_on)
            self.committed.put(build.committed_on)
            self.scheduled.put(build.scheduled)
            self.stages.put(build.stages)

    def job(self) -> Job:
        holding, basis = self.holding(), self.records.basis()
        dates = self.awarded.value(), self.committed.optional(), self.scheduled.value()
        build = self._builds[_unit(holding)] = Build(*dates, self.stages.value())

        def calculate() -> Calculation:
            found = commission(holding.agreement, build, rates.design2013())
            return _changed(holding, basis, found.changes, Section("Milestones", found.figures))

        return calculate


class SpotTestsPage(Page):
    """The page that shows the payments withheld after spot tests, under the 2013 design."""

    title = "Spot tests"
    intro = f"{LABEL}. Payments are withheld from a failed test until one is passed."

    def __init__(self, records: Records) -> None:
        super().__init__(records)
        self.tests = Rows("Tests", "a test", _spot_test, ())
        self._filled_for: object = None
        self._tests_of: dict[object, tuple[SpotTest, ...]] = {}
        self.lay_out(self.tests, hint(_NO_TRANSFERS), STRETCH)

    def show_records(self) -> None:
        if (holding := self.records.holding) and _unit(holding) != self._filled_for:
            if self._filled_for is not None:
                self.tests.put(self._tests_of.get(_unit(holding), ()))
            self._filled_for = _unit(holding)

    def job(self) -> Job:
        holding, basis = self.holding(), self.records.basis()
        tests = self._tests_of[_unit(holding)] = self.tests.value()
        if not tests:
            raise wanted("Add a test, with its day and the MW that the unit gave.")
        return lambda: _changed(
            holding, basis, withheld(holding.agreement, tests, rates.design2013())
        )


def _unit(holding: Holding) -> object:
    """It stays the same when the price or the holder's details are edited."""
    agreement = holding.agreement
    return holding.origin, agreement.cmu_id, agreement.first_day, agreement.capacity_kw


def _example(agreement: Agreement) -> Build:
    start = agreement.first_day
    awarded = add_months(start, -_AWARD_MONTHS_AHEAD)
    late = BuildStage(add_months(start, 9), agreement.capacity_kw)
    return Build(awarded, add_months(awarded, 6), start, (late,))


def _stage(item: BuildStage | None) -> Editor[BuildStage]:
    day: Typed[date] = Typed("From", DAY, item.day if item else None)
    size = Typed("MW added", MW, item.capacity_kw if item else None)
    return (day, size), lambda: BuildStage(day.value(), size.value())


def _spot_test(item: SpotTest | None) -> Editor[SpotTest]:
    was = astuple(item) if item else (None, None, False)
    day, size = Typed("Day", DAY, was[0]), Typed("MW given", MW, was[1])
    retest = Ticked("A retest we asked for", was[2])
    return (day, size, retest), lambda: SpotTest(day.value(), size.value(), retest.isChecked())


def _changed(
    holding: Holding, basis: Basis, changes: tuple[Change, ...], *first: Section
) -> Calculation:
    schedule = payment_schedule(holding.agreement, basis, changes)
    lost = payment_loss(payment_schedule(holding.agreement, basis), schedule)
    years = (Section(f"Delivery Year {year_text(y.year)}", y.figures) for y in schedule.years)
    sections = *first, Section(f"Effect ({LABEL})", [lost, schedule.total]), *years
    subject = f"{holding_text(holding)} ({LABEL})"
    return Calculation(subject, sections, (lost, schedule.total), monthly_bars(schedule))
