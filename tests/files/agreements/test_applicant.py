from dataclasses import replace

import pytest

from exitbid.files.agreements import rates
from tests.files.agreements.test_book import BOOK


@pytest.mark.parametrize(
    ("source", "is_assumed"),
    [
        ("factors.csv, 2027-28 (T-4) Four Year Ahead Capacity Auction", False),
        ("factors.csv, 2029-30 (T-4) Four Year Ahead Capacity Auction", True),
        ("factors.csv, 2027-28 (T-1) One Year Ahead Capacity Auction", True),
        ("factors.csv", False),
    ],
)
def test_factors_that_were_published_for_another_auction_are_marked_assumed(source, is_assumed):
    table = replace(rates.shipped_derating(), source=source)
    applicant = replace(BOOK.applicants[0], auction="t-4-2027-28", table=table)
    assert applicant.entry().capacity.assumed is is_assumed
