"""How a whole plan stands, in a few words."""

from collections.abc import Collection

from exitbid.common.text import counted
from exitbid.planning.entries import CheckedEntry
from exitbid_engine.amounts import megawatts

READY = "Passes every check"


def readiness(rows: Collection[CheckedEntry]) -> str:
    faulty = sum(bool(row.errors) for row in rows)
    unexplained = sum(row.needs_reason for row in rows)
    parts = (
        (faulty, f"{counted(faulty, 'CMU')} to correct"),
        (unexplained, f"{counted(unexplained, 'breach needs', 'breaches need')} a reason"),
    )
    return ", ".join(text for count, text in parts if count) or READY


def exposure(rows: Collection[CheckedEntry]) -> str:
    """The CMUs that would be bound at any price."""
    bound = [row.cmu for row in rows if not row.errors and not row.bid.exit_pence]
    if not bound:
        return ""
    size = megawatts(sum(cmu.capacity_kw for cmu in bound))
    have = counted(len(bound), "CMU has", "CMUs have")
    return f"{have} no Exit Bid: {size} stays in at any price, down to £0."
