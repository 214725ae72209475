"""The checklist as a table model. A row keeps its place when it is ticked."""

from collections.abc import Collection
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QObject, Qt, Signal

from exitbid.following.follower import Follower
from exitbid.following.items import PRESSING, Item, State
from exitbid.formats.gb.bid_text import PRICE_HEADINGS
from exitbid.ui.kit import theme
from exitbid.ui.kit.widgets import tip
from exitbid.ui.tables import LEFT, NO_PARENT, RIGHT, Index, Role
from exitbid_engine.gb.bids import PriceField
from exitbid_engine.problems import Refusal

HEADER = ("Entered", "CMU", *PRICE_HEADINGS.values(), "State", "What happens")
_PRICES, _STATE = range(2, 5), 5
_FLAGS = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable


class ChecklistModel(QAbstractTableModel):
    """Qt's table model over a followed auction's checklist."""

    declined = Signal(str)

    def __init__(self, follower: Follower, parent: QObject) -> None:
        super().__init__(parent)
        self._follower = follower
        self.items: list[Item] = []
        self.arrange()
        follower.changed.add(self._changed)

    def toggle(self, place: int) -> None:
        item = self.items[place]
        try:
            (self._follower.untick if item.is_ticked else self._follower.tick)(item.cmu.cmu_id)
        except Refusal as refusal:
            self.declined.emit(str(refusal))

    def rowCount(self, parent: Index = NO_PARENT) -> int:
        return 0 if parent.isValid() else len(self.items)

    def columnCount(self, parent: Index = NO_PARENT) -> int:
        return 0 if parent.isValid() else len(HEADER)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if orientation != Qt.Orientation.Horizontal:
            return None
        if role == Role.TextAlignmentRole:
            return RIGHT if section in _PRICES else LEFT
        return HEADER[section] if role == Role.DisplayRole else None

    def flags(self, index: Index) -> Qt.ItemFlag:
        if not index.isValid():
            return Qt.ItemFlag.NoItemFlags
        return _FLAGS if index.column() else _FLAGS | Qt.ItemFlag.ItemIsUserCheckable

    def data(self, index: Index, role: int = 0) -> Any:
        item, column = self.items[index.row()], index.column()
        row = item.row
        if role == Role.DisplayRole:
            prices = map(item.to_key_in, PriceField)
            return ("", item.cmu.cmu_id, *prices, row.state.text, row.detail.text)[column]
        if role == Role.CheckStateRole and column == 0:
            return Qt.CheckState.Checked if item.is_ticked else Qt.CheckState.Unchecked
        if role == Role.AccessibleTextRole and column == 0:
            return f"{item.cmu.cmu_id} entered on the official site"
        if role == Role.ToolTipRole:
            return tip(row.explanation.text)
        if role == Role.TextAlignmentRole:
            return RIGHT if column in _PRICES else LEFT
        if role == Role.FontRole and column <= _STATE:
            return theme.figure_font() if column in _PRICES else theme.font(bold=True)
        if role == Role.ForegroundRole and column >= _STATE:
            return theme.colour((row.state if column == _STATE else row.detail).tone.name.lower())
        return None

    def setData(self, index: Index, value: Any, role: int = 0) -> bool:
        self.toggle(index.row())
        return True

    def arrange(self) -> None:
        """What is pressing comes first, then the rest by round, and last what is done."""

        def order(item: Item) -> tuple[int, int]:
            state = item.state
            rank = 0 if state in PRESSING else 2 if item.is_ticked else 1
            return rank + (state is State.LEFT), item.first_round or item.auction.round_count + 1

        self.beginResetModel()
        self.items = sorted(filter(_is_listed, self._follower.items()), key=order)
        self.endResetModel()

    def _changed(self, cmu_ids: Collection[str] | None) -> None:
        places = {item.cmu.cmu_id: place for place, item in enumerate(self.items)}
        fresh = [self._follower.item(cmu_id) for cmu_id in cmu_ids or ()]
        if cmu_ids is None or any(_is_listed(it) != (it.cmu.cmu_id in places) for it in fresh):
            self.arrange()
            return
        for item in filter(_is_listed, fresh):
            place = places[item.cmu.cmu_id]
            self.items[place] = item
            self.dataChanged.emit(self.index(place, 0), self.index(place, len(HEADER) - 1))


def _is_listed(item: Item) -> bool:
    return item.state is not State.NO_BID
