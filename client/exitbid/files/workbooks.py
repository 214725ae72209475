"""Reads a workbook's sheets into rows, marking the cells that cannot be trusted.

Only the start of each sheet is unpacked until one is chosen, so a model's long sheets cost nothing.
"""

import io
import posixpath
import re
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from datetime import date, time, timedelta
from functools import cache, cached_property, partial
from xml.etree.ElementTree import Element, ParseError, fromstring
from xml.parsers.expat import ExpatError

from python_calamine import CalamineError, CalamineWorkbook

from exitbid.files.errors import Fault, FileError
from exitbid.files.number_formats import (
    BUILT_IN,
    CellStyle,
    formatted,
    formatted_date,
    is_percentage,
)
from exitbid.files.sheets import (
    DATE,
    ERROR,
    MERGED,
    MOST_BYTES,
    NO_VALUE,
    PERCENTAGE,
    Grid,
    Number,
    Progress,
    Sheet,
    Unusable,
    number_cell,
)
from exitbid.files.workbook_xml import Survey, cells_sharing, is_on, survey_sheet

MOST_SHEETS = 500

_LARGEST_SETTINGS_BYTES = 20_000_000
_HEAD_BYTES = 160_000
_BOOK, _LINKS, _STYLES = "xl/workbook.xml", "xl/_rels/workbook.xml.rels", "xl/styles.xml"
_STRINGS = "xl/sharedStrings.xml"
_BEYOND_HEAD = re.compile(rb"""\sr\s*=\s*["'](?:[A-Za-z]*(?:\d{4}|[2-9]\d\d)|[A-Za-z]{3})""")
_CELLS_START = re.compile(rb"<((?:\w+:)?)sheetData\s*>")
_STRIKE = re.compile(rb"""<strike\s*(?:val=["'](?:1|true)["']\s*)?/>""")
_WHITES = ({"rgb": "FFFFFFFF"}, {"rgb": "00FFFFFF"}, {"theme": "0"})
_SHOWS_NOTHING = ";;;"
_ROWS_A_STEP = 2048
_ROOT_LINKS = (
    '<Relationships><Relationship Id="rId1" Target="xl/workbook.xml" Type="http://schemas.'
    'openxmlformats.org/officeDocument/2006/relationships/officeDocument"/></Relationships>'
)
_OTHER_ARCHIVES = {
    "xl/workbook.bin": "an .xlsb workbook, in which Exitbid cannot tell an error from a blank",
    "word/document.xml": "a Word document",
    "ppt/presentation.xml": "a PowerPoint presentation",
    "index/document.iwa": "a Numbers file",
}
_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    LookupError,
    ValueError,
    RuntimeError,
    ParseError,
    ExpatError,
    CalamineError,
)

_DAMAGED = "It is damaged, or is not an xlsx workbook. Save it again as xlsx or CSV."
_OUT_OF_RANGE = (
    "A cell cannot be read, most likely a huge number that is formatted as a date and shows "
    "as ####. Format it as a number, or save the table as CSV."
)


def sheets(file: str, data: bytes) -> list[Sheet]:
    """Those that hold anything, or else the first."""
    with _reading(file):
        archive = zipfile.ZipFile(io.BytesIO(data))
        # Some programs write the names as Windows would.
        parts = {each.filename.replace("\\", "/").lower(): each for each in archive.infolist()}
        for name, what in _OTHER_ARCHIVES.items():
            if name in parts:
                raise FileError(Fault(file, f"It is {what}. Save it as a plain xlsx or CSV file."))
        if "content.xml" in parts and "mimetype" in parts:
            from exitbid.files import opendocument

            read = _Archive(file, archive, parts).read
            settings = read("settings.xml") if "settings.xml" in parts else b""
            found = opendocument.sheets(file, read("content.xml"), settings)
        elif _BOOK in parts:
            found = _Workbook(file, archive, parts).sheets()
        else:
            message = "It is a zip archive, not an xlsx workbook. Unpack it, and choose the table."
            raise FileError(Fault(file, message))
        return [each for each in found if any(map(any, each.head()))] or [found[0]]


class _Archive:
    def __init__(
        self, file: str, archive: zipfile.ZipFile, parts: Mapping[str, zipfile.ZipInfo]
    ) -> None:
        self._file, self._archive, self._parts = file, archive, parts

    def read(self, name: str, most_bytes: int | None = None, what: str = "content") -> bytes:
        """A part that unpacks to more than it declares fails its checksum."""
        part, limit = self._parts[name.lower()], most_bytes or MOST_BYTES
        if part.file_size > limit:
            message = (
                f"Its {what} is over {limit // 10**6} MB unpacked, the most that Exitbid reads. "
                "Copy the table's values into a new workbook."
            )
            raise FileError(Fault(self._file, message))
        with self._archive.open(part) as stream:
            return stream.read(part.file_size + 1)


class _Workbook(_Archive):
    def sheets(self) -> list[Sheet]:
        found = []
        for sheet in self._settings[_BOOK].iterfind("{*}sheets/{*}sheet"):
            name, hidden = sheet.attrib["name"], sheet.get("state", "visible") != "visible"
            if name in self._paths:
                head = cache(partial(self._head, name))
                found.append(Sheet(head, partial(self._load, name), name, hidden))
        if len(found) > MOST_SHEETS:
            message = f"It has over {MOST_SHEETS} sheets. Copy the table into a new workbook."
            raise FileError(Fault(self._file, message))
        return found

    @cached_property
    def _shared(self) -> dict[str, bytes]:
        """The parts that every sheet needs."""
        names = [name for name in (_BOOK, _LINKS, _STYLES) if name in self._parts]
        parts = {n: self.read(n, _LARGEST_SETTINGS_BYTES, "list of styles or names") for n in names}
        if _STRINGS.lower() in self._parts:
            parts[_STRINGS] = self.read(_STRINGS, what="text")
        return parts

    @cached_property
    def _settings(self) -> dict[str, Element]:
        return {name: fromstring(xml) for name, xml in self._shared.items() if name != _STRINGS}

    @cached_property
    def _paths(self) -> dict[str, str]:
        targets = {link.get("Id"): link.get("Target", "") for link in self._settings[_LINKS]}
        paths = {}
        for sheet in self._settings[_BOOK].iterfind("{*}sheets/{*}sheet"):
            target = targets[next((v for name, v in sheet.items() if name.endswith("}id")), None)]
            if target and not re.search("(?:chart|macro|dialog)sheets/", target):
                path = posixpath.normpath(posixpath.join("/xl", target.replace("\\", "/")))
                paths[sheet.attrib["name"]] = path.lstrip("/")
        return paths

    @cached_property
    def _styles(self) -> dict[str, CellStyle]:
        if (styles := self._settings.get(_STYLES)) is None:
            return {}
        codes = BUILT_IN | {
            custom.get("numFmtId", ""): custom.get("formatCode", "")
            for custom in styles.iterfind("{*}numFmts/{*}numFmt")
        }
        fonts = styles.findall("{*}fonts/{*}font")
        struck = {str(index) for index, font in enumerate(fonts) if _is_struck(font)}
        white = {str(index) for index, font in enumerate(fonts) if _is_white(font)}
        found = {}
        for index, each in enumerate(styles.iterfind("{*}cellXfs/{*}xf")):
            code = codes.get(each.get("numFmtId", ""), "")
            if each.get("fontId") in white and each.get("fillId", "0") == "0":
                code = _SHOWS_NOTHING
            style = CellStyle("" if code == "General" else code, each.get("fontId") in struck)
            if style != CellStyle():
                found[str(index)] = style
        return found

    @cached_property
    def _striking_rules(self) -> set[str]:
        styles = self._settings.get(_STYLES)
        rules = () if styles is None else styles.iterfind("{*}dxfs/{*}dxf")
        return {str(index) for index, rule in enumerate(rules) if _is_struck(rule)}

    @cached_property
    def _struck_texts(self) -> set[int]:
        """Those in which the letters are struck out, rather than the cell."""
        texts = self._shared.get(_STRINGS, b"")
        each = enumerate(texts.split(b"</si>")) if _STRIKE.search(texts) else ()
        return {index for index, text in each if _STRIKE.search(text)}

    @cached_property
    def _heads(self) -> CalamineWorkbook:
        return self._opened({path: self._start_of(path) for path in self._paths.values()})

    def _start_of(self, path: str) -> bytes:
        """The sheet's XML, cut after a row that is near enough to need little memory."""
        with self._archive.open(self._parts[path.lower()]) as stream:
            xml = stream.read(_HEAD_BYTES)
        if (start := _CELLS_START.search(xml)) is None:
            return b"<worksheet><sheetData></sheetData></worksheet>"
        prefix, beyond = start[1], _BEYOND_HEAD.search(xml, start.end())
        cut = beyond.start() if beyond else len(xml)
        cell_end = b"</%bc>" % prefix
        if (end := xml.rfind(cell_end, 0, cut)) < 0:
            return xml[: start.end()] + b"</%bsheetData></%bworksheet>" % (prefix, prefix)
        return xml[:end] + cell_end + b"</%brow></%bsheetData></%bworksheet>" % ((prefix,) * 3)

    def _opened(self, sheets: Mapping[str, bytes]) -> CalamineWorkbook:
        """A copy of the workbook with only those sheets' parts."""
        data = io.BytesIO()
        with zipfile.ZipFile(data, "w") as copy:
            copy.writestr("_rels/.rels", _ROOT_LINKS)
            for name, xml in (self._shared | dict(sheets)).items():
                copy.writestr(name, xml)
        data.seek(0)
        return CalamineWorkbook.from_filelike(data)

    def _head(self, name: str) -> list[list[str]]:
        with _reading(self._file):
            values = self._heads.get_sheet_by_name(name).to_python(skip_empty_area=False)
        return [[value if isinstance(value, str) else _text(value) for value in r] for r in values]

    def _load(self, name: str, progress: Progress) -> Grid:
        with _reading(self._file):
            xml = self.read(self._paths[name], what=f"sheet “{name}”")
            place = f"{self._file}, sheet {name}"
            survey = survey_sheet(place, xml, self._styles, lambda share: progress(share * 0.7))
            book = self._opened({self._paths[name]: xml})
            values = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
        settings = self._settings[_BOOK].iterfind("{*}calcPr")
        never_calculated = any(each.get("fullCalcOnLoad") in ("1", "true") for each in settings)
        grid = Grid([], {row + 1 for row in survey.hidden_rows}, survey.hidden_columns)
        grid.has_striking_rule = bool(survey.rule_styles & self._striking_rules)
        for index, column in cells_sharing(xml, self._struck_texts):
            grid.struck.setdefault(index + 1, set()).add(column)
        height = max(len(values), survey.height)
        for index in range(height):
            if index % _ROWS_A_STEP == 0:
                progress(0.7 + 0.3 * index / height)
            row = values[index] if index < len(values) else []
            cells = [value if isinstance(value, str) else _text(value) for value in row]
            cells += [""] * (survey.width - len(cells))
            for column, style in survey.styles.get(index, ()):
                if style.struck:
                    grid.struck.setdefault(index + 1, set()).add(column)
                if style.code and column < len(row):
                    cells[column] = _styled(cells[column], row[column], style.code)
            _mark(cells, index, survey, grid.rows[-1] if index else [], never_calculated)
            grid.rows.append(cells)
        return grid


@contextmanager
def _reading(file: str) -> Iterator[None]:
    try:
        yield
    except _DAMAGE as error:
        raise FileError(Fault(file, _DAMAGED)) from error
    except BaseException as error:
        # Calamine's panic is no `Exception`, and its class cannot be imported.
        if isinstance(error, OverflowError) or type(error).__name__ == "PanicException":
            raise FileError(Fault(file, _OUT_OF_RANGE)) from error
        raise


def _is_struck(style: Element) -> bool:
    return any(is_on(line.attrib) for line in style.iterfind(".//{*}strike"))


def _is_white(font: Element) -> bool:
    return any(colour.attrib in _WHITES for colour in font.iterfind("{*}color"))


def _text(value: object) -> str:
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, date | time | timedelta):
        cell = Unusable(str(value), DATE, serves_as_text=True)
        cell.is_date = True
        return cell
    return number_cell(value if isinstance(value, int | float) else 0)


def _styled(cell: str, value: object, code: str) -> str:
    if isinstance(cell, Number):
        cell.display, cell.places = formatted(cell, code)
        if is_percentage(code):
            percentage = Unusable(cell, PERCENTAGE, serves_as_text=True)
            percentage.display = cell.display
            return percentage
    elif isinstance(cell, Unusable) and isinstance(value, date) and code != _SHOWS_NOTHING:
        cell.display = formatted_date(value, code)
    return cell


def _mark(
    cells: list[str], row: int, survey: Survey, above: list[str], never_calculated: bool
) -> None:
    if not survey.shows_zeros:
        for cell in cells:
            if isinstance(cell, Number) and cell == "0":
                cell.display = ""
    for column in survey.formulas.get(row, ()):
        cell = cells[column]
        # Programs that write formulas without working them out store nothing, or a zero.
        if not cell or (never_calculated and cell == "0"):
            cells[column] = NO_VALUE
        elif isinstance(cell, Number):
            cell.is_computed = True
    for column in survey.errors.get(row, ()):
        cells[column] = ERROR
    for column, is_below in survey.merged.get(row, ()):
        shown = above[column] if is_below else cells[column - 1]
        if isinstance(shown, Unusable):
            cells[column] = shown
        elif shown and (is_below or isinstance(shown, Number)):
            cells[column] = Unusable(shown, MERGED, serves_as_text=True)
