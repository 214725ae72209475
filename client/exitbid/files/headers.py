"""Says which columns a kind of table has, and finds them in a sheet."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from exitbid.files.errors import Fault
from exitbid.files.sheets import MOST_TITLE_ROWS, Worksheet, column_letters
from exitbid.files.spelling import either, key, near, suggestion
from exitbid_engine.amounts import quoted

_MOST_HEADINGS_COMPARED = 200


@dataclass(frozen=True)
class Layout:
    """The columns that one kind of table has, and the headings that each may go by."""

    what: str
    """For messages: `a bid table`."""
    columns: Mapping[str, Sequence[str]]
    """Each column's name, and the other headings that mean it."""
    required: Sequence[Sequence[str]]
    """A table has at least one column of each group."""
    numeric: Sequence[str] = ()
    unit: str = ""
    """A pattern for the units that may follow a heading or stand around a number."""
    sheet_name: str = ""
    """The sheet to take when several have these columns."""
    watches_other_columns: bool = False
    """Whether to note the other columns that hold numbers, in `Table.other_numbers`."""

    def column_of(self, heading: str) -> str | None:
        found = self._by_key.get(key(heading))
        if found is None and self.unit:
            bare = re.sub(rf"[(\[]?(?:{self.unit})[)\]]?$", "", heading.strip(), flags=re.I)
            found = self._by_key.get(key(bare))
        return found

    def is_units_row(self, cells: Sequence[str]) -> bool:
        """Whether the cells hold units and nothing else, as under some headings."""
        units = [cell.strip(" ()[]") for cell in cells if cell.strip()]
        return bool(units) and all(re.fullmatch(f"{self.unit}|years?|-", u, re.I) for u in units)

    @cached_property
    def _by_key(self) -> dict[str, str]:
        return {key(h): name for name, others in self.columns.items() for h in (name, *others)}


@dataclass(frozen=True, slots=True)
class Header:
    """A table's header row, and where in it each of a layout's columns stands."""

    layout: Layout
    row: int
    cells: Sequence[str]
    positions: Mapping[str, int]

    @property
    def missing(self) -> list[Sequence[str]]:
        return [group for group in self.layout.required if not self.positions.keys() & set(group)]

    @property
    def others(self) -> dict[int, str]:
        """The headings, by position, that are not the layout's. Some may be blank."""
        taken = set(self.positions.values())
        return {at: cell.strip() for at, cell in enumerate(self.cells) if at not in taken}

    def faults(self, file: str) -> Iterator[Fault]:
        others = [heading for heading in self.others.values() if heading]
        for group in self.missing:
            message = f"There is no {either(group)} column, which {self.layout.what} needs."
            if like := [h for name in group for h in near(name, others[:_MOST_HEADINGS_COMPARED])]:
                yield Fault(file, f"{message} Correct the heading {quoted(like[0])}.", self.row)
            else:
                yield Fault(file, f"{message} Add it, or rename the one that holds it.", self.row)
        for at, heading in self.others.items():
            if heading and (name := self.layout.column_of(heading)):
                both = f"{column_letters(self.positions[name])} and {column_letters(at)}"
                message = f"Columns {both} are both {name}. Delete or rename one."
                yield Fault(file, message, self.row, heading)

    def misspelt(self, file: str, heading: str, may_mean: Sequence[str] = ()) -> Fault | None:
        """A fault if the heading is nearly that of an absent column, or may mean one."""
        absent = [name for name in self.layout.columns if name not in self.positions]
        like = near(heading, absent, likeness=0.8) or [name for name in may_mean if name in absent]
        message = (
            f"This column is not known, and would be passed over.{suggestion(like)} "
            "Correct the heading, or delete the column."
        )
        return Fault(file, message, self.row, heading) if like else None


def find_header(sheet: Worksheet, layouts: Sequence[Layout]) -> Header | None:
    """Reads up to the header. If there is none, gives the row that comes closest, if any does."""
    closest = None
    for number, cells in sheet.rows:
        for layout in layouts:
            positions: dict[str, int] = {}
            for at, cell in enumerate(cells):
                if cell and (name := layout.column_of(cell)):
                    positions.setdefault(name, at)
            header = Header(layout, number, cells, positions)
            if not header.missing:
                return header
            if len(positions) > (len(closest.positions) if closest else 0):
                closest = header
        if number > MOST_TITLE_ROWS:
            break
    return closest
