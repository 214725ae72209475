"""A printout as plain data. Its text is never read as markup, and nothing here needs Qt."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import Enum, auto

from exitbid.common.mode import Mode


class Face(Enum):
    """A kind of type that printed text can be set in."""

    PLAIN = auto()
    BOLD = auto()
    SMALL = auto()
    LARGE = auto()
    FIXED = auto()
    """Characters of one width: for keys and signatures."""
    CODE = auto()
    """The same, large enough to read out."""


class Mark(Enum):
    """A symbol that a table's cell can hold in place of text."""

    BOX = auto()


BOX = Mark.BOX
"""A table cell that is an empty tick box."""

Cell = str | Mark


@dataclass(frozen=True, slots=True)
class Heading:
    """The title of a section."""

    text: str


@dataclass(frozen=True, slots=True)
class Paragraph:
    """A block of wrapped text."""

    text: str
    face: Face = Face.PLAIN


@dataclass(frozen=True, slots=True)
class Fields:
    """A block of names, each with its value beside it."""

    pairs: Sequence[tuple[str, str]]


@dataclass(frozen=True, slots=True)
class Checklist:
    """A list of items, each with a tick box."""

    items: Sequence[str]


@dataclass(frozen=True, slots=True)
class PrintColumn:
    """A printed table's column: its title, share of the width, alignment and type."""

    title: str
    share: float = 1
    """Of the page's width, against the other columns' shares."""
    right: bool = False
    face: Face = Face.PLAIN


@dataclass(frozen=True, slots=True)
class PrintTable:
    """A table on paper.

    The header repeats on every page, and a row that fits on a page is never split.
    """

    columns: Sequence[PrintColumn]
    rows: Sequence[Sequence[Cell]]
    to_fill_in: bool = False
    """Tall rows, ruled both ways, for handwriting."""


@dataclass(frozen=True, slots=True)
class Signatures:
    """Lines to write on, side by side, each with its caption beneath."""

    captions: Sequence[str]


@dataclass(frozen=True, slots=True)
class PageBreak:
    """The start of a new page."""

    pass


Block = Heading | Paragraph | Fields | Checklist | PrintTable | Signatures | PageBreak


@dataclass(frozen=True, slots=True)
class Document:
    """A whole printout, as a sequence of blocks.

    Every page shows the mode, company, auction, title and page number.
    """

    title: str
    mode: Mode | None
    """None for what comes from no auction or plan. It has no badge."""
    company: str
    auction: str
    blocks: Sequence[Block] = field(repr=False)
    caution: str | None = None
    """Beside the mode on every page. None takes the mode's own."""
