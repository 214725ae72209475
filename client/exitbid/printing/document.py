"""A printout as plain data. Its text is never read as markup, and nothing here needs Qt."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import Enum, auto

from exitbid.common.mode import Mode


class Face(Enum):
    PLAIN = auto()
    BOLD = auto()
    SMALL = auto()
    LARGE = auto()
    FIXED = auto()
    """Characters of one width: for keys and signatures."""
    CODE = auto()
    """The same, large enough to read out."""


class Mark(Enum):
    BOX = auto()


BOX = Mark.BOX
"""A table cell that is an empty tick box."""

Cell = str | Mark


@dataclass(frozen=True, slots=True)
class Heading:
    text: str


@dataclass(frozen=True, slots=True)
class Paragraph:
    text: str
    face: Face = Face.PLAIN


@dataclass(frozen=True, slots=True)
class Fields:
    """Each is a name, with its value beside it."""

    pairs: Sequence[tuple[str, str]]


@dataclass(frozen=True, slots=True)
class Checklist:
    """Each item has a tick box."""

    items: Sequence[str]


@dataclass(frozen=True, slots=True)
class PrintColumn:
    title: str
    share: float = 1
    """Of the page's width, against the other columns' shares."""
    right: bool = False
    face: Face = Face.PLAIN


@dataclass(frozen=True, slots=True)
class PrintTable:
    """The header repeats on every page, and a row that fits on a page is never split."""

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
    pass


Block = Heading | Paragraph | Fields | Checklist | PrintTable | Signatures | PageBreak


@dataclass(frozen=True, slots=True)
class Document:
    """Every page shows the mode, company, auction, title and page number."""

    title: str
    mode: Mode | None
    """None for what comes from no auction or plan. It has no badge."""
    company: str
    auction: str
    blocks: Sequence[Block] = field(repr=False)
    caution: str | None = None
    """Beside the mode on every page. None takes the mode's own."""
