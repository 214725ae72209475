"""What the 2013 design adds to a command's input and to its report."""

from argparse import Namespace
from collections.abc import Iterator

from exitbid.cli import inputs
from exitbid.files.design2013 import require_zoned
from exitbid_engine.amounts import megawatts, mw_text, pounds, price_text
from exitbid_engine.gb.auction import Auction
from exitbid_engine.gb.cmus import Cmu
from exitbid_engine.gb.design2013_options import LABEL
from exitbid_engine.gb.design2013_stages import ZoneOutcome
from exitbid_engine.gb.results import Award, Result

ZONE_HEADER = ("Round", "Zone", "From", "To", "Remaining MW", "Limit MW", "")


def load_field(arguments: Namespace) -> tuple[Auction, tuple[Cmu, ...]]:
    """The auction, which may follow the 2013 design, and its CMUs."""
    auction = inputs.load_auction(arguments.auction, proposals=True)
    table = inputs.load_cmus(arguments, auction)
    require_zoned(auction, table.cmus, table.file)
    return auction, table.cmus


def label_json(auction: Auction) -> dict[str, object]:
    """Says so if the rules are not those in force, or if a figure is not final."""
    labels = {
        "rules": LABEL if auction.proposal else "",
        "provisional": auction.provisional,
        "assumed": auction.assumed,
    }
    return {key: value for key, value in labels.items() if value}


def design2013_json(result: Result) -> dict[str, object]:
    """Nothing, for a result that the rules in force could give."""
    added = {
        "postponed": result.postponed,
        "zone_rounds": [_zone_round_json(outcome) for outcome in result.zone_rounds],
    }
    return {key: value for key, value in added.items() if value}


def zone_price_json(award: Award) -> dict[str, str]:
    pence = award.zone_price_pence
    return {} if pence is None else {"zone_price": price_text(pence)}


def zone_rows(result: Result) -> Iterator[list[str]]:
    for each in result.zone_rounds:
        yield [
            str(each.round.number),
            each.zone,
            pounds(each.round.cap_pence),
            pounds(each.round.floor_pence),
            megawatts(each.remaining_kw, unit=False),
            megawatts(each.limit_kw, unit=False),
            f"clears at {pounds(each.clearing.price_pence)}" if each.clearing else "",
        ]


def _zone_round_json(outcome: ZoneOutcome) -> dict[str, object]:
    clearing = outcome.clearing
    return {
        "round": outcome.round.number,
        "zone": outcome.zone,
        "cap": price_text(outcome.round.cap_pence),
        "floor": price_text(outcome.round.floor_pence),
        "remaining_mw": mw_text(outcome.remaining_kw),
        "limit_mw": mw_text(outcome.limit_kw),
        "price": price_text(clearing.price_pence) if clearing else None,
        "capacity_mw": mw_text(clearing.capacity_kw) if clearing else None,
    }
