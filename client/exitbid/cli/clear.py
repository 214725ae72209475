"""`exitbid clear`: clears an auction from everybody's bids."""

from argparse import ArgumentParser, Namespace

from exitbid.cli import DONE, inputs
from exitbid.cli.design2013 import label_json, load_field
from exitbid.cli.report import print_result, result_json
from exitbid.files.bids import BadBids
from exitbid_engine.gb.dispatch import clear_whole


def configure(parser: ArgumentParser) -> None:
    inputs.add_auction(parser)
    inputs.add_cmus(parser)
    inputs.add_bids(parser)
    text = "draws the lottery numbers that the CMU table leaves blank (default: 0)"
    parser.add_argument("--seed", metavar="N", type=inputs.whole_number, default=0, help=text)
    inputs.add_json(parser)
    parser.epilog = (
        "example:\n  exitbid clear --auction t-4-2027-28 --cmus cmus.csv --bids bids.csv"
    )


def run(arguments: Namespace) -> int:
    auction, cmus = load_field(arguments)
    try:
        bids = inputs.load_bids(arguments, auction, cmus)
    except BadBids as bad:
        return inputs.refuse_bids(arguments, bad)
    result = clear_whole(auction, cmus, bids, str(arguments.seed))
    if arguments.json:
        inputs.print_json(result_json(result) | label_json(auction), arguments)
    else:
        print_result(auction, result)
    return DONE
