from datetime import UTC, datetime
from unicodedata import normalize

import pytest

from exitbid.files.isem.auctions import ALL_ISLAND, area_named, load_auction, shipped_auctions
from exitbid.files.isem.examples import EXAMPLES
from exitbid_engine.isem.auction import Area, IsemAuction, IsemPoint
from exitbid_engine.timetable import Window
from tests.builders import FIXTURES
from tests.files.writing import faults_of, places, text_file
from tests.samples import SAMPLE_AUCTION

FIXTURE = FIXTURES / "isem-auction-format-1.toml"
TEXT = FIXTURE.read_text("utf-8")


def load(folder, text, encoding="utf-8"):
    return load_auction(str(text_file(folder, text, encoding, "auction.toml")))


def utc_ms(*parts):
    return int(datetime(*parts, tzinfo=UTC).timestamp()) * 1000


def test_a_file_of_format_1_opens():
    assert load_auction(str(FIXTURE)) == IsemAuction(
        "Sample T-4",
        123190_00,
        41060_50,
        (IsemPoint(0, 123190_00), IsemPoint(1_000_000, 123190_00), IsemPoint(1_600_500, 0)),
        (Area("Éire", 1_250_500), Area("City", 300_000, "Éire")),
        880_000,
        Window(utc_ms(2027, 7, 6, 9), utc_ms(2027, 12, 9, 10)),
        "2031/32",
        "01632 960123",
    )


def test_the_examples_and_the_all_island_auction_ship():
    assert shipped_auctions().keys() == {ALL_ISLAND, "isem-today", *EXAMPLES}
    assert ALL_ISLAND in faults_of(load_auction, "isem-2099")[0].message


def test_a_file_as_people_save_and_type_it_is_read(tmp_path):
    typed = TEXT.replace("41060.50", '"€41,060.50"').replace('within = "Éire"', 'within = "éire"')
    assert load(tmp_path, typed.replace("\n", "\r\n"), "utf-16") == load(tmp_path, TEXT)
    areas = load(tmp_path, normalize("NFD", TEXT)).areas
    assert area_named("Éire", areas) == areas[0].name


@pytest.mark.parametrize(
    ("old", "typed", "place", "cause"),
    [
        ("format = 1", "format = 2", (1, "format"), "update Exitbid"),
        ('name = "Sample T-4"', "", (None, "name"), "missing"),
        ("sterling_rate", "sterling_rat", (5, "sterling_rat"), "Did you mean “sterling_rate”"),
        ("41060.50", "41.060", (4, "existing_price_cap"), "not a price"),
        ("[1000, 123190]", "[1000, 123,190]", (10, "demand"), "no commas inside a number"),
        ("gate_opens = 2027-07-06T10:00:00", "", (None, "gate_opens"), "missing"),
        ("2027-07-06T10:00:00", '"6/7/27"', (6, "gate_opens"), "2027-12-07T10:00:00"),
        ('within = "Éire"', 'within = "Ulster"', (12, "areas"), "“Ulster” is unknown"),
        ('within = "Éire"', 'within = "City"', (12, "areas"), "circle"),
        ('within = "Éire"', "price_cap = 5", (12, "areas"), "above the first [[areas]]"),
        ("minimum_mw = 300", "", (12, "areas"), "Area 2, minimum_mw"),
    ],
)
def test_a_bad_file_is_refused_with_its_line_and_cause(tmp_path, old, typed, place, cause):
    faults = faults_of(load, tmp_path, TEXT.replace(old, typed))
    assert places(faults) == [place]
    assert cause in faults[0].message


def test_a_gb_auction_is_named_as_one():
    assert "GB auction" in faults_of(load_auction, str(SAMPLE_AUCTION))[0].message
