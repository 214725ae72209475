"""The doctor's checks that need Qt."""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from PySide6.QtCore import QCoreApplication, qVersion
from PySide6.QtGui import QFontDatabase, QGuiApplication, QImage

from exitbid.doctor import display
from exitbid.doctor.findings import REINSTALL, Finding, Status
from exitbid_resources import FOLDER


def start_qt() -> Finding:
    """For the terminal. Qt would abort if it had none of the platforms that it is to try."""
    wanted = display.platforms()
    if wanted and not any(map(_has_plugin, wanted)):
        remedy = "Unset QT_QPA_PLATFORM if it is set. Otherwise install Exitbid again."
        return Finding(Status.FAILED, f"Qt has no plug-in for {' or '.join(wanted)}.", remedy)
    if QCoreApplication.instance() is None:
        QGuiApplication(["exitbid"])
    return probe_window()


def probe_window() -> Finding:
    if QImage(str(FOLDER / "icons" / "tick.svg")).isNull():
        return Finding(Status.FAILED, "Qt cannot draw SVG, so no tick would show.", REINSTALL)
    if not QFontDatabase.families():
        remedy = display.install_advice([display.FONT])
        return Finding(Status.FAILED, "This computer has no fonts.", remedy)
    return Finding(Status.OK, f"Qt {qVersion()} draws on {QGuiApplication.platformName()}.")


def probe_printing() -> Finding:
    """Lays out a page and writes it as a PDF. Nothing goes to a printer."""
    # Imported here, so that a library that will not load is this check's finding.
    from PySide6.QtPrintSupport import QPrinterInfo

    from exitbid.common.mode import Mode
    from exitbid.printing.document import Document, Paragraph
    from exitbid.printing.pages import write_pdf

    with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        page = Document("Trial page", Mode.REHEARSAL, "", "", [Paragraph("£19.50")])
        write_pdf(page, Path(folder, "trial.pdf"))
    if sys.platform == "linux" and (absent := display.missing([display.PRINTING])):
        text = "PDF files can be written, but the libraries that reach a printer are missing."
        return Finding(Status.WARNING, text, display.install_advice(absent))
    if printers := len(QPrinterInfo.availablePrinterNames()):
        return Finding(Status.OK, f"PDF files can be written. Printers set up: {printers}.")
    remedy = "Add one in the system’s settings, or save the pack as a PDF and print it elsewhere."
    return Finding(Status.WARNING, "PDF files can be written, but no printer is set up.", remedy)


def _has_plugin(platform: str) -> bool:
    folders = (Path(each, "platforms") for each in QCoreApplication.libraryPaths())
    return any(f"q{platform}" in path.name for folder in folders for path in folder.glob("*"))
