"""Writes the files that the readers' tests read."""

import zipfile

import pytest
from xlsxwriter import Workbook

from exitbid.files.errors import FileError
from exitbid.files.exports import write_table
from exitbid.files.isem.offers import OFFER_TABLE, offer_rows

SHEET = "xl/worksheets/sheet1.xml"


def text_file(folder, text, encoding="utf-8", name="table.csv"):
    path = folder / name
    path.write_bytes(text.encode(encoding))
    return path


def workbook(folder, rows, finish=None, name="table.xlsx"):
    """`finish(book, sheet)` adds what plain rows cannot say."""
    path = folder / name
    with Workbook(path) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)
        if finish:
            finish(book, sheet)
    return path


def rewrite(path, part, change):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    changed = change(parts[part])
    assert changed != parts[part]
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, text in (parts | {part: changed}).items():
            archive.writestr(name, text)
    return path


def faults_of(read, *arguments):
    with pytest.raises(FileError) as caught:
        read(*arguments)
    return caught.value.faults


def places(faults):
    return [(fault.row, fault.column) for fault in faults]


def write_offers(path, units, offers):
    write_table(path, list(OFFER_TABLE.columns), offer_rows(units, offers), OFFER_TABLE.sheet_name)
