"""Figures in sections, with the working of the one that is selected."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import QAbstractTableModel, Qt
from PySide6.QtWidgets import QHeaderView, QPlainTextEdit, QSplitter, QWidget

from exitbid.ui.kit import theme
from exitbid.ui.kit.charts import Canvas, Chart
from exitbid.ui.kit.widgets import GAP, Headline, card, column, frame, heading, row, tip
from exitbid.ui.tables import LEFT, NO_PARENT, RIGHT, Index, ListTable, Role
from exitbid_engine.agreements.working import Figure, Section

_HEADLINES = 3
_CHART_HEIGHT = 130


@dataclass(frozen=True, slots=True)
class Calculation:
    """What a page has worked out."""

    subject: str
    sections: Sequence[Section]
    headlines: Sequence[Figure] = ()
    drawing: Callable[[Canvas], object] | None = None


class _Model(QAbstractTableModel):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.rows: list[Figure | str] = []
        """A text is a section's title."""

    def show(self, sections: Sequence[Section]) -> None:
        self.beginResetModel()
        self.rows = []
        for section in sections:
            if section.figures:
                self.rows += [section.title, *section.figures]
        self.endResetModel()

    def rowCount(self, parent: Index = NO_PARENT) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: Index = NO_PARENT) -> int:
        return 0 if parent.isValid() else 3

    def data(self, index: Index, role: int = 0) -> Any:
        item, at = self.rows[index.row()], index.column()
        if isinstance(item, str):
            texts = (item, "", "")
        else:
            texts = (item.label, item.text, "assumed" if item.assumed else "")
        if role == Role.DisplayRole:
            return texts[at]
        if role == Role.ToolTipRole:
            return tip(texts[at])
        if role == Role.TextAlignmentRole:
            return RIGHT if at == 1 else LEFT
        if role == Role.FontRole:
            return theme.figure_font() if at == 1 else theme.font(bold=isinstance(item, str))
        if role == Role.ForegroundRole and (at == 2 or isinstance(item, str)):
            return theme.colour("draft" if at else "accent")
        return None


class FiguresView(QWidget):
    """Shows a page's figures, its chart, and the working of the selected figure."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self._headlines = [Headline(1.5) for _ in range(_HEADLINES)]
        self.chart = Chart(f"Chart: {name}")
        self.chart.setFixedHeight(_CHART_HEIGHT)
        self._top = frame("card", column(row(*self._headlines), self.chart, gap=4, margin=12))
        self.table = ListTable(f"Figures: {name}")
        self.source = _Model(self)
        self.table.setModel(self.source)
        self.table.setSelectionMode(ListTable.SelectionMode.ContiguousSelection)
        self.table.horizontalHeader().hide()
        self.table.horizontalHeader().setStretchLastSection(False)
        self.table.horizontalHeader().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.table.selectionModel().currentRowChanged.connect(lambda: self._explain())
        self.working = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        self.working.setAccessibleName("Working")
        self._split = split = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        split.addWidget(card(self.table, margin=3))
        split.addWidget(frame("", column(heading("Working"), self.working, gap=4)))
        split.setStretchFactor(0, 1)
        split.setSizes([400, 140])
        self.setLayout(column(self._top, split))

    def put_working_beside(self) -> None:
        """For a page with no inputs, where a wide table would part a figure from its label."""
        self._split.setOrientation(Qt.Orientation.Horizontal)
        self._split.setHandleWidth(GAP)
        self._split.setSizes([600, 500])

    def show_calculation(self, calculation: Calculation) -> None:
        self._top.setVisible(bool(calculation.headlines))
        for place, headline in enumerate(self._headlines):
            headline.setVisible(place < len(calculation.headlines))
        for headline, each in zip(self._headlines, calculation.headlines, strict=False):
            headline.set(each.label, each.text, "assumed" if each.assumed else "")
        self.chart.setVisible(calculation.drawing is not None)
        if calculation.drawing:
            self.chart.show_drawing(calculation.drawing, "The table below gives the same figures.")
        was = self._selected()
        self.source.show(calculation.sections)
        width = self.fontMetrics().horizontalAdvance
        texts = {each.text for each in self.source.rows if isinstance(each, Figure)}
        longest = sorted(texts, key=len)[-5:]
        self.table.setColumnWidth(1, min(420, max(map(width, longest), default=0) + 40))
        self.table.setColumnWidth(2, width("assumed") + 30)
        labels = [each.label if isinstance(each, Figure) else None for each in self.source.rows]
        self.table.selectRow(labels.index(was.label) if was and was.label in labels else 1)
        self._explain()

    def _selected(self) -> Figure | None:
        at = self.table.currentIndex().row()
        item = self.source.rows[at] if at >= 0 else None
        return item if isinstance(item, Figure) else None

    def _explain(self) -> None:
        figure = self._selected()
        lines = [f"{figure.label}: {figure.text}", *map(str, figure.working)] if figure else []
        self.working.setPlainText("\n".join(lines) or "Select a figure to see how it is reached.")
