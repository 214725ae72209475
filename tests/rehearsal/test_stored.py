import json
import shutil
from contextlib import closing

import pytest

from exitbid.rehearsal import embedded
from exitbid.rehearsal.play import play_to_the_end
from exitbid.rehearsal.saved import list_rehearsals, rehearsals_folder
from exitbid_engine.problems import Refusal
from tests.builders import FIXTURES


@pytest.fixture
def folder():
    return shutil.copytree(FIXTURES / "rehearsal-1", rehearsals_folder() / "stored")


def test_version_1_is_listed_and_plays_on_with_its_bid_and_its_draft(folder):
    assert [each.progress for each in list_rehearsals()] == ["Round 2"]
    resumed = embedded.resume(folder)
    with closing(resumed.host):
        states = [resumed.position.row(each).state.text for each in ("DUNE09", "FENS04")]
        assert states == ["Left in round 1", "Draft, not sent"]
        clearing = play_to_the_end(resumed).clearing
    assert (clearing.price_pence, clearing.capacity_kw) == (5000, 43_939_460)


@pytest.mark.parametrize("name", ["rehearsal.json", "work.json"])
@pytest.mark.parametrize(
    ("text", "said"), [("{", "damaged"), (json.dumps({"version": 99}), "newer")]
)
def test_one_that_cannot_be_read_is_still_listed_and_left_alone(folder, name, text, said):
    (folder / name).write_text(text)
    with pytest.raises(Refusal, match=said):
        embedded.resume(folder)
    assert len(list_rehearsals()) == 1
    assert (folder / name).read_text() == text
