"""The options that name a command's input files, and the loading of those files."""

import json
import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TypeVar

from exitbid.cli import CHECK_FAILED, tables
from exitbid.files import auctions
from exitbid.files.bids import BID_TABLE, BadBids, BidFile, checked_bids
from exitbid.files.cmus import CMU_TABLE, CmuTable, SeveralAuctions, read_cmus
from exitbid.files.errors import Fault
from exitbid.files.numerals import parse_whole_number
from exitbid.files.other_auction import other_auction
from exitbid.files.shipped import playable_keys
from exitbid.market.assumptions import Market
from exitbid.rehearsal.sample_company import sample_cmus, sample_cmus_in
from exitbid_engine.gb.auction import Auction
from exitbid_engine.gb.bids import Bid
from exitbid_engine.gb.cmus import Cmu
from exitbid_engine.problems import Refusal

T = TypeVar("T")


def typed(parse: Callable[[str], T]) -> Callable[[str], T]:
    """An option's type, so that a refusal names the option."""

    def convert(text: str) -> T:
        try:
            return parse(text)
        except Refusal as refusal:
            raise ArgumentTypeError(str(refusal)) from None

    return convert


whole_number = typed(parse_whole_number)


def add_auction(parser: ArgumentParser, *, required: bool = True) -> None:
    """Load it with `load_auction`."""
    text = "a shipped auction's name, such as t-4-2027-28, or a TOML file"
    parser.add_argument("--auction", metavar="A", required=required, help=text)


def add_cmus(parser: ArgumentParser, *, required: bool = True) -> None:
    """Adds `--auction-name` too."""
    text = "a CMU table or NESO's register: CSV, TSV, xlsx or ods"
    parser.add_argument("--cmus", metavar="F", type=Path, required=required, help=text)
    tables.add_table(parser, "cmus", CMU_TABLE)
    add_auction_name(parser)


def add_auction_name(parser: ArgumentParser) -> None:
    text = "a part of the Auction Name, if the register holds several auctions"
    parser.add_argument("--auction-name", metavar="TEXT", help=text)


def add_bids(parser: ArgumentParser, *, required: bool = True) -> None:
    text = "a bid table: CSV, TSV, xlsx or ods"
    parser.add_argument("--bids", metavar="F", type=Path, required=required, help=text)
    tables.add_table(parser, "bids", BID_TABLE)


def add_json(parser: ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def load_auction(name_or_path: str, *, proposals: bool = False) -> Auction:
    """Tells standard error which figures are not final."""
    auction = auctions.load_auction(name_or_path, proposals=proposals)
    if auction.is_provisional:
        note = f"Its figures are not final. {auctions.provisional_text(auction)}"
        print(Fault(auction.name, note), file=sys.stderr)
    return auction


def invented_cmus(arguments: Namespace, auction: Auction) -> tuple[Cmu, ...]:
    """With an auction file, the invented company is always the same."""
    is_shipped = (arguments.auction or "").lower() in playable_keys()
    return sample_cmus_in(auction) if is_shipped else sample_cmus()


def market_of(arguments: Namespace, auction: Auction) -> Market:
    """No real auction has had the 2013 design, so there `history` is not the default."""
    return Market(arguments.market or (Market.TYPICAL if auction.proposal else Market.HISTORY))


def load_cmus(arguments: Namespace, auction: Auction) -> CmuTable:
    """Tells standard error if rows were left out, or if they entered another auction."""
    table = read_named_cmus(arguments)
    if other := other_auction(auction, table.auction_name):
        remedy = f" For that auction, use --auction {other.shipped.key}." if other.shipped else ""
        print_faults((), [Fault(table.file, other.message + remedy)])
    if table.left_out and table.sources["cmus"]["is_published"]:
        note = f"Rows left out: {len(table.left_out):,}. `exitbid cmus` lists them with reasons."
        print(Fault(table.file, note), file=sys.stderr)
    return table


def read_named_cmus(arguments: Namespace) -> CmuTable:
    try:
        with tables.table(arguments, "cmus") as source:
            return read_cmus(source, arguments.auction_name)
    except SeveralAuctions as several:
        file = several.faults[0].file
        raise SeveralAuctions(file, several.names, several.cause, "--auction-name") from None


def read_checked_bids(arguments: Namespace, auction: Auction, cmus: Iterable[Cmu]) -> BidFile:
    with tables.table(arguments, "bids") as source:
        return checked_bids(source, auction, cmus)


def load_bids(arguments: Namespace, auction: Auction, cmus: Iterable[Cmu]) -> dict[str, Bid]:
    """None named is no bids. Catch `BadBids`, and return `refuse_bids` of it."""
    if arguments.bids is None:
        return {}
    table = read_checked_bids(arguments, auction, cmus)
    print_faults((), table.warnings)
    return table.bids


def refuse_bids(arguments: Namespace, bad: BadBids) -> int:
    """Reports bids that failed their check, and gives the exit status."""
    print_faults(bad.faults, bad.table.warnings)
    if arguments.json:
        print_json(faults_json(bad.faults, bad.table.warnings), arguments)
    return CHECK_FAILED


def faults_json(errors: Iterable[Fault], warnings: Iterable[Fault]) -> dict[str, object]:
    def entry(fault: Fault) -> dict[str, object]:
        place = {"file": fault.file, "row": fault.row, "column": fault.column}
        code = fault.code or "bad-cell"
        return {"cmu_id": fault.cmu_id or "", "message": fault.message, "code": code, **place}

    return {"errors": list(map(entry, errors)), "warnings": list(map(entry, warnings))}


def print_faults(errors: Iterable[Fault], warnings: Iterable[Fault]) -> None:
    for prefix, faults in (("", errors), ("Warning: ", warnings)):
        for fault in faults:
            print(f"{prefix}{fault}", file=sys.stderr)


def print_json(document: dict[str, object], arguments: Namespace | None = None) -> None:
    """With a command's `arguments`, adds how its tables were read."""
    print(json.dumps(document | (tables.sources_json(arguments) if arguments else {}), indent=2))
