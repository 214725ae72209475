import pytest

from exitbid.bidding.local_state import LocalState
from exitbid.bidding.position import Position
from exitbid.common.london import date_time_text
from exitbid.common.mode import Mode
from exitbid.formats.registry import presenter_of
from exitbid.printing.bidder_pack import bidder_pack
from exitbid.printing.pack import pause_cautions, rounds_table
from exitbid.printing.pages import write_pdf
from exitbid_engine.clock import Clock, Phase
from exitbid_engine.timetable import Window
from tests.printing.paper import pdf_pages
from tests.servers import START_MS, in_process, isem_setup, small_setup


@pytest.fixture(params=[small_setup, isem_setup])
def local(request, tmp_path):
    with in_process(tmp_path / "auction", request.param()) as made:
        made.open_round_1()
        yield made


def first_page(local, folder, **options):
    view = local.gateway("A1").watch(None).view
    write_pdf(
        bidder_pack(
            Position(view, LocalState(), presenter_of(view.auction)), Mode.LIVE, START_MS, **options
        ),
        folder / "p.pdf",
    )
    return view.clock, " ".join(pdf_pages(folder / "p.pdf")[0].split())


def test_a_pack_printed_in_a_pause_says_so_and_gives_no_void_time(qapp, local, tmp_path):
    local.operator.pause()
    clock, page = first_page(local, tmp_path)
    assert f"The auction is PAUSED. It stopped at {date_time_text(clock.paused_at_ms)}" in page
    assert not [each for each in clock.timetable if date_time_text(each.closes_ms) in page]
    assert "OFFLINE" not in page
    assert "was PAUSED at the last contact" in first_page(local, tmp_path, is_offline=True)[1]


def test_a_pack_printed_offline_dates_its_timetable(qapp, local, tmp_path):
    clock, page = first_page(local, tmp_path, is_offline=True)
    assert f"as of the last contact with the server, {date_time_text(START_MS)}." in page
    assert date_time_text(clock.timetable[0].closes_ms) in page
    assert "PAUSED" not in page


@pytest.mark.parametrize(
    ("phase", "paused_at_ms", "left", "known"),
    [
        (Phase.RECESS, 3_540_000, "1 minute left until round 2 opens", 2),
        (Phase.OPEN, 4_639_000, "12 minutes 41 seconds left until round 2 closes", 3),
    ],
)
def test_a_pause_keeps_the_times_that_have_passed(phase, paused_at_ms, left, known):
    timetable = tuple(Window(n * 3_600_000, n * 3_600_000 + 1_800_000) for n in range(3))
    clock = Clock(phase, 2, timetable, paused_at_ms)
    assert left in pause_cautions(clock, "round 2")[0]
    times = [time for row in rounds_table(clock).rows for time in row[1:]]
    assert ["1970" in time for time in times] == [True] * known + [False] * (6 - known)
