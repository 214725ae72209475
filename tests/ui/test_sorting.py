from datetime import UTC, datetime
from decimal import Decimal

import pytest
from PySide6.QtCore import Qt

from exitbid.common.london import date_time_text
from exitbid.common.report import Report
from exitbid.ui.tables import ReportTable

UP, DOWN = Qt.SortOrder.AscendingOrder, Qt.SortOrder.DescendingOrder


def at(month, day, hour=9, minute=0):
    return date_time_text(
        int(datetime(2024, month, day, hour, minute, tzinfo=UTC).timestamp()) * 1000
    )


@pytest.fixture
def table(user, qtbot):
    made = ReportTable("Sorted")
    qtbot.addWidget(made)
    return made


def show(table, values):
    table.show_report(Report("Sorted", ("Value",), [(value,) for value in values]))


def shown(table):
    return [values[0] for values in table.shown_rows()]


@pytest.mark.parametrize(
    "ordered",
    [
        [at(2, 28), at(3, 1), at(3, 10), None],
        [at(10, 27, 0, 50), at(10, 27, 1, 10)],  # The clocks go back: 01:50, and then 01:10.
        [-3, Decimal("9.50"), 10, Decimal("1000.01"), "withdrawn", None],
        ["£9.50", "£10.00", "£1,000.00"],
        ["900 MW", "1,000 MW", "Not announced"],
        ["alpha", "Beta", "gamma"],
    ],
)
def test_cells_sort_by_what_they_mean(table, ordered):
    show(table, ordered[1:] + ordered[:1])
    assert shown(table) == ordered[1:] + ordered[:1]
    table.sortByColumn(0, UP)
    assert shown(table) == ordered
    table.sortByColumn(0, DOWN)
    assert shown(table) == ordered[::-1]


def test_the_cursor_stays_on_its_row_and_a_new_report_keeps_the_order(table):
    show(table, [30, 10, 20])
    table.setCurrentIndex(table.index_of_row(0))
    table.sortByColumn(0, UP)
    assert table.currentIndex().row() == 2
    assert table.row_at(2) == (30,)
    show(table, [])
    assert table.model().headerData(0, Qt.Orientation.Horizontal) == "Value"
    show(table, [30, 10, 20, 5])
    assert [table.model().index(place, 0).data() for place in range(4)] == ["5", "10", "20", "30"]
    assert table.source.report.rows == [(30,), (10,), (20,), (5,)]
