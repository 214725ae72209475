from collections import Counter

from exitbid.files.isem.examples import load_example
from exitbid.market.isem_market import generate_market, generate_offers, sample_units
from exitbid_engine.isem.checks import check_offers
from exitbid_engine.isem.clearing import clear
from exitbid_engine.isem.money import Currency
from exitbid_engine.isem.results import Proof, Reason


def test_the_market_is_of_real_size_and_depends_on_its_seed_alone():
    auction, units, offers = market = generate_market(1)
    assert (len(units), sum(len(offer.steps) for offer in offers.values())) == (130, 650)
    assert auction.areas_around("Greater Dublin") == ("Greater Dublin", "Ireland")
    assert {u.area for u in units if u.currency is Currency.STERLING} == {"Northern Ireland"}
    assert set(sample_units()) < set(units)
    assert market == generate_market(1) != generate_market(2)


def test_markets_clear_to_a_proven_optimum_and_their_areas_matter():
    reasons = Counter()
    for seed in range(24):
        market = generate_market(seed)
        result = clear(*market)
        assert (result.optimality.proof, result.shortfalls) == (Proof.EXACT, ())
        assert 25_000_00 < result.price_cents < market.auction.price_cap_cents
        reasons.update({award.reason for award in result.awards})
    assert reasons[Reason.FOR_AREA] >= 12
    assert reasons[Reason.FOR_LUMPINESS] >= 1


def test_offers_can_be_drawn_for_any_units():
    auction, units, _ = load_example("isem-example")
    for seed in range(20):
        offers = generate_offers(auction, units, seed)
        assert not check_offers(auction, units, offers).errors
        assert all(len(offer.steps) == 5 for offer in offers.values())
