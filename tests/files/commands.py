"""Runs the command that reads each kind of table, and gives its result in a few words."""

import json
from pathlib import Path
from typing import NamedTuple

from exitbid.cli import main

AS_MADE = Path(__file__).parent / "as_made"
BIDS = "OAK-1 18.50; OAK-2 31.25 40.00"
CMUS = "OAK-1 400.000 existing maker 1; OAK-2 20.500 new-build maker 15"
CHARGE = "5416.67"
OFFERS = "A 60.000 20.00 1; G 7.000 75.00 10"

_AGREEMENT = ["--mw", "10", "--price", "65", "--delivery-year", "2023/24"]
_IRISH = ["isem", "clear", "--auction", "isem-example-no-areas"]
_COMMANDS = {
    "bids": ["check", "--auction", "t-4-2027-28", "--cmus", AS_MADE / "cmus.csv", "--bids"],
    "cmus": ["cmus"],
    "metering": ["penalties", *_AGREEMENT, "--system", AS_MADE / "system.csv", "--periods"],
    "offers": [*_IRISH, "--cmus", AS_MADE / "isem-units.csv", "--offers"],
    "cpi": ["payments", *_AGREEMENT, "--base-year", "2015/16", "--cpi"],
    "weights": ["payments", *_AGREEMENT, "--weights"],
}


class Outcome(NamedTuple):
    status: int
    result: str
    told: str
    sources: dict


def run(capsys, kind, path, *more):
    status = main([*map(str, _COMMANDS[kind]), str(path), "--json", *more])
    printed = capsys.readouterr()
    report = json.loads(printed.out or "{}")
    result = "" if status else "; ".join(" ".join(map(str, row)) for row in _rows(kind, report))
    return Outcome(status, result, printed.err.replace(str(path), "F"), report.get("sources", {}))


def _rows(kind, report):
    if kind == "bids":
        rows = [list(filter(None, bid.values())) for bid in report["bids"]]
        return [row for row in rows if row[1:]]
    if kind == "cmus":
        roles = {True: "maker", False: "taker"}
        return [
            [
                cmu["cmu_id"],
                cmu["capacity_mw"],
                cmu["kind"],
                roles[cmu["price_maker"]],
                cmu["years"],
            ]
            for cmu in report["cmus"]
        ]
    if kind == "offers":
        steps = report["awards"] + report["not_cleared"]
        return [[s["cmu_id"], s["offered_mw"], s["offered_price"], s["years"]] for s in steps]
    return [[report["total"] if kind == "metering" else report["months"][0]["payment"]]]
