import pytest
from PySide6.QtPrintSupport import QPrintDialog, QPrinter, QPrinterInfo

from exitbid.common.mode import Mode
from exitbid.printing.document import Document, PageBreak, Paragraph
from exitbid.ui.printout import show_printout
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


def test_the_systems_dialog_leads_to_the_printer(user, preview, done, tmp_path, monkeypatch):
    monkeypatch.setattr(QPrinterInfo, "availablePrinterNames", lambda: ["Office"])
    user.click("Print…", preview)
    chooser = user.dialog(QPrintDialog)
    chooser.printer().setOutputFileName(str(tmp_path / "spool.pdf"))
    chooser.done(QPrintDialog.DialogCode.Accepted)
    user.wait(lambda: done)
    assert ["1st" in page for page in pdf_pages(tmp_path / "spool.pdf")] == [True, False]


def test_a_part_or_a_failure_does_not_count_as_printed(user, preview, done, tmp_path):
    printer = QPrinter(QPrinter.PrinterMode.HighResolution)
    printer.setOutputFileName(str(tmp_path / "spool.pdf"))
    printer.setFromTo(2, 2)
    preview.print_on(printer)
    user.wait(lambda: preview.status.text().startswith("Sent to the printer"))
    assert ["2nd" in page for page in pdf_pages(tmp_path / "spool.pdf")] == [True]

    printer = QPrinter()
    printer.setOutputFileName(str(tmp_path / "gone" / "spool.pdf"))
    preview.print_on(printer)
    assert "did not take the pages" in user.reads(user.dialog(title="Not printed"))
    assert not done
