"""The chosen CMUs, with a tick for each that its owner knows to be a Price Maker."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from exitbid.common.report import Report, Value, mw
from exitbid.formats.gb.bid_text import KIND_NAMES
from exitbid.ui.tables import Index, ReportModel, Role
from exitbid_engine.gb.cmus import Cmu, Kind, PreRefurbStatus

_HEADER = ("CMU", "Price Maker", "MW", "Years", "Kind", "Name or technology")
_TICKS = 1


class CmuPreviewModel(ReportModel):
    """Qt's table model over the chosen CMUs, with a tick for each Price Maker."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self._cmus: dict[str, Cmu] = {}

    @property
    def cmus(self) -> tuple[Cmu, ...]:
        return tuple(self._cmus.values())

    def show_cmus(self, cmus: Sequence[Cmu]) -> None:
        self._cmus = {cmu.cmu_id: cmu for cmu in cmus}
        rows: list[tuple[Value, ...]] = [
            (
                *(cmu.cmu_id, "its present part" if cmu.can_switch else "", mw(cmu.capacity_kw)),
                *(cmu.years, KIND_NAMES[cmu.kind], cmu.name or cmu.technology),
            )
            for cmu in cmus
        ]
        self.set_report(Report("My CMUs", _HEADER, rows))

    def flags(self, index: Index) -> Qt.ItemFlag:
        flags = super().flags(index)
        if index.column() == _TICKS and _has_choice(self._cmu(index)):
            return flags | Qt.ItemFlag.ItemIsUserCheckable
        return flags

    def data(self, index: Index, role: int = 0) -> Any:
        if index.column() == _TICKS and role == Role.CheckStateRole:
            is_taker = self._cmu(index).exits_as_price_taker
            return Qt.CheckState.Unchecked if is_taker else Qt.CheckState.Checked
        return super().data(index, role)

    def setData(self, index: Index, value: Any, role: int = 0) -> bool:
        cmu, is_maker = self._cmu(index), Qt.CheckState(value) == Qt.CheckState.Checked
        if cmu.can_switch:
            status = PreRefurbStatus.MAKER if is_maker else PreRefurbStatus.TAKER
            self._cmus[cmu.cmu_id] = replace(cmu, pre_refurb_status=status)
        else:
            self._cmus[cmu.cmu_id] = replace(cmu, price_maker=is_maker)
        self.dataChanged.emit(index, index)
        return True

    def _cmu(self, index: Index) -> Cmu:
        return self._cmus[str(self.rows[index.row()][0])]


def _has_choice(cmu: Cmu) -> bool:
    return cmu.can_switch or cmu.kind is not Kind.REFURBISHING
