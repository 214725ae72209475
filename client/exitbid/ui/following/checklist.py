"""The Checklist tab: what to key in on the official site, with a button to copy each part."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QApplication, QCheckBox, QWidget

from exitbid.bidding.bid_table import cell_text
from exitbid.following.follower import Follower
from exitbid.following.items import Item, State
from exitbid.following.summary import this_round_text, unprotected_text
from exitbid.ui.following.checklist_model import ChecklistModel
from exitbid.ui.following.excess_card import ExcessCard
from exitbid.ui.formats.gb.demand_chart import DemandCard
from exitbid.ui.kit.widgets import (
    STRETCH,
    Commentary,
    OneLine,
    button,
    card,
    column,
    label,
    panel,
    row,
)
from exitbid.ui.shell import Shell
from exitbid.ui.tables import ListTable
from exitbid_engine.gb.bids import PRICE_FIELDS, PriceField

_SIDE_WIDTH = 320
_PADDING = 26
_COLUMN_SAMPLES = (
    "Entered",
    "CMU",
    *(max("withdraw", PRICE_FIELDS[field].heading, key=len) for field in PriceField),
    "Key in when the round opens··",
)
_NOTHING = "No price is planned, so there is nothing to key in. You can add one on the Prices tab."


class _Table(ListTable):
    def __init__(self, source: ChecklistModel) -> None:
        super().__init__("What to key in on the official site")
        self._source = source
        self.setModel(source)
        self.setSelectionMode(ListTable.SelectionMode.SingleSelection)
        for place, sample in enumerate(_COLUMN_SAMPLES):
            self.setColumnWidth(place, self.fontMetrics().horizontalAdvance(sample) + _PADDING)

    def fit_to(self, items: list[Item]) -> None:
        """The window may have half a screen, so a price that no CMU has gets no column."""
        for place, field in enumerate(PriceField, 2):
            is_used = any(item.to_key_in(field) for item in items)
            self.setColumnHidden(place, field is not PriceField.EXIT and not is_used)
        longest = max((item.cmu.cmu_id for item in items), key=len)
        self.setColumnWidth(1, self.fontMetrics().horizontalAdvance(f"{longest}MM") + _PADDING)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        index = self.currentIndex()
        if event.key() == Qt.Key.Key_Space and index.isValid():
            self._source.toggle(index.row())
        elif event.matches(QKeySequence.StandardKey.Copy):
            # The site has a box for each value, so a whole row would be no use.
            QApplication.clipboard().setText(index.data() or "")
        else:
            super().keyPressEvent(event)


class ChecklistTab(QWidget):
    """The tab that lists what to key in on the official site."""

    def __init__(self, shell: Shell, follower: Follower) -> None:
        super().__init__()
        self._shell, self._follower = shell, follower
        self._chosen_id = ""
        self.source = ChecklistModel(follower, self)
        self.table = _Table(self.source)
        self.now, self.unprotected = label(bold=True, wrap=True), OneLine("", "muted")
        self.explanation = Commentary()
        self.copy_id = button("", partial(self._copy, None))
        self.copy_prices = {field: button("", partial(self._copy, field)) for field in PriceField}
        self.entered = QCheckBox("En&tered on the official site")
        self.excess, self.demand = ExcessCard(follower), DemandCard()
        self._lay_out()
        self.entered.clicked.connect(self._toggle)
        self.table.selectionModel().currentChanged.connect(self._choose)
        self.source.modelReset.connect(self._choose_again)
        self.source.dataChanged.connect(self._show_current)
        self.source.declined.connect(lambda reason: self.explanation.show_text(reason, "bad"))
        self._choose_again()

    def show_items(self, items: list[Item]) -> None:
        follower = self._follower
        self.now.setText(this_round_text(follower.clock, items))
        self.unprotected.setText(unprotected_text(items))
        self.table.fit_to(items)
        self.excess.show_round()
        self.demand.show_announcements(follower.auction, follower.announcements)

    def show_first(self) -> None:
        """Sorts the list again, and goes to what is most pressing."""
        self._chosen_id = ""
        self.source.arrange()

    def _lay_out(self) -> None:
        above = column(self.now, self.unprotected, gap=2)
        tools = row(self.copy_id, *self.copy_prices.values(), STRETCH, self.entered, gap=6)
        beneath = column(self.explanation, tools, gap=4)
        for part in (above, beneath):
            part.setContentsMargins(10, 6, 10, 6)
        side = panel(column(self.excess, self.demand))
        side.setFixedWidth(_SIDE_WIDTH)
        self.setLayout(row(card(above, self.table, beneath, gap=0, margin=2), side))
        self.setFocusProxy(self.table)

    def _current(self) -> Item | None:
        index = self.table.currentIndex()
        return self.source.items[index.row()] if index.isValid() else None

    def _choose(self) -> None:
        if item := self._current():
            self._chosen_id = item.cmu.cmu_id
        self._show_current()

    def _choose_again(self) -> None:
        # The buttons must not turn to another CMU between a copy and its tick.
        ids = [item.cmu.cmu_id for item in self.source.items]
        place = ids.index(self._chosen_id) if self._chosen_id in ids else 0
        self.table.setCurrentIndex(self.source.index(place, 1))
        self._show_current()

    def _show_current(self) -> None:
        item = self._current()
        for control in (self.copy_id, self.entered):
            control.setVisible(item is not None)
        for field, copy in self.copy_prices.items():
            price = self._price(item, field) if item else ""
            copy.setText(f"Copy {PRICE_FIELDS[field].on_button} {price}")
            copy.setVisible(bool(price))
        if item is None:
            self.explanation.show_text(_NOTHING, "muted")
            return
        cmu_id, said = item.cmu.cmu_id, item.row.explanation
        self.copy_id.setText(f"Copy {cmu_id[:20]}".replace("&", "&&"))
        self.entered.setChecked(item.is_ticked)
        self.explanation.show_text(f"{cmu_id}: {said.text}", said.tone.name.lower())

    def _price(self, item: Item, field: PriceField) -> str:
        return "" if item.state is State.MISTYPED else cell_text(item.bid.price(field))

    def _copy(self, field: PriceField | None) -> None:
        if item := self._current():
            text = self._price(item, field) if field else item.cmu.cmu_id
            QApplication.clipboard().setText(text)
            self._shell.show_toast(f"Copied {text}")

    def _toggle(self) -> None:
        self.source.toggle(self.table.currentIndex().row())
        item = self._current()
        self.entered.setChecked(item is not None and item.is_ticked)
