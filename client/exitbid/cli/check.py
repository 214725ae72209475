"""`exitbid check`: checks a table of bids as in round 1."""

from argparse import ArgumentParser, Namespace

from exitbid.cli import CHECK_FAILED, DONE, inputs
from exitbid.cli.design2013 import label_json, load_field
from exitbid.cli.streams import print_table
from exitbid.common.text import counted
from exitbid.files.bids import BadBids, BidFile
from exitbid.files.errors import Fault, printable
from exitbid_engine.amounts import price_text
from exitbid_engine.gb.bids import NO_BID, PRICE_FIELDS, TERM, Bid, PriceField


def configure(parser: ArgumentParser) -> None:
    inputs.add_auction(parser)
    inputs.add_cmus(parser)
    inputs.add_bids(parser)
    inputs.add_json(parser)
    parser.epilog = (
        "The exit status is 0 if every bid passes, 1 if one fails, 2 if a file cannot be used.\n\n"
        "example:\n  exitbid check --auction t-4-2027-28 --cmus cmus.csv --bids bids.xlsx"
    )


def run(arguments: Namespace) -> int:
    auction, cmus = load_field(arguments)
    errors: tuple[Fault, ...] = ()
    try:
        table = inputs.read_checked_bids(arguments, auction, cmus)
    except BadBids as bad:
        table, errors = bad.table, bad.faults
    no_exit = [cmu.cmu_id for cmu in cmus if not table.bids.get(cmu.cmu_id, NO_BID).exit_pence]
    if arguments.json:
        bids = [
            {"cmu_id": cmu_id, **_prices(bid), **_term(bid)} for cmu_id, bid in table.bids.items()
        ]
        faults = inputs.faults_json(errors, table.warnings)
        document = {"bids": bids, **faults, "no_exit_bid": no_exit}
        inputs.print_json(document | label_json(auction), arguments)
    else:
        if auction.proposal or auction.is_provisional:
            print(f"{printable(auction.title)}\n")
        _print(table, errors, no_exit)
    inputs.print_faults(errors, table.warnings)
    return CHECK_FAILED if errors else DONE


def _prices(bid: Bid) -> dict[str, str | None]:
    prices = {field.value: bid.price(field) for field in PriceField}
    return {name: None if pence is None else price_text(pence) for name, pence in prices.items()}


def _term(bid: Bid) -> dict[str, int]:
    return {} if bid.years is None else {TERM: bid.years}


def _print(table: BidFile, errors: tuple[Fault, ...], no_exit: list[str]) -> None:
    placed = {cmu_id: bid for cmu_id, bid in table.bids.items() if bid != NO_BID}
    if placed:
        rows = (
            [cmu_id, *(price or "" for price in _prices(bid).values()), str(bid.years or "")]
            for cmu_id, bid in placed.items()
        )
        term = "Chosen term" if any(bid.years for bid in placed.values()) else ""
        headings = [*(PRICE_FIELDS[field].check_heading for field in PriceField), term]
        print_table(["CMU", *headings], rows, "<" + ">" * len(headings))
        print()
    if no_exit:
        print(f"With no valid Exit Bid, and so bound at any price: {', '.join(no_exit)}\n")
    warning_count = len(table.warnings) + len(table.sources["bids"]["warnings"])
    print(
        f"{counted(len(placed), 'bid')} passed. {counted(len(errors), 'error')}, "
        f"{counted(warning_count, 'warning')}.",
        flush=True,
    )
