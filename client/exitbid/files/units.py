"""Asks about a unit that the headings do not give: one said elsewhere, or shown by a size."""

import re

from exitbid.files.errors import Fault, FileError
from exitbid.files.headers import words
from exitbid.files.numerals import rough_number
from exitbid.files.reading import AnswerOption, Question, Reading
from exitbid.files.rows import Table
from exitbid.files.sheets import Number

IN_THOUSANDTHS = "the figures are kW or kWh"

_LARGEST_UNIT_MW = 4000
"""Above any power station's, or any interconnector's."""
_LEAST_UNIT_KW = 1000
_WHOLE_MARKET_MW = range(35_000, 70_000)
_SAMPLE = 200
_SIZE = re.compile(r"(?<![/a-z])(?<!per )(?<!/ )(?<![0-9] )(?<![0-9])([km]wh?)\b", re.IGNORECASE)
_MONEY = re.compile(r"(?:[£€p]|GBP|EUR) ?(?:/|per) ?[km]Wh?\b|^(?:EUR|GBP|USD)$", re.IGNORECASE)
_ONLY_UNIT = re.compile(rf"[km]wh?|(?:{_MONEY.pattern}).{{0,6}}", re.IGNORECASE)
_SPELT = {"kw": "kW", "kwh": "kWh", "mw": "MW", "mwh": "MWh"}


def settle_units(table: Table) -> None:
    if table.layout.own:
        return
    in_column = _units_in_a_column(table)
    texts = [*_notes(table.reading), *in_column]
    _take_stated_size(table, texts, {unit.lower() for unit in in_column})
    for name in filter(table.has, table.layout.numeric):
        if name not in table.in_thousandths:
            _doubt_other_unit(table, name, texts)
            if name in table.layout.capacities:
                _doubt_size(table, name)
    if small := [table.heading(name) for name in table.positions if name in table.in_thousandths]:
        columns = " and ".join(small) if len(small) < 4 else f"{small[0]} to {small[-1]}"
        message = f"Read as {'kW' if table.layout.capacities else 'kWh'}, and divided by 1,000."
        table.reading.notes.append(Fault(table.file, message, column=columns))


def unit_answers(reading: Reading, hours: str = "h") -> tuple[AnswerOption, ...]:
    return (
        AnswerOption(f"They are kW{hours}", reading.choices.answering(IN_THOUSANDTHS, True)),
        AnswerOption(f"They are MW{hours}", reading.choices.answering(IN_THOUSANDTHS, False)),
    )


def is_unit(cell: str) -> bool:
    return _ONLY_UNIT.fullmatch(cell.strip()) is not None


def _notes(reading: Reading) -> list[str]:
    """The titles and footnotes."""
    rows = [row for row, why in reading.left_out.items() if why.endswith(("headings", "a note"))]
    return [cell for row in rows[:_SAMPLE] for cell in reading.grid.rows[row - 1] if cell]


def _units_in_a_column(table: Table) -> set[str]:
    reading, found = table.reading, set()
    for column in reading.passed_over if table.rows else ():
        if is_unit(reading.shown(table.rows[0].number, column.index)):
            found |= {reading.shown(row.number, column.index).strip() for row in table.rows}
    return set(filter(is_unit, found))


def _take_stated_size(table: Table, texts: list[str], in_column: set[str]) -> None:
    layout, reading = table.layout, table.reading
    hours = "" if layout.capacities else "h"
    small, large = f"kw{hours}", f"mw{hours}"
    sizes = list(filter(table.has, layout.in_thousandths))
    bare = [name for name in sizes if not re.search(r"[km]w", words(table.heading(name)))]
    if sizes and {small, large} <= in_column:
        message = f"Some rows are in kW{hours} and some in MW{hours}. Use one unit."
        raise FileError(Fault(table.file, message))
    said = {unit.lower() for text in texts for unit in _SIZE.findall(text)}
    answer = reading.choices.answers.get(IN_THOUSANDTHS)
    is_stated = small in said and (small in in_column or large not in said)
    if answer or (bare and is_stated and answer is None):
        table.in_thousandths.update(bare or sizes)
    if answer is not None:
        return
    if is_stated and sizes and (bare or not table.in_thousandths):
        message = f"The file says kW{hours}, though its headings do not."
        taken = f"kW{hours}, and divided by 1,000" if bare else f"MW{hours}, as they are headed"
        remedy = f"The figures are read as {taken}."
        reading.questions.append(Question(message, unit_answers(reading, hours), remedy=remedy))
    elif bare and hours and len(said) == 1 and said <= {"kw", "mw"}:
        _ask(table, bare[0], f"The file says {_SPELT[said.pop()]}")


def _doubt_other_unit(table: Table, name: str, texts: list[str]) -> None:
    other, heading = re.compile(table.layout.other_unit, re.IGNORECASE), table.heading(name)
    cells = (row.cells[table.index[name]] for row in table.rows[:_SAMPLE])
    displays = (cell.display for cell in cells if isinstance(cell, Number) and cell.display)
    if other.search(heading) and not (table.layout.match(heading) or table.layout.by_position):
        _ask(table, name, f"The heading is “{heading}”")
    elif display := next(filter(other.search, displays), None):
        _ask(table, name, f"A cell shows as {display}")
    elif name in table.layout.prices and not re.search("[km]w", heading, re.IGNORECASE):
        said = [unit for text in texts for unit in _MONEY.findall(text)]
        if said and all(map(other.search, said)):
            _ask(table, name, f"The file says {said[0]}")


def _ask(table: Table, name: str, sign: str) -> None:
    reading, asked = table.reading, f"{name} is in the right unit: {sign}"
    if not reading.choices.answers.get(asked):
        message = f"{sign}, which is not the unit of {table.layout.label(name)}."
        answer = AnswerOption("The figures are right", reading.choices.answering(asked, True))
        remedy = "The figures are read as they stand. If they are in that unit, convert them."
        column = table.positions[name]
        reading.questions.append(Question(message, (answer,), column=column, remedy=remedy))


def _doubt_size(table: Table, name: str) -> None:
    """A capacity that no unit has, and with no decimals, is most likely in kW."""
    reading, at, asked = table.reading, table.index[name], f"{name} is in kW"
    sizes = ((row, rough_number(row.cells[at])) for row in table.rows if row.cells[at][3:])
    large = (row for row, size in sizes if size and size > _LARGEST_UNIT_MW and not size % 1)
    row = next((row for row in large if "kw" not in row.cells[at].lower()), None)
    if row is None or (answer := reading.choices.answers.get(asked)) is False:
        return
    if answer:
        table.in_thousandths.add(name)
        return
    every = [size for each in table.rows if (size := rough_number(each.cells[at]))]
    is_in_mw = any(size % 1 or size < _LEAST_UNIT_KW for size in every)
    if is_in_mw and int(sum(every)) in _WHOLE_MARKET_MW:
        return  # A model of the market has a fleet to a row.
    answers = (
        AnswerOption("The column is in kW", reading.choices.answering(asked, True)),
        AnswerOption("It is in MW", reading.choices.answering(asked, False)),
    )
    message = f"{rough_number(row.cells[at])} MW is more than any one unit has. Is it kW?"
    remedy = "It is read as MW. If it is kW, say so in the heading."
    reading.questions.append(Question(message, answers, row.number, table.positions[name], remedy))
