from dataclasses import replace
from datetime import UTC, datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

from exitbid.common.london import date_time_text
from exitbid.files.auctions import auction_toml, load_auction, shipped_auctions
from exitbid_engine.gb.auction import Amendments
from exitbid_engine.timetable import Window
from tests.builders import FIXTURES, T4, auction
from tests.files.writing import faults_of, places, text_file

PLAIN = auction_toml(T4)


def load(folder, text, encoding="utf-8"):
    return load_auction(str(text_file(folder, text, encoding, "auction.toml")))


def test_the_released_auctions_keep_their_names_and_figures():
    shipped = shipped_auctions()
    assert [(n, a.volume_at_cap_kw, a.target_kw) for n, a in shipped.items() if a.timetable] == [
        ("t-4-2028-29", 42_200_000, 43_700_000),
        ("t-4-2027-28", 42_500_000, 44_000_000),
        ("t-4-2026-27", 42_400_000, 43_900_000),
        ("t-4-2020-21", 50_200_000, 51_700_000),
        ("t-1-2024-25", 6_700_000, 7_700_000),
    ]
    assert shipped["t-4-2020-21"].amendments is Amendments.AFTER_ROUND
    assert shipped["t-1-2024-25"].longest_term_years == 1
    assert date_time_text(shipped["t-4-2020-21"].timetable[-1].closes_ms) == "9 Dec 2016 14:30:00"
    assert date_time_text(shipped["t-4-2027-28"].timetable[10].opens_ms) == "28 Feb 2024 09:00:00"


def test_every_shipped_auction_survives_being_saved(tmp_path):
    for name, shipped in shipped_auctions().items():
        assert load(tmp_path, auction_toml(shipped)) == shipped == load_auction(name.upper())


@given(name=st.text().filter(str.strip), pence=st.integers(1, 7499), kw=st.integers(1, 10**9))
def test_any_name_and_amount_survives_being_saved(tmp_path, name, pence, kw):
    made = auction(name=name, net_cone_pence=pence, excess_rounding_kw=kw, net_welfare=False)
    assert load(tmp_path, auction_toml(made)) == made


def test_a_file_of_format_1_opens():
    opened = load_auction(str(FIXTURES / "auction-format-1.toml"))
    extras = {"name": "Sample T-4", "delivery_year": "2031/32", "base_period": "2026/27"}
    assert replace(opened, timetable=()) == auction(**extras)
    assert len(opened.timetable) == 15


def test_times_are_londons_in_summer_and_a_round_may_pass_midnight(tmp_path):
    opens_ms = int(datetime(2027, 7, 1, 22, 30, 15, tzinfo=UTC).timestamp()) * 1000
    made = auction(decrement_pence=7500, timetable=(Window(opens_ms, opens_ms + 3_600_000),))
    assert '"23:30:15-00:30:15+1"' in auction_toml(made)
    assert load(tmp_path, auction_toml(made)) == made


def test_a_file_from_notepad_or_a_word_processor_is_read(tmp_path):
    assert load(tmp_path, PLAIN.replace("\n", "\r\n"), "utf-16") == T4
    assert load(tmp_path, PLAIN.replace('"T-4"', "\xa0“T-4”"), "cp1252") == T4
    assert load(tmp_path, PLAIN.replace("75.00", '"£75"').replace("44000.000", "44_000")) == T4


def test_all_faults_are_named_with_their_lines(tmp_path):
    text = PLAIN.replace("net_cone", "net_cones").replace("25.00", "25.0000000000000001")
    faults = faults_of(load, tmp_path, text.replace("true", "3"))
    assert places(faults) == [
        (4, "net_cones"),
        (5, "price_taker_threshold"),
        (11, "net_welfare"),
        (None, "net_cone"),
    ]
    assert "line 4, net_cones: This key is not known. Did you mean “net_cone”?" in str(faults[0])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (PLAIN.replace("format = 1", "format = 2\nnew = 1"), "update Exitbid"),
        (PLAIN.replace("49.00", "80"), "below the Price Cap"),
        (PLAIN.replace("49.00", "nan"), "not a price"),
        (PLAIN.replace("44000.000", "44,000"), "not valid TOML"),
        (PLAIN.replace("by-price", "later"), '"after-round"'),
        (PLAIN + "days = 3", "[[days]]"),
        (PLAIN + '[[days]]\ndate = 2027-03-02\nrounds = ["09:00-10:00"]', "has 1 rounds"),
        (PLAIN + '[[days]]\ndate = 2027-03-02\nrounds = ["09:00-25:00"]', "is not a round"),
        (PLAIN + '[[days]]\ndate = "02/03/2027"\nrounds = ["09:00-10:00"]', "Write the date"),
        (PLAIN + '[[days]]\ndate = 2027-03-28\nrounds = ["01:30-03:00"]', "clocks change"),
        ("a = " + "[" * 5000, "not valid TOML"),
        ("#" * 100_001, "100 kB"),
    ],
    ids=lambda text: text[-20:],
)
def test_a_bad_file_is_refused_with_its_cause(tmp_path, text, cause):
    (fault,) = faults_of(load, tmp_path, text)
    assert cause in fault.message


def test_an_unknown_name_lists_the_shipped_auctions():
    assert "t-4-2027-28" in faults_of(load_auction, "t-4-2099")[0].message
