from dataclasses import replace

import pytest

from exitbid.files.auctions import Figures, load_auction, shipped_auctions
from exitbid.rehearsal.sample_company import sample_cmus, sample_cmus_in
from exitbid.rehearsal.scenario import practice
from exitbid_engine.gb.demand import demand_kw
from tests.files.test_catalogue import RELEASED


@pytest.mark.parametrize(("key", "kw"), [("t-4-2030-31", 22_310), ("t-1-2027-28", 24_640)])
def test_its_100_mw_battery_has_the_auctions_factor(key, kw):
    scenario = practice(Figures(load_auction(key)))
    assert [cmu.capacity_kw for cmu in scenario.mine if cmu.cmu_id == "MOOR02"] == [kw]
    assert not scenario.has_real_prices


@pytest.mark.parametrize("key", RELEASED)
def test_it_is_unchanged_in_the_released_auctions(key):
    assert sample_cmus_in(load_auction(key)) == sample_cmus()


def test_it_keeps_no_shipped_auction_from_clearing_by_not_bidding():
    for auction in shipped_auctions().values():
        setup = replace(practice(Figures(auction)), seed=1).host_setup()
        leaving = {cmu_id for cmu_id, bid in setup.simulated_bids.items() if bid.exit_pence}
        staying_kw = sum(cmu.capacity_kw for cmu in setup.cmus if cmu.cmu_id not in leaving)
        assert staying_kw <= demand_kw(auction, 0), auction.name
