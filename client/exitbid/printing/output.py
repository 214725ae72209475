"""Puts pages into a PDF file or onto a printer. Qt must be started; any thread will do."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QBuffer, QIODevice, QMarginsF, QRectF
from PySide6.QtGui import QPagedPaintDevice, QPageSize, QPainter, QPdfWriter

from exitbid.files.exports import write_file
from exitbid.printing.document import Document
from exitbid.printing.drawing import Page, TextMeasurer, paint
from exitbid.printing.pages import lay_out

A4 = QPageSize.PageSizeId.A4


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
