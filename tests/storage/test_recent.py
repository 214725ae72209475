import shutil

import pytest

from exitbid.storage.recent import Bookmark, BookmarkKind, bookmarks, forget, remember
from tests.builders import FIXTURES

TITLE = "T-4 for 2027/28 · Example Power Ltd"


@pytest.fixture(autouse=True)
def stored(exitbid_home):
    return shutil.copytree(FIXTURES / "recent-1", exitbid_home / "recent")


def listed():
    return {bookmark for bookmark, _ in bookmarks()}


def test_version_1_is_read_and_a_damaged_file_hides_no_other(stored):
    (stored / "damaged.json").write_text("[")
    assert listed() == {
        Bookmark(BookmarkKind.LIVE, "live-key", TITLE, "Round 3"),
        Bookmark(BookmarkKind.PLAN, "plan-key", TITLE, "10 CMUs"),
        Bookmark(BookmarkKind.FOLLOWING, "following-key", TITLE, "Cleared at £65.00"),
    }


def test_a_stored_bookmark_is_replaced_and_forgotten_by_its_key():
    later = Bookmark(BookmarkKind.LIVE, "live-key", TITLE, "Round 4")
    remember(later)
    forget(BookmarkKind.PLAN, "plan-key")
    forget(BookmarkKind.FOLLOWING, "following-key")
    assert listed() == {later}
