"""`exitbid payments`: what an agreement pays, month by month."""

from argparse import ArgumentParser, Namespace

from exitbid.cli import DONE
from exitbid.cli import agreement_inputs as shared
from exitbid.cli.inputs import print_json
from exitbid.common.text import counted
from exitbid_engine.agreements.months import year_text
from exitbid_engine.agreements.payments import Schedule
from exitbid_engine.amounts import megawatts, pounds


def configure(parser: ArgumentParser) -> None:
    shared.add_agreement(parser)
    parser.epilog = (
        "examples:\n"
        "  exitbid payments --mw 10 --price 65 --delivery-year 2023/24 --weights weights.csv\n"
        "  exitbid payments --mw 10 --price 65 --delivery-year 2027/28 --years 15 \\\n"
        "      --base-year 2022/23 --inflation 2 --export schedule.xlsx"
    )


def run(arguments: Namespace) -> int:
    schedule = shared.load_schedule(arguments)
    shared.export(arguments, schedule.figures, "Payments")
    if arguments.json:
        print_json(_json(schedule), arguments)
        return DONE
    agreement = schedule.agreement
    size = f"{megawatts(agreement.capacity_kw)} at {pounds(agreement.price_pence)} per kW per year"
    print(f"{size}, for {counted(agreement.years, 'year')}")
    for year in schedule.years:
        print()
        shared.print_figures(year.figures, working=arguments.working)
    if agreement.years > 1:
        print()
        shared.print_figures([schedule.total], working=arguments.working)
    if any(figure.assumed for figure in schedule.figures):
        print("\nAn assumed figure rests on something unpublished. --working says what.")
    return DONE


def _json(schedule: Schedule) -> dict[str, object]:
    first = schedule.years[0]
    return {
        "price": first.price.plain,
        "annual": first.annual.plain,
        "total": schedule.total.plain,
        "assumed": any(figure.assumed for figure in schedule.figures),
        "months": [
            {"month": each.month.iso, "payment": each.payment.plain}
            | shared.figure_json(each.payment)
            for each in schedule.months
        ],
        "years": [
            {"year": year_text(year.year), "price": year.price.plain, "annual": year.annual.plain}
            | shared.figure_json(year.price)
            for year in schedule.years
        ],
    }
