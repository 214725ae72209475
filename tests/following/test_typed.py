import pytest

from exitbid.following.typed import parse_volume
from exitbid_engine.problems import Refusal


@pytest.mark.parametrize("text", ["43,700", "43,700 MW", "43,700.000mw", "43700", "43.7 GW"])
def test_a_volume_is_read_as_exitbid_prints_it(text):
    assert parse_volume(text) == 43_700_000


@pytest.mark.parametrize("text", ["43,700 GW", "4,3,700", "0,500"])
def test_a_comma_that_may_not_mark_thousands_is_refused(text):
    with pytest.raises(Refusal):
        parse_volume(text)
