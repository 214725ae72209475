"""What a finished rehearsal reveals, which a real auction never does."""

from exitbid.bidding.reports import Report, Value, money, mw
from exitbid_engine.amounts import megawatts, pounds, round_half_up
from exitbid_engine.gb.demand import Point
from exitbid_engine.gb.results import Method, Result
from exitbid_engine.gb.state import AuctionState


def ranking_report(state: AuctionState, result: Result, my_ids: frozenset[str]) -> Report:
    """The Clearing Round's exits and switches, in the order that they are added back."""
    rows: list[tuple[Value, ...]] = []
    if explanation := result.explanation:
        total_kw = result.rounds[-1].remaining_kw
        for rank, step in enumerate(explanation.ranking, 1):
            total_kw += step.size_kw
            cmu = state.cmus[step.cmu_id]
            rows.append(
                (
                    *(rank, step.cmu_id + (" (yours)" if step.cmu_id in my_ids else "")),
                    *(money(step.price_pence), mw(step.size_kw), mw(total_kw)),
                    "Yes" if rank <= explanation.added_back else "No",
                    *("Switch" if step.is_switch else "Exit", mw(step.offered_kw), step.years),
                    *(step.lottery, cmu.technology),
                )
            )
    header = ("Rank", "CMU", "Price £", "Adds MW", "Total MW", "Added back")
    return Report("Ranking", (*header, "Step", "Offers MW", "Years", "Lottery", "Technology"), rows)


def story(result: Result) -> list[str]:
    """How the price was set, a paragraph a step."""
    last, clearing, explanation = result.rounds[-1], result.clearing, result.explanation
    remained = (
        f"At {pounds(last.round.floor_pence)}, the floor of round {last.round.number}, "
        f"{megawatts(last.remaining_kw)} remained and {megawatts(last.demand_kw)} was wanted."
    )
    if clearing is None or explanation is None:
        return [f"{remained} The auction did not clear, and nobody gets an agreement."]
    if clearing.method is Method.SHORT_SUPPLY:
        return [remained, "Even at the Price Cap there was no excess, so all won at the cap."]
    low, high = explanation.low, explanation.high
    if low is None or high is None:
        return [remained, f"Supply met the curve exactly, with {_point(explanation.cleared)}."]
    crossed = f"Adding back jumps over the curve, from {_point(low)} to {_point(high)}."
    if explanation.benefit_pence is None or explanation.cost_pence is None:
        return [f"{remained} {crossed}", "Under Rule 5.9.4A the low point clears."]
    benefit, cost = pounds(round_half_up(explanation.benefit_pence)), pounds(explanation.cost_pence)
    verdict = "more, so the high" if explanation.cleared == high else "not more, so the low"
    weighed = (
        f"The extra {megawatts(high.capacity_kw - low.capacity_kw)} costs {cost} a year, as every "
        f"winner gets the higher price. It is worth {benefit}, which is {verdict} point clears."
    )
    return [f"{remained} {crossed}", weighed]


def _point(point: Point) -> str:
    return f"{megawatts(point.capacity_kw)} at {pounds(point.price_pence)}"
