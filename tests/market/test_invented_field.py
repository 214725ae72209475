from collections import Counter
from dataclasses import replace

import pytest

from exitbid.market.assumptions import NAMED_MARKETS, Market, Technology, technology_of
from exitbid.market.invented_field import generate_rivals
from exitbid.rehearsal.sample_company import SAMPLE_COMPANY, sample_cmus
from exitbid_engine.gb.cmus import Kind, cmu_problems
from tests.builders import T4, auction, taker

MINE = sample_cmus()


def total_kw(cmus):
    return sum(cmu.capacity_kw for cmu in cmus)


def test_the_sample_company_has_every_kind_of_cmu():
    assert {cmu.kind for cmu in MINE} == set(Kind)
    assert {cmu.company for cmu in MINE} == {SAMPLE_COMPANY}
    assert not any(map(cmu_problems, MINE))


@pytest.mark.parametrize("market", NAMED_MARKETS)
def test_a_t4_has_about_800_valid_cmus_of_every_kind_and_350_companies(market):
    rivals = generate_rivals(T4, MINE, market, seed=1)
    assert len({cmu.cmu_id for cmu in (*rivals, *MINE)}) == pytest.approx(800, abs=20)
    assert {cmu.kind for cmu in rivals} == set(Kind)
    assert not any(map(cmu_problems, rivals))
    held = Counter(cmu.company for cmu in rivals)
    assert len(held) == pytest.approx(350, abs=10)
    assert 30 < max(held.values()) < 100
    assert all(company.endswith("(simulated)") for company in held)


def test_gas_holds_the_most_capacity_and_batteries_are_the_most_numerous():
    rivals = generate_rivals(T4, MINE, Market.TYPICAL, seed=2)
    gas = [cmu for cmu in rivals if technology_of(cmu) is Technology.CCGT]
    assert 0.35 < total_kw(gas) / total_kw(rivals) < 0.5
    assert Counter(map(technology_of, rivals)).most_common(1)[0][0] is Technology.BATTERIES


def test_a_seed_always_gives_the_same_market_and_another_seed_another():
    first, again, other = (generate_rivals(T4, MINE, Market.TIGHT, seed) for seed in (-7, -7, 7))
    assert first == again != other


@pytest.mark.parametrize("target_mw", [1, 300, 7700, 500_000])
def test_the_market_is_sized_to_the_auction(target_mw):
    kw = target_mw * 1000
    rules = auction(target_kw=kw, volume_at_cap_kw=kw, volume_at_zero_kw=kw)
    markets = [generate_rivals(rules, [], market, seed=1) for market in NAMED_MARKETS]
    assert kw < total_kw(markets[0]) < total_kw(markets[1]) < total_kw(markets[2]) < 1.3 * kw
    assert not any(map(cmu_problems, markets[0]))


def test_my_cmus_are_part_of_a_published_volume():
    rivals = generate_rivals(T4, MINE, Market.TIGHT, seed=1, entered_kw=43_370_000)
    assert total_kw([*rivals, *MINE]) == pytest.approx(43_370_000, abs=500)


def test_a_company_larger_than_the_auction_still_has_rivals():
    assert total_kw(generate_rivals(T4, [taker(mw=90_000)], Market.TYPICAL, seed=1)) > 10_000_000


def test_no_rival_takes_an_id_or_a_company_name_of_mine():
    copied = generate_rivals(T4, [], Market.TYPICAL, seed=1)[:20]
    mine = [replace(cmu, cmu_id=cmu.cmu_id.lower(), company=cmu.company.upper()) for cmu in copied]
    rivals = generate_rivals(T4, mine, Market.TYPICAL, seed=1)
    assert {cmu.cmu_id for cmu in copied}.isdisjoint(cmu.cmu_id for cmu in rivals)
    assert {cmu.company for cmu in copied}.isdisjoint(cmu.company for cmu in rivals)


@pytest.mark.parametrize(
    ("name", "group"),
    [
        ("Combined Cycle Gas Turbine (CCGT); Open Cycle Gas Turbine (OCGT)", Technology.CCGT),
        ("Reciprocating engines", Technology.PEAKERS),
        ("Storage (Duration 1.5h)", Technology.BATTERIES),
        ("Storage (Duration 8.5h)", Technology.HYDRO),
        ("Storage (Duration 12h)", Technology.HYDRO),
        ("battery", Technology.BATTERIES),
        ("Energy from Waste", Technology.BIOMASS),
        ("Hydrogen", Technology.OTHER),
        ("", Technology.OTHER),
    ],
)
def test_a_technology_is_grouped_by_its_name(name, group):
    assert technology_of(taker(technology=name)) is group
