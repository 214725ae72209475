"""The bids table needs no scrolling sideways on the smallest screen, in whatever font this has."""

import pytest

from exitbid.rehearsal.proposals import shipped_proposals, shipped_scenario
from exitbid.rehearsal.scenario import Scenario
from tests.ui.user import SMALLEST_SCREEN


@pytest.mark.parametrize("shipped", [None, *shipped_proposals()[:2]])
def test_the_bids_table_shows_every_column_whole(user, shipped):
    user.shell.resize(*SMALLEST_SCREEN)
    screen = user.rehearse(shipped_scenario(shipped, 1) if shipped else Scenario(seed=1))
    user.wait(screen.is_settled)
    assert user.table.horizontalHeader().length() <= user.table.viewport().width()
