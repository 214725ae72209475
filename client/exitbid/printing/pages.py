"""Lays a document out on A4 pages, and puts them into a PDF file or onto a printer.

Any thread may do it, once Qt is started.
"""

from collections.abc import Iterator, Sequence
from pathlib import Path

from PySide6.QtCore import QBuffer, QIODevice, QMarginsF, QRectF
from PySide6.QtGui import QPagedPaintDevice, QPageSize, QPainter, QPdfWriter

from exitbid.files.exports import write_file
from exitbid.printing.document import Document, Face, Paragraph
from exitbid.printing.drawing import (
    PAGE_HEIGHT,
    DrawOp,
    DrawRule,
    DrawText,
    Page,
    Style,
    TextMeasurer,
    paint,
)
from exitbid.printing.strips import MARGIN, STYLES, WIDTH, Strip, strips_of

TOP, BOTTOM = 88.0, PAGE_HEIGHT - 56

_MODE = Style(11, bold=True)
_RIGHT = MARGIN + WIDTH

A4 = QPageSize.PageSizeId.A4


def lay_out(document: Document) -> list[Page]:
    ruler = TextMeasurer()
    blocks = (Paragraph(document.title, Face.LARGE), *document.blocks)
    bodies = _filled([strip for block in blocks for strip in strips_of(block, ruler)])
    head = _head(document, ruler)
    return [
        [*head, *body, *_foot(document.title, f"Page {number} of {len(bodies)}", ruler)]
        for number, body in enumerate(bodies, 1)
    ]


def _filled(strips: Sequence[Strip]) -> list[Page]:
    pages: list[Page] = [[]]
    y = TOP
    for strip, needed in zip(strips, _heights_needed(strips), strict=True):
        if strip.starts_page:
            y = BOTTOM
            continue
        if y + needed > BOTTOM and pages[-1]:
            pages.append([])
            y = TOP
            if strip.header:
                pages[-1] += _lowered(strip.header, y)
                y += strip.header.height
        elif pages[-1]:
            y += strip.space_above
        pages[-1] += _lowered(strip, y)
        y += strip.height
    return pages


def _heights_needed(strips: Sequence[Strip]) -> list[float]:
    """For each strip, with those that must follow it on the same page."""
    needed = [0.0]
    for strip in reversed(strips):
        own = strip.space_above + strip.height
        together = own + needed[-1]
        needed.append(together if strip.stays_with_next and together < BOTTOM - TOP else own)
    return needed[:0:-1]


def _lowered(strip: Strip, y: float) -> Iterator[DrawOp]:
    return (ink._replace(top=ink.top + y) for ink in strip.ink)


def _head(document: Document, ruler: TextMeasurer) -> Page:
    bold = STYLES[Face.BOLD]
    # The two names share a line, and the shorter leaves its room to the longer.
    room = max(WIDTH / 2, WIDTH - ruler.width(document.company, bold)) - 12
    auction = ruler.shortened(document.auction, bold, room)
    auction_x = _RIGHT - ruler.width(auction, bold)
    return [
        *_badge_and_caution(document, ruler),
        DrawText(
            MARGIN, 59, ruler.shortened(document.company, bold, auction_x - MARGIN - 10), bold
        ),
        DrawText(auction_x, 59, auction, bold),
        DrawRule(MARGIN, 76, WIDTH, weight=1),
    ]


def _badge_and_caution(document: Document, ruler: TextMeasurer) -> Iterator[DrawOp]:
    small, caution, indent = STYLES[Face.SMALL], document.caution, 0.0
    if mode := document.mode:
        badge = ruler.width(mode.word, _MODE) + 16
        yield DrawRule(MARGIN, 34, badge, 19, weight=1.5)
        yield DrawText(MARGIN + 8, 36.5, mode.word, _MODE)
        caution, indent = mode.caution if caution is None else caution, badge + 8
    yield DrawText(
        MARGIN + indent, 38, ruler.shortened(caution or "", small, WIDTH - indent), small
    )


def _foot(title: str, page_number: str, ruler: TextMeasurer) -> Page:
    small, top = STYLES[Face.SMALL], BOTTOM + 12
    return [
        DrawText(MARGIN, top, ruler.shortened(f"Exitbid · {title}", small, WIDTH - 90), small),
        DrawText(_RIGHT - ruler.width(page_number, small), top, page_number, small),
    ]


def write_pdf(document: Document, path: Path) -> None:
    """Whole or not at all, and readable by its owner alone. Raises `FileError`."""
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setTitle(f"{document.mode.word}: {document.title}" if document.mode else document.title)
    writer.setCreator("Exitbid")
    writer.setPageSize(QPageSize(A4))
    writer.setPageMargins(QMarginsF())
    print_pages(lay_out(document), writer)
    write_file(path, bytes(buffer.data().data()))


def print_pages(pages: Sequence[Page], device: QPagedPaintDevice) -> None:
    """Raises `OSError` if the device does not take them."""
    painter, ruler = QPainter(), TextMeasurer()
    is_sound = painter.begin(device)
    paper = QRectF(0, 0, device.width(), device.height())
    for number, page in enumerate(pages):
        is_sound = is_sound and (number == 0 or device.newPage())
        if is_sound:
            paint(painter, page, paper, ruler)
    if not (painter.isActive() and painter.end() and is_sound):
        raise OSError("The printer did not take the pages. Check that it is on, or save a PDF.")
