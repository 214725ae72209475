"""A participant's offers, history and results as tables, for the screen and for export."""

from collections import Counter
from collections.abc import Iterable

from exitbid.common.london import date_time_text
from exitbid.common.report import ColumnKey, Report, Value, money, mw
from exitbid.files.isem.offers import OFFER_TABLE, offer_rows
from exitbid.formats.isem import IsemView
from exitbid.formats.isem.offer_text import flexibility
from exitbid.formats.reports import how_text
from exitbid_engine.isem.money import Currency
from exitbid_engine.isem.money import money as money_text
from exitbid_engine.isem.offers import OfferStep
from exitbid_engine.isem.results import IsemAward

AWARD_HEADER = (
    "Unit",
    "Step",
    "Capacity",
    "Offered MW",
    "Offered at",
    "Cleared MW",
    "Paid",
    "Currency",
    "Years",
    "Why",
)


def offers_report(view: IsemView) -> Report:
    """Confirmed offers alone, in the columns that an import reads."""
    offers = {cmu_id: standing.bid for cmu_id, standing in view.bids.items()}
    return Report("My offers", tuple(OFFER_TABLE.columns), offer_rows(view.cmus, offers))


def history_report(view: IsemView) -> Report:
    """Every accepted step, the newest receipt first."""
    currencies = {unit.cmu_id: unit.currency.value for unit in view.cmus}
    rows: list[tuple[Value, ...]] = []
    for receipt in reversed(view.receipts):
        when = date_time_text(receipt.accepted_at_ms)
        for change in receipt.submission.changes:
            steps = [(n, *_step_cells(step)) for n, step in enumerate(change.bid.steps, 1)]
            rows += [
                (
                    receipt.number,
                    when,
                    change.cmu_id,
                    *cells,
                    currencies[change.cmu_id],
                    receipt.person,
                    how_text(receipt),
                )
                for cells in steps or [(None, "withdrawn", None, None, None)]
            ]
    header = ("Receipt", "London time", "Unit", "Step", "Capacity", "MW", "Price", "Years")
    return Report("History", (*header, "Currency", "By", "How"), rows, {ColumnKey.RECEIPT: 0})


def awards_of(view: IsemView) -> tuple[IsemAward, ...]:
    if view.result is None or view.result.is_void:
        return ()
    return tuple(sorted(view.result.awards, key=lambda award: award.cmu_id))


def award_cells(award: IsemAward) -> tuple[Value, ...]:
    step, has_cleared = award.step, award.cleared_kw > 0
    return (
        award.cmu_id,
        str(award.number or "deemed"),
        f"{step.capacity}, {flexibility(step)}",
        mw(step.size_kw),
        money(step.price_hundredths),
        mw(award.cleared_kw),
        money(award.paid_hundredths) if has_cleared else None,
        award.currency.value,
        step.years,
        award.why + (". It set the price" if award.sets_price and has_cleared else ""),
    )


def results_report(view: IsemView) -> Report:
    return Report("Results", AWARD_HEADER, [award_cells(award) for award in awards_of(view)])


def income_texts(awards: Iterable[IsemAward]) -> list[str]:
    """A year's payments, in each currency that any is made in."""
    totals: Counter[Currency] = Counter()
    for award in awards:
        totals[award.currency] += award.annual_hundredths
    return [money_text(totals[each], each) for each in Currency if totals[each]] or [money_text(0)]


def _step_cells(step: OfferStep) -> tuple[Value, ...]:
    kind = f"{step.capacity}, {flexibility(step)}"
    return kind, mw(step.size_kw), money(step.price_hundredths), step.years
