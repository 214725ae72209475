"""Every price that a GB bid can hold is shown wherever a bidder checks or keeps a bid.

The prices are found from `Bid` itself, so a new one is tested here without being listed.
"""

from contextlib import closing
from dataclasses import fields

import pytest

from exitbid.bidding.bid_table import Edit
from exitbid.bidding.local_state import LocalState
from exitbid.bidding.position import Position
from exitbid.bidding.review import review_of
from exitbid.contingency.call_script import to_telephone
from exitbid.files.bids import read_bids
from exitbid.files.exports import write_table
from exitbid.formats.registry import presenter_of
from exitbid.printing.receipts import receipt_bids
from exitbid_engine.amounts import price_text
from exitbid_engine.gb.bids import PRICE_FIELDS, Bid, PriceField
from exitbid_host.auction_setup import GroupSetup
from exitbid_host.service import Host
from tests.builders import refurbishing, taker
from tests.servers import HandClock, InProcess, small_setup

ATTRIBUTES = [each.name for each in fields(Bid) if each.name.endswith("_pence")]
PENCE = {name: 2137 + 1000 * index for index, name in enumerate(ATTRIBUTES)}
BID = Bid(**PENCE)


@pytest.fixture(scope="module")
def bidder(tmp_path_factory):
    """A position with the bid drafted, its review, and a position with the bid confirmed."""
    time = HandClock()
    setup = small_setup(
        cmus=(refurbishing("A"), taker("BASE", 50_000)),
        groups=(GroupSetup("Alpha", ("A",), ("A1", "A2")),),
        simulated_bids={},
    )
    with closing(Host.create(tmp_path_factory.mktemp("host"), setup, time)) as host:
        auction = InProcess(host, time)
        auction.open_round_1()
        gateway, presenter = auction.gateway("A1"), presenter_of(setup.auction)
        drafted = Position(gateway.watch(None).view, LocalState(), presenter)
        drafted.edit([Edit("A", field, text) for field, text in presenter.texts(BID).items()])
        gateway.submit(review_of(drafted, time()).submission({}))
        return drafted, time(), Position(gateway.watch(None).view, LocalState(), presenter)


def review(drafted, now_ms, _):
    (line,) = review_of(drafted, now_ms).lines
    return drafted.presenter.lines(line.cmu, line.bid)


def review_sentences(drafted, now_ms, _):
    return review_of(drafted, now_ms).lines[0].meaning


def read_back(drafted, *_):
    return [phrase.figures for phrase in to_telephone(drafted).lines[0].phrases]


def history(*bidder):
    return under_headings(bidder[-1].presenter.history_report(bidder[-1].view))


def export(*bidder):
    return under_headings(bidder[-1].presenter.bids_report(bidder[-1]))


def receipt(*bidder):
    return under_headings(receipt_bids(bidder[-1].view, bidder[-1].view.receipts[0]))


def verified_receipt(*bidder):
    changes = bidder[-1].view.receipts[0].submission.changes
    return under_headings(bidder[-1].presenter.receipt_table(changes))


def under_headings(table):
    (row,) = table.rows
    return [f"{heading}: {cell}" for heading, cell in zip(table.header, row, strict=True)]


def left_out(texts):
    return [name for name, pence in PENCE.items() if price_text(pence) not in " ".join(texts)]


PLACES = [review, review_sentences, read_back, history, export, receipt, verified_receipt]


def test_the_table_names_every_price_of_a_bid_in_order():
    assert list(PRICE_FIELDS) == list(PriceField)
    assert [names.attribute for names in PRICE_FIELDS.values()] == ATTRIBUTES


@pytest.mark.parametrize("place", PLACES)
def test_every_price_is_shown(bidder, place):
    assert left_out(place(*bidder)) == []


@pytest.mark.parametrize("place", PLACES)
@pytest.mark.parametrize("dropped", PriceField)
def test_a_price_that_is_left_out_is_a_failure(bidder, place, dropped, monkeypatch):
    price = Bid.price
    monkeypatch.setattr(Bid, "price", lambda bid, f: None if f is dropped else price(bid, f))
    assert left_out(place(*bidder)) == [PRICE_FIELDS[dropped].attribute]


def test_an_export_reads_back_as_the_whole_bid(bidder, tmp_path):
    confirmed = bidder[-1]
    report = confirmed.presenter.bids_report(confirmed)
    write_table(tmp_path / "bids.csv", report.header, report.rows, report.title)
    assert read_bids(tmp_path / "bids.csv", confirmed.cmus).bids == {"A": BID}
