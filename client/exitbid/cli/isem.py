"""`exitbid isem clear`: clears an Irish sealed-bid auction from everybody's offers."""

import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace, RawDescriptionHelpFormatter
from pathlib import Path

from exitbid.cli import CHECK_FAILED, DONE, inputs, tables
from exitbid.cli.streams import print_table
from exitbid.common.text import counted
from exitbid.files.errors import Fault, FileError
from exitbid.files.isem.auctions import load_auction, shipped_names
from exitbid.files.isem.examples import EXAMPLES, example_tables
from exitbid.files.isem.offers import OFFER_TABLE, read_offers
from exitbid.files.isem.units import UNIT_TABLE, read_units
from exitbid_engine.amounts import megawatts, mw_text, price_text
from exitbid_engine.isem.auction import IsemAuction
from exitbid_engine.isem.clearing import TIME_LIMIT_S, clear
from exitbid_engine.isem.money import money
from exitbid_engine.isem.results import IsemAward, IsemResult, Optimality, Proof

_EXAMPLES = """\
examples:
  exitbid isem clear --auction isem-example
  exitbid isem clear --auction auction.toml --cmus units.csv --offers offers.csv --json"""


def configure(parser: ArgumentParser) -> None:
    parser.epilog = _EXAMPLES
    actions = parser.add_subparsers(dest="action", required=True)
    clearing = actions.add_parser(
        "clear",
        help="clear an auction from everybody's offers",
        description="Clear an auction from everybody's offers.",
        epilog=_EXAMPLES,
        formatter_class=RawDescriptionHelpFormatter,
    )
    text = f"a TOML file, or one of {', '.join(shipped_names())}"
    clearing.add_argument("--auction", metavar="A", required=True, help=text)
    for option, what in (("--cmus", "units"), ("--offers", "offers")):
        text = f"a table of {what}: CSV, TSV or xlsx. A shipped example has its own"
        clearing.add_argument(option, metavar="F", type=Path, help=text)
    text = "draws the lottery numbers that the table of units leaves blank (default: 0)"
    clearing.add_argument("--seed", metavar="N", type=inputs.whole_number, default=0, help=text)
    text = f"how long the solver may take (default: {TIME_LIMIT_S:g})"
    clearing.add_argument(
        "--time-limit", metavar="SECONDS", type=_seconds, default=TIME_LIMIT_S, help=text
    )
    tables.add_table(clearing, "cmus", UNIT_TABLE)
    tables.add_table(clearing, "offers", OFFER_TABLE)
    inputs.add_json(clearing)


def run(arguments: Namespace) -> int:
    auction = load_auction(arguments.auction)
    units_path, offers_path = _tables(arguments)
    with tables.table(arguments, "cmus", units_path) as source:
        units = read_units(source, auction)
    with tables.table(arguments, "offers", offers_path) as source:
        table = read_offers(source, auction, units)
    inputs.print_faults(table.errors, table.warnings)
    if table.errors:
        if arguments.json:
            inputs.print_json(inputs.faults_json(table.errors, table.warnings), arguments)
        return CHECK_FAILED
    result = clear(auction, units, table.offers, str(arguments.seed), arguments.time_limit)
    if result.optimality.proof is Proof.UNFINISHED:
        print(f"Warning: {_gap(result.optimality)} Raise --time-limit.", file=sys.stderr)
    if arguments.json:
        inputs.print_json(result_json(result), arguments)
    else:
        print_result(auction, result)
    return DONE


def result_json(result: IsemResult) -> dict[str, object]:
    optimality = result.optimality
    return {
        "price": price_text(result.price_cents),
        "capacity_mw": mw_text(result.cleared_kw),
        "welfare": price_text(result.welfare_cents),
        "proof": optimality.proof.value,
        "gap": price_text(optimality.gap_cents),
        "gap_exempt_mw": mw_text(optimality.gap_exempt_kw),
        "awards": [_award_json(award) for award in result.cleared],
        "not_cleared": [_step_json(award) for award in result.awards if not award.cleared_kw],
        "shortfalls": [
            {"area": area.name, "mw": mw_text(area.shortfall_kw)} for area in result.shortfalls
        ],
    }


def print_result(auction: IsemAuction, result: IsemResult) -> None:
    print(f"{auction.name}\n")
    header = ["Unit", "Step", "Capacity", "MW", "Offered at", "Cleared MW", "Paid", "Years", "Why"]
    print_table(header, map(_award_row, result.awards), "<><>>>>><")
    if result.areas:
        print()
        rows = (
            [area.name, *map(megawatts, (area.minimum_kw, area.cleared_kw, area.shortfall_kw))]
            for area in result.areas
        )
        print_table(["Area", "Minimum", "Cleared", "Shortfall"], rows, "<>>>")
    print(
        f"\nThe Auction Clearing Price is {money(result.price_cents)} per MW per year. "
        f"{megawatts(result.cleared_kw)} cleared, in {counted(len(result.cleared), 'step')}."
    )
    unfinished = result.optimality.proof is Proof.UNFINISHED
    print(_gap(result.optimality) if unfinished else "This is a proven optimum.")


def _seconds(text: str) -> float:
    try:
        if (seconds := float(text)) >= 0:
            return seconds
    except ValueError:
        pass
    raise ArgumentTypeError("write a number of seconds, such as 60")


def _tables(arguments: Namespace) -> tuple[Path, Path]:
    if arguments.cmus and arguments.offers:
        return arguments.cmus, arguments.offers
    if arguments.auction.lower() in EXAMPLES and not arguments.cmus:
        units_path, offers_path = example_tables(arguments.auction.lower())
        return units_path, arguments.offers or offers_path
    raise FileError(Fault(arguments.auction, "Name its units with --cmus, and --offers too."))


def _gap(optimality: Optimality) -> str:
    exempt = megawatts(optimality.gap_exempt_kw)
    return (
        "Time ran out before this was proved the best answer. Net Social Welfare may be up to "
        f"{money(optimality.gap_cents)} a year short"
    ) + (f", and up to {exempt} less exempt capacity may do." if optimality.gap_exempt_kw else ".")


def _step_json(award: IsemAward) -> dict[str, object]:
    return {
        "cmu_id": award.cmu_id,
        "capacity": award.step.capacity.value,
        "step": award.number,
        "years": award.step.years,
        "offered_mw": mw_text(award.step.size_kw),
        "offered_price": price_text(award.offered_cents),
        "reason": award.reason.value,
    }


def _award_json(award: IsemAward) -> dict[str, object]:
    return _step_json(award) | {
        "mw": mw_text(award.cleared_kw),
        "price": price_text(award.paid_cents),
        "currency": award.currency.value,
        "price_in_currency": price_text(award.paid_hundredths),
        "area": award.area,
    }


def _award_row(award: IsemAward) -> list[str]:
    return [
        award.cmu_id,
        str(award.number or "deemed"),
        award.step.capacity.value,
        megawatts(award.step.size_kw, unit=False),
        money(award.step.price_hundredths, award.currency),
        megawatts(award.cleared_kw, unit=False),
        money(award.paid_hundredths, award.currency) if award.cleared_kw else "",
        str(award.step.years),
        award.why,
    ]
