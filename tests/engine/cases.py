"""The worked auctions of `fixtures/gb-clearing.json`, as the engine takes them."""

import json

from exitbid_engine.amounts import parse_capacity, parse_price
from exitbid_engine.gb.auction import Amendments, Auction
from exitbid_engine.gb.bids import Bid, PriceField
from exitbid_engine.gb.cmus import Cmu, Kind, PreRefurbStatus
from tests.builders import FIXTURES

CASES = json.loads((FIXTURES / "gb-clearing.json").read_text("utf-8"))

_PRICES = ("price_cap", "net_cone", "price_taker_threshold", "decrement")
_VOLUMES = ("target_mw", "volume_at_cap_mw", "volume_at_zero_mw", "excess_rounding_mw")


def case_inputs(case):
    given = case["auction"]
    auction = Auction(
        given["name"],
        *(parse_price(str(given[key])) for key in _PRICES),
        *(parse_capacity(str(given[key])) for key in _VOLUMES),
        net_welfare=given.get("net_welfare", True),
        amendments=Amendments(given.get("amendments", "by-price")),
    )
    bids = {
        row["cmu_id"]: Bid(*(_blank_or(parse_price, row[field]) for field in PriceField))
        for row in case["bids"]
    }
    return auction, [_cmu(row) for row in case["cmus"]], bids


def _cmu(row):
    return Cmu(
        row["cmu_id"],
        parse_capacity(row["capacity_mw"]),
        Kind(row["kind"]),
        row["price_maker"] == "yes",
        row["years"],
        _blank_or(parse_capacity, row["pre_refurb_mw"]),
        _blank_or(PreRefurbStatus, row["pre_refurb_status"]),
        lottery=row["lottery"],
    )


def _blank_or(parse, text):
    return parse(text) if text else None
