"""Settles which of a sheet's rows are the table's: not titles, totals, notes or hidden ones."""

import re
from collections.abc import Collection, Iterator, Sequence
from decimal import Decimal
from functools import cached_property

from exitbid.files.headers import Layout, words
from exitbid.files.numerals import is_nothing, is_number, rough_number
from exitbid.files.reading import AnswerOption, Question, Reading
from exitbid.files.sheets import Progress, Unusable, shown

TOTAL = "a total"

_SUMMARY = r"(?:(?:sub|grand) ?)?totals?|sum|(?:weighted |wtd )?(?:average|avg|mean)"
_MAY_BE_SUMMARY = re.compile(r"total|sum|av[eg]|mean", re.IGNORECASE)
_ONLY_SUMMARY = re.compile(rf"(?:{_SUMMARY})(?: (?:{_SUMMARY}|mwh?|derated|capacity|price|all))*")
_ENDS_AS_SUMMARY = re.compile(rf".* (?:{_SUMMARY})(?: mwh?)?")
_BEGINS_AS_SUMMARY = re.compile(rf"(?:{_SUMMARY}) .*")
_EVERYTHING = re.compile(
    r"(?:(?:whole |full )?(?:portfolio|fleet|group|year)|all(?: cmus| units| sites)?|combined"
    r"|overall|aggregate|annual|[Σ∑]):?",
    re.IGNORECASE,
)
_STATISTIC = re.compile(
    r"(?:max(?:imum)?|min(?:imum)?|highest|lowest|median|count|check(?:sum)?|n(?:o|umber) of \w+)"
    r"(?: (?:exit|bid|price|mw|total|sum))*"
)
_NOTES = re.compile(r"(?:\w+ )?(?:assumptions|notes?|inputs|parameters|key|summary|checks)")
_UNDECIDED = re.compile(r"tb[acd]|\?+|x+", re.IGNORECASE)
_NOT_IN_A_HEADING = re.compile(r"[0-9:*.]")
_DIGIT = re.compile("[0-9]")
_SENTENCE_WORDS = 4
_SAMPLE = 300
_ROWS_A_STEP = 4096
_MOST_ASKED_SINGLY = 8
_MOST_UNITS_DOUBTED = 5000
_MOST_CELLS_ADDED = 1_000_000

Row = tuple[int, list[str]]


class RowSettler:
    """Fills a reading's `left_out`, and adds its questions about rows."""

    def __init__(self, reading: Reading, layout: Layout, ids: Collection[str]) -> None:
        self._reading, self._layout, self._ids = reading, layout, ids
        used = {column.field: column.index for column in reading.columns if column.field}
        self._key = used.get(layout.key)
        self._used = list(used.values())
        self._numeric = [at for name, at in used.items() if name in layout.numeric]
        needed = {group[0] for group in layout.required if len(group) == 1} - {*layout.numeric}
        self._labels = [at for name, at in used.items() if name in needed and at != self._key]
        """Such as a period's, where `Total` may stand beside a date."""
        self._is_below = False
        """A caption such as `Assumptions` has come since the last row that is read."""
        self._kept: list[Row] = []
        self._section_start = 0
        self._cells_added = 0
        self._other_table = 0
        """The row at which another table begins."""

    def settle(self, progress: Progress) -> list[Row]:
        """The rows to read, each with its number."""
        reading, rows = self._reading, self._reading.grid.rows
        for number in range(1, reading.heading_row):
            if any(map(str.strip, rows[number - 1])):
                reading.left_out[number] = "above the headings"
        veiled: dict[str, list[int]] = {}
        headings = rows[reading.heading_row - 1] if reading.heading_row else []
        has_marks = reading.choices.rows or reading.grid.hidden_rows or reading.grid.struck
        is_plain = self._key is None and not has_marks
        for number, cells in enumerate(rows[reading.first_row - 1 :], reading.first_row):
            if number % _ROWS_A_STEP == 0:
                progress(number / len(rows))
            if not any(map(str.strip, cells)):
                continue
            if is_plain and cells != headings and not self._other_table:
                self._kept.append((number, cells))  # A register's rows, so they are kept quick.
                continue
            chosen = reading.choices.rows.get(reading.row_key(number)) if has_marks else None
            if chosen is not None:
                why = "" if chosen else "not wanted"
            elif self._other_table:
                why = "in another table"
            elif self._is_headings(cells):
                why = self._take_headings(number, cells)
            elif not (why := self._what_else(cells)) and (why := self._veil(number, cells)):
                veiled.setdefault(why, []).append(number)
            if why:
                self._is_below |= bool(self._kept and _NOTES.fullmatch(words("".join(cells))))
                reading.left_out[number] = why
                self._section_start = len(self._kept) if why == TOTAL else self._section_start
            else:
                self._kept.append((number, cells))
                self._is_below = False
        for why, numbers in veiled.items():
            reading.questions += self._ask_veiled(why, numbers)
        self._doubt_units()
        return self._kept

    def _is_headings(self, cells: list[str]) -> bool:
        reading = self._reading
        if not reading.heading_row:
            return False
        if cells == reading.grid.rows[reading.heading_row - 1]:
            return True
        label = "" if self._key is None else _cell(cells, self._key)
        if not label or label[-1].isdigit() or label.casefold() in self._ids:
            return False
        is_key = label == reading.columns[self._key or 0].heading
        if not (is_key or self._layout.column_of(label) == self._layout.key):
            return False
        return not any(map(is_number, cells))

    def _take_headings(self, number: int, cells: list[str]) -> str:
        """Under other headings, a second table's one-year prices would be read as exit prices."""
        reading, asked = self._reading, f"{self._reading.row_key(number)}:the same table"
        used = [each for each in reading.columns if each.field]
        said = [(each, " ".join(_cell(cells, each.index).split())) for each in used]
        is_same = all(
            text == each.heading or self._layout.column_of(text) == each.field
            for each, text in said
        )
        is_captioned = reading.left_out.get(number - 1) in ("a heading", "a note")
        answer = reading.choices.answers.get(asked)
        answers = [AnswerOption("Leave it out", reading.choices.answering(asked, False))]
        if is_same:
            answers.append(AnswerOption("Read it too", reading.choices.answering(asked, True)))
        if answer is None and (is_captioned or not is_same):
            message = (
                f"Another table begins here, under {'the same' if is_same else 'other'} headings."
            )
            remedy = f"It is {'read too' if is_same else 'left out'}. Keep one table a sheet."
            reading.questions.append(Question(message, tuple(answers), number, remedy=remedy))
        if is_same and answer is not False:
            return "the headings again"
        self._other_table = number
        return "in another table"

    def _what_else(self, cells: list[str]) -> str:
        """What the row is, if it is not one of the table's."""
        if self._key is None:
            return ""
        label = _cell(cells, self._key)
        for at in self._labels:
            if not (text := _cell(cells, at)).isdecimal() and _ONLY_SUMMARY.fullmatch(words(text)):
                return TOTAL
        if label.casefold() in self._ids or _is_faulty(cells, self._key):
            return ""
        if label == "0" and all(cell.strip() in ("", "0") for cell in cells):
            return "only zeros"  # What links to an empty row give.
        has_numbers = any(_cell(cells, at) for at in self._numeric)
        if self._ids and all(is_nothing(_cell(cells, at) or "-") for at in self._numeric):
            has_numbers = False
        is_odd = not label or self._is_odd(label)
        if has_numbers and not (is_odd or _MAY_BE_SUMMARY.search(label)):
            return ""
        others = [at for at in self._used if at != self._key and _cell(cells, at)]
        # Where ids are not known, a unit's MW may happen to be the sum of those above it.
        is_unit = bool(label) and not (self._ids or _EVERYTHING.fullmatch(label))
        is_unit &= (label.isupper() and " " not in label) or not set(others) <= set(self._numeric)
        if self._is_labelled_total(label, cells, is_odd):
            return TOTAL
        if is_odd and not is_unit and self._is_sum(cells):
            return TOTAL
        if any(_UNDECIDED.fullmatch(_cell(cells, at)) for at in self._numeric):
            return ""
        if label and is_odd and self._is_assumption(label):
            return "a note"
        if any(_is_faulty(cells, at) or is_number(_cell(cells, at)) for at in self._numeric):
            return ""
        filled = [cell for cell in cells if cell.strip()]
        if self._ids and label and not is_odd:
            return "" if has_numbers else "an unknown id with no price"
        if not is_odd or (not self._ids and (len(others) > 1 or self._has_a_detail(cells))):
            return ""
        is_short = len(filled) == 1 and len(filled[0].split()) < _SENTENCE_WORDS
        return (
            "a heading" if is_short and label and not _NOT_IN_A_HEADING.search(label) else "a note"
        )

    def _has_a_detail(self, cells: list[str]) -> bool:
        return any(_cell(cells, at) in values for at, values in self._details.items())

    @cached_property
    def _details(self) -> dict[int, set[str]]:
        """What rows with figures say in the other columns, such as a kind or an auction."""
        rows = self._reading.grid.rows[self._reading.first_row - 1 : _SAMPLE]
        full = [cells for cells in rows if any(_cell(cells, at) for at in self._numeric)]
        columns = (at for at in self._used if at not in (self._key, *self._numeric))
        return {at: {_cell(cells, at) for cells in full} - {""} for at in columns}

    def _is_assumption(self, label: str) -> bool:
        """A figure such as the Price Cap, noted under the table in the table's own columns."""
        if any(each in label.casefold() for each in self._ids if len(each) > 3):
            return False
        is_other = self._is_below or self._layout.is_unrelated(label)
        return (label.endswith(":") or (is_other and bool(self._ids))) and not _DIGIT.search(label)

    def _is_odd(self, label: str) -> bool:
        """Whether it is unlike the ids or dates in its column."""
        have_digits, have_spaces = self._shape
        if (have_digits and not _DIGIT.search(label)) or _EVERYTHING.fullmatch(label):
            return True
        may_be_new = self._layout.capacities and not self._ids
        if not (may_be_new or label.isupper()) and _STATISTIC.fullmatch(label.casefold()):
            return True
        if " " not in label:
            return label.endswith(":") or (not label[0].isalnum() and len(set(label)) == 1)
        return not have_spaces or len(label.split()) > _SENTENCE_WORDS or label.endswith(":")

    @cached_property
    def _shape(self) -> tuple[bool, bool]:
        """Whether the labels of rows with numbers mostly have digits, and spaces."""
        start = self._reading.first_row - 1
        rows = self._reading.grid.rows[start : start + _SAMPLE]
        full = [c for c in rows if any(is_number(_cell(c, at)) for at in self._numeric)] or rows
        labels = list(self._ids) or [_cell(cells, self._key or 0) for cells in full]
        labels = [text for text in labels if text and not _MAY_BE_SUMMARY.search(text)]
        digits = sum(1 for text in labels if _DIGIT.search(text))
        return 2 * digits >= len(labels) > 0, 2 * sum(" " in text for text in labels) > len(labels)

    def _is_labelled_total(self, label: str, cells: list[str], is_odd: bool) -> bool:
        """A company may be called Total, so other words with it need more to show."""
        for text in [label] if label else [cell for cell in cells if cell.strip()][:2]:
            said = words(text)
            if _ONLY_SUMMARY.fullmatch(said):
                return True
            if is_odd and _STATISTIC.fullmatch(said) and (self._ids or not text.isupper()):
                return True
            if (self._ids or not label) and _EVERYTHING.fullmatch(text.strip()):
                return True
            if _ENDS_AS_SUMMARY.fullmatch(said) and " " in text.strip():
                return True
            if _BEGINS_AS_SUMMARY.fullmatch(said) and " " in text.strip():
                is_plain = is_odd and bool(label) and (bool(self._ids) or not _DIGIT.search(label))
                return is_plain or self._is_sum(cells)
        return False

    def _is_sum(self, cells: list[str]) -> bool:
        """Whether each of its numbers that would be read is the sum of those above it."""
        own = {at: rough_number(cell) for at, cell in enumerate(cells) if at != self._key}
        numbers = {at: value for at, value in own.items() if value}
        if not numbers or self._cells_added > _MOST_CELLS_ADDED:
            return False
        read = [at for at in numbers if at in self._numeric]
        for rows in (self._kept[self._section_start :], self._kept):
            self._cells_added += len(rows) * len(read or numbers)
            sums = [_sums_to(numbers[at], rows, at, 2 if read else 1) for at in read or numbers]
            # A column with one figure sums to it, which shows nothing by itself.
            rest = (_sums_to(numbers[at], rows, at, 1) for at in read)
            if any(sums) and all(rest):
                return True
        return False

    def _doubt_units(self) -> None:
        """Where the ids are not known, a total or `Price cap, 75` would be read as a unit."""
        key, kept, reading = self._key, self._kept, self._reading
        if self._ids or key is None or not (self._layout.capacities and self._numeric):
            return
        if not 2 < len(kept) <= _MOST_UNITS_DOUBTED:
            return
        details = [at for at in self._used if at != key and at not in self._numeric]
        counts = [sum(1 for at in details if _cell(cells, at)) for _, cells in kept]
        full = [_cell(cells, key) for (_, cells), n in zip(kept, counts, strict=True) if n]
        have_digits, at = bool(full) and all(map(_DIGIT.search, full)), self._numeric[0]
        sizes = [rough_number(_cell(cells, at)) or Decimal() for _, cells in kept]
        whole, fewest, asked = sum(sizes), sorted(counts)[1], 0
        for place, (number, cells) in enumerate(kept):
            label, is_last = _cell(cells, key), place == len(kept) - 1
            lacks_digit = have_digits and not _DIGIT.search(label)
            is_odd = bool(label) and (lacks_digit or self._is_odd(label))
            is_apart = is_odd or counts[place] < fewest or (is_last and len(kept) > 3)
            others = (row for row in kept if row[0] != number)
            is_half = is_apart and sizes[place] and abs(2 * sizes[place] - whole) <= 1
            if is_half and _sums_to(sizes[place], list(others), at, 2):
                doubt = "is the sum of the other rows, and may be a total"
            elif is_odd and not (label.isupper() or counts[place]) and (full or is_last):
                doubt = "is unlike the other ids, and may be a note or a total"
            else:
                continue
            if reading.row_key(number) not in reading.choices.rows:
                answers = (
                    AnswerOption("Leave it out", reading.with_row(number, used=False)),
                    AnswerOption("It is a unit", reading.with_row(number, used=True)),
                )
                message, remedy = f"“{label[:40]}” {doubt}.", "It is read as a unit."
                reading.questions.append(Question(message, answers, number, remedy=remedy))
            if (asked := asked + 1) == _MOST_ASKED_SINGLY:
                return

    def _veil(self, number: int, cells: list[str]) -> str:
        grid = self._reading.grid
        if number in grid.hidden_rows:
            return "hidden or filtered out"
        if struck := grid.struck.get(number):
            filled = {at for at in self._used if _cell(cells, at)}
            if self._key in struck or (filled - {self._key} and filled - {self._key} <= struck):
                return "struck out"
        return ""

    def _ask_veiled(self, why: str, numbers: list[int]) -> Iterator[Question]:
        reading = self._reading
        if len(numbers) > _MOST_ASKED_SINGLY:
            answers = (
                AnswerOption("Leave them out", reading.with_rows(numbers, used=False)),
                AnswerOption("Include them", reading.with_rows(numbers, used=True)),
            )
            message = f"{len(numbers):,} rows are {why}, from row {numbers[0]} to {numbers[-1]}."
            yield Question(message, answers, remedy="They are left out. To use them, undo that.")
            return
        for number in numbers:
            answers = (
                AnswerOption("Leave it out", reading.with_row(number, used=False)),
                AnswerOption("Include it", reading.with_row(number, used=True)),
            )
            message = f"{_named(reading.grid.rows[number - 1], self._key)} is {why}."
            yield Question(message, answers, number, remedy="It is left out. To use it, undo that.")


def _named(cells: list[str], at: int | None) -> str:
    label = "" if at is None or at >= len(cells) else shown(cells[at]).strip()
    return f"The row of {label[:40]}" if label else "The row"


def _cell(cells: list[str], at: int) -> str:
    return cells[at].strip() if at < len(cells) else ""


def _is_faulty(cells: list[str], at: int) -> bool:
    cell = cells[at] if at < len(cells) else ""
    return isinstance(cell, Unusable) and not cell.serves_as_text


def _sums_to(total: Decimal, rows: Sequence[Row], at: int, fewest: int) -> bool:
    """To within the rounding of the figures, if they have decimals."""
    parts = [value for _, cells in rows if (value := rough_number(_cell(cells, at))) is not None]
    if len(parts) < fewest:
        return False
    own, finest = _last_place(total), min(map(_last_place, parts))
    slack = (own / 2 if own > finest else 0) + (finest * len(parts) / 2 if finest < 1 else 0)
    return abs(sum(parts) - total) <= slack


def _last_place(value: Decimal) -> Decimal:
    return Decimal(10) ** int(value.as_tuple().exponent)
