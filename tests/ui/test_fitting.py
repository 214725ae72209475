"""The bids table needs no scrolling sideways on the smallest screen, in whatever font this has."""

import pytest

from exitbid.bidding.bid_table import StyledText, Tone
from exitbid.rehearsal.design2013 import shipped_design2013, shipped_scenario
from exitbid.rehearsal.scenario import Scenario
from tests.ui.user import SMALLEST_SCREEN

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
