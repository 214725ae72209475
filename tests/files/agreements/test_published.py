"""The shipped rates and the sums, against what NESO, ONS and EMR Settlement published."""

import csv
import re
from dataclasses import replace
from fractions import Fraction

from exitbid.files.agreements import rates
from exitbid.files.agreements.published import read_cpi, read_derating, read_weights
from exitbid.files.agreements.results import terms_of
from exitbid_engine.agreements.agreement import Agreement
from exitbid_engine.agreements.indexation import indexed_price, winter_mean
from exitbid_engine.agreements.months import Month, parse_year
from exitbid_engine.agreements.payments import Basis, payment_schedule
from exitbid_engine.amounts import parse_capacity, parse_price
from tests.builders import auction
from tests.engine.agreements.examples import AGREEMENT


def rows(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_unindexed_payments_reproduce_every_published_cost(real_data):
    outcomes = {row["Auction Name"]: row for row in rows(real_data / "auction-outcomes.csv")}
    basis, costs = Basis(rates.shipped_weights()), rows(real_data / "auction-costs.csv")
    assert len(costs) > 100
    for row in costs:
        price = parse_price(outcomes[row["Auction Name"]]["Clearing Price_GBP per kW per year"])
        size_kw, year = parse_capacity(row["Capacity Awarded"]), parse_year(row["Delivery Year"])
        paid = payment_schedule(Agreement("ALL", size_kw, price, year), basis).total
        assert abs(paid.exact / 100 - Fraction(row["Forecast Cost_GBP"])) <= 1, row


def test_each_auction_has_its_published_fees_and_base_period(real_data):
    for row in rows(real_data / "auction-outcomes.csv"):
        year, kind = re.match(r"(\S+) \((.+?)\)", row["Auction Name"]).groups()
        terms, base = rates.auction_terms(f"{kind} {year}"), row["Base Period for the Agreement"]
        fees = [row[f"Termination Fee {n} Rate"].strip("£ /MW") for n in range(1, 10)]
        assert terms.termination_pence_per_mw == tuple(100 * int(fee) for fee in fees if fee)
        known = None if terms.base_assumed else terms.base_year
        assert known == (parse_year(base) if base else None)


def test_the_shipped_winters_are_onss(real_data):
    downloaded, shipped = read_cpi(real_data / "ons-cpi-d7bt.csv"), rates.shipped_cpi()
    for year, _ in shipped.winter_sums:
        assert winter_mean(shipped, year, None).exact == winter_mean(downloaded, year, None).exact


def test_the_published_tables_are_read_as_they_are(real_data):
    weights = read_weights(real_data / "weighting-factors-2023-24.csv")
    paid = payment_schedule(AGREEMENT, Basis(weights))
    assert (paid.total.text, paid.payment(Month(2024, 1)).text) == ("£650,000.00", "£65,350.53")
    (table,) = read_derating(real_data / "de-rating-t-4-2029-30.csv").values()
    assert table.factor("DSR").share == Fraction("0.8558")


def test_the_typical_weights_are_always_assumed():
    weights = rates.shipped_weights()
    assert (sum(weights.shares), weights.assumed_in(2023)) == (1, True)


def test_a_t_4_is_indexed_even_where_its_base_period_is_not_known():
    unlisted = auction(delivery_year="2040/41")
    for terms, base in ((rates.auction_terms("t-4-2030-31"), 2025), (terms_of(unlisted), 2035)):
        assert (terms.base_year, terms.base_assumed) == (base, True)
    assert terms_of(replace(unlisted, longest_term_years=1)).base_year is None
    assert not terms_of(replace(unlisted, base_period="2034/35")).base_assumed
    past = replace(AGREEMENT, terms=replace(terms, base_year=2018))
    assert indexed_price(past, 2023, rates.shipped_cpi()).assumed
