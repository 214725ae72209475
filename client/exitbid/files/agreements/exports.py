"""Writes figures with their working as a table, and an auction's calendar as iCalendar."""

import re
from collections.abc import Iterable, Iterator
from datetime import UTC, date, datetime
from decimal import Decimal
from io import BytesIO
from pathlib import Path
from uuid import NAMESPACE_URL, uuid5
from zipfile import ZipFile

from exitbid.files.agreements.rates import SAMPLES
from exitbid.files.errors import printable
from exitbid.files.exports import Cell, write_file, write_table
from exitbid_engine.agreements.milestones import Milestone
from exitbid_engine.agreements.months import DAY
from exitbid_engine.agreements.working import Figure, Section
from exitbid_engine.amounts import mw_text
from exitbid_engine.gb.cmus import Cmu

HEADER = ("figure", "value", "unit", "assumed", "working")
_CMU_HEADER = (
    "cmu_id",
    "technology",
    "kind",
    "capacity_mw",
    "price_maker",
    "years",
    "pre_refurb_mw",
    "pre_refurb_status",
)

_LINE_OCTETS = 75


def write_figures(path: Path, figures: Iterable[Figure], title: str = "Figures") -> None:
    """CSV, TSV or xlsx, by the suffix."""
    write_table(path, HEADER, map(_row, figures), title)


def write_sections(path: Path, sections: Iterable[Section], subject: str, title: str) -> None:
    """Every row says what it is about, so that it still does when it is copied elsewhere."""
    rows = ([*_row(each), part.title, subject] for part in sections for each in part.figures)
    write_table(path, (*HEADER, "section", "subject"), rows, title)


def write_cmus(path: Path, cmus: Iterable[Cmu]) -> None:
    """A CMU table, which a rehearsal or a plan can open."""
    rows: list[list[Cell]] = [
        [
            cmu.cmu_id,
            cmu.technology,
            cmu.kind.value,
            Decimal(mw_text(cmu.capacity_kw)),
            "yes" if cmu.price_maker else "no",
            cmu.years,
            Decimal(mw_text(cmu.pre_refurb_kw)) if cmu.pre_refurb_kw else None,
            cmu.pre_refurb_status.value if cmu.pre_refurb_status else None,
        ]
        for cmu in cmus
    ]
    write_table(path, _CMU_HEADER, rows, "CMUs")


def write_samples(path: Path) -> None:
    """A zip archive of the sample files, to copy the layouts from."""
    packed = BytesIO()
    with ZipFile(packed, "w") as archive:
        for sample in sorted(SAMPLES.glob("*.csv")):
            archive.writestr(sample.name, sample.read_bytes())
    write_file(path, packed.getvalue())


def _row(figure: Figure) -> list[Cell]:
    value = str(figure.plain) if isinstance(figure.value, date | str) else Decimal(figure.plain)
    working = " | ".join(map(str, figure.working))
    return [figure.label, value, figure.unit.symbol, "yes" if figure.assumed else "no", working]


def write_ics(path: Path, auction: str, milestones: Iterable[Milestone], now_ms: int) -> None:
    stamp = datetime.fromtimestamp(now_ms // 1000, UTC)
    lines = ["BEGIN:VCALENDAR", "VERSION:2.0", "PRODID:-//Exitbid//Auction calendar//EN"]
    for milestone in milestones:
        lines += _event(auction, milestone, stamp)
    lines.append("END:VCALENDAR")
    write_file(path, b"".join(part + b"\r\n" for line in lines for part in _fold(line)))


def _event(auction: str, milestone: Milestone, stamp: datetime) -> list[str]:
    figure = milestone.figure
    title = f"{auction}: {figure.label}{' (assumed date)' if figure.assumed else ''}"
    return [
        "BEGIN:VEVENT",
        # The same id each time, so that importing again moves an event and does not double it.
        f"UID:{uuid5(NAMESPACE_URL, f'exitbid:{auction!a}:{milestone.key}')}",
        f"DTSTAMP:{stamp:%Y%m%dT%H%M%SZ}",
        f"DTSTART;VALUE=DATE:{milestone.day:%Y%m%d}",
        f"DTEND;VALUE=DATE:{milestone.day + DAY:%Y%m%d}",
        f"SUMMARY:{_escaped(title)}",
        f"DESCRIPTION:{_escaped('. '.join(map(str, figure.working)))}",
        "TRANSP:TRANSPARENT",
        "END:VEVENT",
    ]


def _escaped(text: str) -> str:
    return re.sub(r"([\\;,])", r"\\\1", printable(text))


def _fold(line: str) -> Iterator[bytes]:
    """Never within a character."""
    part = b""
    for character in line:
        octets = character.encode(errors="replace")
        if len(part) + len(octets) > _LINE_OCTETS:
            yield part
            part = b" "
        part += octets
    yield part
