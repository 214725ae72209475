"""Finds the sheet that holds a table, and the row or two of its headings."""

import re
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import zip_longest

from exitbid.files.errors import Fault, FileError
from exitbid.files.headers import Fit, Layout, Match, words
from exitbid.files.numerals import is_number
from exitbid.files.reading import NO_HEADINGS, AnswerOption, Choices, Question
from exitbid.files.sheets import MOST_TITLE_ROWS, Sheet
from exitbid.files.spelling import either, key

_MOST_COLUMNS = 1000
_UNIT = re.compile(
    r"(?:[\s£€$%/()\[\],.-]|[km]wh?|gbp|eur|per|years?|yrs?|y/n|text|[mkp]\b)+", re.IGNORECASE
)
_STALE = re.compile(
    r"\b(?:old|last|previous|prev|prior|archived?|backup|superseded|copy|draft|example|template"
    r"|working|workings|test|low|high|not)\b"
)
_ID_ENDS = ("id", "ref", "reference")
_FINAL = r"final|upload|submit|submission|approved|revised|latest"


@dataclass(slots=True)
class Header:
    """A row or two of headings, and the field that each seems to mean."""

    layout: Layout
    row: int
    headings: list[str]
    matches: dict[int, Match] = field(default_factory=dict)
    height: int = 1
    id_column: int | None = None
    """The one that holds the most known ids."""

    @property
    def fields(self) -> set[str]:
        found = {match.field for match in self.matches.values()}
        return found if self.id_column is None else found | {self.layout.key}

    @property
    def names_key(self) -> bool:
        return any(match.field == self.layout.key for match in self.matches.values())

    @property
    def is_whole(self) -> bool:
        return all(self.fields.intersection(group) for group in self.layout.required)

    @property
    def is_likely(self) -> bool:
        """Whether what it lacks may be there under other headings."""
        others = (text for at, text in enumerate(self.headings) if at not in self.matches)
        fields = self.fields.union(*map(self.layout.suggested_by, others))
        return bool(self.fields) and all(fields.intersection(g) for g in self.layout.required)


class Finder:
    """Looks for one kind of table in the first rows of a file's sheets."""

    def __init__(self, layouts: Sequence[Layout], choices: Choices, ids: Collection[str]) -> None:
        """`ids` are in folded case."""
        self._layouts, self._choices, self._ids = layouts, choices, ids
        self._chosen = {key(heading): name for heading, name in choices.columns.items() if name}

    def choose(self, file: str, sheets: Sequence[Sheet]) -> tuple[Sheet, Header, Question | None]:
        if sheets[0].separator:
            if self._choices.sheet:
                raise FileError(
                    Fault(file, "It is a text file, so it has no sheets to choose from.")
                )
            return *self._by_separator(sheets), None
        if (wanted := self._choices.sheet) is not None:
            if sheet := sheet_named(wanted, sheets):
                return sheet, self.header(sheet), None
            names = either(f"“{sheet.name}”" for sheet in sheets)
            raise FileError(Fault(file, f"It has no sheet “{wanted}”. Choose {names}."))
        found = [(sheet, self.header(sheet)) for sheet in sheets if not sheet.hidden]
        if likely := [pair for pair in found if pair[1].is_likely]:
            return self._among(likely)
        for sheet in (each for each in sheets if each.hidden):
            if (header := self.header(sheet)).is_whole or not found:
                message = f"Only the hidden sheet “{sheet.name}” holds {header.layout.what}."
                remedy = f'Unhide it, or give --sheet "{sheet.name}".'
                answers = self._answers([sheet])
                return sheet, header, Question(message, answers, remedy=remedy, refuses=True)
        return *max(found, key=lambda pair: len(pair[1].fields)), None

    def header(self, sheet: Sheet) -> Header:
        """The first that has all that is required, or else the nearest."""
        rows = [cells[:_MOST_COLUMNS] for cells in sheet.head()]
        with_ids = [
            (number, at)
            for number, cells in enumerate(rows if self._ids else (), 1)
            for at, cell in enumerate(cells)
            if cell and cell.strip().casefold() in self._ids
        ]
        best = whole = None
        for header in self._candidates(rows, with_ids):
            if whole and any(whole.row < row < header.row for row, _ in with_ids):
                break
            if header.is_whole and not (whole and header.row < whole.row + whole.height):
                if header.id_column is None or header.names_key:
                    return header
                # With ids below it, a title that says “Exit Bid” has all that is required.
                if whole is None or len(header.fields) >= len(whole.fields):
                    whole = header
            if best is None or _nearness(header) > _nearness(best):
                best = header
        if whole:
            return whole
        if best and (best.matches or self._choices.heading_row):
            return best
        return self._unknown(rows, with_ids)

    def _candidates(
        self, rows: list[list[str]], with_ids: list[tuple[int, int]]
    ) -> Iterator[Header]:
        chosen = self._choices.heading_row
        for number in range(1, min(len(rows), MOST_TITLE_ROWS + 1) + 1):
            if chosen not in (None, number) or not any(rows[number - 1]):
                continue
            below = rows[number] if number < len(rows) else []
            found = [self._at(layout, number, rows[number - 1], below) for layout in self._layouts]
            for header in found:
                header.id_column = _most_often(at for row, at in with_ids if row > number)
            if chosen is None and any(row == number for row, _ in with_ids):
                # A row of values may say Exit, but its id is not a heading.
                found = [header for header in found if header.names_key]
            own = [h for h in found if not h.layout.own or h.fields.intersection(h.layout.own)]
            # Of two that fit equally, a publisher's own columns tell.
            if own:
                yield max(own, key=lambda h: (h.is_whole, len(h.fields), bool(h.layout.own)))

    def _at(self, layout: Layout, number: int, top: list[str], below: list[str]) -> Header:
        single = self._single(layout, number, top)
        if not any(below) or any(is_number(c) or c.strip().casefold() in self._ids for c in below):
            return single
        double = self._double(single, below)
        under = [below[at] for at in single.matches if at < len(below) and below[at] != top[at]]
        if any(map(str.strip, under)) and all(_UNIT.fullmatch(c) for c in under if c.strip()):
            return double
        alone = self._single(layout, number + 1, below)
        if len(double.fields) > max(len(single.fields), len(alone.fields)):
            return double
        key_at = next((at for at, m in single.matches.items() if m.field == layout.key), None)
        is_continued = key_at is not None and key_at < len(below) and key(below[key_at]) in _ID_ENDS
        if key_at is not None and sum(map(bool, below)) > 1:
            is_continued |= below[key_at : key_at + 1] in ([""], [top[key_at]]) and below != top
        if is_continued and double.fields == single.fields:
            return double
        if alone.is_whole and len(alone.fields) > len(single.fields):
            return single if self._choices.heading_row else alone
        return single

    def _single(self, layout: Layout, number: int, cells: list[str]) -> Header:
        headings = [" ".join(cell.split()) for cell in cells]
        matches = {at: m for at, text in enumerate(headings) if (m := self._match(layout, text))}
        if layout.by_position:
            placed = layout.by_position(headings)
            matches |= {
                at: Match(name, Fit.NAME, "kwh" in headings[at].lower())
                for at, name in placed.items()
            }
        return Header(layout, number, headings, matches)

    def _double(self, single: Header, below: list[str]) -> Header:
        """An upper heading may stand over several lower ones, merged or not."""
        layout, group = single.layout, ""
        double = Header(layout, single.row, [], height=2)
        for at, (upper, cell) in enumerate(zip_longest(single.headings, below, fillvalue="")):
            lower = "" if (text := " ".join(cell.split())) == upper else text
            group = upper or (group if lower else "")
            is_unit = bool(_UNIT.fullmatch(lower))
            both = f"{upper if is_unit else group} {lower}".strip()
            known = single.matches.get(at)
            is_plain = known and is_unit and known.field not in layout.numeric
            tries = [upper] if known and (is_plain or layout.is_unit(lower)) else [both]
            tries += [] if is_unit else [lower]
            heading = next((text for text in tries if self._match(layout, text)), both)
            double.headings.append(heading)
            if match := self._match(layout, heading) or (None if lower else known):
                double.matches[at] = match
        return double

    def _match(self, layout: Layout, heading: str) -> Match | None:
        if not heading:
            return None
        if self._chosen and (name := self._chosen.get(key(heading))) in layout.columns:
            return Match(name or "", Fit.CHOSEN)
        return layout.match(heading)

    def _unknown(self, rows: list[list[str]], with_ids: list[tuple[int, int]]) -> Header:
        """With no heading known, the fullest row of words above the values is taken for them."""
        counts = {}
        for number, cells in enumerate(rows[: with_ids[0][0] - 1] if with_ids else rows, 1):
            filled = [cell for cell in cells if cell.strip()]
            if len(filled) > 1 and not any(map(is_number, filled)):
                counts[number] = len(filled)
        header = Header(self._layouts[0], NO_HEADINGS, [])
        if counts and self._choices.heading_row != NO_HEADINGS:
            number = max(counts, key=counts.__getitem__)
            header = self._single(header.layout, number, rows[number - 1])
        header.id_column = _most_often(at for _, at in with_ids)
        return header

    def _by_separator(self, sheets: Sequence[Sheet]) -> tuple[Sheet, Header]:
        found = []
        for sheet in sheets:
            if (header := self.header(sheet)).is_whole:
                return sheet, header
            found.append((sheet, header))

        def merit(pair: tuple[Sheet, Header]) -> tuple[int, int]:
            return len(pair[1].fields), max(map(len, pair[0].head()), default=0)

        return max(found, key=merit)

    def _among(self, likely: list[tuple[Sheet, Header]]) -> tuple[Sheet, Header, Question | None]:
        if len(likely) == 1:
            return *likely[0], None
        layout = self._layouts[0]
        whole = [pair for pair in likely if pair[1].is_whole]
        current = [pair for pair in likely if not _STALE.search(words(pair[0].name))]
        right = re.compile(rf"\b(?:{layout.sheet_words or _FINAL}|{_FINAL})\b")
        shortlists = (
            [pair for pair in whole if key(pair[0].name) == key(pair[1].layout.sheet_name)],
            [pair for pair in current if right.search(words(pair[0].name))],
            [pair for pair in current if pair[1].is_whole] if len(whole) == 1 else [],
        )
        picked = next((each[0] for each in shortlists if len(each) == 1), None)
        # A sheet that needs no explaining is not given up for one that only its name favours.
        if picked and not picked[1].is_whole and len(shortlists[2]) == 1:
            picked = shortlists[2][0]
        sheet, header = picked or (current or likely)[0]
        names = " and ".join(f"“{each.name}”" for each, _ in likely)
        message = f"Sheets {names} may each hold {layout.what}."
        remedy = f"“{sheet.name}” is taken. " * bool(picked) + "Choose one with --sheet."
        answers = self._answers([each for each, _ in likely])
        return sheet, header, Question(message, answers, remedy=remedy, refuses=not picked)

    def _answers(self, sheets: Sequence[Sheet]) -> tuple[AnswerOption, ...]:
        columns = self._choices.columns
        return tuple(
            AnswerOption(f"Read “{each.name}”", Choices(sheet=each.name, columns=columns))
            for each in sheets
        )


def sheet_named(name: str, sheets: Sequence[Sheet]) -> Sheet | None:
    folded = name.strip().casefold()
    alike = [each for each in sheets if each.name and each.name.strip().casefold() == folded]
    return next((each for each in alike if each.name == name), alike[0] if alike else None)


def _nearness(header: Header) -> tuple[bool, int, int]:
    return bool(header.matches), header.is_likely, len(header.matches)


def _most_often(columns: Iterator[int]) -> int | None:
    return next((at for at, _ in Counter(columns).most_common(1)), None)
