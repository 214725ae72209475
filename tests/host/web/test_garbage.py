from exitbid_engine.clock import Clock, Phase
from exitbid_engine.timetable import MINUTE_MS, Window
from exitbid_host.web.garbage import Collector


def test_garbage_is_collected_now_and_then_but_never_as_a_round_closes():
    clock, collector = Clock(Phase.OPEN, 1, (Window(0, 390_000),)), Collector(0)
    due = [now_ms for now_ms in range(0, 390_000, 1000) if collector.is_due(clock, now_ms)]
    assert due == [2 * MINUTE_MS, 4 * MINUTE_MS]
    assert collector.is_due(Clock(Phase.ENDED), 390_000)
