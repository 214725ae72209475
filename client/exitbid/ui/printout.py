"""Shows a printout as it will look, and sends it to a printer or a PDF file."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import TypeVar

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPageSize, QPainter, QPaintEvent
from PySide6.QtPrintSupport import QPrintDialog, QPrinter, QPrinterInfo
from PySide6.QtWidgets import QDialog, QScrollArea, QWidget

from exitbid.common.runner import Lane
from exitbid.common.text import counted
from exitbid.printing.document import Document
from exitbid.printing.drawing import PAGE_HEIGHT, PAGE_WIDTH, DrawText, Page, TextMeasurer, paint
from exitbid.printing.pages import A4, lay_out, print_pages, write_pdf
from exitbid.ui.kit import dialogs, theme
from exitbid.ui.kit.screen import is_alive
from exitbid.ui.kit.widgets import OneLine, button, row, set_tone
from exitbid.ui.shell import Shell

T = TypeVar("T")

_ZOOM, _GAP = 1.3, 12
_NO_PRINTER = (
    "This computer has no printer set up. Add one in the system’s settings, or choose "
    "Save as PDF and print that file from another computer."
)


def show_printout(
    shell: Shell,
    document: Document,
    done: Callable[[], object] | None = None,
    file_name: str | None = None,
) -> "PrintoutDialog":
    """`done` is called each time that the whole of it is printed or saved."""
    dialog = PrintoutDialog(shell, document, done, file_name or document.title)
    dialog.open()
    return dialog


class PrintoutDialog(dialogs.Dialog):
    """Previews a printout, and prints it or saves it as a PDF file."""

    def __init__(
        self, shell: Shell, document: Document, done: Callable[[], object] | None, file_name: str
    ) -> None:
        super().__init__(shell.showing if shell.showing.parent() else shell, document.title)
        self.document = document
        self._shell, self._done, self._file_name = shell, done, file_name
        self.preview = _Preview()
        scroller = QScrollArea(alignment=Qt.AlignmentFlag.AlignHCenter)
        scroller.setAccessibleName("Preview")
        scroller.setWidget(self.preview)
        self.status = OneLine("", "muted")
        self._save = button("&Save as PDF…", self._choose_file)
        self._print = button("&Print…", self._find_printer, "primary")
        self._print.setDefault(True)
        buttons = row(self.status, button("Close", self.accept), self._save, self._print)
        buttons.setStretchFactor(self.status, 1)
        self.lay_out(scroller, buttons)
        self.resize(self.preview.width() + 64, max(480, shell.height() - 70))
        scroller.setFocus()
        self._run("Laying out the pages…", partial(lay_out, document), self._show, "No preview")

    def _show(self, pages: list[Page]) -> None:
        self.preview.show_pages(pages)
        self.status.setText(f"{counted(len(pages), 'page')} of A4")

    def _choose_file(self) -> None:
        path = dialogs.choose_destination(self, "Save as PDF", self._file_name, "PDF (*.pdf)")
        if path:
            self.save(path)

    def save(self, path: Path) -> None:
        job = partial(write_pdf, self.document, path)
        saved = partial(self._finish, f"Saved as {path}")
        self._run("Saving…", job, saved, "The PDF was not written", self._done)

    def _find_printer(self) -> None:
        job = QPrinterInfo.availablePrinterNames
        self._run("Looking for printers…", job, self._choose_printer, "No printer was found")

    def _choose_printer(self, names: Sequence[str]) -> None:
        if not names:
            dialogs.show_message(self, "No printer was found", _NO_PRINTER)
            return
        printer = QPrinter(QPrinter.PrinterMode.HighResolution)
        printer.setPageSize(QPageSize(A4))
        printer.setDocName(self.document.title)
        chooser = QPrintDialog(printer, self)
        chooser.setMinMax(1, len(self.preview.pages))
        chooser.finished.connect(lambda chosen: self.print_on(printer) if chosen else None)
        chooser.finished.connect(chooser.deleteLater)
        # Its own `open` insists on a slot's name.
        QDialog.open(chooser)

    def print_on(self, printer: QPrinter) -> None:
        printer.setFullPage(True)
        ranges, every = printer.pageRanges(), self.preview.pages
        pages = [p for n, p in enumerate(every, 1) if ranges.isEmpty() or ranges.contains(n)]
        copies = 1 if printer.supportsMultipleCopies() else printer.copyCount()
        job = partial(print_pages, pages * copies, printer)
        sent = partial(self._finish, "Sent to the printer. Check that every page came out.")
        self._run("Printing…", job, sent, "Not printed", self._done if pages == every else None)

    def _finish(self, text: str, _: object) -> None:
        self.status.setText(text)
        set_tone(self.status, "good")

    def _run(
        self,
        doing: str,
        job: Callable[[], T],
        show: Callable[[T], object],
        failure: str,
        then: Callable[[], object] | None = None,
    ) -> None:
        def succeeded(value: T) -> None:
            if is_alive(self):
                self._set_busy("")
                show(value)
            if then:
                then()

        def failed(error: Exception) -> None:
            if is_alive(self):
                self._set_busy("")
                self._shell.show_error(failure, error)
            else:
                self._shell.show_error_aside(failure, error)

        self._set_busy(doing)
        self._shell.worker.run(Lane.LONG, job, succeeded, failed)

    def _set_busy(self, doing: str) -> None:
        self.status.setText(doing)
        set_tone(self.status, "muted")
        self._save.setEnabled(not doing)
        self._print.setEnabled(not doing)


class _Preview(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._ruler = TextMeasurer()
        self._paper = QRectF(1, 1, PAGE_WIDTH * _ZOOM, PAGE_HEIGHT * _ZOOM)
        self._step = round(self._paper.height()) + _GAP
        self.show_pages([])

    def show_pages(self, pages: list[Page]) -> None:
        self.pages = pages
        self.setFixedSize(round(self._paper.width()) + 2, self._step * len(pages))
        words = (ink.text for page in pages for ink in page if isinstance(ink, DrawText))
        self.setAccessibleName("Pages")
        self.setAccessibleDescription("\n".join(words))

    def paintEvent(self, event: QPaintEvent) -> None:
        first, last = event.rect().top() // self._step, event.rect().bottom() // self._step
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for place, page in enumerate(self.pages[first : last + 1], first):
                paper = self._paper.translated(0, place * self._step)
                painter.fillRect(paper, Qt.GlobalColor.white)
                painter.setPen(theme.colour("edge"))
                painter.drawRect(paper)
                paint(painter, page, paper, self._ruler)
