"""Tells a file's format by its content, and opens it or names what it is."""

import re
from pathlib import PurePath

from exitbid.files import delimited
from exitbid.files.errors import Fault, FileError
from exitbid.files.sheets import Sheet

_SAVE = "Save it as a plain xlsx or CSV file."
_COMPOUND = b"\xd0\xcf\x11\xe0"
_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")
_OTHER_FORMATS = {
    _COMPOUND: "an old .xls workbook, in which Exitbid cannot tell an error from a blank",
    b"%PDF": "a PDF",
    b"\x1f\x8b": "compressed",
    b"7z\xbc\xaf": "compressed",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"{\\rtf": "a word processor's document",
    b"PAR1\x15": "a Parquet file",
}
_MARKUP = {
    r"<\?xml.*urn:schemas-microsoft-com:office:spreadsheet": "an XML Spreadsheet 2003 file",
    r"(?:<[^>]*>\s*)*?<(?:!doctype html|html|table|head|body|meta|div)\b|MIME-Version:": (
        "a web page (HTML)"
    ),
    r"<\?xml": "XML",
    r'(?:\[\s*)?\{\s*"[^"]*"\s*:|\[\s*\[': "JSON",
}
_LARGEST_LOCK_FILE = 330
_LONGEST_OWNER = 54


def open_sheets(file: str, data: bytes) -> list[Sheet]:
    if data.startswith(b"PK\x03\x04"):
        from exitbid.files import workbooks

        return workbooks.sheets(file, data)
    if refusal := _what_else(file, data):
        raise FileError(Fault(file, refusal))
    return delimited.readings(file, data)


def _what_else(file: str, data: bytes) -> str | None:
    if _is_lock_file(PurePath(file).name, data):
        return (
            "It is the temporary lock file that a spreadsheet keeps beside an open workbook. "
            "Choose the workbook itself, whose name has no ~ in front."
        )
    if data.startswith(_COMPOUND) and _ENCRYPTED in data:
        return "It is a workbook with a password, or a protected one. Save a copy that has none."
    for start, what in _OTHER_FORMATS.items():
        if data.startswith(start):
            return f"It is {what}. {_SAVE}"
    opening = data[:2000].replace(b"\0", b"").decode("ascii", errors="ignore").lstrip()
    for pattern, what in _MARKUP.items():
        if re.match(pattern, opening, re.IGNORECASE | re.DOTALL):
            return f"It is {what}, not a table. Download it as CSV, or save it as xlsx or CSV."
    return None


def _is_lock_file(name: str, data: bytes) -> bool:
    """Excel's holds the owner's name twice, each time after its length."""
    if name.startswith(("~$", ".~lock.")):
        return True
    if not (_LONGEST_OWNER < len(data) <= _LARGEST_LOCK_FILE and data[0] <= _LONGEST_OWNER):
        return False
    owner = data[1 : 1 + data[0]].decode("latin-1")
    return bool(owner.strip("\0")) and owner.encode("utf-16-le") in data[_LONGEST_OWNER:]
