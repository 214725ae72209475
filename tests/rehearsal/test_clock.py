from exitbid.rehearsal import clock
from exitbid.rehearsal.clock import RehearsalClock


def test_a_rehearsal_stands_still_while_the_computer_sleeps(monkeypatch):
    def after(elapsed_ms):
        passed_ms.append(elapsed_ms)
        return running.now_ms()

    passed_ms = []
    # As on Windows, it runs on in sleep.
    monkeypatch.setattr(clock, "monotonic_ns", lambda: sum(passed_ms) * 1_000_000)
    running = RehearsalClock(0, speed=10, paused=False)
    assert [after(ms) for ms in (200, 3_000, 3_600_000, 200)] == [2_000, 32_000, 32_000, 34_000]
