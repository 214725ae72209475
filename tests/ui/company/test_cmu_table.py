"""CMUs that are typed, pasted or copied from another auction."""

import pytest
from PySide6.QtCore import Qt

from exitbid.company.cmu_rows import CmuField
from exitbid.ui.importing.changes import ChangesDialog
from tests.ui.company.driver import T1
from tests.ui.user import cells, check_usable


def capacities(entered):
    return {cmu.cmu_id: cmu.capacity_kw for cmu in entered.cmus}


def test_a_typed_battery_is_de_rated_by_each_auctions_own_factor(newcomer, user):
    newcomer.type("OAK1\tBattery 2h\t100\nOAK2\t\t\t12.5\n")
    assert capacities(newcomer.stored()) == {"OAK1": 22_310, "OAK2": 12_500}
    assert newcomer.cell(0, CmuField.DERATED) == ("22.310", "worked out")
    assert newcomer.cell(1, CmuField.DERATED) == ("12.500", "from the notice")
    check_usable(user.shell)

    newcomer.open(T1)
    user.click("Copy from another auction…")
    step = user.dialog(ChangesDialog)
    assert "is for the T-4 for 2030/31" in cells(step.table)[1][-1]
    user.agree(step)
    assert capacities(newcomer.stored(T1)) == {"OAK1": 24_640, "OAK2": 12_500}


def test_a_row_that_cannot_be_read_is_kept_and_left_out_until_undone(owner, user):
    owner.enter(0, CmuField.CONNECTION, "1OO")
    stored = owner.stored()
    assert (stored.rows[0].connection_mw, list(capacities(stored))) == ("1OO", ["OAK2"])
    assert "1 CMU is left out of your plans." in user.reads()
    user.control(Qt.Key.Key_Z)
    assert capacities(owner.stored())["OAK1"] == 22_310


def test_a_pasted_figure_is_never_known_by_its_place(newcomer, user):
    newcomer.paste("OAK1\tNew build\tBattery 2h\t100\t18.50\nOAK2\tExisting\tCCGT\t400\t12\n")
    step = user.importing()
    assert "Column D, with 100, has no heading." in user.reads(step)
    assert not step.apply.isEnabled()
    user.click("Connection MW", step)
    user.wait(lambda: "Column E, with 18.50" in user.reads(step))
    user.click("Not used", step)
    user.agree(step)
    first, second = newcomer.stored().rows
    assert (first.kind, first.connection_mw, first.derated_mw) == ("New build", "100", "")
    assert (second.cmu_id, second.technology) == ("OAK2", "CCGT")


@pytest.mark.parametrize(
    "text",
    [
        "CMU Ref\tDe-rated MW\nOAK2\t9.5\n",
        "Our fleet\t\nDe-rated MW\tCMU ID\n9.5\toak2\n9.5\tTotal\n",
    ],
)
def test_a_paste_with_headings_goes_by_its_ids_and_takes_one_click(owner, user, text):
    owner.paste(text)
    step = user.importing()
    assert [row[:2] for row in cells(step.table)] == [["OAK2", "De-rated MW: blank → 9.5"]]
    user.click("Change 1 CMU", step)
    assert capacities(owner.stored()) == {"OAK1": 22_310, "OAK2": 9_500}


def test_an_id_that_comes_twice_is_not_promised_to_bid(newcomer, user):
    newcomer.paste("CMU\tDe-rated MW\nOAK1\t4\noak1\t5\n")
    step = user.importing()
    assert ["on another row too" in row[-1] for row in cells(step.table)] == [True, True]


def test_cells_with_no_ids_go_to_the_rows_from_the_cursor_down(owner, user):
    owner.table.go_to(1, CmuField.KIND)
    owner.paste("New build\tPrice Taker\nDSR\tPrice Maker\n")
    assert "only 1 fit from here down" in user.reads()
    owner.paste("New build\tPrice Taker\n")
    user.agree()
    assert [(row.kind, row.status) for row in owner.stored().rows] == [
        ("", ""),
        ("New build", "Price Taker"),
    ]


def test_one_column_is_laid_over_the_table_and_a_list_of_ids_adds_the_new(owner):
    owner.table.go_to(0, CmuField.CONNECTION)
    owner.paste("10\r\n20\r\n")
    owner.table.go_to(0, CmuField.ID)
    owner.paste("oak2\nOAK3\n")
    rows = [(row.cmu_id, row.connection_mw) for row in owner.stored().rows]
    assert rows == [("OAK1", "10"), ("OAK2", "20"), ("OAK3", "")]
