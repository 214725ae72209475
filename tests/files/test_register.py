import csv

import pytest

from exitbid.files.cmus import SeveralAuctions, read_cmus
from exitbid.files.errors import FileError
from exitbid_engine.gb.cmus import Kind, PreRefurbStatus
from tests.files.writing import faults_of, places, text_file

T4 = "2028-29 (T-4) Four Year Ahead Capacity Auction"
T1 = "2028-29 (T-1) One Year Ahead Capacity Auction"
HEADINGS = {
    "auction": "Auction Name",
    "id": "CMU ID",
    "category": "CM Unit Category",
    "decision": "Pre-Qualification Decision",
    "opt": "Opt Out Status",
    "longest": "Maximum Obligation Period",
    "dsr": "DSR Bidding Capacity",
    "mw": "De-Rated Capacity",
    "pre": "Pre-Refurbishing De-Rated Capacity",
    "post": "Post-Refurbishing De-Rated Capacity",
    "pre_status": "Pre-Refurbishing CMU Status",
    "confirmed": "CMU confirmed entry into Auction",
    "term": "Duration of Capacity Agreement in First Bidding Round",
    "bidding": "Pre-Refurbishment Bidding Status",
}
USUAL = {"auction": T4, "category": "Existing Generating CMU", "decision": "Prequalified", "mw": 10}


def register(folder, *rows, hyphen="-"):
    path = folder / "register.csv"
    with path.open("w", newline="") as file:
        writer = csv.DictWriter(file, HEADINGS)
        writer.writerow({name: text.replace("-", hyphen) for name, text in HEADINGS.items()})
        writer.writerows(USUAL | {"id": f"U{n}"} | row for n, row in enumerate(rows, 2))
    return path


@pytest.mark.parametrize("hyphen", ["-", " "])
def test_each_kind_bids_its_own_capacity_and_term_in_both_spellings(tmp_path, hyphen):
    refurbishing = {"category": "Refurbishing Generating CMU", "mw": "", "pre": 7, "post": 8}
    path = register(
        tmp_path,
        {"dsr": "N/A"},
        {"category": "New Build Generating CMU", "longest": 15, "term": 12},
        {"category": "Unproven DSR CMU", "dsr": 0.5},
        {"category": "Existing Interconnector CMU"},
        {"category": "New Build Interconnector CMU", "decision": "Conditionally Prequalified"},
        refurbishing | {"longest": 15, "bidding": "Pre & Post Refurbishing"},
        refurbishing | {"pre_status": "Opt-Out"},
        refurbishing | {"longest": 15, "bidding": "Pre Refurbishing"},
        hyphen=hyphen,
    )
    table = read_cmus(path)
    assert [(c.kind, c.capacity_kw, c.years, c.exits_as_price_taker) for c in table.cmus] == [
        (Kind.EXISTING, 10_000, 1, True),
        (Kind.NEW_BUILD, 10_000, 12, False),
        (Kind.DSR, 500, 1, False),
        (Kind.INTERCONNECTOR, 10_000, 1, True),
        (Kind.INTERCONNECTOR, 10_000, 1, False),
        (Kind.REFURBISHING, 8000, 15, True),
        (Kind.REFURBISHING, 8000, 1, False),
        (Kind.EXISTING, 7000, 1, True),
    ]
    assert table.cmus[5].pre_refurb_kw == 7000
    assert table.cmus[6].pre_refurb_status is PreRefurbStatus.OPT_OUT
    assert (len(table.status_assumed), table.kind_assumed, table.auction_name) == (8, set(), T4)


@pytest.mark.parametrize(
    ("row", "reason"),
    [
        ({"decision": "Not Prequalified"}, "“Not Prequalified”"),
        ({"decision": "Rejected"}, "“Rejected”"),
        ({"decision": ""}, "blank"),
        ({"opt": "Opt-Out"}, "opted out"),
        ({"confirmed": "No"}, "did not confirm"),
        ({"mw": 0}, "no de-rated capacity"),
        ({"dsr": 0}, "no de-rated capacity"),
        ({"term": 40}, "term"),
        ({"id": ""}, "no CMU ID"),
        ({"id": "Total"}, "total"),
        ({"auction": ""}, "no auction"),
        ({"auction": "Source: NESO", "id": ""}, "no auction"),
    ],
)
def test_a_row_that_does_not_bid_is_listed_with_its_reason(tmp_path, row, reason):
    table = read_cmus(register(tmp_path, {}, row))
    (left,) = table.left_out
    assert ([cmu.cmu_id for cmu in table.cmus], left.row) == (["U2"], 3)
    assert reason in left.reason


@pytest.mark.parametrize("order", [1, -1])
def test_a_cmu_that_stands_twice_counts_once_whatever_the_order(tmp_path, order):
    rows = [
        {"id": "A", "mw": 9},
        {"id": "A", "mw": 5, "confirmed": "Yes"},
        {"id": "B"},
        {"id": "B"},
    ]
    table = read_cmus(register(tmp_path, *rows[::order]))
    assert {cmu.cmu_id: cmu.capacity_kw for cmu in table.cmus} == {"A": 5000, "B": 10_000}
    assert ["stands twice" in left.reason for left in table.left_out] == [True, True]


@pytest.mark.parametrize("part", [T4, "four year", "(t-4)", "T-4 2028/29", "t-4-2028-29"])
def test_a_part_of_its_name_chooses_an_auction(tmp_path, part):
    table = read_cmus(register(tmp_path, {}, {"auction": T1, "mw": "junk"}), part)
    assert (table.auction_name, len(table.cmus), table.left_out) == (T4, 1, ())


@pytest.mark.parametrize("part", [None, "2028-29", "T-4 2029/30"])
def test_no_auction_is_guessed(tmp_path, part):
    with pytest.raises(SeveralAuctions) as caught:
        read_cmus(register(tmp_path, {}, {"auction": T1}), part)
    assert caught.value.names == (T4, T1)
    assert T1 in str(caught.value)


def test_an_unreadable_capacity_is_refused_not_left_out(tmp_path):
    path = register(tmp_path, {}, {"mw": "ten"})
    assert places(faults_of(read_cmus, path)) == [(3, "De-Rated Capacity")]


def test_without_a_category_the_kind_is_marked_as_assumed(tmp_path):
    text = "CMU ID,CMU Technology,De Rated Capacity\nA,Hydro,1\nB,DSR,2\n"
    assert read_cmus(text_file(tmp_path, text)).kind_assumed == {"A"}


def test_the_real_field_of_2025(real_data):
    table = read_cmus(real_data / "field-t-4-2028-29.csv")
    assert (len(table.cmus), table.capacity_kw, len(table.left_out)) == (756, 46_050_758, 268)
    assert len(table.of_company("sse generation limited")) == 61


@pytest.mark.parametrize(("year", "row_count"), [(2025, 175), (2026, 14)])
def test_every_row_of_the_real_registers_is_read_or_listed(real_data, year, row_count):
    path = real_data / f"register-{year}-headers.csv"
    with pytest.raises(SeveralAuctions) as caught:
        read_cmus(path)
    counted = 0
    for name in caught.value.names:
        try:
            table = read_cmus(path, name)
            counted += len(table.cmus) + len(table.left_out)
        except FileError as no_cmu_bids:
            counted += sum(fault.row is not None for fault in no_cmu_bids.faults)
    assert counted == row_count
