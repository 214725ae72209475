"""What is shipped shows whole on the smallest screen, in whatever font this has."""

from functools import partial

import pytest
from PySide6.QtWidgets import QWidget

from exitbid.bidding.bid_table import Edit, StyledText, Tone
from exitbid.rehearsal.design2013 import shipped_design2013, shipped_scenario
from exitbid.rehearsal.scenario import Scenario
from exitbid.ui.kit.widgets import OneLine, action, button, label
from tests.ui.fitting import clashing_keys, clipped, shortened
from tests.ui.offer_user import example
from tests.ui.user import SMALLEST_SCREEN, check_usable

STATES = (
    "Telephoned, no receipt yet",
    "Taken back, no answer yet",
    "Left in round 12 (estimate)",
    "Key in when the round opens",
)
NOTES = ("30.00 or this stands", "no bid or this stands", "no bid stands")


@pytest.mark.parametrize("shipped", [None, *shipped_design2013()[:2]])
def test_the_bids_table_shows_every_column_whole(user, shipped):
    user.shell.resize(*SMALLEST_SCREEN)
    screen = user.rehearse(shipped_scenario(shipped, 1) if shipped else Scenario(seed=1))
    user.wait(screen.is_settled)
    assert user.table.horizontalHeader().length() <= user.table.viewport().width()
    for place, column in enumerate(user.table.source.columns):
        cells = [(StyledText("30.00"), StyledText(note)) for note in NOTES] if column.field else []
        if column.heading == "What happens":
            cells = [(StyledText(state, Tone.WAITING),) for state in STATES]
        for lines in cells:
            shown = user.table.itemDelegate().fit(column, lines, user.table.columnWidth(place))
            assert shown[-1][0].text.text().endswith(lines[-1].text)


def test_clipped_text_and_a_key_bound_twice_are_found(qtbot):
    qtbot.addWidget(window := QWidget())
    for part in (
        label("A label"),
        label("It wraps " * 9, wrap=True),
        button("&Go"),
        OneLine("Cut"),
    ):
        part.setParent(window)
        part.setFixedSize(10, 30)
    window.addAction(action(window, "Other", window.close, "Alt+G"))
    window.show()
    assert clipped(window) == ["A label", "It wraps " * 9, "&Go"]
    assert shortened(window) == ["Cut"]
    assert clashing_keys(window) == [("Alt+G", "Other", "&Go")]


@pytest.mark.parametrize("scenario", [partial(Scenario, seed=1), example], ids=["gb", "ireland"])
def test_every_tab_of_a_rehearsal_shows_its_text_whole(user, scenario):
    def walk():
        for place in range(screen.tabs.count()):
            screen.tabs.setCurrentIndex(place)
            check_usable(user.shell)
            assert shortened(user.shell) == [], screen.tabs.tabText(place)

    user.shell.resize(*SMALLEST_SCREEN)
    screen = user.rehearse(scenario())
    walk()
    user.choose("Run to the end")
    user.wait(lambda: screen.debrief)
    walk()


def test_a_review_of_ten_bids_needs_no_scrolling_and_gives_the_cursor_back(user):
    user.shell.resize(*SMALLEST_SCREEN)
    position = user.rehearse(Scenario(seed=1)).position
    position.edit(Edit(cmu.cmu_id, "exit_price", "20") for cmu in position.cmus)
    review = user.review()
    assert review.table.model().rowCount() == 10
    assert review.table.verticalHeader().length() <= review.table.viewport().height()
    assert review.height() < user.shell.height()
    user.click("Send 10 bids", review)
    user.wait(lambda: not position.drafts)
    assert user.focused() is user.table
