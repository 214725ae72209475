"""The 2013 design's charges on suppliers: their share, credit cover, and who bears a default."""

from dataclasses import dataclass
from fractions import Fraction

from exitbid_engine.agreements.design2013.parameters import LABEL
from exitbid_engine.agreements.months import Month, months_of, year_text
from exitbid_engine.agreements.payments import YearPayments
from exitbid_engine.agreements.weights import Weights
from exitbid_engine.agreements.working import (
    Exact,
    Figure,
    UnitOfMeasure,
    WorkingStep,
    paragraph,
    percent,
)
from exitbid_engine.amounts import megawatts, quoted
from exitbid_engine.problems import Problem, Refusal

_money = UnitOfMeasure.MONEY.full


@dataclass(frozen=True, slots=True)
class Supplier:
    """An electricity supplier, with its peak demand as forecast and as metered."""

    name: str
    forecast_peak_kw: int
    metered_peak_kw: int | None = None


@dataclass(frozen=True, slots=True)
class SupplierMarket:
    """The costs of one Delivery Year, and the suppliers who share them."""

    delivery_year: int
    payments_pence: int
    settlement_costs_pence: int
    penalties_pence: int
    suppliers: tuple[Supplier, ...]


@dataclass(frozen=True, slots=True)
class SupplierBill:
    """One supplier's charges for a Delivery Year."""

    annual: Figure
    months: tuple[Figure, ...]
    credit_cover: Figure
    returned_penalties: Figure
    reconciliation: Figure | None
    """Owed on top, or back if negative, once every supplier's peak demand is metered."""

    @property
    def figures(self) -> tuple[Figure, ...]:
        known = (self.annual, *self.months, self.credit_cover, self.returned_penalties)
        return (*known, self.reconciliation) if self.reconciliation else known


def supplier_bill(market: SupplierMarket, name: str, weights: Weights) -> SupplierBill:
    _check(market, name)
    cost = market.payments_pence + market.settlement_costs_pence
    forecast = {each.name: each.forecast_peak_kw for each in market.suppliers}
    label = f"Charge for {year_text(market.delivery_year)} ({LABEL})"
    annual = _shared(label, cost, name, forecast, 91)
    months = tuple(_instalment(annual, month, weights) for month in months_of(market.delivery_year))
    dearest = max(months, key=lambda month: month.exact)
    line = WorkingStep(f"One month's charge, at its highest: {dearest.label}", paragraph(99))
    cover = Figure("Credit cover", dearest.exact, UnitOfMeasure.MONEY, (line,), dearest.assumed)
    peaks = _peaks(market)
    returned = _shared("Penalties returned", market.penalties_pence, name, peaks, 98)
    reconciliation = None
    if all(each.metered_peak_kw is not None for each in market.suppliers):
        final = _shared(label, cost, name, peaks, 93)
        lines = (
            *final.working,
            WorkingStep(f"Less {_money(annual.exact)} charged on the forecast"),
        )
        reconciliation = Figure(
            "Reconciliation", final.exact - annual.exact, UnitOfMeasure.MONEY, lines
        )
    return SupplierBill(annual, months, cover, returned, reconciliation)


def mutualise_default(
    market: SupplierMarket, name: str, unpaid_pence: Exact, collateral_pence: Exact
) -> tuple[Figure, ...]:
    """What each other supplier pays once the defaulter's collateral is spent."""
    _check(market, name, unpaid_pence, collateral_pence)
    left = max(0, unpaid_pence - collateral_pence)
    others = {other: peak_kw for other, peak_kw in _peaks(market).items() if other != name}
    text = f"{name} left {_money(unpaid_pence)} unpaid, with {_money(collateral_pence)} lodged"
    return _mutualised(left, others, WorkingStep(text), 100)


def recover_penalty(
    market: SupplierMarket, year: YearPayments, month: Month, unpaid_pence: Exact
) -> tuple[Figure, ...]:
    """What is netted from a provider's payments after `month`, then each supplier's share."""
    _check(market, None, unpaid_pence)
    ahead = sum(each.payment.exact for each in year.months if each.month > month)
    netted = min(unpaid_pence, ahead)
    line = WorkingStep(
        f"{_money(unpaid_pence)} unpaid, {_money(ahead)} still to come", paragraph(101)
    )
    first = Figure("Netted from the year's payments", netted, UnitOfMeasure.MONEY, (line,))
    return first, *_mutualised(unpaid_pence - netted, _peaks(market), line, 101)


def _mutualised(
    pence: Exact, peaks: dict[str, int], cause: WorkingStep, rule: int
) -> tuple[Figure, ...]:
    if not sum(peaks.values()):
        raise Refusal(Problem("bad-suppliers", "No other supplier has any demand to share it by."))
    return tuple(_shared(f"Borne by {name}", pence, name, peaks, rule, cause) for name in peaks)


def _shared(
    label: str, pence: Exact, name: str, peaks: dict[str, int], rule: int, *before: WorkingStep
) -> Figure:
    all_kw = sum(peaks.values())
    value = Fraction(peaks[name], all_kw) * pence
    text = f"{_money(pence)} × {megawatts(peaks[name])} ÷ {megawatts(all_kw)} of peak demand"
    line = WorkingStep(f"{text} = {_money(value)}", paragraph(rule))
    return Figure(label, value, UnitOfMeasure.MONEY, (*before, line))


def _instalment(annual: Figure, month: Month, weights: Weights) -> Figure:
    share, assumed = weights.share(month), weights.assumed_in(month.delivery_year)
    line = WorkingStep(f"{_money(annual.exact)} × {percent(share)}", paragraph(92))
    return Figure(str(month), annual.exact * share, UnitOfMeasure.MONEY, (line,), assumed)


def _peaks(market: SupplierMarket) -> dict[str, int]:
    """Metered once every supplier's is known, and forecast until then."""
    if all(each.metered_peak_kw is not None for each in market.suppliers):
        return {each.name: each.metered_peak_kw or 0 for each in market.suppliers}
    return {each.name: each.forecast_peak_kw for each in market.suppliers}


def _check(market: SupplierMarket, name: str | None, *sums: Exact) -> None:
    names = [each.name for each in market.suppliers]
    money = (market.payments_pence, market.settlement_costs_pence, market.penalties_pence, *sums)
    bases = ([each.forecast_peak_kw for each in market.suppliers], list(_peaks(market).values()))
    rules = {
        f"{quoted(name or '')} is not one of the suppliers.": name is None or name in names,
        "Each supplier needs a name of its own.": len(set(names)) == len(names),
        "No sum of money can be below £0.": min(money) >= 0,
        "No peak demand can be below 0 MW, and some must be above it.": all(
            sum(peaks) > 0 and min(peaks) >= 0 for peaks in bases
        ),
    }
    if broken := [text for text, holds in rules.items() if not holds]:
        raise Refusal(Problem("bad-suppliers", text) for text in broken)
