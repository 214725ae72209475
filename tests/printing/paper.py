"""Reads what was printed, as any PDF reader would."""

import re
import subprocess

from exitbid.ui.printout import PrintoutDialog
from tests.tools import require


def pdf_pages(path):
    """Each page's text, with a table's row on one line."""
    require("pdftotext")
    command = ["pdftotext", "-layout", "-enc", "UTF-8", str(path), "-"]
    text = subprocess.run(command, capture_output=True, check=True).stdout.decode()
    return [re.sub(" +", " ", page) for page in text.split("\f")[:-1]]


def printed_codes(pages):
    """By their numbers."""
    found = re.findall(r"(\d+) (\w{4}-\w{4}-\w{4})", "".join(pages))
    return {int(number): code for number, code in found}


def save_printout(user, path):
    """Saves the open preview as a PDF file, closes it, and reads the file."""
    preview = user.dialog(PrintoutDialog)
    user.wait(lambda: preview.preview.pages)
    preview.save(path)
    user.wait(lambda: preview.status.text().startswith("Saved"))
    user.click("Close", preview)
    return pdf_pages(path)
