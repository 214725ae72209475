"""Reads what happened on the whole system: warnings, demand control, demand and prices."""

from pathlib import Path

from exitbid.common.london import LONDON
from exitbid.files.agreements.cells import decimal, parse_day, parsed
from exitbid.files.agreements.columns import WHEN, WHEN_WORDS, parse_period
from exitbid.files.errors import Fault, FileError
from exitbid.files.headers import Layout
from exitbid.files.numerals import parse_whole_number
from exitbid.files.rows import TableRow
from exitbid.files.sources import Source
from exitbid.files.spelling import FLAGS
from exitbid.files.tables import read_table
from exitbid_engine.agreements.baseline import BaselineRule
from exitbid_engine.agreements.periods import PERIOD_MINUTES, Period
from exitbid_engine.agreements.statement import Events
from exitbid_engine.agreements.stress import (
    Control,
    Signal,
    SystemPeriod,
    classify,
    system_problems,
)

_NUMBERS = (
    "disconnected_mwh",
    "turned_down_mwh",
    "demand_mw",
    "non_cm_mw",
    "obligations_mw",
    "buy_price",
)
_OTHERS = ("control", "control_from", "control_to", "network_fault", "warning", "warning_minute")
SYSTEM_TABLE = Layout(
    "the system's half-hourly data",
    {**WHEN, **dict.fromkeys((*_OTHERS, *_NUMBERS), ())},
    required=(("date",), ("period",), ("control",), ("warning",)),
    numeric=_NUMBERS,
    unit="£/MWh|MWh|MW|£",
    key="date",
    means=WHEN_WORDS,
)
_NOTHING = dict.fromkeys(("none", "no", ""))
_CONTROLS = {"voltagereduction": Control.VOLTAGE, **{c.value: c for c in Control}, **_NOTHING}
_SIGNALS = {**{signal.value: signal for signal in Signal}, **_NOTHING}


def read_system(source: Path | Source) -> tuple[SystemPeriod, ...]:
    table = read_table(source, SYSTEM_TABLE)
    found: dict[Period, SystemPeriod] = {}
    for row in table.rows:
        if (each := _period(row)) is None:
            continue
        for problem in system_problems(each, LONDON):
            row.refuse(problem.field or "period", problem.message)
        if found.setdefault(each.period, each) is not each:
            row.refuse("period", f"{each.period} is repeated. Keep one.")
    table.raise_faults()
    if not found:
        raise FileError(Fault(table.file, "It has headings and no periods. Add the rows."))
    return tuple(found[period] for period in sorted(found))


def read_events(source: Path | Source, baseline_rule: BaselineRule) -> Events:
    return Events(classify(read_system(source), LONDON), LONDON, baseline_rule)


def _period(row: TableRow) -> SystemPeriod | None:
    def minute(column: str, default: int) -> int:
        value = row.amount(column, parse_whole_number)
        return default if value is None else value

    day, number = parsed(row, "date", parse_day), parsed(row, "period", parse_period)
    if day is None or number is None:
        return None
    price = decimal(row, "buy_price")
    return SystemPeriod(
        Period(day, number),
        row.choice("control", _CONTROLS, "voltage or disconnection, or leave it blank"),
        minute("control_from", 0),
        minute("control_to", PERIOD_MINUTES),
        bool(row.choice("network_fault", FLAGS, "yes or no")),
        decimal(row, "disconnected_mwh"),
        decimal(row, "turned_down_mwh"),
        row.choice("warning", _SIGNALS, "issued or cancelled, or leave it blank"),
        minute("warning_minute", 0),
        decimal(row, "demand_mw"),
        decimal(row, "non_cm_mw"),
        decimal(row, "obligations_mw"),
        None if price is None else price * 100,
    )
