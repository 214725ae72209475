from functools import partial

import numpy as np
import pytest

from exitbid.market.simulation.fast_clearing import Curve
from exitbid_engine.gb.demand import demand_kw
from tests.builders import T4, auction

HALVES = auction(volume_at_cap_kw=44_000_000, volume_at_zero_kw=44_002_450)


@pytest.mark.parametrize("rules", [T4, HALVES])
def test_the_table_is_the_engines_demand_at_every_penny(rules):
    assert Curve(rules).demand_kw.tolist() == [demand_kw(rules, pence) for pence in range(7501)]


def test_the_table_is_the_same_where_numpy_counts_in_32_bits(monkeypatch):
    """As NumPy 1 does on Windows."""
    expected = Curve(T4).demand_kw.tolist()
    monkeypatch.setattr(np, "arange", partial(np.arange, dtype=np.int32))
    assert Curve(T4).demand_kw.tolist() == expected
