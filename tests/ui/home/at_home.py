"""Reads and presses the cards on Home."""

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from exitbid.ui.home.screen import StartScreen
from exitbid.ui.setup.auction_form import AuctionForm


def home(user):
    screen = user.wait_for_screen(StartScreen)
    user.wait(screen.is_settled)
    return screen


def go_home(user):
    user.shell.go_home()
    return home(user)


def steps(user, place=0):
    return [(box.state.text(), box.detail.text()) for box in home(user).cards[place].steps]


def next_thing(user, place=0):
    return home(user).cards[place].next_button.text()


def pick(menu, *path):
    """Triggers an entry, by way of its submenus."""
    entry = next(each for each in menu.actions() if each.text().replace("&", "") == path[0])
    assert entry.isEnabled()
    pick(entry.menu(), *path[1:]) if path[1:] else entry.trigger()


def fill(field, text):
    field.selectAll()
    QTest.keyClick(field, Qt.Key.Key_Delete)
    QTest.keyClicks(field, text)


def change_figure(user, name, text):
    user.click("Check or change…")
    form = user.dialog(AuctionForm)
    fill(form.fields[name], text)
    before = home(user).cards[0]
    user.click("Use these figures", form)
    user.wait(lambda: home(user).cards[0] is not before)
