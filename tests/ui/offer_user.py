"""Types sealed offers as a person would. `offers` is an `OffersTab`."""

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from exitbid.files.isem.examples import load_example
from exitbid.rehearsal.isem_scenario import IsemScenario


def example(company="Bidder F", name="isem-example"):
    return IsemScenario(load_example(name), company, seed=1)


def click_into(user, field):
    user.activate(field.window())
    QTest.mouseClick(field, Qt.MouseButton.LeftButton)
    field.setFocus()


def type_step(user, offers, number, mw, price, years=None, *, new=False, flexible=True):
    step = offers.editor.rows[number - 1]
    click_into(user, step.figures["mw"])
    for text in (mw, price, years):
        user.type(text or "")
        user.press(Qt.Key.Key_Tab)
    if step.flexible.isChecked() != flexible:
        user.press(Qt.Key.Key_Space)
    if new:
        QTest.keyClick(step.capacity, Qt.Key.Key_N)


def type_published_offer(user, offers):
    """Unit F's, from the published example."""
    type_step(user, offers, 1, "15", "35", flexible=False)
    type_step(user, offers, 2, "6", "65", "10", new=True, flexible=False)
