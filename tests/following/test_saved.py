import json

import pytest

from exitbid.following.items import State
from exitbid.following.record import Ending
from exitbid.following.repository import FollowedRepository
from exitbid.storage import recent
from exitbid.storage.vault.vault import Vault
from exitbid_engine.gb.bids import Bid
from exitbid_engine.problems import Refusal
from tests.builders import FIXTURES
from tests.following.february import Day, at
from tests.ui.live_user import PASSPHRASE, cheap_argon2

FIRST_FORMAT = (FIXTURES / "following-1.json").read_bytes()


@pytest.fixture
def vault(tmp_path):
    with cheap_argon2(), Vault.open(tmp_path / "vault", PASSPHRASE) as opened:
        yield opened


def test_the_first_format_still_opens(vault):
    vault.section("following").save("old", FIRST_FORMAT)
    day = Day("11:00", FollowedRepository(vault).load("old"))
    assert day.record.ending == Ending(2, 6750, ties_won={"DEAR": True})
    assert day.item("CHEAP").on_site == Bid(3800, 6600)
    assert day.record.revised["OLD"].mistyped["exit_price"].text == "1o"
    assert (day.state("EARLY"), day.record.excess_kw) == (State.LEFT, {2: 1_000_000})
    assert (day.clock.timetable[1].closes_ms, day.now_ms()) == (at("10:50"), at("11:00:30"))


@pytest.mark.parametrize(("change", "said"), [({"version": 2}, "newer"), ({"plan": 1}, "damaged")])
def test_one_that_cannot_be_read_is_explained_and_left_alone(vault, change, said):
    data = json.dumps(json.loads(FIRST_FORMAT) | change).encode()
    vault.section("following").save("old", data)
    with pytest.raises(Refusal, match=said):
        FollowedRepository(vault).load("old")
    assert FollowedRepository(vault).load_all()[0] == []
    assert vault.section("following").load("old") == data


def test_no_cmu_is_written_in_the_clear(vault, tmp_path, exitbid_home):
    record = FollowedRepository(vault).save(Day().record)
    assert FollowedRepository(vault).load(record.key) == record
    assert [mark.key for mark, _ in recent.bookmarks()] == [record.key]
    written = [*tmp_path.rglob("*.sealed"), *exitbid_home.rglob("*.json")]
    assert len(written) == 2
    assert not any(b"CHEAP" in path.read_bytes() for path in written)
