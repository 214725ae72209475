"""`exitbid penalties`: what failing to deliver costs."""

from argparse import ArgumentParser, Namespace
from dataclasses import replace
from pathlib import Path

from exitbid.cli import DONE
from exitbid.cli import agreement_inputs as shared
from exitbid.cli.inputs import print_json, typed
from exitbid.cli.tables import add_table, table
from exitbid.files.agreements import rates
from exitbid.files.agreements.cells import parse_pounds
from exitbid.files.agreements.columns import LAYOUT
from exitbid.files.agreements.periods import read_periods
from exitbid.files.agreements.system import SYSTEM_TABLE, read_events
from exitbid.files.errors import Fault, FileError
from exitbid.files.numerals import parse_decimal
from exitbid_engine.agreements.agreement import termination_fees
from exitbid_engine.agreements.design2013.parameters import LABEL
from exitbid_engine.agreements.months import Month
from exitbid_engine.agreements.payments import Basis, Schedule, payment_schedule
from exitbid_engine.agreements.penalties import Pot, four_hour_failure, penalty_rate
from exitbid_engine.agreements.statement import (
    IN_FORCE,
    MeteredUnit,
    Statement,
    in_force,
    under_design2013,
)
from exitbid_engine.agreements.working import Figure
from exitbid_engine.amounts import parse_capacity, quoted
from exitbid_engine.problems import Problem, Refusal


def configure(parser: ArgumentParser) -> None:
    shared.add_agreement(parser)
    add = parser.add_argument
    text = "half-hourly data; without it, shows the cost of one four-hour failure in each month"
    add("--periods", metavar="F", type=Path, help=text)
    text = "warnings and demand control; without it, every period given counts as warned stress"
    add("--system", metavar="F", type=Path, help=text)
    add_table(parser, "system", SYSTEM_TABLE)
    add_table(parser, "periods", LAYOUT)
    text = "one CMU's own MW, where the data has several; the others take --mw"
    add("--cmu-mw", metavar="ID=N", type=typed(_cmu_mw), action="append", default=[], help=text)
    text = "the market's penalties received and MWh over-delivered in the year"
    add("--pot", metavar="POUNDS:MWH", type=typed(_pot), help=text)
    text = "the rules in force (default), or the proposal of 2013, which needs --system"
    add("--rules", choices=("in-force", "2013"), default="in-force", help=text)
    parser.epilog = (
        "examples:\n"
        "  exitbid penalties --mw 10 --price 65 --delivery-year 2023/24\n"
        "  exitbid penalties --mw 10 --price 65 --delivery-year 2023/24 --periods periods.csv\n\n"
        "The periods' columns are date, period, obligation_mwh and output_mwh."
    )


def run(arguments: Namespace) -> int:
    is_design2013 = arguments.rules == "2013"
    if is_design2013 and not arguments.system:
        raise _usage("--rules 2013 needs --system, for the kind of control and the buy price.")
    if not arguments.periods and (arguments.system or arguments.pot or arguments.cmu_mw):
        raise _usage("--system, --pot and --cmu-mw need the unit's data. Add --periods.")
    basis = shared.load_basis(arguments)
    schedule = payment_schedule(shared.load_agreement(arguments), basis)
    fees = [] if is_design2013 else list(termination_fees(schedule.agreement))
    if arguments.periods:
        statement = _settled(arguments, schedule, basis)
        _show(arguments, statement, statement.total, fees)
    else:
        year = schedule.years[0]
        charges = [("", m.month, four_hour_failure(schedule, m.month)) for m in year.months]
        # Each month is an alternative to the others, so there is no total.
        _show(arguments, Statement(charges), None, [penalty_rate(year), *fees])
    return DONE


def _settled(arguments: Namespace, schedule: Schedule, basis: Basis) -> Statement:
    sizes = dict(arguments.cmu_mw)
    with table(arguments, "periods") as source:
        found = read_periods(source, max([arguments.mw, *sizes.values()]))
    if unknown := sizes.keys() - {data.cmu_id for data in found}:
        raise _usage(f"--cmu-mw names {quoted(min(unknown))}, which {arguments.periods} lacks.")
    units = []
    for data in found:
        size_kw = sizes.get(data.cmu_id, arguments.mw)
        agreement = replace(schedule.agreement, cmu_id=data.cmu_id, capacity_kw=size_kw)
        units.append(MeteredUnit(data, payment_schedule(agreement, basis), agreement))
    events = None
    if arguments.system:
        with table(arguments, "system") as source:
            events = read_events(source, rates.baseline_rule())
    try:
        if events and arguments.rules == "2013":
            return under_design2013(units, events, rates.design2013())
        return in_force(units, events, arguments.pot)
    except Refusal as refusal:
        raise FileError(_fault(arguments, problem) for problem in refusal.problems) from refusal


def _show(
    arguments: Namespace, statement: Statement, summed: Figure | None, more: list[Figure]
) -> None:
    steps, others = statement.stress + statement.delivery, statement.earned + more
    charges = statement.named_charges + ([summed] if summed else [])
    shared.export(arguments, [*steps, *charges, *others], "Penalties")
    if not arguments.json:
        print(LABEL if arguments.rules == "2013" else IN_FORCE)
        for figures in filter(None, (steps, charges, others)):
            print()
            shared.print_figures(figures, working=arguments.working)
        return
    document: dict[str, object] = {
        "rules": arguments.rules,
        "months": [_month_json(month, charge) for month, charge in statement.months.items()],
        "total": summed.plain if summed else None,
        "cmus": [{"cmu_id": c} | _month_json(month, f) for c, month, f in statement.charges if c],
        "figures": list(map(shared.labelled_json, (*steps, *others))),
    }
    print_json(document, arguments)


def _month_json(month: Month, charge: Figure) -> dict[str, object]:
    return {"month": month.iso, "charge": charge.plain} | shared.figure_json(charge)


def _fault(arguments: Namespace, problem: Problem) -> Fault:
    of_system = problem.code in ("missing-demand", "missing-price")
    remedies = {
        "outside-term": " Check --delivery-year and --years.",
        "missing-column": " Add it, or work it out with --system.",
        "bad-pot": " Check --pot.",
    }
    message = problem.message + remedies.get(problem.code, "")
    return Fault(str(arguments.system if of_system else arguments.periods), message)


def _cmu_mw(text: str) -> tuple[str, int]:
    cmu_id, equals, size = text.rpartition("=")
    if not equals:
        raise _usage("Write the CMU and its MW like UNIT1=12.5.")
    return cmu_id, parse_capacity(size)


def _pot(text: str) -> Pot:
    money, colon, energy = text.partition(":")
    if not colon:
        raise _usage("Write pounds and MWh like 250000:400.")
    return Pot(parse_pounds(money), parse_decimal(energy))


def _usage(message: str) -> Refusal:
    return Refusal(Problem("usage", message))
