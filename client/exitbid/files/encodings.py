"""Finds the encoding that a text file was saved in."""

import codecs
import re

from exitbid.files.errors import Fault, FileError

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_SAMPLE_BYTES = 400

_STRAY_BYTE = re.compile("[\udc80-\udcff]")
_UTF8_CHARACTER = re.compile("[\x80-\ud7ff]")
# Western text has an accent here and there. Runs of them are another script, misread.
_ANOTHER_SCRIPT = re.compile(rb"[\x80-\x9f\xa1-\xff]{4}|(?:[\x81-\x83].){2}")


def decode(file: str, data: bytes) -> str:
    """Text with no mark is UTF-8 if it can be, else the code page of a British Windows."""
    encoding = _marked(data)
    try:
        text = data.decode(encoding) if encoding else _unmarked(data)
    except UnicodeError as error:
        message = "It is not text in an encoding that Exitbid knows. Save it again as UTF-8."
        raise FileError(Fault(file, message)) from error
    if "\0" in text:
        message = "It holds a zero byte, so it is damaged or is not text. Save it again as UTF-8."
        raise FileError(Fault(file, message, text.count("\n", 0, text.index("\0")) + 1))
    return text.lstrip("\ufeff").removesuffix("\x1a")


def _marked(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    sample = data[:_SAMPLE_BYTES]
    if sample[1::2].count(0) > len(sample) // 4:
        return "utf-16-le"
    return "utf-16-be" if sample[::2].count(0) > len(sample) // 4 else None


def _unmarked(data: bytes) -> str:
    try:
        return data.decode()
    except UnicodeDecodeError:
        text = data.decode(errors="surrogateescape")
    stray_count = _STRAY_BYTE.subn("", text)[1]
    if _UTF8_CHARACTER.subn("", text)[1] >= stray_count:
        # UTF-8 into which a character from Windows was pasted.
        return _STRAY_BYTE.sub(lambda stray: _western(stray[0]), text)
    if _ANOTHER_SCRIPT.search(data):
        raise UnicodeError
    return data.decode("cp1252")


def _western(stray: str) -> str:
    return stray.encode(errors="surrogateescape").decode("cp1252")
