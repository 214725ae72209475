from dataclasses import replace
from decimal import Decimal

import pytest

from exitbid.files.auctions import load_auction
from exitbid.files.cmus import read_cmus
from exitbid.market.field_summary import FieldPart, FieldSource, summarise_field
from exitbid.market.field_totals import FieldTotals, parse_totals, totals_problems
from exitbid_engine.gb.cmus import Cmu, Kind
from exitbid_engine.problems import Refusal

COMING = load_auction("t-4-2030-31")
MINE = (Cmu("MINE1", 400_000, technology="CCGT"), Cmu("MINE2", 50_000, Kind.NEW_BUILD, True))
REGISTER = """\
CMU ID,CM Unit Category,CMU Technology,Pre Qualification Decision,De Rated Capacity
MINE1,Existing Generating CMU,CCGT,Prequalified,390
GAS,Existing Generating CMU,CCGT,Prequalified,36000
LINK,Existing Interconnector CMU,,Prequalified,2000
CELL1,New Build Generating CMU,Storage (Duration 2h),Conditionally Prequalified,1500
CELL2,New Build Generating CMU,Storage (Duration 2h),Prequalified,50
OUT,New Build Generating CMU,CCGT,Rejected,900
"""


def test_a_register_is_added_up_with_my_own_figures_for_my_cmus(tmp_path):
    (tmp_path / "register.csv").write_text(REGISTER)
    summary = summarise_field(COMING, MINE, read_cmus(tmp_path / "register.csv"), None)
    assert summary.whole == FieldPart("In all", 40_000_000, 450_000, 1_500_000, 6)
    assert (summary.surplus_kw, summary.percent(summary.whole.my_kw)) == (600_000, Decimal("1.1"))
    assert summary.by_class == (
        FieldPart("Existing", 36_400_000, 400_000, 0, 2),
        FieldPart("Interconnectors", 2_000_000, 0, 0, 1),
        FieldPart("New build", 1_600_000, 50_000, 1_500_000, 3),
    )
    assert [(part.name, part.capacity_kw) for part in summary.by_technology] == [
        ("CCGT", 36_400_000),
        ("Interconnectors", 2_000_000),
        ("Storage under 8 hours", 1_550_000),
        ("Other", 50_000),
    ]


def test_the_real_field_is_whole_and_what_it_does_not_say_is_not_guessed(real_data):
    table = read_cmus(real_data / "field-t-4-2028-29.csv")
    mine = table.of_company("SSE GENERATION LIMITED")
    summary = summarise_field(load_auction("t-4-2028-29"), mine, table, None)
    assert (summary.whole.capacity_kw, summary.whole.cmu_count) == (46_050_758, 756)
    assert (summary.surplus_kw, summary.whole.conditional_kw) == (3_850_758, None)
    for parts in (summary.by_class, summary.by_technology):
        assert sum(part.capacity_kw for part in parts) == 46_050_758
    assert max(summary.by_class, key=lambda part: part.capacity_kw).name == "Class not stated"


def test_what_typed_classes_leave_over_has_no_class():
    totals = FieldTotals(39_000_000, {Kind.NEW_BUILD: 3_000_000})
    summary = summarise_field(COMING, MINE, None, totals)
    assert summary.surplus_kw == -400_000
    assert summary.by_class == (
        FieldPart("New build", 3_000_000, 50_000),
        FieldPart("Class not stated", 36_000_000, 400_000),
    )


def test_only_a_past_auction_has_a_field_with_nothing_given():
    summary = summarise_field(load_auction("t-4-2027-28"), MINE, None, None)
    assert (summary.source, summary.whole.capacity_kw) == (FieldSource.PUBLISHED, 43_366_608)
    assert summarise_field(COMING, MINE, None, None) is None
    assert summarise_field(replace(COMING, delivery_year=None), MINE, None, None) is None


@pytest.mark.parametrize(
    "text", ["44700", "44,700", " 44 700 mw", "44,700.000 MW", "44.7GW", "44,7 GW"]
)
def test_a_total_is_read_as_people_write_it(text):
    assert parse_totals({"total": text, "dsr": " "}) == FieldTotals(44_700_000)


def test_a_blank_total_is_the_sum_of_the_classes():
    assert parse_totals({"total": "", "existing": "40000", "dsr": "2 GW"}).total_kw == 42_000_000
    assert parse_totals({"total": ""}) is None


@pytest.mark.parametrize("text", ["-5", "GW", "lots", "44,70,0", "1e400", "4\n4", "9" * 40])
def test_what_is_no_capacity_is_refused_under_its_own_name(text):
    with pytest.raises(Refusal, match="is not a capacity") as refused:
        parse_totals({"total": "44700", "dsr": text})
    assert refused.value.problems[0].field == "dsr"


@pytest.mark.parametrize(
    ("totals", "name", "said"),
    [
        (FieldTotals(4_000_000), "total", "under a tenth"),
        (FieldTotals(44_700), "total", "If you mean GW"),
        (FieldTotals(409_000_001), "total", "ten times"),
        (FieldTotals(40_000_000, {Kind.DSR: 40_000_001}), "total", "classes add up"),
        (FieldTotals(40_000_000, {}, 40_000_001), "conditional", "a part of the total"),
        (FieldTotals(40_000_000, {Kind.EXISTING: 399_999}), "existing", "your own 400.000 MW"),
    ],
)
def test_totals_that_cannot_be_this_auctions_say_why(totals, name, said):
    first = totals_problems(totals, COMING, MINE)[0]
    assert first.field == name
    assert said in first.message


def test_a_total_may_be_mine_alone_but_no_less():
    mine = [Cmu("BIG", 5_000_000)]
    assert totals_problems(FieldTotals(5_000_000), COMING, mine) == []
    assert "5,000.000 MW" in totals_problems(FieldTotals(4_999_999), COMING, mine)[0].message
