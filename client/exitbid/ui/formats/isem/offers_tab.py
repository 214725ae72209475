"""The Offers tab: my units, one unit's steps, and its offer curve."""

from collections.abc import Callable, Collection

from PySide6.QtCore import QModelIndex
from PySide6.QtGui import QKeySequence, QStandardItem, QStandardItemModel
from PySide6.QtWidgets import QWidget

from exitbid.bidding.position import Position
from exitbid.bidding.presenter import is_over
from exitbid.files.isem.offers import OfferTable
from exitbid.formats.isem import IsemView
from exitbid.formats.isem.offer_text import description
from exitbid.ui.auction.pages import BidsPage
from exitbid.ui.formats.isem.charts import draw_offer
from exitbid.ui.formats.isem.editor import OfferEditor
from exitbid.ui.importing.actions import ImportActions
from exitbid.ui.importing.dialog import Importer
from exitbid.ui.importing.offer_changes import offer_importer
from exitbid.ui.kit import theme
from exitbid.ui.kit.charts import Chart, picture
from exitbid.ui.kit.widgets import (
    OnlyWhileShown,
    action,
    action_button,
    card,
    column,
    row,
    scrolling,
    search_field,
    tip,
)
from exitbid.ui.shell import Shell
from exitbid.ui.tables import ListTable
from exitbid_engine.isem.offers import IsemOffer

Key = QKeySequence.StandardKey

_LEAST_PICTURE_HEIGHT = 124
_UNIT_WIDTH = 124


class _IfRoom(QWidget):
    """A low window takes the picture's room first, and an empty card is not left behind."""

    def __init__(self, inside: QWidget) -> None:
        super().__init__()
        self._inside = inside
        inside.setParent(self)

    def resizeEvent(self, event: object) -> None:
        self._inside.setGeometry(self.rect())
        self._inside.setVisible(self.height() >= _LEAST_PICTURE_HEIGHT)


class OffersTab(BidsPage):
    """Ireland's Offers tab: my units, the chosen unit's steps, and its offer curve."""

    prompt = "Choose a unit and type its steps to draft an offer."

    def __init__(self, shell: Shell, position: Position) -> None:
        super().__init__()
        self._position = position
        self._drawn: object = None
        self.units, self.editor = UnitList(position), OfferEditor(position)
        self.search, self.chart = search_field("Find a unit"), Chart("Offer curve")
        self.chart.give_way()
        self.imports = ImportActions(shell, self, "&Import offers…", self._importer)
        self.edit_actions = [
            action(self, "&Undo", lambda: self._change(position.undo), Key.Undo),
            action(self, "&Redo", lambda: self._change(position.redo), Key.Redo),
            None,
            action(self, "Discard this unit’s d&raft", self._revert, "Ctrl+R"),
            None,
            action(self, "&Next unit", lambda: self._move(1), "Ctrl+Down"),
            action(self, "&Previous unit", lambda: self._move(-1), "Ctrl+Up"),
            action(self, "&Find a unit", self.search.setFocus, Key.Find),
        ]
        OnlyWhileShown(self, self.edit_actions)
        tools = row(
            self.search, *map(action_button, (self.imports.again, self.imports.choose)), gap=8
        )
        tools.setContentsMargins(9, 8, 9, 2)
        keys = ("■ your steps", "waiting"), ("■ deemed", "marker")
        unit = column(self.editor, _IfRoom(picture(self.chart, keys)))
        unit.setStretch(1, 1)
        parts = (card(tools, self.units, gap=0, margin=2), 420), (scrolling(unit), 900)
        self.lay_out(shell, "offers-split", parts)
        self.setFocusProxy(self.editor)
        self.search.textChanged.connect(self.units.show_matching)
        self.search.returnPressed.connect(self.units.setFocus)
        self.units.selectionModel().currentRowChanged.connect(self._chosen)
        self.units.activated.connect(self.editor.setFocus)
        self.editor.shown.connect(self._draw)
        self.editor.show_unit(self.editor.unit)

    def show_view(self, view: IsemView) -> None:
        self.imports.choose.setVisible(not is_over(view))

    def typing_for(self) -> str | None:
        return self.editor.unit.cmu_id if self.editor.is_typing() else None

    def finish_typing(self) -> None:
        self.editor.finish_typing()

    def show_unconfirmed(self) -> None:
        self.search.clear()
        if unconfirmed := [*self._position.drafts, *self._position.unconfirmed]:
            self.units.choose(unconfirmed[0])

    def _chosen(self, index: QModelIndex) -> None:
        if index.isValid():
            self.editor.show_unit(self._position.cmus[index.row()])

    def _move(self, by: int) -> None:
        self.search.clear()
        self.units.selectRow((self.units.currentIndex().row() + by) % len(self._position.cmus))
        self.editor.setFocus()
        self.editor.rows[0].figures["mw"].selectAll()

    def _change(self, step: Callable[[], object]) -> None:
        """Undoes or redoes, and shows the unit that it changed."""
        self.finish_typing()
        before = dict(self._position.drafts)
        step()
        after = self._position.drafts
        if changed := [key for key in (*before, *after) if before.get(key) != after.get(key)]:
            self.search.clear()
            self.units.choose(changed[0])

    def _revert(self) -> None:
        self.finish_typing()
        self._position.discard([self.editor.unit.cmu_id])

    def _draw(self, offer: IsemOffer | None) -> None:
        self.typed.emit()
        auction, unit = self._position.auction, self.editor.unit
        if (unit, offer) == self._drawn:
            return
        self._drawn = unit, offer
        said = self._position.presenter.text(unit, offer) if offer else "The offer has an error."
        self.chart.show_drawing(lambda canvas: draw_offer(canvas, auction, unit, offer), said)

    def _importer(self) -> Importer[OfferTable]:
        self.finish_typing()
        return offer_importer(self._position)


class UnitList(ListTable):
    """The list of a participant's units, each with its state."""

    def __init__(self, position: Position) -> None:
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
        self.wrap_rows()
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
