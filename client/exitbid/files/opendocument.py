"""Reads an OpenDocument spreadsheet, which stores each cell's value beside what it shows.

Calamine is not used, since it gives an error as a blank.
"""

import re
from collections.abc import Callable
from xml.parsers import expat

from exitbid.files.errors import Fault, FileError
from exitbid.files.sheets import (
    DATE,
    ERROR,
    HEAD_ROWS,
    LAST_ROW,
    MERGED,
    NO_VALUE,
    PERCENTAGE,
    TOO_LONG,
    Grid,
    Number,
    Progress,
    Sheet,
    Unusable,
    number_cell,
)
from exitbid.files.workbook_xml import MOST_CELLS

_LAST_COLUMN = 16_384
_CELLS = ("table:table-cell", "table:covered-table-cell")
_ERROR_TEXT = re.compile(r"#[A-Z/0]{3,6}[!?]?|Err:[0-9]{3}")
_ZEROS_OFF = re.compile(rb'"ShowZeroValues"[^<>]*>false')
_DECIMALS = re.compile(r"[.,]([0-9]+)\D*$")

Attributes = dict[str, str]


def sheets(file: str, xml: bytes, settings: bytes) -> list[Sheet]:
    reader, parser = _Reader(shows_zeros=not _ZEROS_OFF.search(settings)), expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = reader.start, reader.end
    parser.CharacterDataHandler = reader.text
    parser.StartDoctypeDeclHandler = _refuse_entities
    parser.Parse(xml, True)
    if not reader.is_spreadsheet:
        raise FileError(Fault(file, "It is an OpenDocument file, but not a spreadsheet."))
    return [each.as_sheet(file) for each in reader.tables]


def _refuse_entities(*_: object) -> None:
    raise ValueError


class _Table:
    def __init__(self, name: str, hidden: bool) -> None:
        self.name, self.hidden, self.grid = name, hidden, Grid([])
        self.column_styles: list[str] = []
        self.height = 0
        self.too_big = ""
        self.merged: list[tuple[int, int, int]] = []

    def as_sheet(self, file: str) -> Sheet:
        rows = self.grid.rows
        for top, column, height in self.merged:
            for cells in rows[top + 1 : top + height] if top < len(rows) else ():
                cells.extend([""] * (column + 1 - len(cells)))
                cells[column] = Unusable(rows[top][column], MERGED, serves_as_text=True)

        def load(_: Progress) -> Grid:
            if self.too_big:
                raise FileError(Fault(f"{file}, sheet {self.name}", self.too_big))
            return self.grid

        return Sheet(lambda: rows[:HEAD_ROWS], load, self.name, self.hidden)


class _Reader:
    def __init__(self, *, shows_zeros: bool) -> None:
        self._shows_zeros = shows_zeros
        self.tables: list[_Table] = []
        self.is_spreadsheet = False
        self._style = ""
        self._struck_styles: set[str] = set()
        self._hidden_styles: set[str] = set()
        self._row: Attributes = {}
        self._cell: Attributes | None = None
        self._cells: list[str] = []
        self._struck: set[int] = set()
        self._column = self._cell_count = self._comment_depth = 0
        self._shown: list[str] = []
        self._starts: dict[str, Callable[[Attributes], None]] = {
            "style:style": self._start_style,
            "style:text-properties": self._text_style,
            "style:table-properties": self._table_style,
            "table:table": self._start_table,
            "table:table-column": self._start_column,
            "table:table-row": self._start_row,
            **dict.fromkeys(_CELLS, self._start_cell),
            **dict.fromkeys(("text:p", "text:s", "text:line-break"), lambda _: self.text(" ")),
        }

    def start(self, name: str, attributes: Attributes) -> None:
        self.is_spreadsheet |= name == "office:spreadsheet"
        if self._comment_depth or name.startswith(("office:annotation", "draw:")):
            self._comment_depth += 1
        elif handler := self._starts.get(name):
            handler(attributes)

    def text(self, text: str) -> None:
        if self._cell is not None and not self._comment_depth:
            self._shown.append(text)

    def end(self, name: str) -> None:
        if self._comment_depth:
            self._comment_depth -= 1
        elif name in _CELLS and self._cell is not None:
            self._end_cell(self._cell, is_covered=name != _CELLS[0])
        elif name == "table:table-row":
            self._end_row(self.tables[-1])

    def _start_style(self, attributes: Attributes) -> None:
        self._style = attributes.get("style:name", "")

    def _text_style(self, attributes: Attributes) -> None:
        if attributes.get("style:text-line-through-style", "none") != "none":
            self._struck_styles.add(self._style)

    def _table_style(self, attributes: Attributes) -> None:
        if attributes.get("table:display") == "false":
            self._hidden_styles.add(self._style)

    def _start_table(self, attributes: Attributes) -> None:
        hidden = attributes.get("table:style-name") in self._hidden_styles
        self.tables.append(_Table(attributes.get("table:name") or "Sheet", hidden))

    def _start_column(self, attributes: Attributes) -> None:
        table = self.tables[-1]
        first = len(table.column_styles)
        count = min(_repeats(attributes, "columns"), _LAST_COLUMN - first)
        table.column_styles += [attributes.get("table:default-cell-style-name", "")] * count
        if attributes.get("table:visibility", "visible") != "visible":
            table.grid.hidden_columns.update(range(first, first + count))

    def _start_row(self, attributes: Attributes) -> None:
        self._row, self._cells, self._struck, self._column = attributes, [], set(), 0

    def _start_cell(self, attributes: Attributes) -> None:
        self._cell, self._shown = attributes, []

    def _end_cell(self, cell: Attributes, *, is_covered: bool) -> None:
        table, at, count = self.tables[-1], self._column, _repeats(cell, "columns")
        self._cell, self._column = None, at + count
        if is_covered or not (value := _value(cell, self._shown)):
            return
        if self._column > _LAST_COLUMN:
            raise ValueError
        if isinstance(value, Number) and value == "0" and not self._shows_zeros:
            value.display = ""
        self._cells += [""] * (at - len(self._cells)) + [value] * count
        if isinstance(value, Number) and int(cell.get("table:number-columns-spanned", 1)) > 1:
            self._cells.append(Unusable(value, MERGED, serves_as_text=True))
        if (height := int(cell.get("table:number-rows-spanned", 1))) > 1:
            table.merged.append((table.height, at, height))
        default = table.column_styles[at] if at < len(table.column_styles) else ""
        if cell.get("table:style-name", default) in self._struck_styles:
            self._struck.update(range(at, at + count))

    def _end_row(self, table: _Table) -> None:
        count, grid = _repeats(self._row, "rows"), table.grid
        first, table.height = table.height, table.height + count
        if not self._cells or table.too_big:
            return
        if table.height > LAST_ROW:
            table.too_big = TOO_LONG
            return
        self._cell_count += count * len(self._cells) + first - len(grid.rows)
        if self._cell_count > MOST_CELLS:
            table.too_big = f"The workbook has over {MOST_CELLS:,} cells. Save the table as CSV."
            return
        grid.rows += [[] for _ in range(first - len(grid.rows))]
        grid.rows += [list(self._cells) for _ in range(count)]
        numbers = range(first + 1, table.height + 1)
        if self._row.get("table:visibility", "visible") != "visible":
            grid.hidden_rows.update(numbers)
        if self._struck:
            grid.struck |= dict.fromkeys(numbers, self._struck)


def _repeats(attributes: Attributes, what: str) -> int:
    return max(1, int(attributes.get(f"table:number-{what}-repeated", 1)))


def _value(cell: Attributes, paragraphs: list[str]) -> str:
    seen = "".join(paragraphs).strip()
    kind, is_computed = cell.get("office:value-type"), "table:formula" in cell
    if cell.get("calcext:value-type") == "error" or (is_computed and _ERROR_TEXT.fullmatch(seen)):
        return ERROR
    if kind in ("float", "currency"):
        number = number_cell(float(cell["office:value"]))
        decimals = _DECIMALS.search(seen)
        number.display, number.is_computed = seen, is_computed
        number.places = len(decimals[1]) if decimals else None
        return number
    if kind in ("percentage", "date", "time"):
        held = cell.get("office:date-value", seen).replace("T", " ")
        if kind == "percentage":
            held = number_cell(float(cell["office:value"]))
        other = Unusable(held, PERCENTAGE if kind == "percentage" else DATE, serves_as_text=True)
        other.display, other.is_date = seen, kind != "percentage"
        return other
    # A formula whose result is empty text still has its paragraph.
    return NO_VALUE if is_computed and kind is None and not paragraphs else seen
