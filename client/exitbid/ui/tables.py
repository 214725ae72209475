"""A read-only table of a `Report`, which can be sorted, copied and exported."""

import re
from collections.abc import Callable
from decimal import Decimal
from typing import Any

from PySide6.QtCore import (
    QAbstractTableModel,
    QModelIndex,
    QPersistentModelIndex,
    QSortFilterProxyModel,
    Qt,
)
from PySide6.QtGui import QFontMetrics, QKeyEvent, QKeySequence, QPainter, QPaintEvent, QPalette
from PySide6.QtWidgets import (
    QApplication,
    QHeaderView,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
    QWidget,
)

from exitbid.common.london import TimeText
from exitbid.common.report import Report, Value
from exitbid.files.exports import write_report
from exitbid.ui.kit import dialogs, theme
from exitbid.ui.kit.widgets import STRETCH, button, card, row, tip
from exitbid.ui.shell import Shell

Index = QModelIndex | QPersistentModelIndex
NO_PARENT = QModelIndex()
LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
Role = Qt.ItemDataRole

_WIDEST_COLUMN = 420
_ROWS_MEASURED = 60
_PADDING = 10
_WRAPPED = Qt.TextFlag.TextWordWrap.value
_LEADING_FIGURE = re.compile(r"[£€]?(-?\d[\d,]*(?:\.\d+)?)(?:[ %]|$)")


class ReportModel(QAbstractTableModel):
    """Qt's table model over a `Report`."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.report = Report("", (), [])
        self.tone_of: Callable[[tuple[Value, ...], int], str | None] = lambda row, column: None
        self._numeric: list[bool] = []
        self._figures = theme.figure_font()

    def set_report(self, report: Report) -> None:
        self.beginResetModel()
        self.report = report
        self._numeric = [
            any(isinstance(row[index], int | Decimal) for row in report.rows) or "£" in title
            for index, title in enumerate(report.header)
        ]
        self.endResetModel()

    def rowCount(self, parent: Index = NO_PARENT) -> int:
        return 0 if parent.isValid() else len(self.report.rows)

    def columnCount(self, parent: Index = NO_PARENT) -> int:
        return 0 if parent.isValid() else len(self.report.header)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if orientation != Qt.Orientation.Horizontal or section >= len(self._numeric):
            return None
        if role == Role.TextAlignmentRole:
            return RIGHT if self._numeric[section] else LEFT
        return self.report.header[section] if role == Role.DisplayRole else None

    def data(self, index: Index, role: int = 0) -> Any:
        row, column = self.report.rows[index.row()], index.column()
        if role == Role.DisplayRole:
            return _text(row[column])
        if role == Role.ToolTipRole:
            return tip(_text(row[column]))
        if role == Role.TextAlignmentRole:
            return RIGHT if self._numeric[column] else LEFT
        if role == Role.FontRole and self._numeric[column]:
            return self._figures
        if role == Role.ForegroundRole and (tone := self.tone_of(row, column)):
            return theme.colour(tone)
        return None


class _SortProxy(QSortFilterProxyModel):
    """Orders a report's rows by what their cells mean, and not by how they read."""

    def __init__(self, source: ReportModel) -> None:
        super().__init__(source)
        self._source = source
        self.setSourceModel(source)

    def lessThan(self, left: Index, right: Index) -> bool:
        rows, column = self._source.report.rows, left.column()
        return _sort_key(rows[left.row()][column]) < _sort_key(rows[right.row()][column])


class ListDelegate(QStyledItemDelegate):
    """Keeps a cell's tone while its row is selected."""

    def initStyleOption(self, option: QStyleOptionViewItem, index: Index) -> None:
        super().initStyleOption(option, index)
        option.palette.setBrush(QPalette.ColorRole.HighlightedText, option.palette.text())


class ListTable(QTableView):
    """The look and the keys that all of Exitbid's plain tables share."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setProperty("kind", "list")
        self.while_empty = ""
        """What it says in place of rows."""
        self.setItemDelegate(ListDelegate(self))
        style_table(self)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 16)
        self.horizontalHeader().setResizeContentsPrecision(_ROWS_MEASURED)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setEditTriggers(QTableView.EditTrigger.NoEditTriggers)

    def fit_columns(self) -> None:
        header = self.horizontalHeader()
        header.setStretchLastSection(False)
        self.resizeColumnsToContents()
        for column in range(header.count()):
            self.setColumnWidth(column, min(self.columnWidth(column) + 6, _WIDEST_COLUMN))
        header.setStretchLastSection(True)

    def wrap_rows(self) -> None:
        """Each row grows to fit, so that nothing in it is cut short."""
        self.setWordWrap(True)
        self.setTextElideMode(Qt.TextElideMode.ElideNone)
        self.setVerticalScrollMode(self.ScrollMode.ScrollPerPixel)
        rows = self.verticalHeader()
        rows.setMinimumSectionSize(rows.defaultSectionSize())
        self._fit_rows()
        self.horizontalHeader().sectionResized.connect(self._fit_rows)

    def sizeHintForRow(self, place: int) -> int:
        # Qt's own is slow, and wraps as if the style sheet gave no padding, which loses a line.
        model, tallest = self.model(), 0
        for column in range(model.columnCount()):
            if (width := self.columnWidth(column) - 2 * _PADDING) > 0:
                index = model.index(place, column)
                metrics = QFontMetrics(index.data(Role.FontRole) or self.font())
                area = metrics.boundingRect(0, 0, width, 0, _WRAPPED, index.data() or "")
                tallest = max(tallest, area.height())
        return tallest + _PADDING

    def _fit_rows(self) -> None:
        """Qt measures the rows afresh when it next needs them, however often this is called."""
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if self.while_empty and not self.model().rowCount():
            with QPainter(self.viewport()) as painter:
                painter.setPen(theme.colour("muted"))
                middle = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
                painter.drawText(self.viewport().rect(), middle, self.while_empty)

    def squeeze_last_column(self) -> None:
        """Its words are cut short before the table scrolls sideways. The tooltip has them all."""
        last = max(c for c in range(self.model().columnCount()) if not self.isColumnHidden(c))
        self.horizontalHeader().setStretchLastSection(False)
        self.horizontalHeader().setSectionResizeMode(last, QHeaderView.ResizeMode.Stretch)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            copy_selection(self)
        else:
            super().keyPressEvent(event)


class ReportTable(ListTable):
    """A read-only table that shows a `Report`."""

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self.source = ReportModel(self)
        self._sorted = _SortProxy(self.source)
        self.setModel(self._sorted)
        self.setSortingEnabled(True)

    def shown_rows(self) -> list[tuple[Value, ...]]:
        """The report's rows, in the order that they have on the screen."""
        return [self.row_at(place) for place in range(self._sorted.rowCount())]

    def row_at(self, place: int) -> tuple[Value, ...]:
        """The row at this place on the screen."""
        return self.source.report.rows[self._sorted.mapToSource(self._sorted.index(place, 0)).row()]

    def index_of_row(self, number: int) -> QModelIndex:
        """Where the report's row of this number is on the screen."""
        return self._sorted.mapFromSource(self.source.index(number, 0))

    def show_report(self, report: Report) -> None:
        if report != self.source.report:
            self.source.set_report(report)
            self.fit_columns()


class ReportDialog(dialogs.Dialog):
    """Shows a `Report`, and offers to export it."""

    def __init__(self, shell: Shell, report: Report) -> None:
        super().__init__(shell, report.title)
        self.table = ReportTable(report.title)
        self.table.show_report(report)
        save = button("Export…", lambda: export(shell, report))
        buttons = row(save, STRETCH, button("Close", self.accept, "primary"))
        self.lay_out(card(self.table, margin=2), buttons)
        self.resize(860, 520)


def style_table(table: QTableView) -> None:
    table.setShowGrid(False)
    table.setWordWrap(False)
    table.setTabKeyNavigation(False)
    table.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
    table.verticalHeader().hide()
    header = table.horizontalHeader()
    header.setDefaultAlignment(LEFT)
    header.setHighlightSections(False)
    header.setStretchLastSection(True)
    header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)


def copy_selection(table: QTableView) -> None:
    """As a block that a spreadsheet takes. Text that it would run as a formula stays text."""
    rows: dict[int, list[str]] = {}
    for index in sorted(table.selectedIndexes(), key=lambda each: (each.row(), each.column())):
        text = " ".join(str(index.data() or "").split())
        is_formula = text[:1] in tuple("=+-@") and text.strip("-0123456789.,")
        rows.setdefault(index.row(), []).append(f"'{text}" if is_formula else text)
    if rows:
        QApplication.clipboard().setText("".join("\t".join(row) + "\n" for row in rows.values()))


def export(shell: Shell, report: Report) -> None:
    if path := dialogs.choose_destination(shell, f"Export {report.title.lower()}", report.title):
        failure = "The file was not written"
        saved = f"Saved as {path.name}"
        shell.run_with_progress(
            "Exporting…",
            lambda: write_report(path, report),
            lambda _: shell.show_toast(saved),
            failure,
        )


def _text(value: Value) -> str:
    if value is None:
        return ""
    return f"{value:,f}" if isinstance(value, Decimal) else str(value)


def _sort_key(value: Value) -> tuple[int, Decimal | int, str]:
    """Times and figures, then words, then blanks."""
    if isinstance(value, TimeText):
        return 0, value.at_ms, ""
    if isinstance(value, str):
        if figure := _LEADING_FIGURE.match(value):
            return 0, Decimal(figure[1].replace(",", "")), value.casefold()
        return 1, 0, value.casefold()
    return (2, 0, "") if value is None else (0, value, "")
