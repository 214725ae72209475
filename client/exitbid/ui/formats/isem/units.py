"""The list of a participant's units, each with its state in words."""

from collections.abc import Collection

from PySide6.QtGui import QStandardItem, QStandardItemModel

from exitbid.formats.isem.offer_text import description
from exitbid.formats.isem.position import OfferPosition
from exitbid.ui.kit import theme
from exitbid.ui.kit.widgets import tip
from exitbid.ui.tables import ListTable

_UNIT_WIDTH = 124


class UnitList(ListTable):
    """The list of a participant's units, each with its state."""

    def __init__(self, position: OfferPosition) -> None:
        super().__init__("My units")
        self._position = position
        self._places = {unit.cmu_id: place for place, unit in enumerate(position.cmus)}
        self._items = QStandardItemModel(self)
        self._items.setHorizontalHeaderLabels(("Unit", "State"))
        for unit in position.cmus:
            name = QStandardItem(f"{unit.cmu_id}\n{unit.name or unit.area or ''}".strip())
            name.setToolTip(tip(description(unit)))
            self._items.appendRow([name, QStandardItem()])
        self.setModel(self._items)
        self.setSelectionMode(ListTable.SelectionMode.SingleSelection)
        self.verticalHeader().setDefaultSectionSize(2 * self.fontMetrics().height() + 18)
        self.setColumnWidth(0, _UNIT_WIDTH)
        self.selectRow(0)
        position.changed.add(self._show)
        self._show(None)

    def choose(self, cmu_id: str) -> None:
        self.selectRow(self._places[cmu_id])

    def show_matching(self, text: str) -> None:
        words = text.casefold().split()
        for place, unit in enumerate(self._position.cmus):
            about = f"{unit.cmu_id} {description(unit)}".casefold()
            self.setRowHidden(place, not all(word in about for word in words))

    def _show(self, cmu_ids: Collection[str] | None) -> None:
        for cmu_id in self._places if cmu_ids is None else cmu_ids:
            shown, item = self._position.row(cmu_id), self._items.item(self._places[cmu_id], 1)
            item.setText(f"{shown.state.text}\n{shown.detail.text}")
            item.setToolTip(tip(shown.explanation.text))
            item.setForeground(theme.colour(shown.state.tone.name.lower()))
