"""The options that describe an agreement, and how its figures are printed."""

from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from exitbid.cli.inputs import add_json, typed, whole_number
from exitbid.cli.streams import print_table
from exitbid.cli.tables import add_table, table
from exitbid.files.agreements import rates
from exitbid.files.agreements.exports import write_figures
from exitbid.files.agreements.published import CPI_TABLE, WEIGHTS_TABLE, read_cpi, read_weights
from exitbid.files.errors import printable
from exitbid.files.numerals import parse_percent
from exitbid_engine.agreements.agreement import Agreement, Terms
from exitbid_engine.agreements.months import parse_year
from exitbid_engine.agreements.payments import Basis, Schedule, payment_schedule
from exitbid_engine.agreements.working import Figure
from exitbid_engine.amounts import parse_capacity, parse_price
from exitbid_engine.problems import Problem, Refusal


def add_agreement(parser: ArgumentParser) -> None:
    add, year = parser.add_argument, typed(parse_year)
    add("--mw", metavar="N", type=typed(parse_capacity), required=True, help="de-rated MW")
    add("--price", metavar="P", type=typed(parse_price), required=True, help="£ per kW per year")
    text = "the agreement's first, such as 2023/24"
    add("--delivery-year", metavar="YEAR", type=year, required=True, help=text)
    text = "the term (default: 1)"
    add("--years", metavar="N", type=whole_number, default=1, help=text)
    text = "monthly weighting factors (default: a typical year's, marked as assumed)"
    add("--weights", metavar="F", type=Path, help=text)
    text = "the base period, such as 2015/16; without one the price is not indexed"
    add("--base-year", metavar="YEAR", type=year, help=text)
    add("--cpi", metavar="F", type=Path, help="ONS's series D7BT (default: the shipped figures)")
    text = "per cent a year, assumed after the CPI series ends"
    add("--inflation", metavar="PERCENT", type=typed(parse_percent), help=text)
    text = "a past auction, such as t-4-2027-28, for its base period, caps and termination fees"
    add("--awarded-in", metavar="NAME", type=typed(rates.auction_terms), help=text)
    add("--working", action="store_true", help="show how each figure is worked out")
    text = "write every figure and its working as CSV, TSV or xlsx"
    add("--export", metavar="F", type=Path, help=text)
    add_table(parser, "cpi", CPI_TABLE)
    add_table(parser, "weights", WEIGHTS_TABLE)
    add_json(parser)


def load_schedule(arguments: Namespace) -> Schedule:
    return payment_schedule(load_agreement(arguments), load_basis(arguments))


def load_agreement(arguments: Namespace) -> Agreement:
    terms = arguments.awarded_in or Terms()
    if arguments.base_year is not None:
        terms = replace(terms, base_year=arguments.base_year, base_assumed=False)
    if terms.base_year is None and (arguments.cpi or arguments.inflation is not None):
        message = "--cpi and --inflation index a price from its base period. Add --base-year."
        raise Refusal(Problem("no-base-year", message))
    first = arguments.delivery_year
    return Agreement("", arguments.mw, arguments.price, first, arguments.years, terms)


def load_basis(arguments: Namespace) -> Basis:
    weights, cpi = rates.shipped_weights(), rates.shipped_cpi()
    if arguments.weights:
        with table(arguments, "weights") as source:
            weights = read_weights(source, arguments.delivery_year)
    if arguments.cpi:
        with table(arguments, "cpi") as source:
            cpi = read_cpi(source)
    return Basis(weights, cpi, arguments.inflation)


def export(arguments: Namespace, figures: Sequence[Figure], title: str) -> None:
    if arguments.export:
        write_figures(arguments.export, figures, title)


def figure_json(figure: Figure) -> dict[str, object]:
    return {"assumed": figure.assumed, "working": list(map(str, figure.working))}


def labelled_json(figure: Figure) -> dict[str, object]:
    value = {"label": figure.label, "value": figure.plain, "unit": figure.unit.symbol}
    return value | figure_json(figure)


def print_figures(figures: Sequence[Figure], *, working: bool) -> None:
    rows = [(each.label, each.text, "assumed" if each.assumed else "") for each in figures]
    if not working:
        if rows:
            print_table(rows[0], rows[1:], "<><")
        return
    for figure, (label, text, mark) in zip(figures, rows, strict=True):
        print(printable(f"{label}: {text}{f' ({mark})' if mark else ''}"))
        for line in figure.working:
            print(f"    {printable(str(line))}")
