from dataclasses import fields, replace

import pytest

from exitbid.files.auctions import load_auction
from exitbid.planning.changes import basis_changes, figure_and_cmu_changes, printed_changes, summary
from exitbid.planning.entries import verdict
from exitbid.planning.repository import read_plan_file, write_plan_file
from tests.builders import taker
from tests.planning.plans import CMUS, full_plan, table_with


def test_a_cmu_that_goes_and_comes_back_has_its_prices(tmp_path):
    plan = full_plan()
    without = plan.on(plan.company, plan.auction, CMUS[1:])
    assert [each[1:] for each in basis_changes(without)] == [("TAKER", "Listed", "yes", "no")]
    assert without.on(plan.company, plan.auction, CMUS) == plan
    write_plan_file(tmp_path / "a.exitplan", without.printed(without, 1, with_pack=True))
    assert set(read_plan_file(tmp_path / "a.exitplan").entries) == {"MAKER", "REFURB"}
    assert b"Closing costs" not in (tmp_path / "a.exitplan").read_bytes()


def test_every_figure_that_differs_is_named_with_both_values():
    old, new = load_auction("t-4-2027-28"), load_auction("t-1-2027-28")
    plan = full_plan(auction=old).on("Example Ltd", new, CMUS)
    differing = [f.name for f in fields(old) if getattr(old, f.name) != getattr(new, f.name)]
    changes = figure_and_cmu_changes(plan.checked_on, plan)
    assert len(changes) == len(differing) > 5
    assert all(each.was != each.now and "_" not in each.what + each.now for each in changes)


def test_a_new_signature_sheet_leaves_the_old_pack_out_of_date():
    plan = full_plan()
    plan = replace(plan.printed(plan, 1, with_pack=True), notes="Changed")
    plan = plan.printed(plan, 2, with_pack=False)
    assert summary(printed_changes(plan)) == "1 note"
    assert printed_changes(plan.printed(plan, 3, with_pack=True)) == []


@pytest.mark.parametrize(
    ("typed", "has_changed", "expected"),
    [
        ({"exit_price": "18"}, False, ("Passes every check", "good")),
        ({"exit_price": "18"}, True, ("Look at what changed", "draft")),
        ({}, False, ("1 CMU needs a look", "draft")),
        (
            {"exit_price": "18", "lowest_exit": "20", "reason": "Agreed"},
            False,
            ("1 CMU needs a look", "draft"),
        ),
        ({"exit_price": "18", "lowest_exit": "20"}, False, ("1 breach needs a reason", "bad")),
        ({"exit_price": "30"}, False, ("1 CMU to correct", "bad")),
    ],
)
def test_it_is_green_only_when_nothing_needs_a_look(typed, has_changed, expected):
    bid_table = table_with(*(("TAKER", *each) for each in typed.items()), cmus=(taker(),))
    assert verdict(bid_table.checked.values(), has_changed=has_changed) == expected
