"""A small plan for tests."""

from exitbid.bidding.bid_table import Edit
from exitbid.planning.plan import Plan
from exitbid.planning.plan_table import PlanBidTable
from tests.builders import T4, maker, refurbishing, taker

CMUS = (taker(), maker(), refurbishing())


def table_with(*edits, **changes):
    """Each edit is a CMU, a field and its text."""
    about = {"name": "Base case", "company": "Example Ltd", "auction": T4, "cmus": CMUS}
    bid_table = PlanBidTable(Plan(**about | changes))
    bid_table.edit(Edit(*edit) for edit in edits)
    return bid_table


def full_plan(**changes):
    return table_with(
        ("TAKER", "exit_price", "18"),
        ("TAKER", "lowest_exit", "20"),
        ("TAKER", "reason", "Closing costs more"),
        ("MAKER", "exit_price", "40.25"),
        ("MAKER", "one_year_price", "50"),
        ("MAKER", "highest_exit", "45"),
        ("MAKER", "note", "=Café <b>1</b>, “firm”"),
        ("REFURB", "pre_refurb_price", "44"),
        **changes,
    ).plan
