"""A table for bids that must be read whole."""

from PySide6.QtWidgets import QHeaderView

from exitbid.common.report import Report
from exitbid.ui.tables import ReportTable

_WIDE = 260


class WrappedTable(ReportTable):
    """A table whose rows grow to fit, so that no figure is cut short or out of sight."""

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self.wrap_rows()

    def show_report(self, report: Report) -> None:
        super().show_report(report)
        columns = self.horizontalHeader()
        for place in range(1, columns.count()):
            if columns.sectionSize(place) > _WIDE or place == columns.count() - 1:
                columns.setSectionResizeMode(place, QHeaderView.ResizeMode.Stretch)
