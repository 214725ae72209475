"""`exitbid cmus`: shows what is read from a CMU table or NESO's register."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from exitbid.cli import DONE, inputs, tables
from exitbid.cli.streams import print_table
from exitbid.common.text import counted
from exitbid.files.cmus import CMU_TABLE, CmuTable
from exitbid_engine.amounts import megawatts, mw_text
from exitbid_engine.gb.cmus import Cmu


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("cmus", metavar="F", type=Path, help="a CSV, TSV, xlsx or ods file")
    tables.add_table(parser, "cmus", CMU_TABLE)
    inputs.add_auction_name(parser)
    inputs.add_json(parser)
    parser.epilog = 'example:\n  exitbid cmus register.csv --auction-name "2028-29 (T-4)"'


def run(arguments: Namespace) -> int:
    table = inputs.read_named_cmus(arguments)
    if arguments.json:
        inputs.print_json(_table_json(table), arguments)
    else:
        _print(table)
    return DONE


def _table_json(table: CmuTable) -> dict[str, object]:
    return {
        "auction_name": table.auction_name,
        "count": len(table.cmus),
        "capacity_mw": mw_text(table.capacity_kw),
        "cmus": [_cmu_json(table, cmu) for cmu in table.cmus],
        "left_out": [
            {"cmu_id": left.cmu_id, "row": left.row, "reason": left.reason}
            for left in table.left_out
        ],
    }


def _cmu_json(table: CmuTable, cmu: Cmu) -> dict[str, object]:
    return {
        "cmu_id": cmu.cmu_id,
        "company": cmu.company,
        "parent_company": cmu.parent_company,
        "name": cmu.name,
        "technology": cmu.technology,
        "kind": cmu.kind,
        "capacity_mw": mw_text(cmu.capacity_kw),
        "price_maker": cmu.price_maker,
        "years": cmu.years,
        "pre_refurb_mw": None if cmu.pre_refurb_kw is None else mw_text(cmu.pre_refurb_kw),
        "pre_refurb_status": cmu.pre_refurb_status,
        "lottery": cmu.lottery,
        "kind_assumed": cmu.cmu_id in table.kind_assumed,
        "status_assumed": cmu.cmu_id in table.status_assumed,
    }


def _print(table: CmuTable) -> None:
    rows = (
        [
            cmu.cmu_id,
            cmu.kind + "*" * (cmu.cmu_id in table.kind_assumed),
            megawatts(cmu.capacity_kw, unit=False),
            ("Price Taker" if cmu.exits_as_price_taker else "Price Maker")
            + "*" * (cmu.cmu_id in table.status_assumed),
            str(cmu.years),
            cmu.company,
        ]
        for cmu in table.cmus
    )
    print_table(["CMU", "Kind", "MW", "Exits as", "Years", "Company"], rows, "<<><><")
    if table.kind_assumed or table.status_assumed:
        why = "no column that was read says" if table.passed_over else "the file does not say"
        print(f"* Assumed: {why}.")
    if table.left_out:
        print("\nLeft out")
        left_out = ([str(left.row), left.cmu_id, left.reason] for left in table.left_out)
        print_table(["Row", "CMU", "Reason"], left_out, "><<")
    auction = f"{table.auction_name}: " if table.auction_name else ""
    print(
        f"\n{auction}{counted(len(table.cmus), 'CMU')}, {megawatts(table.capacity_kw)}. "
        f"{counted(len(table.left_out), 'row')} left out."
    )
