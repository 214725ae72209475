"""The desk's result for Great Britain."""

from exitbid.common.report import Report, Value, money, mw
from exitbid.common.text import counted
from exitbid.formats.gb.outcomes import METHOD_NAMES
from exitbid.ui.desk.results import ResultSummary
from exitbid_engine.amounts import pounds
from exitbid_host.protocol.desk_messages import Overview

_HEADER = ("CMU", "Group", "MW", "Years", "£ a year", "Standing")


def outcome(overview: Overview, standing: str) -> ResultSummary:
    clearing = overview.clearing
    assert clearing is not None
    rows: list[tuple[Value, ...]] = [
        (
            *(each.award.cmu_id, each.group or "Simulated rival"),
            *(mw(each.award.capacity_kw), each.award.years),
            *(money(each.award.annual_pence(clearing.price_pence)), standing),
        )
        for each in sorted(overview.winners, key=lambda each: each.group is None)
    ]
    return ResultSummary(
        pounds(clearing.price_pence),
        f"per kW per year, in round {clearing.round_number}",
        clearing.capacity_kw,
        f"decided by {METHOD_NAMES[clearing.method]}",
        f"{counted(len(rows), 'agreement')}. Payments are before indexation.",
        Report("Agreements", _HEADER, rows),
    )
