"""Takes a workbook's cells as they are shown, and asks where that differs from what they hold."""

import re
from collections.abc import Collection
from decimal import ROUND_HALF_UP, Decimal

from exitbid.files.errors import Fault
from exitbid.files.reading import AnswerOption, Question
from exitbid.files.rows import Table, TableRow
from exitbid.files.sheets import Number, Unusable, shown
from exitbid_engine.amounts import quoted

_PENCE, _KW = 2, 3
_LARGEST_DIGITS = 20
_MONTH = "(?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)"
_SPOILT_ID = re.compile(
    rf"{_MONTH}-\d\d|\d\d?-{_MONTH}(?:-\d+)?|\d\d?/\d\d?/\d{{4}}|\d(?:\.\d+)?E\+\d\d"
)


def doubt_spoilt_ids(table: Table, ids: Collection[str]) -> None:
    """A spreadsheet saves `MAR25` in a text file as the date that it took it for."""
    if not table.has("cmu_id") or table.layout.key != "cmu_id":
        return
    reading, at = table.reading, table.index["cmu_id"]
    for row in table.rows:
        if _SPOILT_ID.fullmatch(text := row.cells[at]) and text.casefold() not in ids:
            asked, what = f"the id is {text}", "a number" if "E+" in text else "a date"
            if not reading.choices.answers.get(asked):
                message = f"A spreadsheet seems to have turned this id into {what}: {text}."
                answer = AnswerOption(f"The id is {text}", reading.choices.answering(asked, True))
                remedy, column = "If so, type the id again.", table.positions["cmu_id"]
                reading.questions.append(Question(message, (answer,), row.number, column, remedy))


def take_as_shown(table: Table, ids: Collection[str]) -> None:
    layout, reading = table.layout, table.reading
    places = dict.fromkeys(layout.prices, _PENCE)
    places |= {name: _KW for name in layout.capacities if name not in table.in_thousandths}
    places = {name: count for name, count in places.items() if table.has(name)}
    asked = "no rule strikes out a row"
    if reading.grid.has_striking_rule and not reading.choices.answers.get(asked):
        message = "A conditional format may show some cells struck out. Exitbid cannot tell which."
        answer = AnswerOption("I have checked the rows", reading.choices.answering(asked, True))
        remedy = "They are read. Delete any that are not wanted."
        reading.questions.append(Question(message, (answer,), remedy=remedy))
    unrounded: list[tuple[_Cell, str]] = []
    for row in table.rows:
        if row.number in reading.grid.struck:
            for name in table.index:
                _Cell(row, name).doubt_if_struck()
        if table.has("cmu_id") and type(row.cells[table.index["cmu_id"]]) is not str:
            _Cell(row, "cmu_id").take_id(ids)
        for name, count in places.items():
            if isinstance(number := row.cells[table.index[name]], Number):
                cell = _Cell(row, name)
                if not cell.doubt_if_blank(number) and (offer := cell.round(number, count)):
                    unrounded.append((cell, offer))
    everything = reading.choices
    for cell, _ in unrounded:
        everything = everything.answering(cell.key, True)
    for cell, offer in unrounded:
        answers = [AnswerOption(f"Use {offer}", reading.choices.answering(cell.key, True))]
        if len(unrounded) > 1:
            answers.append(AnswerOption(f"Round all {len(unrounded):,}", everything))
        cell.refuse_unrounded(offer, tuple(answers))


class _Cell:
    def __init__(self, row: TableRow, name: str) -> None:
        self._row, self._name, self._reading = row, name, row.table.reading
        self._at, self._column = row.table.index[name], row.table.positions[name]
        self._value = row.cells[self._at]
        self._is_price = name in row.table.layout.prices
        self.key = f"{self._reading.row_key(row.number)}:{name}={self._value}"
        self._answer = self._reading.choices.answers.get(self.key)

    def doubt_if_struck(self) -> None:
        reading, number = self._reading, self._row.number
        is_wanted = reading.choices.rows.get(reading.row_key(number))
        if not (self._value.strip() and reading.is_struck(number, self._column)) or is_wanted:
            return
        # The same cell may then be asked about for its decimals.
        self.key = f"{self.key}:struck"
        self._answer = reading.choices.answers.get(self.key)
        self._blank_unless_wanted(f"{quoted(shown(self._value))} is struck out.", "struck out")

    def doubt_if_blank(self, number: Number) -> bool:
        if number.display is None or any(map(str.isdigit, number.display)):
            return False
        if not self._is_price and number == "0":
            return False
        self.key = f"{self.key}:unseen"
        self._answer = self._reading.choices.answers.get(self.key)
        origin = "Its formula gives" if number.is_computed else "The cell holds"
        seen = "a dash" if "-" in number.display else "blank"
        self._blank_unless_wanted(f"{origin} {number}, which shows as {seen}.", f"shows as {seen}")
        return not self._answer

    def take_id(self, ids: Collection[str]) -> None:
        value, seen = self._value, shown(self._value).strip()
        if isinstance(value, Number) and seen.isdecimal() and value not in ids:
            self._row.cells[self._at] = seen if int(seen) == Decimal(value) else value
        elif isinstance(value, Unusable) and value.is_date:
            self._row.cells[self._at] = seen
            if not self._answer:
                answer = AnswerOption(
                    f"The id is {seen}", self._reading.choices.answering(self.key, True)
                )
                message = f"The spreadsheet has turned this id into a date, shown as {seen}."
                remedy = "Format the cell as text, and type the id again."
                self._ask(message, (answer,), remedy)

    def round(self, number: Number, places: int) -> str | None:
        """Gives the value to offer, if it has too many decimals and cannot be taken as shown."""
        decimals = len(number.partition(".")[2])
        if len(number) > _LARGEST_DIGITS:
            return None
        if decimals <= places:
            if self._is_price and number.places is not None and number.places < decimals:
                self._note(f"It shows as {shown(number).strip()}, but {number} is read.")
            return None
        rounded = f"{Decimal(number).quantize(Decimal(10) ** -places, ROUND_HALF_UP)}"
        # One decimal too many, with no formula, is more likely a slip of the finger.
        is_shown = number.places == places and (number.is_computed or decimals > places + 1)
        if not (is_shown or self._answer):
            return rounded
        self._row.cells[self._at] = Number(rounded)
        self._remark(f"{'as shown' if is_shown else 'rounded'} ({number})")
        self._note(f"{number} is read as {'it is shown, ' * is_shown}{rounded}.")
        return None

    def refuse_unrounded(self, offer: str, answers: tuple[AnswerOption, ...]) -> None:
        places, unit = (_PENCE, "pence") if self._is_price else (_KW, "kW")
        message = f"{self._value} is not in whole {unit}. Rounded, it is {offer}."
        remedy = f"Use ROUND(…, {places}) in the cell, or type the value that you mean."
        self._ask(message, answers, remedy, refuses=True)
        refused = self._row.cells[self._at] = Unusable(self._value, f"{message} {remedy}")
        refused.code = "too-many-decimals" if self._is_price else "not-a-capacity"

    def _blank_unless_wanted(self, message: str, remark: str) -> None:
        if self._answer:
            return
        self._row.cells[self._at] = ""
        self._remark(f"{self._row.table.layout.label(self._name)} {remark}: not read")
        if self._answer is None:
            choices = self._reading.choices
            answers = (
                AnswerOption(
                    "No bid" if self._is_price else "Blank", choices.answering(self.key, False)
                ),
                AnswerOption(f"Use {self._value[:20]}", choices.answering(self.key, True)),
            )
            self._ask(message, answers, f"It is read as {'no bid' if self._is_price else 'blank'}.")

    def _ask(
        self, message: str, answers: tuple[AnswerOption, ...], remedy: str, *, refuses: bool = False
    ) -> None:
        question = Question(message, answers, self._row.number, self._column, remedy, refuses)
        self._reading.questions.append(question)

    def _remark(self, remark: str) -> None:
        remarks, number = self._reading.remarks, self._row.number
        remarks[number] = f"{remarks[number]}; {remark}" if number in remarks else remark

    def _note(self, message: str) -> None:
        table = self._row.table
        self._reading.notes.append(
            Fault(table.file, message, self._row.number, table.heading(self._name))
        )
