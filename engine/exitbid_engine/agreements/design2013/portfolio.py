"""The 2013 design's penalties: a rate from the value of lost load, netting and a soft cap."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction

from exitbid_engine.agreements.delivery import Performance
from exitbid_engine.agreements.design2013.parameters import LABEL, Design2013Parameters
from exitbid_engine.agreements.months import Month, year_text
from exitbid_engine.agreements.periods import Period
from exitbid_engine.agreements.stress import Control, SystemPeriod
from exitbid_engine.agreements.working import (
    Figure,
    UnitOfMeasure,
    WorkingStep,
    paragraph,
    percent,
    total,
)
from exitbid_engine.problems import Problem, Refusal

_ZERO = Fraction(0)
_money, _mwh, _rate = UnitOfMeasure.MONEY.full, UnitOfMeasure.ENERGY.full, UnitOfMeasure.RATE.full


@dataclass(frozen=True, slots=True)
class NetPeriod:
    """A portfolio's penalties less its over-delivery, in one stress period."""

    period: Period
    net: Figure
    """The net amount: above zero is a penalty, and below it a payment."""
    most_pence: Fraction


@dataclass(frozen=True, slots=True)
class PortfolioYear:
    """A portfolio's penalties and over-delivery for one Delivery Year."""

    periods: tuple[NetPeriod, ...]
    months: tuple[tuple[Month, Figure], ...]
    """The year's charge, shared in proportion to each month's penalties."""
    charge: Figure
    over_delivery: Figure

    @property
    def figures(self) -> tuple[Figure, ...]:
        shares = (figure for _, figure in self.months)
        return *(each.net for each in self.periods), *shares, self.charge, self.over_delivery


def voll_rate(system: SystemPeriod, design: Design2013Parameters) -> Figure:
    if system.buy_price_pence is None:
        message = f"{system.period} needs the System Buy Price, buy_price, for the 2013 rate."
        raise Refusal(Problem("missing-price", message, field="buy_price"))
    if system.control is Control.VOLTAGE:
        z, voll = design.voltage_z, design.voltage_voll_pence
    else:
        z, voll = design.disconnection_z, design.disconnection_voll_pence
    if not 0 <= z <= 1:
        raise Refusal(Problem("bad-multiplier", f"Z must be from 0 to 100% ({paragraph(131)})."))
    rate = z * max(_ZERO, voll - system.buy_price_pence)
    gap = f"{_money(voll)} VoLL − {_money(system.buy_price_pence)} buy price, at least £0"
    line = WorkingStep(f"Rate: {percent(z)} × ({gap}) = {_rate(rate)}", paragraph(131))
    return Figure(f"Penalty rate, {system.period}", rate, UnitOfMeasure.RATE, (line,), assumed=True)


def settle_portfolio(
    performances: Iterable[Performance], capacity_kw: int, year: int, design: Design2013Parameters
) -> PortfolioYear:
    """One Delivery Year of all a provider's units, which hold `capacity_kw` between them."""
    by_period: dict[Period, list[Performance]] = {}
    for each in performances:
        by_period.setdefault(each.stress.system.period, []).append(each)
    periods = tuple(
        _net(by_period[period], design)
        for period in sorted(by_period)
        if Month.of(period.day).delivery_year == year
    )
    by_month = {Month.of(each.period.day): _ZERO for each in periods}
    for short in periods:
        by_month[Month.of(short.period.day)] += max(_ZERO, short.net.exact)
    summed = sum(by_month.values(), _ZERO)
    most = sum((each.most_pence for each in periods), _ZERO)
    charge = _soft_capped(summed, most, capacity_kw, year, design)
    months = tuple((month, _share(month, part, summed, charge)) for month, part in by_month.items())
    paid = [
        Figure(str(each.period), -each.net.exact, UnitOfMeasure.MONEY, assumed=True)
        for each in periods
        if each.net.exact < 0
    ]
    earned = total(f"Over-delivery payment for {year_text(year)} ({LABEL})", paid)
    return PortfolioYear(periods, months, charge, earned)


def _net(units: Sequence[Performance], design: Design2013Parameters) -> NetPeriod:
    system = units[0].stress.system
    rate = voll_rate(system, design)
    owed = sum((each.owed.exact for each in units if each.owed.exact > 0), _ZERO)
    delivered = sum((each.delivered.exact for each in units if each.delivered.exact > 0), _ZERO)
    net = rate.exact * (owed - delivered)
    text = f"All units: ({_mwh(owed)} owed − {_mwh(delivered)}) × the rate = {_money(net)}"
    lines = (*rate.working, WorkingStep(text, paragraph("126 to 133")))
    figure = Figure(f"Net penalty, {system.period}", net, UnitOfMeasure.MONEY, lines, assumed=True)
    return NetPeriod(system.period, figure, rate.exact * owed)


def _soft_capped(
    summed: Fraction, most: Fraction, capacity_kw: int, year: int, design: Design2013Parameters
) -> Figure:
    cap = Fraction(design.cap_times_cone * design.cone_pence * capacity_kw)
    charge = summed / most * min(most, cap) if most else _ZERO
    cone = f"{design.cap_times_cone} × {UnitOfMeasure.PRICE.full(design.cone_pence)}"
    lines = (
        WorkingStep(f"PP, the periods with a net shortfall: {_money(summed)}", paragraph(133)),
        WorkingStep(f"MaxP, at no output: {_money(most)}", paragraph(135)),
        WorkingStep(
            f"APC: {cone} × {UnitOfMeasure.CAPACITY.full(capacity_kw)} = {_money(cap)}",
            paragraph(134),
        ),
        WorkingStep(f"PP ÷ MaxP × the lower of MaxP and APC = {_money(charge)}", paragraph(135)),
    )
    return Figure(
        f"Penalty for {year_text(year)} ({LABEL})", charge, UnitOfMeasure.MONEY, lines, True
    )


def _share(month: Month, part: Fraction, summed: Fraction, charge: Figure) -> Figure:
    value = charge.exact * part / summed if summed else _ZERO
    line = WorkingStep(
        f"The month has {_money(part)} of the year's {_money(summed)} before the cap"
    )
    return Figure(f"Penalty for {month}", value, UnitOfMeasure.MONEY, (*charge.working, line), True)
