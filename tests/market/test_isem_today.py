from dataclasses import replace

import pytest

from exitbid.files.isem.auctions import TODAY
from exitbid.files.isem.units import read_units
from exitbid.formats.isem.offer_text import qualification
from exitbid.rehearsal.isem_scenario import market_for
from exitbid_engine.isem.checks import check_offers
from exitbid_engine.isem.clearing import clear
from exitbid_engine.isem.offers import IsemOffer, OfferStep
from exitbid_engine.isem.units import Capacity
from exitbid_host.protocol.codec import plain
from tests.files.writing import text_file


@pytest.mark.parametrize("seed", [0, 3])
def test_it_clears_near_todays_prices_with_five_year_existing_capacity(seed):
    auction, units, offers = market_for(TODAY, None, seed)
    assert "assumed" in auction.title
    assert not check_offers(auction, units, offers).errors
    result = clear(auction, units, offers, str(seed))
    assert 125_000_00 < result.price_cents < 160_000_00
    terms = {each.step.years for each in result.cleared if each.step.capacity is Capacity.EXISTING}
    assert terms == {1, 5}


def test_a_table_gives_existing_capacity_its_longest_term(tmp_path):
    auction = market_for(TODAY, None, 0).auction
    table = text_file(tmp_path, "cmu_id,existing_mw,existing_max_years\nLONG,10,5\nSHORT,10,\n")
    long, short = read_units(table, auction)
    assert replace(long, cmu_id="SHORT", existing_max_years=1) == short
    assert "existing_max_years" not in plain(short)
    assert "for up to 5 years" in qualification(auction, long, Capacity.EXISTING)
    offer = IsemOffer((OfferStep(Capacity.EXISTING, 10_000, 50_000_00, flexible=True, years=5),))
    verdict = check_offers(auction, (long, short), {"LONG": offer, "SHORT": offer})
    assert [(error.cmu_id, error.code) for error in verdict.errors] == [("SHORT", "bad-term")]
