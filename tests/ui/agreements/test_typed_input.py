"""What is typed in the Agreements window is used, or the window says that it is not."""

from fractions import Fraction

from PySide6.QtCore import Qt

from tests.engine.agreements.examples import weights_csv
from tests.files.writing import text_file
from tests.ui.live_user import unlock

INFLATION = "Inflation to assume, % a year"


def test_no_topic_sums_with_an_older_setting_than_the_one_typed(holder, picks, tmp_path):
    unlock(holder.main)
    holder.add_agreement()
    holder.topic("Payments")
    holder.choose_file("Monthly weighting factors", picks(text_file(tmp_path, weights_csv())))
    holder.fill({INFLATION: "3.5%"})
    holder.settle()
    assert holder.screen.records.book.inflation == Fraction(35, 1000)
    for topic in ("One four-hour failure", "Delivery and penalties"):
        holder.topic(topic)
        assert "under Payments needs putting right. Delivery Year of these" in holder.message()
    holder.save_under("Oak Power Ltd")
    holder.wait(lambda: "Saved, except a setting under Payments" in holder.reads())
    assert holder.screen.reason_to_stay()

    holder.topic("Payments")
    holder.fill({"Delivery Year of these factors": "2023/24", INFLATION: "2,5"})
    holder.settle()
    holder.topic("My agreements")
    assert "“2,5” is not a number" in holder.message()
    holder.topic("Payments")
    holder.fill({INFLATION: "2.5"})
    assert ["January 2024", "£65,350.53", ""] in holder.rows()
    holder.topic("My agreements")
    assert holder.figures()["Payments for 2023/24"] == "£650,000.00"


def test_closing_asks_about_a_setting_that_is_not_saved(holder):
    holder.click("Try a sample agreement")
    holder.topic("Payments")
    holder.settle()
    assert holder.screen.reason_to_stay() is None
    holder.fill({INFLATION: "3"})
    holder.settle()
    assert "not saved" in holder.screen.reason_to_stay()


def test_escape_asks_before_it_loses_a_form(holder):
    holder.click("Add an agreement…")
    dialog = holder.dialog(title="Add an agreement")
    holder.type("GAS")
    holder.press(Qt.Key.Key_Escape)
    holder.click("Keep typing", holder.dialog(title="Discard your changes?"))
    assert (dialog.isVisible(), dialog.cmu_id.value()) == (True, "GAS")


def test_commissioning_dates_survive_a_look_at_another_agreement(holder):
    holder.add_agreement("FIRST")
    holder.add_agreement("SECOND")
    holder.topic("Late commissioning")
    example = holder.figures()["Financial commitment due"]
    holder.fill({"Agreement awarded": "5/2/2020"})
    holder.settle()
    holder.pick("Agreement", "FIRST")
    assert holder.figures()["Financial commitment due"] == example
    holder.pick("Agreement", "SECOND")
    assert holder.figures()["Financial commitment due"] == "5 Feb 2021"


def test_a_spot_test_stays_with_its_own_agreement(holder):
    holder.add_agreement("FIRST")
    holder.add_agreement("SECOND")
    holder.topic("Spot tests")
    holder.click("Add a test")
    holder.fill({"Day": "1/10/2023", "MW given": "0"})
    assert holder.figures()["Payments lost"] == "£650,000.00"
    holder.pick("Agreement", "FIRST")
    assert "Add a test" in holder.message()
    holder.pick("Agreement", "SECOND")
    assert holder.figures()["Payments lost"] == "£650,000.00"
