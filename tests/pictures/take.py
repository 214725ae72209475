"""Takes every picture of the manual from the real window, light and dark.

.venv/bin/pytest tests/pictures/take.py
"""

import os
from dataclasses import replace
from datetime import datetime

import numpy as np
import pytest
from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QImage
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from exitbid.common.london import LONDON
from exitbid.company.cmu_rows import CmuField
from exitbid.rehearsal.lesson import guided_scenario
from exitbid.ui import app
from exitbid.ui.auction.contingency.call import CallDialog
from exitbid.ui.company.screen import CmusScreen
from exitbid.ui.following.screen import FollowingScreen
from exitbid.ui.help.page_view import PICTURE_RATIO
from exitbid.ui.kit import charts, theme
from exitbid.ui.plans.screen import PlanScreen
from exitbid.ui.printout import PrintoutDialog
from exitbid.ui.setup.auction_form import AuctionForm
from exitbid_host import clocks
from tests.pictures import example
from tests.ui.agreements.driver import AgreementsUser
from tests.ui.home.at_home import fill, go_home
from tests.ui.live_user import cheap_argon2, choose_passphrase, notice
from tests.ui.user import User

# Help shows them smaller than life, so this many pixels are sharp at 200%.
os.environ["QT_SCALE_FACTOR"] = str(PICTURE_RATIO)

WIDTH = 1240
COLOURS = 32
CMUS = (
    ("OAK1", "CCGT", "420", "", "18.50"),
    ("OAK2", "Battery 2h", "100", "New build", "32"),
    ("OAK3", "OCGT", "50", "New build", "62.50"),
    ("OAK4", "Hydro", "12", "", ""),
)


def with_palette(image):
    """Keeps the commonest colours exactly, so that flat areas stay flat."""
    image = image.convertToFormat(QImage.Format.Format_RGB32)
    values, counts = np.unique(np.frombuffer(image.constBits(), np.uint32), return_counts=True)
    channels = values.view(np.uint8).reshape(-1, 4).astype(float)
    palette, error = [], np.full(len(values), np.inf)
    place = counts.argmax()
    while len(palette) < COLOURS and error.any():
        palette.append(int(values[place]))
        error = np.minimum(error, np.abs(channels - channels[place]).sum(axis=1))
        place = (error * counts**0.75).argmax()
    return image.convertToFormat(QImage.Format.Format_Indexed8, palette)


@pytest.fixture(params=["light", "dark"])
def take(request, qapp):
    is_dark = request.param == "dark"
    theme.use(app.application(), theme.DARK if is_dark else theme.LIGHT)

    def save(name, widget, height=None):
        # A chart loads after its first paint, and is drawn again once it knows its size.
        for _ in range(4):
            picture = widget.grab(QRect(0, 0, widget.width(), height or widget.height()))
            QApplication.processEvents()
        path = example.GUIDE / "pictures" / f"{name}{'-dark' * is_dark}.png"
        assert with_palette(picture.toImage()).save(str(path), quality=0)

    return save


@pytest.fixture
def set_time(monkeypatch):
    def set_to(text):
        at_ms = int(datetime.fromisoformat(text).replace(tzinfo=LONDON).timestamp()) * 1000
        monkeypatch.setattr(clocks, "wall_ms", lambda: at_ms)

    set_to("2027-02-15 10:00")
    return set_to


@pytest.fixture
def user(qtbot, take, set_time):
    made = User(qtbot)
    yield made
    made.quit()


def enter(user, text):
    user.activate(user.shell)
    for key in (*text, Qt.Key.Key_Return):
        QTest.keyClick(QApplication.activePopupWidget() or user.focused(), key)


def test_the_example(take, qtbot):
    chart = charts.Chart("Price against capacity, in pounds per kW per year")
    chart.show_drawing(example.draw)
    card = charts.picture(chart)
    qtbot.addWidget(card)
    card.resize(760, 400)
    card.show()
    take("example", card)


def test_a_company_from_cmus_to_payments(take, user, set_time):
    user.shell.resize(WIDTH, 560)
    with cheap_argon2():
        user.click("Set up my company")
        user.dialog(title="Set up a company")
        user.type("Oak Power Ltd")
        user.press(Qt.Key.Key_Return)
        choose_passphrase(user)
        user.click("Add CMUs")
    screen = user.wait_for_screen(CmusScreen)
    for place, (*cells, _) in enumerate(CMUS):
        fields = (CmuField.ID, CmuField.TECHNOLOGY, CmuField.CONNECTION, CmuField.KIND)
        for field, text in zip(fields, cells, strict=True):
            if text:
                screen.table.go_to(place, field)
                enter(user, text)
    screen.table.go_to(1, CmuField.CONNECTION)
    user.wait(screen.is_settled)
    take("cmus", user.shell)

    user.click("Done")
    user.click("Set prices")
    user.wait_for_screen(PlanScreen)
    for *_, price in CMUS[:-1]:
        enter(user, price)
    user.wait(user.screen.is_settled)
    take("prices", user.shell)
    enter(user, "5")

    card = go_home(user).cards[0]
    take("home", user.shell, card.mapTo(user.shell, card.rect().bottomLeft()).y() + 12)

    user.click("Check or change…")
    form = user.dialog(AuctionForm)
    fill(form.timetable.first_day, "9/3/2027")
    user.click("Fill in the usual pattern", form)
    user.click("Use these figures", form)
    user.wait(lambda: "Beside the official site" in user.reads())
    user.shell.resize(WIDTH, 680)
    user.click("Print the pack")
    printout = user.dialog(PrintoutDialog)
    user.wait(lambda: printout.preview.pages)
    take("pack", printout)
    user.click("Close", printout)

    user.click("Follow")
    screen = user.wait_for_screen(FollowingScreen)
    set_time("2027-03-09 09:05")
    screen.keep_time()
    screen.checklist.table.selectRow(1)
    QTest.keyClick(screen.checklist.table, Qt.Key.Key_Space)
    set_time("2027-03-09 11:12")
    screen.keep_time()
    user.choose("Enter the excess")
    enter(user, "4")
    screen.checklist.table.selectRow(0)
    take("following", user.shell)

    user.shell.show_start()
    user.click("Open")
    agreements = AgreementsUser(user).screen
    agreements.window().resize(WIDTH, 680)
    user.wait(agreements.is_settled)
    take("agreements", agreements.window())


def test_a_rehearsal_and_a_drill(take, user):
    screen = user.rehearse(replace(guided_scenario(), guided=False))
    for cmu_id, price in (("HARB01", "18.50"), ("MOOR02", "35"), ("GLEN03", "12")):
        user.enter(cmu_id, price)
    user.enter("FENS04", "72")
    user.enter("FLEX06", "62.50")
    user.send()
    user.wait(lambda: user.state("FLEX06") == "Confirmed")
    user.next_round()
    user.next_round()
    user.leave_time(757)
    user.enter("MOOR02", "32.50")
    user.enter("QUAY05", "30")
    user.go_to("QUAY05")
    part_of_a_row = user.table.viewport().height() % user.table.rowHeight(0)
    user.shell.resize(user.shell.width(), user.shell.height() - part_of_a_row)
    user.table.scrollToTop()
    take("rehearsal", user.shell)

    user.enter("QUAY05", "22")
    sheet = user.wait(lambda: screen.contingency.codes.sheet)
    user.choose("Cut the line now, to bid by telephone")
    notice(user, "offline")
    user.click("Bid by telephone…")
    call = user.dialog(CallDialog)
    user.type(sheet.codes[0])
    user.press(Qt.Key.Key_Return)
    user.wait(call.ticks["MOOR02"].isEnabled)
    QTest.keyClick(call.ticks["MOOR02"], Qt.Key.Key_Space)
    user.wait(lambda: "£32.50" in call.reply.text())
    call.resize(call.width(), 470)
    take("call", call)
