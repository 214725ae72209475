"""Penalties and over-delivery as in force: Schedule 1 of the Regulations, as of February 2025."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import groupby

from exitbid_engine.agreements.months import Month, year_text
from exitbid_engine.agreements.obligation import half_hour_mwh
from exitbid_engine.agreements.payments import Schedule, YearPayments
from exitbid_engine.agreements.periods import Energy, HalfHours
from exitbid_engine.agreements.working import (
    Exact,
    Figure,
    UnitOfMeasure,
    WorkingStep,
    percent,
    total,
)
from exitbid_engine.problems import Problem, Refusal

RATE_DIVISOR = 24
CAP_MONTHS, CAP_PERIODS_A_MONTH = 6, 8
"""The annual cap needs 48 penalised periods, which these months already hold."""
FAILURE_PERIODS = 8

_SCHEDULE = "Electricity Capacity Regulations 2014, Schedule 1, paragraph"
_money, _mwh, _rate = UnitOfMeasure.MONEY.full, UnitOfMeasure.ENERGY.full, UnitOfMeasure.RATE.full


@dataclass(frozen=True, slots=True)
class Tally:
    """A month's relevant periods, summed. A surplus in one does not offset another's shortfall."""

    month: Month
    periods: int
    penalised: int
    owed_mwh: Fraction
    short_mwh: Fraction
    over_mwh: Fraction


@dataclass(frozen=True, slots=True)
class MonthCharge:
    """One month's penalty charge, and the tally that it follows from."""

    tally: Tally
    charge: Figure


@dataclass(frozen=True, slots=True)
class Pot:
    """The whole market's year: penalties received, and the energy over-delivered."""

    penalties_pence: int
    over_mwh: Fraction


@dataclass(frozen=True, slots=True)
class Settlement:
    """A unit's penalties by month, and its payments for over-delivery."""

    months: tuple[MonthCharge, ...]
    total: Figure
    over_delivery: tuple[Figure, ...]
    """A payment for each Delivery Year in which the unit over-delivered."""

    @property
    def figures(self) -> tuple[Figure, ...]:
        return *(month.charge for month in self.months), self.total, *self.over_delivery


def penalty_rate(year: YearPayments) -> Figure:
    per_mw = year.price.exact * 1000
    rate = per_mw / RATE_DIVISOR
    line = WorkingStep(
        f"Rate: {_money(per_mw)}/MW ÷ {RATE_DIVISOR} = {_rate(rate)}", f"{_SCHEDULE} 5"
    )
    label = f"Penalty rate for {year_text(year.year)}"
    return Figure(label, rate, UnitOfMeasure.RATE, (line,), year.price.assumed)


def settle(schedule: Schedule, data: HalfHours, pot: Pot | None = None) -> Settlement:
    """Takes every period in `data` as one of stress after four hours' warning."""
    months: list[MonthCharge] = []
    earned = []
    for _, group in groupby(_tallies(data), lambda tally: tally.month.delivery_year):
        tallies = list(group)
        year = schedule.year_of(tallies[0].month)
        months += _year_charges(schedule, year, tallies)
        if over_mwh := sum(tally.over_mwh for tally in tallies):
            earned.append(over_delivery(year, over_mwh, pot))
    charged = total("Total penalties", [month.charge for month in months])
    return Settlement(tuple(months), charged, tuple(earned))


def four_hour_failure(
    schedule: Schedule, month: Month, *, delivered: Exact = 0, held_kw: Exact | None = None
) -> Figure:
    """The month's only event, at the full obligation, of which the share `delivered` is met."""
    if not 0 <= delivered <= 1:
        raise Refusal(Problem("bad-share", "The share delivered must be from 0 to 100%."))
    held_kw = schedule.agreement.capacity_kw if held_kw is None else held_kw
    owed = FAILURE_PERIODS * half_hour_mwh(held_kw)
    penalised = FAILURE_PERIODS if delivered < 1 else 0
    tally = Tally(month, FAILURE_PERIODS, penalised, owed, owed * (1 - delivered), Fraction(0))
    charge = _month_charge(schedule, tally)
    premise = WorkingStep(
        f"{UnitOfMeasure.CAPACITY.full(held_kw)} owed in full for four hours, "
        f"{percent(delivered)} of it delivered, and no other event in the month"
    )
    label = f"One four-hour failure in {month}"
    return replace(charge, label=label, working=(premise, *charge.working))


def over_delivery(year: YearPayments, over_mwh: Exact, pot: Pot | None) -> Figure:
    """Without the market's figures this is the most that it could earn, and is marked assumed."""
    ceiling = penalty_rate(year)
    rate, step = (
        ceiling.exact,
        WorkingStep("Assumed: the year's penalties are enough to pay this rate"),
    )
    if pot is not None:
        if pot.penalties_pence < 0 or pot.over_mwh < over_mwh:
            message = (
                "The market's penalties cannot be below £0, and its over-delivery must include "
                f"this unit's {_mwh(over_mwh)}."
            )
            raise Refusal(Problem("bad-pot", message))
        shared = pot.penalties_pence / pot.over_mwh if pot.over_mwh else rate
        rate = min(rate, shared)
        ratio = f"{_money(pot.penalties_pence)} received ÷ {_mwh(pot.over_mwh)} over-delivered"
        step = WorkingStep(f"{ratio} = {_rate(shared)}; the lower rate is paid", f"{_SCHEDULE} 7")
    paid = WorkingStep(
        f"{_mwh(over_mwh)} × {_rate(rate)} = {_money(over_mwh * rate)}", f"{_SCHEDULE} 7"
    )
    label = f"Over-delivery payment for {year_text(year.year)}"
    working = (*ceiling.working, step, paid)
    return Figure(
        label, over_mwh * rate, UnitOfMeasure.MONEY, working, ceiling.assumed or pot is None
    )


def _tallies(data: HalfHours) -> Iterator[Tally]:
    obligations, outputs = data.column(Energy.OBLIGATION), data.column(Energy.OUTPUT)
    for month, rows in data.by_month():
        owed, made = obligations[rows], outputs[rows]
        if min(owed) < 0:
            message = f"An obligation in {month} is below zero."
            raise Refusal(Problem("bad-period", message, data.cmu_id, Energy.OBLIGATION))
        if Energy.NOTIFIED in data.columns:
            made = list(map(min, made, data.columns[Energy.NOTIFIED][rows]))
        if min(made) < 0:
            # A unit that imports has delivered nothing: MaxSP stays the most that SP can be.
            made = [max(0, each) for each in made]
        gaps = [due - met for due, met in zip(owed, made, strict=True) if due > met]
        whole, short = sum(owed), sum(gaps)
        sums = (Fraction(each, data.per_mwh) for each in (whole, short, sum(made) - whole + short))
        yield Tally(month, len(owed), len(gaps), *sums)


def _year_charges(
    schedule: Schedule, year: YearPayments, tallies: Sequence[Tally]
) -> Iterator[MonthCharge]:
    cap_share = Fraction(schedule.agreement.terms.annual_cap_percent, 100)
    charged, heavy_months, assumed = Fraction(0), 0, False
    for tally in tallies:
        charge = _month_charge(schedule, tally)
        heavy_months += tally.penalised >= CAP_PERIODS_A_MONTH
        assumed |= charge.assumed
        if heavy_months >= CAP_MONTHS:
            left = max(Fraction(0), cap_share * year.annual.exact - charged)
            text = (
                f"{heavy_months} months have {CAP_PERIODS_A_MONTH} penalised periods, so the "
                f"annual cap applies: {percent(cap_share)} × {_money(year.annual.exact)}, less "
                f"{_money(charged)} already charged, leaves {_money(left)}"
            )
            working = (*charge.working, WorkingStep(text, f"{_SCHEDULE} 6"))
            charge = replace(
                charge, value=min(charge.exact, left), working=working, assumed=assumed
            )
        charged += charge.exact
        yield MonthCharge(tally, charge)


def _month_charge(schedule: Schedule, tally: Tally) -> Figure:
    rate, payment = penalty_rate(schedule.year_of(tally.month)), schedule.payment(tally.month)
    cap_share = Fraction(schedule.agreement.terms.monthly_cap_percent, 100)
    summed, most = rate.exact * tally.short_mwh, rate.exact * tally.owed_mwh
    cap = cap_share * payment.exact
    charge = summed / most * min(most, cap) if most else Fraction(0)
    short = f"{_mwh(tally.short_mwh)} short in {tally.penalised} of {tally.periods} periods"
    formula = f"{_money(summed)} ÷ {_money(most)} × {_money(min(most, cap))} = {_money(charge)}"
    lines = (
        *rate.working,
        WorkingStep(f"SP: {short} × the rate = {_money(summed)}", f"{_SCHEDULE} 5"),
        WorkingStep(f"MaxSP: {_mwh(tally.owed_mwh)} owed × the rate = {_money(most)}"),
        WorkingStep(f"Monthly cap: {percent(cap_share)} × {_money(payment.exact)} = {_money(cap)}"),
        WorkingStep(
            f"SP ÷ MaxSP × the lower of MaxSP and the cap: {formula}" if most else "Nothing is due",
            f"{_SCHEDULE} 6",
        ),
    )
    assumed = rate.assumed or payment.assumed
    why = (
        (WorkingStep("Assumed: it rests on an assumed price or weighting factor"),)
        if assumed
        else ()
    )
    return Figure(
        f"Penalty for {tally.month}", charge, UnitOfMeasure.MONEY, (*lines, *why), assumed
    )
