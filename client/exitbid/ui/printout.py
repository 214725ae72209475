"""Shows a printout as it will look, and sends it to a printer or a PDF file."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import TypeVar

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPageSize, QPainter, QPaintEvent
from PySide6.QtPrintSupport import QPrinter, QPrinterInfo
from PySide6.QtWidgets import QComboBox, QFormLayout, QScrollArea, QWidget

from exitbid.common.runner import Lane
from exitbid.common.text import counted
from exitbid.printing.document import Document
from exitbid.printing.drawing import PAGE_HEIGHT, PAGE_WIDTH, DrawText, Page, TextMeasurer, paint
from exitbid.printing.pages import A4, lay_out, print_pages, write_pdf
from exitbid.ui.kit import dialogs, theme
from exitbid.ui.kit.screen import is_alive
from exitbid.ui.kit.widgets import (
    STRETCH,
    OneLine,
    button,
    choice,
    default_button,
    hint,
    label,
    row,
    set_tone,
)
from exitbid.ui.shell import Shell

T = TypeVar("T")

_ZOOM, _GAP = 1.3, 12
_MOST_COPIES = 20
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
        self._print = default_button("&Print…", self._find_printer)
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
        self._run("Looking for printers…", _printers, self._choose_printer, "No printer was found")

    def _choose_printer(self, names: Sequence[str]) -> None:
        if names:
            PrinterDialog(self, names, len(self.preview.pages), self._print_on).open()
        else:
            dialogs.show_message(self, "No printer was found", _NO_PRINTER)

    def _print_on(self, name: str, chosen: slice, copies: int) -> None:
        pages, title = self.preview.pages[chosen], self.document.title
        sent = partial(self._finish, "Sent to the printer. Check that every page came out.")
        self._run(
            "Printing…",
            lambda: print_pages(pages * copies, open_printer(name, title)),
            sent,
            "Not printed",
            self._done if pages == self.preview.pages else None,
        )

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


class PrinterDialog(dialogs.Dialog):
    """Asks which printer, which pages and how many copies.

    The system's own dialog takes over the window's thread on Windows and macOS. The clock, the
    polls and the alarms would wait for it.
    """

    def __init__(
        self,
        parent: QWidget,
        names: Sequence[str],
        page_count: int,
        chosen: Callable[[str, slice, int], object],
    ) -> None:
        super().__init__(parent, "Print")
        self._chosen = chosen
        self.printer = choice("Printer", ((name, name) for name in names))
        self.first, self.last = _count("First page", page_count), _count("Last page", page_count)
        self.copies = _count("Copies", _MOST_COPIES)
        self.last.setCurrentIndex(page_count - 1)
        fields = QFormLayout()
        fields.addRow(label("Printer"), self.printer)
        fields.addRow(label("Pages"), row(self.first, label("to"), self.last, STRETCH))
        fields.addRow(label("Copies"), row(self.copies, STRETCH))
        go = default_button("&Print", self._print)
        self.lay_out(
            fields,
            hint("It prints on A4, with the printer’s usual settings. For others, save a PDF."),
            row(STRETCH, button("Cancel", self.reject), go),
        )
        self.setMinimumWidth(480)

    def _print(self) -> None:
        self.accept()
        first, last = sorted((self.first.currentData(), self.last.currentData()))
        self._chosen(self.printer.currentData(), slice(first - 1, last), self.copies.currentData())


def _count(name: str, most: int) -> QComboBox:
    made = choice(name, ((str(number), number) for number in range(1, most + 1)))
    made.setMinimumContentsLength(3)
    return made


def _printers() -> list[str]:
    """The user's usual printer comes first."""
    usual = QPrinterInfo.defaultPrinterName()
    return sorted(QPrinterInfo.availablePrinterNames(), key=lambda name: name != usual)


def open_printer(name: str, title: str) -> QPrinter:
    """May wait for the network. Raises `OSError` if the printer has gone."""
    found = QPrinterInfo.printerInfo(name)
    if found.isNull():
        # Qt would take another printer, where a stranger might pick up the prices.
        raise OSError(f"The printer {name} is no longer there. Choose another, or save a PDF.")
    printer = QPrinter(found, QPrinter.PrinterMode.HighResolution)
    printer.setPageSize(QPageSize(A4))
    printer.setFullPage(True)
    printer.setDocName(title)
    return printer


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
