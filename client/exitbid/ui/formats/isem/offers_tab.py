"""The Offers tab: my units, one unit's steps, and its offer curve."""

from collections.abc import Callable

from PySide6.QtCore import QModelIndex
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QWidget

from exitbid.bidding.presenter import is_over
from exitbid.files.isem.offers import read_offers
from exitbid.formats.isem import OfferView
from exitbid.formats.isem.position import OfferPosition
from exitbid.ui.auction.pages import BidsPage
from exitbid.ui.formats.isem.charts import draw_offer
from exitbid.ui.formats.isem.editor import OfferEditor
from exitbid.ui.formats.isem.units import UnitList
from exitbid.ui.importing.offer_preview import OfferPreview
from exitbid.ui.kit import dialogs
from exitbid.ui.kit.charts import Chart, picture
from exitbid.ui.kit.shortcuts import OnlyWhileShown
from exitbid.ui.kit.widgets import action, action_button, card, column, row, scrolling, search_field
from exitbid.ui.shell import Shell
from exitbid_engine.isem.offers import IsemOffer

Key = QKeySequence.StandardKey

_LEAST_PICTURE_HEIGHT = 124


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

    def __init__(self, shell: Shell, position: OfferPosition) -> None:
        super().__init__()
        self._shell, self._position = shell, position
        self._drawn: object = None
        self.units, self.editor = UnitList(position), OfferEditor(position)
        self.search, self.chart = search_field("Find a unit"), Chart("Offer curve")
        self.chart.give_way()
        self.import_action = action(self, "&Import offers…", self._choose_import, "Ctrl+I")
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
        tools = row(self.search, action_button(self.import_action), gap=8)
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

    def show_view(self, view: OfferView) -> None:
        self.import_action.setVisible(not is_over(view))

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

    def _choose_import(self) -> None:
        self.finish_typing()
        if path := dialogs.choose_file(self, "Import offers"):
            auction, units = self._position.auction, self._position.cmus
            self._shell.run_with_progress(
                "Reading the offers…",
                lambda: read_offers(path, auction, units),
                lambda table: OfferPreview(self, self._position, table, path.name).open(),
                "Nothing was imported",
            )
