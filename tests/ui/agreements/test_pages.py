from zipfile import ZipFile

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from exitbid.files.agreements.rates import SAMPLES
from tests.engine.agreements.examples import shortfall_csv, weights_csv
from tests.files.writing import text_file
from tests.printing.paper import save_printout
from tests.ui.user import check_usable


def test_the_calendar_follows_the_first_day_and_is_exported(holder, picks, tmp_path):
    holder.topic("Auction calendar")
    holder.fill({"Its first day": "03/17/2026"})
    assert "Put the day first" in holder.message()
    assert not holder.button("Export…").isEnabled()
    holder.fill({"Its first day": "10/03/2026"})
    assert holder.figures()["Confirmation of Entry closes (T−10)"] == "24 Feb 2026"
    ics = holder.export(picks(tmp_path / "auction.ics"), "Export to a calendar…")
    assert "DTSTART;VALUE=DATE:20260224" in ics


def test_published_factors_give_the_payment_and_the_penalties(holder, picks, tmp_path):
    holder.add_agreement()
    holder.topic("Payments")
    assert ["January 2024", "£65,650.00", "assumed"] in holder.rows()
    weights = text_file(tmp_path, weights_csv(), name="weights.csv")
    holder.choose_file("Monthly weighting factors", picks(weights))
    assert "of these factors: fill this in" in holder.message()
    holder.fill({"Delivery Year of these factors": "2023/24"})
    assert ["January 2024", "£65,350.53", ""] in holder.rows()
    assert "× 10.053927678%" in holder.working("January 2024")

    holder.topic("Delivery and penalties")
    periods = picks(text_file(tmp_path, shortfall_csv(16)))
    holder.choose_file("The unit’s half-hourly data", periods)
    assert holder.figures()["Penalty for January 2024"] == "£52,280.42"
    holder.topic("One four-hour failure")
    holder.fill({"Share of the obligation delivered, %": "60"})
    assert holder.figures()["One four-hour failure in January 2024"] == "£43,333.33"
    holder.topic("Termination fees")
    assert holder.figures()["Termination fee TF2"] == "£250,000.00"


def test_metering_that_is_too_large_for_the_agreement_is_questioned(holder, picks, tmp_path):
    holder.add_agreement()
    holder.topic("Delivery and penalties")
    picks(text_file(tmp_path, "date,period,metered_mwh\n2024-01-15,35,900\n"))
    step = holder.open_file("The unit’s half-hourly data")
    assert "900 MWh in half an hour is too much for 10.000 MW." in holder.reads(step)
    assert not step.apply.isEnabled()


def test_a_cpi_file_and_an_assumed_rate_index_the_years(holder, picks):
    holder.add_agreement(**{"Term, years": "2", "Base period for CPI": "2021/22"})
    holder.topic("Payments")
    holder.choose_file("ONS’s CPI series D7BT", picks(SAMPLES / "cpi.csv"))
    holder.pick("Show", "By year")
    holder.fill({"Inflation to assume, % a year": "10"})
    assert holder.rows()[1:3] == [
        ["Payment for 2023/24", "£673,400.00", ""],
        ["Payment for 2024/25", "£740,740.00", "assumed"],
    ]
    assert holder.screen.page.figures.chart.isVisible()


def test_a_bad_file_is_named_and_leaves_the_last_in_place(holder, picks, tmp_path):
    holder.topic("Delivery and penalties")
    holder.click("Sample: DSR against its baseline")
    holder.wait(lambda: "dsr.csv" in holder.reads())
    assert holder.figures()["Delivered, 17 Jan 2024, period 35"] == "4.040 MWh"
    picks(text_file(tmp_path, shortfall_csv(1) + "17/01/2024,1,5,5"))
    dialog = holder.open_file("The unit’s half-hourly data")
    assert "period 1 is repeated" in dialog.found.faults[0].message
    assert not dialog.apply.isEnabled()
    holder.click("Cancel", dialog)
    holder.fill({"Highest X": "1"})
    assert holder.figures()["Delivered, 17 Jan 2024, period 35"] == "4.400 MWh"


def test_the_printed_summary_is_marked_and_its_text_stays_text(holder, tmp_path):
    holder.add_agreement("<b>GAS</b>", Company="Example Power")
    holder.topic("Summary")
    holder.click("Print…")
    pages = save_printout(holder, tmp_path / "summary.pdf")
    assert all("not the official Capacity Agreement Notice" in page for page in pages)
    assert not any("PLAN" in page for page in pages)
    for text in ("<b>GAS</b>", "Example Power", "£650,000.00", "30 Sep 2024"):
        assert text in "".join(pages)


def test_the_summary_names_the_transfers_that_lower_its_payments(holder, tmp_path):
    holder.add_agreement()
    holder.record_transfer()
    holder.topic("Summary")
    assert holder.figures()["To TAKER"] == "4.000 MW, 1 Jan 2024 to 31 Jan 2024"
    holder.click("Print…")
    assert "To TAKER" in "".join(save_printout(holder, tmp_path / "summary.pdf"))


def test_a_transfer_is_checked_and_then_moves_the_payments(holder):
    holder.add_agreement("HELD")
    holder.add_agreement()
    dialog = holder.record_transfer(**{"To CMU": "HELD"})
    assert "already holds an obligation" in holder.reads(dialog)
    check_usable(dialog)
    holder.fill({"To CMU": "TAKER"}, dialog)
    holder.click("Record", dialog)
    assert holder.figures()["Paid to TAKER"] == "£26,260.00"
    holder.topic("Payments")
    assert holder.figures()["January 2024"] == "£39,390.00"

    holder.topic("My agreements")
    holder.click("Edit…")
    dialog = holder.dialog(title="Edit the agreement")
    holder.fill({"De-rated MW": "3"}, dialog)
    holder.click("OK", dialog)
    assert "above the 3.000 MW" in holder.reads(dialog)


def test_an_irish_outage_is_bought_back(holder):
    holder.topic("Ireland: planned outages")
    holder.click("Add an Irish CMU…")
    dialog = holder.dialog(title="Irish")
    award = {"MW awarded": "100", "Price, €/MW/year": "36,500"}
    notice = {"Sent on": "17/02/2025", "From the month": "Mar 2025", "MW to give up": "50"}
    outage = {"First day": "25/03/2025", "Last day": "10/04/2025"}
    holder.fill({"CMU": "ERNE", "Capacity Year": "2024/25"} | award | notice | outage, dialog)
    check_usable(dialog)
    holder.click("OK", dialog)
    shown = holder.figures()
    assert shown["Notice of 17 Feb 2025 starts"] == "1 Apr 2025"
    assert shown["Revenue given up"] == "€50,000.00"


def test_the_2013_proposal_is_labelled_on_each_of_its_pages(holder):
    def shown(label):
        value = holder.figures()[label]
        assert "not in force" in holder.reads()
        assert "not in force" in holder.screen.page.calculation.subject
        return value

    holder.add_agreement()
    holder.topic("Portfolio penalties")
    holder.click("Sample: two generators in an event")
    holder.wait(lambda: "system.csv" in holder.reads())
    holder.fill({"Disconnection Z, %": "0"})
    assert shown("Total penalties") == "£2,349.75"

    holder.topic("Late commissioning")
    holder.fill({"From": "01/11/2023"})
    assert shown("Payments lost") == "£54,600.00"

    holder.topic("Spot tests")
    holder.click("Add a test")
    holder.fill({"Day": "01/09/2024", "MW given": "9"})
    assert shown("Payments lost") == "£49,400.00"
    holder.click("Remove")
    assert "Add a test" in holder.message()

    holder.topic("Suppliers")
    holder.fill({"Supplier in default": "The rest", "Unpaid, £": "500", "Its collateral, £": "100"})
    assert (shown("Borne by Mine"), shown("Penalties returned")) == ("£100.00", "£200,000.00")
    holder.fill({"Unpaid penalty, £": "50,000", "In": "Aug 2024"})
    assert shown("Netted from the year's payments") == "£49,400.00"


def test_the_sample_files_can_be_copied(holder, picks, tmp_path):
    path = picks(tmp_path / "samples.zip")
    holder.choose("Copy the sample files…")
    holder.wait(lambda: "Exported samples.zip" in holder.reads())
    with ZipFile(path) as archive:
        assert archive.read("system.csv") == (SAMPLES / "system.csv").read_bytes()


def test_tab_goes_through_added_lines_in_order_and_out_again(holder):
    holder.topic("Suppliers")
    holder.click("Add a supplier")
    holder.type("Fourth")
    names = []
    for _ in range(4):
        holder.press(Qt.Key.Key_Tab)
        names.append(QApplication.focusWidget().accessibleName())
    assert names == ["Forecast MW", "Metered MW", "Remove a supplier", "Supplier in default"]
    assert holder.tab_to("Supplier").text() == "Mine"
