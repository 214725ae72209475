import os
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from pathlib import Path

import pytest

from exitbid.storage import inbox
from exitbid.storage.inbox import Inbox


@pytest.fixture
def start(monkeypatch):
    """Each call stands for one start of Exitbid."""
    monkeypatch.setattr(inbox, "_LOOK_EVERY_S", 0.005)
    with ExitStack() as stack:
        yield lambda: stack.enter_context(closing(Inbox()))


@pytest.fixture
def pool():
    pool = ThreadPoolExecutor()
    yield pool
    pool.shutdown(wait=False)


@pytest.fixture
def window(start):
    first = start()
    assert not first.hand_over(None)
    return first


@pytest.mark.parametrize("name", [None, "my plan – 100% é.exitplan"])
def test_a_second_start_hands_its_file_to_the_first(window, start, pool, name):
    taken = pool.submit(window.wait)
    assert start().hand_over(name and Path(name))
    assert taken.result(30) == [name and Path.cwd() / name]


def test_a_window_that_does_not_answer_is_given_up_on(window, start, monkeypatch, exitbid_home):
    monkeypatch.setattr(inbox, "PATIENCE_S", 0)
    assert not start().hand_over(Path("a.exitplan"))
    assert [each.name for each in (exitbid_home / "inbox").iterdir()] == ["lock"]


def test_a_start_takes_over_from_a_window_that_is_closing(
    window, start, pool, qtbot, monkeypatch, exitbid_home
):
    monkeypatch.setattr(inbox, "PATIENCE_S", 600)
    handed = pool.submit(start().hand_over, Path("a.exitplan"))
    qtbot.waitUntil(lambda: any(exitbid_home.glob("inbox/*.open")), timeout=30_000)
    window.close()
    assert handed.result(30) is False
    assert window.wait() == []


def test_a_note_that_was_left_long_ago_opens_nothing(window, exitbid_home):
    for name in ("old", "new"):
        (exitbid_home / "inbox" / f"{name}.open").write_text(name)
    os.utime(exitbid_home / "inbox" / "old.open", (0, 0))
    assert window.wait() == [Path("new")]


def test_a_note_that_a_scanner_holds_is_taken_once_it_is_free(window, exitbid_home, monkeypatch):
    (exitbid_home / "inbox" / "1.open").write_text("plan")
    unlink, refusals = Path.unlink, [PermissionError()] * 2

    def held(path):
        if refusals:
            raise refusals.pop()
        unlink(path)

    monkeypatch.setattr(Path, "unlink", held)
    assert window.wait() == [Path("plan")]
    assert not refusals


def test_a_data_folder_that_cannot_be_written_still_gets_a_window(start, exitbid_home):
    (exitbid_home / "inbox").touch()
    assert not start().hand_over(Path("a.exitplan"))
