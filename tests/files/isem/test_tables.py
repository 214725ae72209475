import pytest

from exitbid.files.isem.offers import read_offers
from exitbid.files.isem.units import read_units
from exitbid_engine.isem.money import Currency
from exitbid_engine.isem.offers import IsemOffer
from exitbid_engine.isem.units import Unit
from tests.engine.isem.builders import existing, new, with_areas
from tests.files.writing import faults_of, places, text_file, write_offers

AUCTION = with_areas(("North", 5))
UNITS = (
    Unit("A", None, 20_500, 10_000, max_years=10),
    Unit("N", "North", 5000, 0, 4000, 1, True, True, 50_00, Currency.STERLING, "Co", "Lough", 7),
)
UNIT_ROWS = """\
cmu_id,area,existing_mw,new_mw,firm_mw,max_years,exempt,clean,price_cap,currency,company,name,lottery
A,,20.5,10,,10,,,,,,,
N,north,5,,4,,Yes,y,50,£,Co,Lough,7
"""
OFFERS = {
    "A": IsemOffer((existing(20.5, 12.5), new(10, 90, flexible=False, years=10))),
    "N": IsemOffer((existing(5, 30),)),
}
OFFER_ROWS = """\
cmu_id,capacity,mw,price,flexible,years
A,existing,20.5,12.50,yes,1
N,existing,5,30,yes,
A,new,10,90,no,10
"""


def units(folder, text):
    return read_units(text_file(folder, text), AUCTION)


def offers(folder, text, encoding="utf-8"):
    return read_offers(text_file(folder, text, encoding), AUCTION, UNITS)


def test_every_column_of_a_unit_is_read(tmp_path):
    assert units(tmp_path, UNIT_ROWS) == UNITS


def test_a_total_is_neither_a_unit_nor_a_step(tmp_path):
    assert units(tmp_path, UNIT_ROWS + "Total,,25.5,10,4\n") == UNITS
    table = offers(tmp_path, OFFER_ROWS + "Total,,35.5\n")
    assert (table.offers, table.errors) == (OFFERS, ())


@pytest.mark.parametrize(
    ("old", "typed", "place", "cause"),
    [
        ("north", "West", (3, "area"), "Unit “N”: The area “West” is unknown. Use one of North"),
        ("N,north", "a,north", (3, "cmu_id"), "on row 2 too"),
        ("Yes", "maybe", (3, "exempt"), "yes or no"),
        ("20.5", "€20.5", (2, "existing_mw"), "is money"),
        (",50,", ",£50,", (3, "price_cap"), "euro"),
        ("firm_mw", "frim_mw", (1, "frim_mw"), "firm_mw"),
        (UNIT_ROWS.partition("\n")[2], "", (None, None), "no units"),
    ],
)
def test_a_bad_table_of_units_is_refused(tmp_path, old, typed, place, cause):
    faults = faults_of(units, tmp_path, UNIT_ROWS.replace(old, typed))
    assert places(faults) == [place]
    assert cause in faults[0].message


def test_offers_from_a_continental_spreadsheet_are_the_same(tmp_path):
    text = OFFER_ROWS.replace(",", ";").replace(".", ",").replace("12,50", "12,50 €").upper()
    table = offers(tmp_path, "Our offers\r\n\r\n" + text, "cp1252")
    assert (table.offers, table.errors, table.warnings) == (OFFERS, (), ())


@pytest.mark.parametrize("name", ["offers.csv", "offers.tsv", "offers.xlsx"])
def test_offers_survive_being_saved(tmp_path, name):
    write_offers(tmp_path / name, UNITS, OFFERS)
    assert read_offers(tmp_path / name, AUCTION, UNITS).offers == OFFERS


@pytest.mark.parametrize(
    ("old", "typed", "place", "cause"),
    [
        (",90,", ",100.01,", (4, "price"), "Unit “A”, step 2: €100.01 is above"),
        ("new,10,", "new,11,", (4, "mw"), "Unit “A”, step 2: This brings"),
        ("no,10", "no,11", (4, "years"), "Unit “A”, step 2: Its new capacity"),
        ("A,new,10,90,no,10\n", "A,new,1,90,no,10\n" * 5, (8, None), "Unit “A”, step 6"),
        (",90,", ",£90,", (4, "price"), "euro"),
        (",90,", ",,", (4, "price"), "blank"),
        (",no,", ",,", (4, "flexible"), "blank"),
        ("A,new", "A,old", (4, "capacity"), "existing or new"),
    ],
)
def test_a_unit_with_a_bad_step_is_left_out_whole(tmp_path, old, typed, place, cause):
    table = offers(tmp_path, OFFER_ROWS.replace(old, typed))
    assert (places(table.errors), list(table.offers)) == ([place], ["N"])
    assert cause in table.errors[0].message


def test_a_heading_in_euro_cannot_price_a_unit_in_sterling(tmp_path):
    (error,) = offers(tmp_path, OFFER_ROWS.replace("price", "Price (€/MW)")).errors
    assert (error.cmu_id, error.code) == ("N", "wrong-currency")


def test_an_unknown_unit_is_refused_and_a_silent_one_is_warned_of(tmp_path):
    table = offers(tmp_path, OFFER_ROWS.replace("N,", "M,"))
    assert [(fault.cmu_id, fault.code) for fault in table.errors + table.warnings] == [
        ("M", "unknown-unit"),
        ("N", "deemed-offer"),
    ]
