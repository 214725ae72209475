"""How an auction's price was set, in words, for the window and the terminal alike."""

from exitbid_engine.amounts import megawatts, pounds, round_half_up
from exitbid_engine.gb.demand import Point
from exitbid_engine.gb.results import Method, Result


def story(result: Result) -> list[str]:
    """A paragraph a step."""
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
    crossed = (
        f"{remained} Adding back jumps over the curve. Low point: {_point(low)}. "
        f"High point: {_point(high)}."
    )
    if explanation.benefit_pence is None or explanation.cost_pence is None:
        return [crossed, "Under Rule 5.9.4A the low point clears."]
    benefit, cost = pounds(round_half_up(explanation.benefit_pence)), pounds(explanation.cost_pence)
    chosen = "high" if explanation.cleared == high else "low"
    weighed = (
        f"The extra {megawatts(high.capacity_kw - low.capacity_kw)} is worth {benefit} a year. "
        f"With every winner at the higher price it costs {cost}, so the {chosen} point clears."
    )
    return [crossed, weighed]


def _point(point: Point) -> str:
    return f"{megawatts(point.capacity_kw)} at {pounds(point.price_pence)}"
