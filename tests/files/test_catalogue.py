import csv
from dataclasses import replace
from datetime import date
from decimal import Decimal
from fractions import Fraction

import pytest

from exitbid.common.london import LONDON
from exitbid.files import auctions
from exitbid.files.agreements.results import terms_of
from exitbid.files.auctions import catalogue, entry_rules_of, load_auction, shipped_auction
from exitbid.files.other_auction import other_auction
from exitbid_engine.agreements.derating import derated
from exitbid_engine.gb.auction import Auction
from exitbid_engine.timetable import standard_timetable
from exitbid_host.protocol.codec import decode, encode, plain
from tests.builders import FIXTURES, auction
from tests.files.writing import faults_of, text_file

T4, T1 = load_auction("t-4-2030-31"), load_auction("t-1-2027-28")
RELEASED = ("t-4-2028-29", "t-4-2027-28", "t-4-2026-27", "t-4-2020-21", "t-1-2024-25")


def rows(path):
    return list(csv.DictReader(path.read_text(encoding="utf-8-sig").splitlines()))


def test_the_auctions_of_2027_are_coming_marked_and_have_no_dates():
    coming = auctions.coming_auctions()
    assert [each.key for each in coming] == ["t-1-2027-28", "t-4-2030-31"]
    assert {(each.when, each.auction.timetable) for each in coming} == {
        ("Expected in March 2027", ())
    }
    assert [each for each in catalogue().values() if each.auction.is_provisional] == coming[::-1]
    assert auctions.window_default() == "t-4-2030-31"
    assert T4.title == "T-4 for 2030/31 (provisional figures)"
    assert auctions.provisional_text(T1).startswith("Provisional: target. Assumed: volume at the")
    assert shipped_auction("t-4-2029-30").when == "Held on 10 March 2026"
    dated = replace(T4, timetable=standard_timetable(date(2027, 3, 9), 15, LONDON))
    assert auctions.when_text(dated) == "Starts on 9 March 2027"


def test_every_file_is_named_for_its_auction_and_has_a_source_and_terms():
    assert len(catalogue()) == 24
    for key, each in catalogue().items():
        assert auctions.key_of(each.auction) == key
        assert each.sources
        assert bool(each.auction.timetable) == (key in RELEASED)
        assert not terms_of(each.auction).assumed


@pytest.mark.parametrize(("chosen", "kw"), [(T4, 22_310), (T1, 24_640)])
def test_100_mw_of_two_hour_storage_is_de_rated_with_the_auctions_own_factor(chosen, kw):
    table, is_assumed = auctions.derating_of(chosen)
    assert (derated(table, "Storage 2h", 100_000).exact, is_assumed) == (kw, False)


def test_another_year_borrows_the_factors_of_its_kind_as_assumed():
    later = replace(T1, delivery_year="2029/30")
    assert auctions.derating_of(later) == (auctions.derating_of(T1)[0], True)
    assert auctions.derating_of(auction()) == (auctions.derating_of(T4)[0], True)


def test_the_mark_travels_in_json_and_released_auctions_gain_no_key():
    assert decode(Auction, encode(T4)) == T4
    for key in RELEASED:
        assert list(plain(load_auction(key)))[-1] == "support_phone"


def test_a_file_keeps_its_marks_and_its_own_thresholds():
    opened = load_auction(str(FIXTURES / "auction-provisional-format-1.toml"))
    assert opened.provisional == ("volume_at_cap_mw", "volume_at_zero_mw")
    assert opened.assumed == ("excess_rounding_mw",)
    own, shipped = entry_rules_of(opened), entry_rules_of(T4)
    assert (own.thresholds, own.assumed) == (((3, 7000), (9, 21000), (15, 36000)), False)
    assert (shipped.thresholds, shipped.assumed) == (((3, 6500), (9, 20500), (15, 35000)), True)


def test_a_base_period_is_assumed_until_it_is_final():
    assert terms_of(T4).base_assumed
    assert not terms_of(replace(T4, provisional=())).base_assumed


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("provisional = true", "Write a list"),
        ('assumed = ["targets"]', "Write a list"),
        ("assumed = [[1]]", "Write a list"),
        ("spending_thresholds = 65", "3, 9 and 15 years"),
        ("spending_thresholds = { 4 = 65 }", "3, 9 and 15 years"),
        ("spending_thresholds = { 3 = true }", "Write a number"),
        ("spending_thresholds = { 3 = 350, 15 = 65 }", "at least as much"),
    ],
)
def test_a_bad_mark_or_threshold_is_named(tmp_path, line, said):
    path = text_file(tmp_path, f"{line}\n{auctions.auction_toml(auction())}", name="a.toml")
    (fault,) = faults_of(load_auction, str(path))
    assert (fault.row, said in fault.message) == (1, True)


@pytest.mark.parametrize(
    ("chosen", "named", "offered"),
    [
        (T4, "2028-29 (T-4) Four Year Ahead Capacity Auction", "t-4-2028-29"),
        (T1, "2027-28 (T-4) Four Year Ahead Capacity Auction", "t-4-2027-28"),
        (replace(T4, name="Ours"), "2022-23 (T-3) Three Year Ahead", "t-3-2022-23"),
        (load_auction("t-1-2017-18"), "2017-18 (TR) Transitional Capacity Auction", None),
        (T4, "2031-32 (T-4) Four Year Ahead Capacity Auction", None),
    ],
)
def test_a_register_of_another_auction_is_noticed_with_both_names(chosen, named, offered):
    other = other_auction(chosen, named)
    assert named in other.message
    assert chosen.name in other.message
    assert (other.shipped and other.shipped.key) == offered


@pytest.mark.parametrize("named", [None, "", "Ours", "2030-31 (T-4) Four Year Ahead", "2030/31"])
def test_a_register_that_agrees_or_does_not_say_is_not_queried(named):
    assert other_auction(T4, named) is None


def test_the_shipped_figures_are_the_published_ones(real_data):
    for row in rows(real_data / "auction-history.csv"):
        each = shipped_auction(row["auction"].lower().replace(" ", "-").replace("/", "-"))
        made, outcome = each.auction, each.outcome
        rules = entry_rules_of(each.auction)
        least = {} if rules.assumed else dict(rules.thresholds)
        kw = {
            "volume_at_cap_mw": made.volume_at_cap_kw,
            "target_mw": made.target_kw,
            "volume_at_zero_mw": made.volume_at_zero_kw,
            "entered_mw": outcome and outcome.entered_kw,
            "awarded_mw": outcome and outcome.awarded_kw,
        }
        pence = {
            "price_cap": made.price_cap_pence,
            "net_cone": made.net_cone_pence,
            "price_taker_threshold": made.price_taker_threshold_pence,
            "clearing_price": outcome and outcome.price_pence,
        } | {f"capex_{years}y": least.get(years) for years in (3, 9, 15)}
        for figures, scale in ((kw, 1000), (pence, 100)):
            for name, value in figures.items():
                published = Decimal(row[name]) * scale if row[name] else None
                assert published == (None if name in made.assumed else value), (each.key, name)
        assert (str(each.last_day or ""), made.base_period or "") == (
            row["date"],
            row["base_period"],
        )


@pytest.mark.parametrize("name", ["de-rating-2027.csv", "de-rating-t-4-2029-30.csv"])
def test_the_shipped_factors_are_the_published_ones(real_data, name):
    for row in rows(real_data / name):
        named = other_auction(load_auction("t-4-2018-19"), row["Auction Name"]).shipped
        table, _ = auctions.derating_of(named.auction)
        factor = table.factor(row["Generating Technology Class"])
        assert factor.share == Fraction(row["De Rating Factor"])


def test_a_file_keeps_its_own_factors(tmp_path):
    opened = auctions.load_figures(str(FIXTURES / "auction-factors-format-1.toml"))
    assert [each.share for each in opened.factors.factors] == [
        0,
        Fraction(1, 200),
        Fraction(37, 160),
    ]
    dated = replace(opened.auction, timetable=standard_timetable(date(2027, 3, 9), 15, LONDON))
    path = tmp_path / "again.toml"
    path.write_text(auctions.auction_toml(dated, opened.factors), encoding="utf-8")
    assert auctions.load_figures(str(path)) == (dated, opened.factors)


@pytest.mark.parametrize(
    ("lines", "said"),
    [
        ("derating = 22.31", "Write [derating] with"),
        ('[derating]\nsource = "Mine"\n[derating.percent]', "Write [derating] with"),
        ('[derating]\nsource = "Mine"\n[derating.percent]\nDSR = 120', "from 0 to 100%"),
        ('[derating]\nsource = "Mine"\n[derating.percent]\nDSR = 0.81', "Write 81 for that"),
        ('[derating]\nsource = "Mine"\n[derating.percent]\nDSR = nan', "is not a number"),
    ],
)
def test_a_bad_factor_is_named(tmp_path, lines, said):
    path = tmp_path / "bad.toml"
    path.write_text(f"{auctions.auction_toml(T4)}{lines}\n", encoding="utf-8")
    (fault,) = faults_of(load_auction, str(path))
    assert said in str(fault)
