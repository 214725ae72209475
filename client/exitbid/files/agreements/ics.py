"""Writes an auction's calendar as an iCalendar file (RFC 5545) of all-day events."""

import re
from collections.abc import Iterable, Iterator
from datetime import UTC, datetime
from pathlib import Path
from uuid import NAMESPACE_URL, uuid5

from exitbid.files.errors import printable
from exitbid.files.exports import write_file
from exitbid_engine.agreements.milestones import Milestone
from exitbid_engine.agreements.months import DAY

_LINE_OCTETS = 75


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
