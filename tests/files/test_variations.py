"""Other headings, rows, units and formats, through the commands."""

import pytest

from exitbid.files.cmus import read_cmus
from exitbid.files.sheets import Cancelled
from exitbid.files.sources import Source
from tests.files.commands import BIDS, CHARGE, CMUS, OFFERS, run
from tests.files.writing import text_file, workbook

BID_ROWS = "OAK-1,18.50,\nOAK-2,31.25,40\n"
CMU_ROWS = "OAK-1,400,existing,yes,1\nOAK-2,20.5,new-build,yes,15\n"
OFFER_ROWS = "A,existing,60,20,yes,1\nG,new,7,75,no,10\n"
BID_TABLE = f"CMU,Exit price,DBA\n{BID_ROWS}"
CMU_TABLE = f"CMU,MW,Kind,Price Maker,Years\n{CMU_ROWS}"
METERING = "Date,Period,Output\n17/01/2024,35,3\n"
RIGHT = {"bids": BIDS, "cmus": CMUS, "metering": CHARGE, "offers": OFFERS}
GRID = [["CMU", "Exit price", "DBA"], ["OAK-1", 18.5], ["OAK-2", 31.25, 40], ["OAK-3", 12]]


def day_row(heading, value):
    return f"Date,{','.join(map(heading.format, range(1, 49)))}\n17/01/2024{f',{value}' * 48}"


@pytest.fixture
def read(tmp_path, capsys):
    return lambda kind, text, *more: run(capsys, kind, text_file(tmp_path, text), *more)


@pytest.mark.parametrize(
    ("kind", "text"),
    [
        ("bids", f"Site,T-4 exit price (£/kW de-rated),Switch to 1 year at\n{BID_ROWS}"),
        ("bids", f"Code,Board approved exit bid (real 2023),DBA threshold\n{BID_ROWS}"),
        ("bids", f"Exit Bid\n\n{BID_TABLE}"),
        ("bids", f"CMU:,OAK-1\nExit price:,see below\n{BID_TABLE}"),
        ("bids", f"CMU,Price (£/kW/yr),\n,Exit,1 year\n{BID_ROWS}"),
        ("bids", f"{BID_TABLE},49.75,40"),
        ("bids", f"{BID_TABLE}0,0,0\nOAK-3,−,N.A."),
        ("bids", f"{BID_TABLE}Max,31.25,40\nCount,2,1\nPortfolio,19.12\nPrice cap,75"),
        ("bids", f"{BID_TABLE}\nAssumptions\nWACC,8%\nCPI,2.5"),
        ("bids", f"{BID_TABLE}OAK-3,No exit,n/a\nOAK-9,-,-"),
        ("cmus", f"CMU,Capacity (de-rated MW),Type,PM/PT,No. of years\n{CMU_ROWS}"),
        ("cmus", f"CMU,Net de-rated capacity,Status,Price maker Y/N,Term (y)\n{CMU_ROWS}"),
        ("cmus", CMU_TABLE.replace("Price Maker", "Price Taker?").replace("yes", "N")),
        ("cmus", CMU_TABLE.replace("new-build", "New-build storage")),
        ("cmus", f"{CMU_TABLE}Oak Power,420.5\nCount,2"),
        (
            "cmus",
            "All in kW\n"
            + CMU_TABLE.replace("MW", "DRC").replace("400", "400000").replace("20.5", "20500"),
        ),
        (
            "cmus",
            "CMU,Capacity (MW),,Type,Price maker,Years,CMU Technology\n,Nameplate,De-rated\n"
            "OAK-1,440,400,existing,yes,1,Gas\nOAK-2,100,20.5,new-build,yes,15,Storage",
        ),
        ("metering", "Settlement Date,SP,Active Export (kWh)\n17/01/2024,SP35,3000"),
        ("metering", f"{METERING}17/01/2024,Total,3"),
        ("metering", METERING.replace(",3\n", ",3000\nAll values in kWh")),
        ("metering", "Date,Period,Output,Units\n17/01/2024,35,3000,kWh"),
        ("metering", day_row("H{}", 3)),
        ("metering", day_row("HH{}", 3).replace("HH1,HH2,", "HH2,HH1,")),
        ("metering", day_row("kWh_{}", 3000)),
        ("offers", f"Unit,Type,Size,Bid (€/MW/yr),Flexible Y/N,Length of contract\n{OFFER_ROWS}"),
        ("offers", f"Unit,Type,MW,Price,Flexible,Years\n{OFFER_ROWS}G,new,-,-,-,-\n,,67"),
    ],
    ids=lambda value: ascii(value[-50:]),
)
def test_it_reads_like_the_clean_table(read, kind, text):
    outcome = read(kind, text)
    assert outcome.result == RIGHT[kind], outcome.told


@pytest.mark.parametrize(
    ("kind", "text", "status", "told"),
    [
        ("bids", f"CMU,Exit price,Fallback\n{BID_ROWS}", 0, "“Fallback” looks like a price"),
        ("bids", f"CMU,Exit price,Exit price incl. margin\n{BID_ROWS}", 0, "looks like a price"),
        ("bids", f"CMU,Exit price,Exit price year 1\n{BID_ROWS}", 0, "looks like a price"),
        ("bids", "CMU,Exit price,1 year contract\nOAK-2,30,1", 0, "looks like a price"),
        ("bids", f"CMU,Exit 2026/27,Exit 2027/28\n{BID_ROWS}", 2, "B and C are both"),
        ("bids", f"Prices in £/MW\n{BID_TABLE}", 0, "The file says £/MW"),
        ("bids", f"{BID_TABLE}\nPipeline\nElm Road,12", 1, "The CMU is unknown"),
        ("bids", f"{BID_TABLE}Notes\nOAK-9,12", 1, "The CMU is unknown"),
        ("bids", f"{BID_TABLE}OAK-3,TBC", 1, "“TBC” is not a price"),
        ("cmus", f"{CMU_TABLE}Price cap,75", 0, "may be a note"),
        ("cmus", f"{CMU_TABLE}Elm Road,,existing", 2, "must be above 0 MW"),
        ("cmus", f"{CMU_TABLE}OAK-ALL,420.5", 0, "may be a total"),
        ("cmus", CMU_TABLE.replace("OAK-1", "Oak Power,420.5\nOAK-1"), 0, "may be a total"),
        ("cmus", CMU_TABLE.replace("OAK-2", "Gas,400\nOAK-2"), 0, "“Gas” is unlike"),
        ("bids", "x,1\n" * 250 + BID_TABLE, 2, "in its first 101 rows"),
        ("cpi", "Title,CPI rate\nCDID,D7G7\n2023 JAN,10.1", 2, "series D7G7"),
        ("cmus", CMU_TABLE.replace("OAK-1", "25-Mar"), 0, "into a date"),
        ("cmus", CMU_TABLE.replace("20.5", "20500"), 0, "Is it kW?"),
        ("cmus", "CMU,MW,DRF\nA1,440,0.91", 0, "is read as de-rated"),
        ("cmus", "CMU,MW,CMU year\nA1,440,2027", 0, "passed over: “CMU year”"),
        ("cmus", "CMU,MW\nNew build\nA1,20", 0, "A heading says “New build”"),
        ("cmus", "CMU ID,Components,De-Rated Capacity\nA1,a,2\nA1,b,2", 2, "of components"),
        ("metering", METERING.replace(",3\n", ",300"), 0, "too much for 10.000 MW"),
        ("metering", f"Values in MW\n{METERING}", 0, "The file says MW"),
        ("metering", METERING.replace("Output", "Quantity (MW)"), 2, "another unit, MW"),
        ("metering", "BmUnit,Date,SP,Quantity\nA,17/1/24,35,3\nB,17/1/24,36,1", 0, "2 different"),
        ("cpi", "Month,CPI\n2024-01,4.0%", 2, "rate of inflation"),
    ],
    ids=lambda value: ascii(value)[-40:],
)
def test_a_doubt_is_named(read, kind, text, status, told):
    outcome = read(kind, text)
    assert (outcome.status, told in outcome.told) == (status, True), outcome.told


@pytest.mark.parametrize(
    ("kind", "text", "result"),
    [
        ("bids", "cmu_id,exit_price,DBA\nOAK-1,18.5,never", "OAK-1 18.50"),
        ("cmus", "cmu_id,capacity_mw,Tenor\nMax,5,long", "Max 5.000 existing taker 1"),
        (
            "offers",
            "cmu_id,capacity,mw,kW,price,flexible\nA,existing,60,1,20,y",
            "A 60.000 20.00 1",
        ),
    ],
)
def test_a_column_of_something_else_spoils_nothing(read, kind, text, result):
    assert read(kind, text).result == result


def test_a_chosen_column_in_another_unit_is_warned_of(read):
    outcome = read("metering", METERING.replace("Output", "MW"), "--column", "output_mwh=MW")
    assert "not the unit of Output MWh" in outcome.told


def test_headings_are_found_under_a_wide_model(tmp_path, capsys):
    path = workbook(tmp_path, [*[range(1000, 1100)] * 70, *GRID[:3]])
    assert run(capsys, "bids", path).result == BIDS


def test_a_long_read_reports_progress_and_can_be_cancelled(tmp_path):
    shares = []

    def stop_part_way(share):
        shares.append(share)
        if share > 0:
            raise Cancelled

    path = text_file(tmp_path, "CMU,MW\n" + "A,1\n" * 20_000)
    with pytest.raises(Cancelled):
        read_cmus(Source(path, progress=stop_part_way))
    assert shares[0] == 0 < shares[-1] < 0.5


def strike_letters(book, sheet):
    struck = book.add_format({"font_strikeout": True})
    sheet.write_rich_string("A4", struck, "OAK", struck, "-3")


def formatted(value, **style):
    return lambda book, sheet: sheet.write("B4", value, book.add_format(style))


def strike_by_rule(book, sheet):
    struck = book.add_format({"font_strikeout": True})
    sheet.conditional_format("A2:C4", {"type": "formula", "criteria": "=$B2<15", "format": struck})


@pytest.mark.parametrize(
    ("finish", "result", "told"),
    [
        (strike_letters, BIDS, "OAK-3 is struck out"),
        (lambda _, sheet: sheet.set_row(3, 0.75), BIDS, "OAK-3 is hidden"),
        (formatted(12, font_color="white"), BIDS, "shows as blank"),
        (formatted(0, num_format='[=0]"";0.00'), BIDS, "shows as blank"),
        (formatted(12, num_format="[$€-2] 0.00"), f"{BIDS}; OAK-3 12.00", "shows as € 12.00"),
        (strike_by_rule, f"{BIDS}; OAK-3 12.00", "conditional format"),
    ],
)
def test_what_is_read_is_what_the_workbook_shows(tmp_path, capsys, finish, result, told):
    outcome = run(capsys, "bids", workbook(tmp_path, GRID, finish))
    assert (outcome.result, told in outcome.told) == (result, True), outcome.told
