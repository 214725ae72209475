"""The sheet as the user knows it, with a choice above each column and a tick beside each row."""

from collections.abc import Iterable, Sequence
from functools import partial

from PySide6.QtCore import QItemSelectionModel, QModelIndex, QPoint, Qt, Signal
from PySide6.QtGui import QActionGroup, QFontMetrics, QKeyEvent, QResizeEvent
from PySide6.QtWidgets import QFrame, QHeaderView, QMenu, QScrollBar, QTableView

from exitbid.files.errors import Fault
from exitbid.files.reading import NOT_USED, Reading
from exitbid.ui.importing.sheet_model import NOT_USED_TEXT, SheetModel
from exitbid.ui.importing.sheet_painting import (
    PADDING,
    CellDelegate,
    ColumnChoices,
    RowNumbers,
    RowStates,
)
from exitbid.ui.kit import theme
from exitbid.ui.kit.widgets import OneLine, column, row
from exitbid.ui.tables import style_table

Key = Qt.Key

_KEYS = (
    "Click above a column to say what it is, and beside a row to use it or leave it out. "
    "From a cell, Enter and Space do the same."
)
_WIDEST_COLUMN, _MOST_SPARE = 220, 70


class SheetGrid(QTableView):
    """The cells. Enter asks what the current column is, and Space ticks the selected rows."""

    column_asked = Signal(int)
    rows_toggled = Signal(list)

    def __init__(self, source: SheetModel) -> None:
        super().__init__()
        self.setAccessibleName("The sheet")
        self.setAccessibleDescription(_KEYS)
        self.source = source
        self._widths: list[tuple[int, int]] = []
        self.choices = ColumnChoices(source, self)
        self.setHorizontalHeader(self.choices)
        self.setModel(source)
        self.setItemDelegate(CellDelegate(source, self))
        style_table(self)
        self.choices.setStretchLastSection(False)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setEditTriggers(QTableView.EditTrigger.NoEditTriggers)
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 14)
        self.choices.chosen.connect(self.column_asked)

    def measure(self) -> None:
        """Finds each column's least and best width, and shares out the room."""
        metrics = QFontMetrics(theme.figure_font(bold=True))
        self._widths = []
        for at, use in enumerate(self.source.columns):
            texts = sorted(self.source.sample(at), key=len)[-3:]
            cells = max(map(metrics.horizontalAdvance, texts), default=0) + 2 * PADDING + 2
            least, best = self.choices.widths_for(at)
            best = max(least, min(max(best, cells), _WIDEST_COLUMN))
            # Only a column that is not read may have its cells cut short.
            is_read = use.field or use.asked
            self._widths.append((max(least, min(cells, best)) if is_read else least, best))
        # The rows' states then stand beside a narrow sheet, and not across a gap from it.
        self.setMaximumWidth(sum(best + _MOST_SPARE for _, best in self._widths))
        self._share_room()

    def go_to(self, place: int, at: int) -> None:
        index = self.source.index(max(0, min(place, self.source.rowCount() - 1)), at)
        only = QItemSelectionModel.SelectionFlag.ClearAndSelect
        self.selectionModel().setCurrentIndex(index, only)
        self.scrollTo(index)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if event.size().width() != event.oldSize().width():
            self._share_room()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        index, key = self.currentIndex(), event.key()
        is_alt_down = key == Key.Key_Down and event.modifiers() & Qt.KeyboardModifier.AltModifier
        if index.isValid() and (key in (Key.Key_Return, Key.Key_Enter, Key.Key_F2) or is_alt_down):
            self.column_asked.emit(index.column())
        elif index.isValid() and key == Key.Key_Space:
            others = {each.row() for each in self.selectedIndexes()}
            self.rows_toggled.emit([index.row(), *sorted(others - {index.row()})])
        else:
            super().keyPressEvent(event)

    def _share_room(self) -> None:
        least = sum(each for each, _ in self._widths)
        best = sum(each for _, each in self._widths)
        room = self.viewport().width()
        share = min(1, max(0, room - least) / max(1, best - least))
        spare = min(_MOST_SPARE, max(0, room - best) // max(1, len(self._widths)))
        for at, (narrow, wide) in enumerate(self._widths):
            self.setColumnWidth(at, narrow + int((wide - narrow) * share) + spare)


class SheetView(QFrame):
    """The grid between its rows' numbers and their states, which stay put as it scrolls across."""

    chosen = Signal(object)
    """The `Choices` with which to read again."""

    def __init__(self) -> None:
        super().__init__()
        self.setProperty("kind", "card")
        self.source = SheetModel(self)
        self.grid = SheetGrid(self.source)
        self.numbers = RowNumbers(self.source, self.grid)
        self.states = RowStates(self.source, self.grid)
        self._bar = QScrollBar(Qt.Orientation.Vertical)
        keys = OneLine(_KEYS, "muted")
        keys.setFont(theme.font(theme.SMALL))
        keys.setContentsMargins(PADDING, 4, PADDING, 2)
        across = row(self.numbers, self.grid, self.states, self._bar, gap=0)
        across.setStretchFactor(self.grid, 1000)
        across.setStretchFactor(self.states, 1)
        self.setLayout(column(across, keys, gap=0, margin=5))
        self.setFocusProxy(self.grid)

        own = self.grid.verticalScrollBar()
        own.rangeChanged.connect(self._follow_range)
        own.valueChanged.connect(self._bar.setValue)
        self._bar.valueChanged.connect(own.setValue)
        self._follow_range(0, 0)
        self.grid.column_asked.connect(self.ask_column)
        self.grid.rows_toggled.connect(self.toggle_rows)
        self.states.clicked.connect(lambda place: self.toggle_rows([place]))

    def show_reading(self, reading: Reading, faults: Iterable[Fault]) -> None:
        """The same table under other choices keeps its place on the screen."""
        before, grid = self.source.reading, self.grid
        is_same = before and (before.sheet, before.first_row) == (reading.sheet, reading.first_row)
        current = grid.currentIndex() if is_same else QModelIndex()
        place, at = max(0, current.row()), max(0, current.column())
        bars = (grid.horizontalScrollBar(), grid.verticalScrollBar())
        scrolled = [bar.value() if is_same else 0 for bar in bars]
        self.source.show_reading(reading, faults)
        grid.measure()
        grid.go_to(place, at)
        grid.updateGeometries()
        for bar, value in zip(bars, scrolled, strict=True):
            bar.setValue(value)
        self.numbers.fit()
        self.states.update()

    def wanted_height(self) -> int:
        """With every row in sight."""
        grid = self.grid
        rows = max(1, self.source.rowCount()) * grid.verticalHeader().defaultSectionSize()
        return rows + grid.choices.sizeHint().height() + 2 * self.fontMetrics().height() + 20

    def show_what_is_read(self) -> None:
        """Scrolls a wide sheet, if the first and the last column that are read can then be seen."""
        if used := [each.index for each in self.source.columns if each.field]:
            self.grid.updateGeometries()
            self.grid.scrollTo(self.source.index(0, used[-1]))
            self.grid.go_to(0, used[0])

    def point_at(self, number: int | None, at: int | None) -> None:
        """Brings a row of the sheet, a column or a cell into sight."""
        current = self.grid.currentIndex()
        place = current.row() if number is None else self.source.place(number)
        self.grid.go_to(place, max(0, current.column()) if at is None else at)

    def ask_column(self, at: int) -> None:
        reading = self.source.reading
        assert reading
        use, menu = reading.columns[at], QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.setAccessibleName(f"What {use.name} is")
        group = QActionGroup(menu)
        for field, text in (*reading.fields.items(), (NOT_USED, NOT_USED_TEXT)):
            if field == NOT_USED:
                menu.addSeparator()
            entry = group.addAction(menu.addAction(text.replace("&", "&&")))
            entry.setCheckable(True)
            entry.setChecked(field == use.field and not use.asked)
            entry.triggered.connect(partial(self._choose_column, reading, at, field))
        header = self.grid.choices
        corner = QPoint(max(0, header.sectionViewportPosition(at)) + 3, header.button_bottom())
        menu.popup(header.mapToGlobal(corner))
        menu.setActiveAction(group.checkedAction() or group.actions()[0])

    def toggle_rows(self, places: Sequence[int]) -> None:
        """They all become what the first was not."""
        reading, source = self.source.reading, self.source
        filled = [place for place in places if source.state(place).text]
        if reading and filled:
            is_used = not source.state(filled[0]).is_used
            self.chosen.emit(reading.with_rows([source.number(at) for at in filled], is_used))

    def _choose_column(self, reading: Reading, at: int, field: str, _checked: bool = True) -> None:
        self.chosen.emit(reading.with_column(at, field))

    def _follow_range(self, least: int, most: int) -> None:
        self._bar.setRange(least, most)
        self._bar.setPageStep(max(1, self.source.rowCount() - most))
        self._bar.setVisible(most > least)
