"""An auction's result, as JSON for scripts and as text for people."""

from collections.abc import Iterable, Sequence

from exitbid.files.errors import printable
from exitbid_engine.amounts import megawatts, mw_text, pounds, price_text, round_half_up
from exitbid_engine.gb.announcements import RoundOutcome
from exitbid_engine.gb.auction import Auction
from exitbid_engine.gb.demand import Point
from exitbid_engine.gb.results import Explanation, Method, Result

_METHODS = {
    Method.EXACT_MATCH: "Supply met the demand curve exactly.",
    Method.NET_WELFARE: "No point met the demand curve, so the net welfare test chose one.",
    Method.WITHIN_DEMAND: "No point met the demand curve, so the low one clears (Rule 5.9.4A).",
    Method.SHORT_SUPPLY: "Supply was within demand at the Price Cap, so every CMU wins there.",
}


def result_json(result: Result) -> dict[str, object]:
    clearing = result.clearing
    return {
        "cleared": clearing is not None,
        "clearing_round": clearing.round_number if clearing else None,
        "method": clearing.method.value if clearing else None,
        "price": price_text(clearing.price_pence) if clearing else None,
        "capacity_mw": mw_text(clearing.capacity_kw if clearing else 0),
        "rounds": [_round_json(outcome) for outcome in result.rounds],
        "awards": [
            {
                "cmu_id": award.cmu_id,
                "capacity_mw": mw_text(award.capacity_kw),
                "years": award.years,
                "pre_refurb": award.pre_refurb,
            }
            for award in result.awards
        ],
    }


def print_result(auction: Auction, result: Result, *, awards: bool = True) -> None:
    """The outcome comes last, where a terminal leaves it in view."""
    print(f"{printable(auction.name)}\n")
    header = ["Round", "From", "To", "Remaining MW", "Demand MW", "Excess announced"]
    print_table(header, (_round_row(auction, outcome) for outcome in result.rounds), "<>>>>>")
    clearing = result.clearing
    if clearing is None or result.explanation is None:
        print("\nThe auction did not clear: supply exceeds demand at £0. Nobody gets an agreement.")
        return
    if awards and result.awards:
        print("\nAgreements")
        _print_awards(result, clearing.price_pence)
    _print_explanation(clearing.method, result.explanation)
    print(
        f"\nCleared in round {clearing.round_number} at {pounds(clearing.price_pence)} per kW "
        f"per year: {megawatts(clearing.capacity_kw)} from {counted(len(result.awards), 'CMU')}."
    )


def print_table(header: Sequence[str], rows: Iterable[Sequence[str]], alignments: str) -> None:
    """`alignments` has `<` or `>` for each column."""
    table = [list(map(printable, row)) for row in (header, *rows)]
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    for row in table:
        cells = zip(row, alignments, widths, strict=True)
        print("  ".join(f"{cell:{side}{width}}" for cell, side, width in cells).rstrip())


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def _round_json(outcome: RoundOutcome) -> dict[str, object]:
    excess_kw = outcome.announced_excess_kw
    return {
        "round": outcome.round.number,
        "cap": price_text(outcome.round.cap_pence),
        "floor": price_text(outcome.round.floor_pence),
        "remaining_mw": mw_text(outcome.remaining_kw),
        "demand_mw": mw_text(outcome.demand_kw),
        "announced_excess_mw": None if excess_kw is None else mw_text(excess_kw),
    }


def _round_row(auction: Auction, outcome: RoundOutcome) -> list[str]:
    if outcome.announced_excess_kw is None:
        excess = "clears"
    elif outcome.announced_excess_kw:
        excess = megawatts(outcome.announced_excess_kw)
    else:
        excess = f"below {megawatts(auction.excess_rounding_kw)}"
    return [
        str(outcome.round.number),
        pounds(outcome.round.cap_pence),
        pounds(outcome.round.floor_pence),
        megawatts(outcome.remaining_kw, unit=False),
        megawatts(outcome.demand_kw, unit=False),
        excess.replace(".000", ""),
    ]


def _print_awards(result: Result, price_pence: int) -> None:
    rows = (
        [
            award.cmu_id,
            megawatts(award.capacity_kw, unit=False),
            str(award.years),
            pounds(award.annual_pence(price_pence)),
            "pre-refurbishment" if award.pre_refurb else "",
        ]
        for award in result.awards
    )
    print_table(["CMU", "MW", "Years", "A year", ""], rows, "<>>><")


def _print_explanation(method: Method, explanation: Explanation) -> None:
    if explanation.ranking:
        print("\nThe Clearing Round's bids, in rank order")
        rows = (
            [
                step.cmu_id,
                "switch" if step.is_switch else "exit",
                pounds(step.price_pence),
                megawatts(step.size_kw, unit=False),
                str(step.years),
                str(step.lottery),
                "yes" if rank < explanation.added_back else "no",
            ]
            for rank, step in enumerate(explanation.ranking)
        )
        print_table(
            ["CMU", "Bid", "Price", "MW", "Years", "Lottery", "Added back"], rows, "<<>>>><"
        )
    print(f"\n{_METHODS[method]}")
    if explanation.low and explanation.high:
        print(f"  Low point:  {_point(explanation.low)}\n  High point: {_point(explanation.high)}")
    if explanation.benefit_pence is not None and explanation.cost_pence is not None:
        benefit = pounds(round_half_up(explanation.benefit_pence))
        chosen = "high" if explanation.cleared == explanation.high else "low"
        print(
            f"  The extra capacity is worth {benefit} a year and costs "
            f"{pounds(explanation.cost_pence)}, so the {chosen} point clears."
        )


def _point(point: Point) -> str:
    return f"{megawatts(point.capacity_kw)} at {pounds(point.price_pence)}"
