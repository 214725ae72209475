"""The public Python surface: read, check and clear a GB auction. All other names may change."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from os import fspath
from pathlib import Path

from exitbid.files import auctions, bids, cmus
from exitbid.files.bids import BidFile
from exitbid.files.cmu_table import CmuTable
from exitbid.files.errors import FileError
from exitbid.files.sources import named_source
from exitbid_engine.gb import checks
from exitbid_engine.gb.auction import Auction
from exitbid_engine.gb.bids import NO_BID, Bid
from exitbid_engine.gb.clearing import clear
from exitbid_engine.gb.cmus import Cmu
from exitbid_engine.problems import Problem, Refusal

__all__ = [
    "Bid",
    "FileError",
    "Refusal",
    "check_bid",
    "checked_bids",
    "clear",
    "load_auction",
    "read_cmus",
]


def load_auction(name_or_path: str | Path, *, proposals: bool = False) -> Auction:
    """A shipped auction by its name, or else an auction file. A 2013 proposal needs `proposals`."""
    return auctions.load_auction(fspath(name_or_path), proposals=proposals)


def read_cmus(
    path: str | Path,
    auction_name: str | None = None,
    *,
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
) -> CmuTable:
    """A table of CMUs, or a register. `auction_name` chooses among a register's auctions.

    `columns` gives fields their headings. The result's `sources` says how the file was read.
    """
    with named_source(Path(path), cmus.CMU_TABLE, sheet, columns or {}) as source:
        return cmus.read_cmus(source, auction_name)


def checked_bids(
    path: str | Path,
    auction: Auction,
    cmus: Iterable[Cmu],
    data: bytes | None = None,
    *,
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
) -> BidFile:
    """A table of bids that may all be placed in round 1. `data` stands for the file's content.

    `sheet`, `columns` and the result's `sources` are as for `read_cmus`.
    """
    with named_source(Path(path), bids.BID_TABLE, sheet, columns or {}, data) as source:
        table = bids.checked_bids(source, auction, cmus)
    # A program has no standard error on which to be told of a doubt.
    doubts = source.reading.warnings() if source.reading else []
    told = replace(table, warnings=(*table.warnings, *doubts))
    return told.read_from("bids", source.reading) if source.reading else table


def check_bid(
    auction: Auction, cmu: Cmu, bid: Bid, round_number: int = 1, standing: Bid = NO_BID
) -> checks.CheckResult:
    """Checks a bid that would replace `standing`. Raises `Refusal` if there is no such round."""
    if round_number not in range(1, auction.round_count + 1):
        message = f"There is no round {round_number!r}. The rounds are 1 to {auction.round_count}."
        raise Refusal(Problem("no-such-round", message))
    return checks.check_bid(auction, cmu, bid, round_number, standing)
