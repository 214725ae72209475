import pytest

from exitbid.market.simulation.fast_clearing import Curve
from exitbid_engine.gb.demand import demand_kw
from tests.builders import T4, auction

HALVES = auction(volume_at_cap_kw=44_000_000, volume_at_zero_kw=44_002_450)


@pytest.mark.parametrize("rules", [T4, HALVES])
def test_the_table_is_the_engines_demand_at_every_penny(rules):
    assert Curve(rules).demand_kw.tolist() == [demand_kw(rules, pence) for pence in range(7501)]
