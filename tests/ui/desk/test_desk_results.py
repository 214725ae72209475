"""The desk's Results tab in the other formats."""

from dataclasses import replace

from tests.engine.gb.design2013.building import NORTH, design2013, zonal_setup
from tests.servers import isem_setup, serving
from tests.ui.user import SMALLEST_SCREEN


def played(open_desk, live):
    live.open_round_1()
    live.play_to_the_end()
    desk = open_desk(host=live)
    desk.shell.resize(*SMALLEST_SCREEN)
    desk.catch_up()
    return desk


def test_a_postponed_auction_is_called_postponed(open_desk, tmp_path):
    setup = zonal_setup()
    short = replace(
        setup, auction=design2013(NORTH, postpone_short_by_kw=1000), cmus=setup.cmus[1:]
    )
    with serving(tmp_path / "short", short) as live:
        desk = played(open_desk, live)
        assert "the auction is postponed" in desk.reads()
        assert "did not clear" not in desk.reads()


def test_the_irish_results_fit_the_smallest_screen(open_desk, tmp_path):
    with serving(tmp_path / "sealed", isem_setup()) as live:
        table = played(open_desk, live).screen.results.table
        assert table.isVisible()
        assert table.horizontalHeader().length() <= table.viewport().width()
