"""What a finished rehearsal reveals, which a real auction never does."""

from exitbid.common.report import Report, Value, money, mw
from exitbid_engine.gb.results import Result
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
                    rank,
                    step.cmu_id + (" (yours)" if step.cmu_id in my_ids else ""),
                    money(step.price_pence),
                    mw(step.size_kw),
                    mw(total_kw),
                    "Yes" if rank <= explanation.added_back else "No",
                    "Switch" if step.is_switch else "Exit",
                    mw(step.offered_kw),
                    step.years,
                    step.lottery,
                    cmu.technology,
                )
            )
    header = ("Rank", "CMU", "Price £", "Adds MW", "Total MW", "Added back")
    return Report("Ranking", (*header, "Step", "Offers MW", "Years", "Lottery", "Technology"), rows)
