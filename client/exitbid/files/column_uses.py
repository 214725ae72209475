"""Settles what each of a sheet's columns is, and asks about those in doubt."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import islice
from operator import itemgetter

from exitbid.files.errors import Fault
from exitbid.files.finding import Header
from exitbid.files.headers import Fit, Match, words
from exitbid.files.numerals import is_number, rough_number
from exitbid.files.reading import NO_HEADINGS, NOT_USED, AnswerOption, ColumnUse, Question, Reading
from exitbid.files.sheets import MOST_TITLE_ROWS, column_letters, shown
from exitbid.files.spelling import FLAGS, either, key, near, suggestion
from exitbid_engine.amounts import quoted

UNUSED = "unused"
"""What `--column` calls a column that is not to be read."""

_SAMPLE = 200
_MOST_COMPARED = 200
_ROUNDED_KW = 50
_DESCRIPTIONS = ("name", "technology", "auction_name", "zone")
_PENCE = re.compile(r"\.[0-9]{2}$")
_WORDS = re.compile(r"(?!none|no bid|tb[acd])[a-z ]{4,}", re.IGNORECASE)
_CALENDAR_YEAR = re.compile(r"\b(?:19|20)[0-9]{2}\b")
_MONEY = re.compile("[£€]")


class ColumnSettler:
    """Fills a reading's `columns`, and adds its questions about them."""

    def __init__(self, reading: Reading, header: Header, ids: Mapping[str, int]) -> None:
        self._reading, self._header, self._ids = reading, header, ids
        self._layout = header.layout
        self._body = reading.grid.rows[reading.first_row - 1 :]
        self._decided: set[int] = set()
        self._doubts: list[tuple[ColumnUse, str, Sequence[str], bool]] = []
        self.in_thousandths: set[str] = set()

    def settle(self) -> None:
        self._list_columns()
        matches = self._with_choices()
        for name in self._layout.columns:
            headed = (
                (self._reading.columns[at], m) for at, m in matches.items() if m.field == name
            )
            if rivals := [c for c, m in headed if m.fit > Fit.WORDS or self._suits(c, name)]:
                self._take_one(name, rivals, matches)
        self._by_values()
        self._doubt_others()
        self._ask_for_missing()
        for column, message, fields, refuses in self._doubts:
            self._ask(column, message, fields, refuses=refuses)

    def _list_columns(self) -> None:
        reading, headings = self._reading, self._header.headings
        width = max(len(headings), max(map(len, reading.grid.rows), default=0))
        keys = [key(heading) for heading in headings]
        unseen = _empty_columns(self._body, width)
        for at in range(width):
            heading = headings[at] if at < len(headings) else ""
            is_unique = key(heading) and keys.count(keys[at]) == 1
            column = ColumnUse(at, heading, heading if is_unique else column_letters(at))
            column.has_values, column.hidden = at not in unseen, at in reading.grid.hidden_columns
            column.expected = heading in self._layout.companions or reading.is_published
            reading.columns.append(column)

    def _with_choices(self) -> dict[int, Match]:
        matches = dict(self._header.matches)
        for said, name in self._reading.choices.columns.items():
            column = column_called(said, self._reading.columns)
            if column is None or (name and name not in self._layout.columns):
                continue
            self._decided.add(column.index)
            column.why, column.expected = "as chosen", True
            matches.pop(column.index, None)
            if name:
                is_small = re.search(r"(?<!per )\bkwh?\b", words(column.heading)) is not None
                is_small &= name in self._layout.in_thousandths
                matches[column.index] = Match(name, Fit.CHOSEN, is_small)
        return matches

    def _take_one(self, name: str, rivals: list[ColumnUse], matches: dict[int, Match]) -> None:
        layout = self._layout

        def merit(column: ColumnUse) -> tuple[int, ...]:
            _, fit, is_small = matches[column.index]
            has_ids = name == layout.key and any(self._is_id(c) for c in self._values(column))
            is_seen = not self._veil(column)
            return fit is Fit.CHOSEN, has_ids, is_seen, column.has_values, fit, not is_small

        best, *others = sorted(rivals, key=merit, reverse=True)
        match, needed = matches[best.index], [name] in map(list, layout.required)
        if match.fit is not Fit.CHOSEN and (veil := self._veil(best)) and best.has_values:
            best.why, is_left = veil, name in layout.prices or not needed
            fate = ", and is not read" * is_left
            self._doubt(best, f"Column {quoted(best.name)} is {veil}{fate}.", [name])
            if is_left:
                return
        best.field = name
        best.why = best.why or "by its heading"
        if match.fit is Fit.LOOSE and name in layout.numeric:
            message = f"“{best.name}” is read as {layout.label(name)}."
            self._reading.notes.append(Fault(self._reading.place, message))
        if match.in_thousandths:
            self.in_thousandths.add(name)
        for other in others:
            is_tied = merit(other) == merit(best)
            is_beaten = match.fit >= Fit.PREFERRED or name not in layout.numeric
            if is_tied and (name in layout.numeric or match.fit is Fit.NAME):
                both = f"{best.letters} and {other.letters}"
                message = f"Columns {both} are both {layout.label(name)}."
                self._doubt(other, message, [name], refuses=True)
            elif other.has_values and name in layout.prices and match.fit is not Fit.CHOSEN:
                veil = self._veil(other)
                message = f"Column {other.letters}, {quoted(other.name)}, is {veil}."
                self._doubt(other, message if veil else self._rivalry(other, best), [name])
            elif other.has_values and not is_beaten and not self._veil(other):
                self._doubt(other, self._rivalry(other, best), [name])
            else:
                other.why = self._veil(other)
                self._decided.add(other.index)

    def _suits(self, column: ColumnUse, name: str) -> bool:
        """`Type` is a kind only if its values are, and `DBA?` with Y and N is no price."""
        said = set(self._values(column))
        is_words = bool(said) and all(map(_WORDS.fullmatch, said))
        if name.endswith("years"):
            return not (is_words or any(map(_CALENDAR_YEAR.search, said)))
        is_answer = name in self._layout.prices[1:] and (is_words or said in ({"1"}, {"0", "1"}))
        if is_answer and not re.search(r"price|gbp|eur", words(column.heading)):
            return False
        if name in self._layout.numeric and column.has_values:
            return not all(cell.isalpha() and key(cell) in FLAGS for cell in self._values(column))
        known = self._layout.vocabulary.get(name)
        if known and any(word in known for word in words(column.heading).split()):
            known = [*known, *FLAGS]  # The heading asks, as `Price Taker?` does.
        return known is None or all(
            key(cell) in (*known, "", "na") for cell in self._values(column)
        )

    def _by_values(self) -> None:
        layout, columns = self._layout, self._reading.columns
        if (at := self._header.id_column) is not None and at in {c.index for c in self._free()}:
            headed = self._column_of(layout.key)
            is_chosen = headed is not None and headed.index in self._decided
            if not (is_chosen or (headed and any(map(self._is_id, self._values(headed))))):
                if headed:
                    headed.field, headed.why = NOT_USED, "it holds no known id"
                columns[at].field, columns[at].why = layout.key, "by its values"
        for name, known in layout.vocabulary.items():
            if self._column_of(name):
                continue
            fitting = [c for c in self._free() if not self._veil(c) and self._is_of(c, known)]
            if len(fitting) == 1 and fitting[0].heading:
                fitting[0].field, fitting[0].why = name, "by its values"

    def _is_of(self, column: ColumnUse, known: Collection[str]) -> bool:
        # Yes, no and numbers could answer any heading.
        said = [key(cell) for cell in self._values(column)]
        telling = [word for word in said if word in known and len(word) > 4]
        return bool(telling) and all(word in known or not word for word in said)

    def _doubt_others(self) -> None:
        layout = self._layout
        absent = [name for name in layout.columns if not self._column_of(name)]
        for column in islice(self._free(), _MOST_COMPARED):
            if column.expected or not column.has_values:
                continue
            column.why = self._veil(column)
            has_numbers = any(map(is_number, self._values(column)))
            if self._holds_sizes(column):
                column.why = "the CMUs’ MW"
            elif not column.heading:
                if has_numbers:
                    self._doubt_unheaded(column)
            elif not layout.match(column.heading) and (
                like := near(column.heading, absent, likeness=0.8)
            ):
                message = f"Column {quoted(column.name)} is not known.{suggestion(like)}"
                if like[0] in layout.numeric and re.search(layout.other_unit, column.heading, re.I):
                    message = f"{quoted(column.name)} is in another unit. Convert it first."
                matters = like[0] not in ("years", *_DESCRIPTIONS)
                self._doubt(column, message, like, refuses=matters and not column.why)
            elif not column.why:
                self._doubt_unknown(column, has_numbers)

    def _holds_sizes(self, column: ColumnUse) -> bool:
        ids = self._column_of(self._layout.key)
        if ids is None or not any(self._ids.values()):
            return False
        rows = (c for c in self._body[:_SAMPLE] if len(c) > max(ids.index, column.index))
        pairs = [(self._ids.get(c[ids.index].strip().casefold()), c[column.index]) for c in rows]
        sizes = [(kw, rough_number(cell)) for kw, cell in pairs if kw]
        alike = [mw is not None and abs(mw * 1000 - kw) <= _ROUNDED_KW for kw, mw in sizes]
        return bool(alike) and all(alike) and not self._layout.suggested_by(column.heading)

    def _doubt_unknown(self, column: ColumnUse, has_numbers: bool) -> None:
        layout = self._layout
        fields = layout.suggested_by(column.heading)
        for name, known in layout.vocabulary.items():
            is_telling = any(key(cell) in known and len(cell) > 4 for cell in self._values(column))
            if is_telling and not self._column_of(name):
                fields.append(name)
        if not layout.is_unrelated(column.heading):
            said = f" {words(column.heading)} "
            used = (each for each in self._reading.columns if each.field in layout.numeric)
            fields += [each.field for each in used if f" {words(each.heading)} " in said]
            figures = [cell for cell in self._values(column) if is_number(cell)]
            is_pence = bool(figures) and all(map(_PENCE.search, figures))
            if is_pence or any(map(_MONEY.search, (column.heading, *figures))):
                fields += layout.prices[:1]
            fields += [name for name in layout.prices if self._shadows(column, name)]
        fields = [name for name in fields if has_numbers or name not in layout.numeric]
        if not fields:
            return
        taken = self._column_of(fields[0])
        if taken is None:
            what = "a price" if fields[0] in layout.prices else layout.label(fields[0])
            message = f"{quoted(column.name)} looks like {what}, and is not read."
            unit = re.search(layout.other_unit, column.heading, re.IGNORECASE)
            if unit and fields[0] in layout.numeric and unit[0].lower() not in ("kw", "kwh"):
                message += f" It is in another unit, {unit[0]}: convert it first."
            # Without its first price, a table would say that nobody exits.
            is_needed = any(fields[0] in group for group in layout.required)
            self._doubt(
                column, message, fields, refuses=is_needed and fields[0] in layout.prices[:1]
            )
        elif taken.index in self._decided and taken.field not in layout.prices:
            return
        elif taken.field in layout.prices:
            message = f"{quoted(column.name)} looks like a price, but {quoted(taken.name)} is read."
            self._doubt(column, message, [*fields, *layout.prices])
        elif layout.prefers(taken.field, column.heading) >= layout.prefers(taken.field, taken.name):
            self._doubt(column, self._rivalry(column, taken), fields)

    def _shadows(self, column: ColumnUse, name: str) -> bool:
        """Whether its figures are near that price's, as those of an override would be."""
        if (taken := self._column_of(name)) is None:
            return False
        rows = (c for c in self._body[:_SAMPLE] if len(c) > max(taken.index, column.index))
        pairs = [(rough_number(c[taken.index]), rough_number(c[column.index])) for c in rows]
        alike = [price < 2 * other < 4 * price for price, other in pairs if price and other]
        return bool(alike) and all(alike)

    def _doubt_unheaded(self, column: ColumnUse) -> None:
        """Numbers that touch the table may be prices. Those beyond a gap are notes beside it."""
        columns, prices = self._reading.columns, self._layout.prices
        if self._reading.heading_row == NO_HEADINGS:
            message = f"Column {column.letters} has numbers under no heading."
            self._doubt(column, message, prices or self._layout.numeric)
            return
        if not self._reading.sheets and column.index >= len(self._header.headings):
            return  # A text row with more cells than headings is a fault of its own.
        last = max((each.index for each in columns if each.heading), default=0)
        first = min((each.index for each in columns if each.field), default=last)
        edge = max((each.index for each in columns if each.field), default=last)
        is_apart = any(not (c.heading or c.has_values) for c in columns[edge : column.index])
        if prices and first < column.index <= last + 1 and not is_apart:
            message = f"There are numbers under no heading in column {column.letters}."
            # In a text file, they may be the pence of a price with a decimal comma.
            is_split = not self._reading.sheets and columns[column.index - 1].field in prices
            self._doubt(column, message, prices, refuses=is_split)

    def _ask_for_missing(self) -> None:
        layout, reading = self._layout, self._reading
        is_lost = not self._doubts or reading.heading_row == NO_HEADINGS
        if is_lost and not any(column.field for column in reading.columns):
            self._doubts.clear()
            where = f" in its first {MOST_TITLE_ROWS + 1} rows" * (reading.height > MOST_TITLE_ROWS)
            needs = "; ".join(map(either, layout.required))
            message = f"It has no row of headings for {layout.what}{where}."
            remedy = f"Add one with: {needs}. Or say what each column is with --column."
            reading.questions.append(Question(message, remedy=remedy, refuses=True))
            return
        for group in layout.required:
            if any(map(self._column_of, group)):
                continue
            message = f"No column is {either(map(layout.label, group))}, which {layout.what} needs."
            likely = [doubt for doubt in self._doubts if set(doubt[2]) & set(group)]
            if likely:
                self._doubts.remove(likely[0])
                column, doubt, fields, _ = likely[0]
                fields = [*(name for name in fields if name in group), *group]
                self._ask(column, doubt, fields, refuses=True, is_needed=True)
            else:
                remedy = f'Add it, or name the one that holds it: --column {group[0]}="HEADING".'
                row = reading.heading_row or None
                reading.questions.append(Question(message, row=row, remedy=remedy, refuses=True))

    def _doubt(
        self, column: ColumnUse, message: str, fields: Sequence[str], *, refuses: bool = False
    ) -> None:
        self._decided.add(column.index)
        self._doubts.append((column, message, fields, refuses))

    def _ask(
        self,
        column: ColumnUse,
        message: str,
        fields: Sequence[str],
        *,
        refuses: bool,
        is_needed: bool = False,
    ) -> None:
        reading, column.asked = self._reading, True
        answers = [
            AnswerOption(
                f"It is {self._layout.label(name)}", reading.with_column(column.index, name)
            )
            for name in islice(dict.fromkeys(fields), 3)
        ]
        answers.append(AnswerOption("Not used", reading.with_column(column.index, NOT_USED)))
        remedy = f'Correct the heading, or give --column {fields[0]}="{column.key}" to read it'
        remedy += "." if is_needed else f', or --column {UNUSED}="{column.key}".'
        row = (reading.heading_row or None) if refuses else None
        reading.questions.append(
            Question(message, tuple(answers), row, column.index, remedy, refuses)
        )

    def _rivalry(self, other: ColumnUse, taken: ColumnUse) -> str:
        label = self._layout.label(taken.field)
        return (
            f"{quoted(other.name)} could also be {label}, for which {quoted(taken.name)} is read."
        )

    def _veil(self, column: ColumnUse) -> str:
        row = self._reading.heading_row
        return (
            "hidden" if column.hidden else "struck out" * self._reading.is_struck(row, column.index)
        )

    def _free(self) -> Iterator[ColumnUse]:
        return (c for c in self._reading.columns if not c.field and c.index not in self._decided)

    def _column_of(self, name: str) -> ColumnUse | None:
        return next((column for column in self._reading.columns if column.field == name), None)

    def _values(self, column: ColumnUse) -> Iterator[str]:
        at = column.index
        filled = (cells[at] for cells in self._body if at < len(cells) and cells[at].strip())
        return map(shown, islice(filled, _SAMPLE if column.has_values else 0))

    def _is_id(self, cell: str) -> bool:
        return cell.strip().casefold() in self._ids


def _empty_columns(rows: Sequence[Sequence[str]], width: int) -> set[int]:
    empty = set(range(width))
    pick = itemgetter(*empty, 0) if empty else None
    for cells in rows:
        if not (empty and pick):
            break
        if len(cells) == width and not any(pick(cells)[:-1]):
            continue  # Nearly every row, so it is kept quick.
        if filled := {at for at, cell in enumerate(cells) if cell and cell.strip()} & empty:
            empty -= filled
            pick = itemgetter(*empty, 0) if empty else None
    return empty


def column_called(name: str, columns: Sequence[ColumnUse]) -> ColumnUse | None:
    """By its key, its heading however punctuated, or its letters."""
    for fits in (
        lambda column: column.key == name,
        lambda column: key(name) and key(column.heading) == key(name),
        lambda column: column.letters == name.removeprefix("column "),
    ):
        if found := next(filter(fits, columns), None):
            return found
    return None
