import pytest
from PySide6.QtPrintSupport import QPrinter, QPrinterInfo

from exitbid.common.mode import Mode
from exitbid.printing.document import Document, PageBreak, Paragraph
from exitbid.ui import printout
from exitbid.ui.printout import PrinterDialog, show_printout
from tests.printing.paper import pdf_pages
from tests.ui.user import check_usable

TWO_PAGES = Document(
    "Title", Mode.LIVE, "Oak", "T-4", [Paragraph("1st"), PageBreak(), Paragraph("2nd")]
)


@pytest.fixture
def done():
    return []


@pytest.fixture
def preview(user, done):
    shown = show_printout(user.shell, TWO_PAGES, lambda: done.append(True))
    user.wait(lambda: shown.status.text() == "2 pages of A4")
    return shown


def test_no_printer_and_an_unwritable_file_are_explained(
    user, preview, done, picks, tmp_path, monkeypatch
):
    check_usable(preview)
    monkeypatch.setattr(QPrinterInfo, "availablePrinterNames", lambda: [])
    user.click("Print…", preview)
    told = user.dialog(title="No printer")
    assert "Save as PDF" in user.reads(told)
    user.click("Close", told)

    picks(tmp_path / "gone" / "x.pdf")
    user.click("Save as PDF…", preview)
    told = user.dialog(title="The PDF was not written")
    assert "no such folder" in user.reads(told)
    user.click("Close", told)
    assert not done

    picks(tmp_path / "x.pdf")
    user.click("Save as PDF…", preview)
    user.wait(lambda: done)
    assert len(pdf_pages(tmp_path / "x.pdf")) == 2


@pytest.fixture
def chooser(user, preview, monkeypatch):
    monkeypatch.setattr(QPrinterInfo, "availablePrinterNames", lambda: ["Hall", "Office"])
    monkeypatch.setattr(QPrinterInfo, "defaultPrinterName", lambda: "Office")
    user.click("Print…", preview)
    return user.dialog(PrinterDialog)


@pytest.fixture
def spool(monkeypatch, tmp_path):
    """Each printer writes a PDF of its own name in this folder."""

    def open_printer(name, title):
        printer = QPrinter(QPrinter.PrinterMode.HighResolution)
        printer.setOutputFileName(str(tmp_path / "spool" / f"{name}.pdf"))
        return printer

    monkeypatch.setattr(printout, "open_printer", open_printer)
    (tmp_path / "spool").mkdir()
    return tmp_path / "spool"


def test_all_of_it_goes_to_the_usual_printer(user, chooser, spool, done):
    check_usable(chooser)
    user.click("Print", chooser)
    user.wait(lambda: done)
    assert ["1st" in page for page in pdf_pages(spool / "Office.pdf")] == [True, False]


def test_a_part_does_not_count_as_printed(user, preview, chooser, spool, done):
    chooser.printer.setCurrentText("Hall")
    chooser.first.setCurrentText("2")
    chooser.copies.setCurrentText("2")
    user.click("Print", chooser)
    user.wait(lambda: preview.status.text().startswith("Sent to the printer"))
    assert ["2nd" in page for page in pdf_pages(spool / "Hall.pdf")] == [True, True]
    assert not done


def test_a_printer_that_fails_is_named(user, chooser, spool, done):
    spool.rmdir()
    user.click("Print", chooser)
    assert "did not take the pages" in user.reads(user.dialog(title="Not printed"))
    assert not done


def test_a_printer_that_has_gone_is_not_replaced_by_another(user, chooser, done, monkeypatch):
    monkeypatch.setattr(QPrinterInfo, "printerInfo", lambda name: QPrinterInfo())
    user.click("Print", chooser)
    assert "Office is no longer there" in user.reads(user.dialog(title="Not printed"))
    assert not done
