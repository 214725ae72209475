"""Cuts a document's blocks into strips: the pieces that no page break may split."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import accumulate
from typing import assert_never

from exitbid.printing.document import (
    BOX,
    Block,
    Cell,
    Checklist,
    Face,
    Fields,
    Heading,
    PageBreak,
    Paragraph,
    PrintColumn,
    PrintTable,
    Signatures,
)
from exitbid.printing.drawing import PAGE_WIDTH, DrawOp, DrawRule, DrawText, Style, TextMeasurer

MARGIN = 45.0
WIDTH = PAGE_WIDTH - 2 * MARGIN

STYLES = {
    Face.PLAIN: Style(10),
    Face.BOLD: Style(10, bold=True),
    Face.SMALL: Style(8.5),
    Face.LARGE: Style(18, bold=True),
    Face.FIXED: Style(10.5, fixed=True),
    Face.CODE: Style(16, fixed=True),
}
_HEADING, _COLUMN_TITLE = Style(12.5, bold=True), Style(8.5, bold=True)
_GAP, _INSET, _PADDING, _BOX = 7.0, 4.0, 2.5, 9.0
_HANDWRITING = 30.0
_MOST_LINES_A_STRIP = 25


@dataclass(frozen=True, slots=True)
class Strip:
    """A piece of a document that no page break may split, with what to draw for it."""

    height: float
    ink: list[DrawOp] = field(default_factory=list)
    """Measured from the strip's top."""
    space_above: float = 0
    stays_with_next: bool = False
    starts_page: bool = False
    header: "Strip | None" = None
    """Goes above this strip if it is the first on a page."""


def strips_of(block: Block, ruler: TextMeasurer) -> list[Strip]:
    match block:
        case Heading(text):
            first, *rest = _text(text, _HEADING, ruler)
            titled = (replace(first, space_above=2 * _GAP), *rest)
            return [replace(strip, stays_with_next=True) for strip in titled]
        case Paragraph(text, face):
            made = _text(text, STYLES[face], ruler)
        case Fields(pairs):
            made = _list(pairs, (PrintColumn("", 1), PrintColumn("", 2.8, face=Face.BOLD)), ruler)
        case Checklist(items):
            made = _list(
                [(BOX, item) for item in items], (PrintColumn(""), PrintColumn("", 27)), ruler
            )
        case PrintTable():
            made = _table(block, ruler)
        case Signatures(captions):
            made = [_signatures(captions, ruler)]
        case PageBreak():
            return [Strip(0, starts_page=True)]
        case _:
            assert_never(block)
    return [replace(first, space_above=_GAP) for first in made[:1]] + made[1:]


def _text(text: str, style: Style, ruler: TextMeasurer) -> list[Strip]:
    return _list([(text,)], (PrintColumn(""),), ruler, style, padding=0)


def _list(
    rows: Sequence[Sequence[Cell]],
    columns: Sequence[PrintColumn],
    ruler: TextMeasurer,
    style: Style | None = None,
    padding: float = _PADDING,
) -> list[Strip]:
    grid = _Grid(columns, ruler, inset=0, padding=padding)
    return [strip for cells in rows for strip in grid.row(cells, style)]


def _table(table: PrintTable, ruler: TextMeasurer) -> list[Strip]:
    grid = _Grid(table.columns, ruler, _INSET, _PADDING)
    titles = next(grid.row([column.title for column in table.columns], _COLUMN_TITLE))
    underline = DrawRule(MARGIN, titles.height, WIDTH, weight=1)
    header = Strip(titles.height, [*titles.ink, underline], stays_with_next=bool(table.rows))
    made = [header]
    for cells in table.rows:
        for strip in grid.row(cells):
            height = max(strip.height, _HANDWRITING if table.to_fill_in else 0)
            sides = [DrawRule(x, 0, 0, height) for x in grid.edges] if table.to_fill_in else []
            ink = [*strip.ink, *sides, DrawRule(MARGIN, height, WIDTH)]
            made.append(Strip(height, ink, header=header))
    return made


def _signatures(captions: Sequence[str], ruler: TextMeasurer) -> Strip:
    style, step = STYLES[Face.SMALL], (WIDTH + 2 * _GAP) / max(1, len(captions))
    ink: list[DrawOp] = []
    for place, caption in enumerate(captions):
        x, width = MARGIN + place * step, step - 2 * _GAP
        ink.append(DrawRule(x, _HANDWRITING, width, weight=0.7))
        ink += [
            DrawText(x, _HANDWRITING + _PADDING + number * style.leading, line, style)
            for number, line in enumerate(ruler.lines(caption, style, width))
        ]
    return Strip(max((each.top for each in ink), default=0) + style.leading, ink)


class _Grid:
    def __init__(
        self, columns: Sequence[PrintColumn], ruler: TextMeasurer, inset: float, padding: float
    ) -> None:
        self._columns, self._ruler, self._inset, self._padding = columns, ruler, inset, padding
        shares = list(accumulate((column.share for column in columns), initial=0.0))
        self.edges = [MARGIN + WIDTH * share / shares[-1] for share in shares]

    def row(self, cells: Sequence[Cell], style: Style | None = None) -> Iterator[Strip]:
        """One strip, unless the row is so tall that a page might not hold it."""
        styles = [style or STYLES[column.face] for column in self._columns]
        wrapped = [
            self._wrapped(place, cell, each)
            for place, (cell, each) in enumerate(zip(cells, styles, strict=True))
        ]
        for start in range(0, max(map(len, wrapped)), _MOST_LINES_A_STRIP):
            parts = [lines[start : start + _MOST_LINES_A_STRIP] for lines in wrapped]
            tallest = max(styles, key=lambda each: each.points)
            ink = [
                self._ink(place, line, number, styles[place], tallest)
                for place, lines in enumerate(parts)
                for number, line in enumerate(lines)
                if line
            ]
            bottom = max(
                tallest.leading + (len(lines) - 1) * each.leading
                for lines, each in zip(parts, styles, strict=True)
            )
            yield Strip(bottom + 2 * self._padding, ink)

    def _wrapped(self, place: int, cell: Cell, style: Style) -> Sequence[Cell]:
        width = self.edges[place + 1] - self.edges[place] - 2 * self._inset
        return self._ruler.lines(cell, style, width) if isinstance(cell, str) else [cell]

    def _ink(self, place: int, line: Cell, number: int, style: Style, tallest: Style) -> DrawOp:
        # The first lines of a row share one baseline.
        baseline = self._padding + tallest.points + number * style.leading
        x = self.edges[place] + self._inset
        if self._columns[place].right:
            width = self._ruler.width(line, style) if isinstance(line, str) else _BOX
            x = self.edges[place + 1] - self._inset - width
        if isinstance(line, str):
            return DrawText(x, baseline - style.points, line, style)
        return DrawRule(x, baseline + 1 - _BOX, _BOX, _BOX, weight=0.8)
