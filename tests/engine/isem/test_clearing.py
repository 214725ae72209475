from collections import Counter
from dataclasses import replace

import pytest

from exitbid.files.isem.examples import load_example
from exitbid_engine.isem.clearing import clear
from exitbid_engine.isem.demand import benefit_millicents
from exitbid_engine.isem.money import Currency
from exitbid_engine.isem.results import Proof, Reason
from exitbid_engine.problems import Refusal
from tests.engine.isem.builders import CURVE, PLAIN, entry, existing, market, new, with_areas
from tests.engine.isem.exhaustive import search, small_market

FIRST_FIVE = [
    (cmu_id, mw, 40, 1, Reason.IN_MERIT)
    for cmu_id, mw in zip("ABECF", (10, 15, 10, 10, 15), strict=True)
]
BASE = entry("BASE", existing(80, 30))
"""It meets the curve exactly, so the price is €30."""


def cleared(result):
    return [
        (a.cmu_id, a.cleared_kw / 1000, a.paid_cents / 100, a.step.years, a.reason)
        for a in result.cleared
    ]


def cleared_mw(auction, *entries, seed=""):
    result = clear(*market(auction, *entries), seed)
    return [(award.cmu_id, award.cleared_kw / 1000) for award in result.cleared]


@pytest.mark.parametrize(
    ("name", "added"),
    [
        ("isem-example-no-areas", []),
        ("isem-example-lumpy", [("Z", 6, 45, 1, Reason.FOR_LUMPINESS)]),
        (
            "isem-example",
            [
                ("D", 25, 40, 1, Reason.FOR_AREA),
                ("F", 6, 65, 10, Reason.FOR_AREA),
                ("E", 4, 80, 1, Reason.FOR_AREA),
            ],
        ),
    ],
)
def test_the_published_cases_come_out_exactly(name, added):
    result = clear(*load_example(name))
    assert cleared(result) == FIRST_FIVE + added
    assert (result.price_cents, result.shortfalls) == (40_00, ())
    assert [award.cmu_id for award in result.awards if award.sets_price] == ["D"]
    assert result.optimality.proof is Proof.EXACT


def test_adding_d_would_cost_the_published_welfare():
    gain = benefit_millicents(CURVE, 85_000) - benefit_millicents(CURVE, 60_000)
    assert gain - 25_000 * 40_00 == -62_50 * 1000
    result = clear(*load_example("isem-example-no-areas"))
    assert result.welfare_cents == (4750 - 1125) * 100
    assert next(a.reason for a in result.awards if a.cmu_id == "D") is Reason.TOO_LARGE


def test_300_small_auctions_match_exhaustive_search():
    seen = Counter()
    for seed in range(300):
        auction, units, offers = small_market(seed)
        result = clear(auction, units[::-1], offers)
        awards = {(a.cmu_id, a.number): (a.cleared_kw, a.paid_cents) for a in result.cleared}
        assert (result.price_cents, awards) == search(auction, units, offers), seed
        dear = [a for a in result.cleared if a.offered_cents > result.price_cents]
        seen.update({a.reason for a in result.awards} | {a.area for a in result.cleared})
        seen["exempt"] += any(award.step.years > 1 for award in dear)
        seen["deemed"] += any(award.number is None for award in result.cleared)
        seen["short" if result.shortfalls else "met"] += 1
    for case in (*Reason, "City", "South", "exempt", "deemed", "short", "met"):
        assert seen[case] >= 5, case


def test_the_curve_never_sets_the_price():
    result = clear(*market(PLAIN, entry("A", existing(20, 5)), entry("B", new(5, 95))))
    assert cleared(result) == [("A", 20, 5, 1, Reason.IN_MERIT)]


def test_an_auction_with_no_offers_clears_nothing_and_reports_each_shortfall():
    result = clear(*market(with_areas(("R", 7)), entry("A", new_kw=1000, area="R")))
    assert (result.price_cents, result.awards) == (0, ())
    assert [(area.name, area.shortfall_kw) for area in result.shortfalls] == [("R", 7000)]


def test_what_a_unit_must_offer_and_leaves_out_is_offered_at_its_cap():
    shy = entry("A", existing(10, 5), existing_kw=90_000, firm_kw=80_000, own_cap_cents=45_00)
    result = clear(*market(PLAIN, shy))
    assert [(a.number, a.cleared_kw) for a in result.cleared] == [(1, 10_000), (None, 55_000)]
    assert result.price_cents == 45_00


def test_a_level_2_area_counts_toward_both():
    auction = with_areas(("South", 10), ("City", 6, "South"))
    city, town = entry("C", new(9, 90), area="City"), entry("T", new(9, 60), area="South")
    result = clear(*market(auction, BASE, city, town))
    served = [(a.cmu_id, a.cleared_kw, a.why) for a in result.cleared[1:]]
    assert served == [
        ("T", 4000, "For the minimum in South"),
        ("C", 6000, "For the minimum in City"),
    ]


@pytest.mark.parametrize(("exempt", "added"), [(True, [("L", 2), ("S", 8)]), (False, [("S", 8)])])
def test_a_dear_multi_year_step_is_the_last_resort_and_only_if_exempt(exempt, added):
    long = entry("L", new(10, 31, years=10), area="R", exempt=exempt)
    short = entry("S", new(8, 99), area="R")
    assert cleared_mw(with_areas(("R", 10)), BASE, long, short) == [("BASE", 80), *added]


def test_a_step_waits_for_its_units_cheaper_steps():
    unit = entry("A", new(1, 60), new(30, 50, flexible=False), area="R")
    result = clear(*market(with_areas(("R", 1)), BASE, unit, entry("B", new(1, 90), area="R")))
    assert [award.reason for award in result.awards[1:]] == [
        Reason.ABOVE_PRICE,
        Reason.BEHIND_CHEAPER_STEP,
        Reason.FOR_AREA,
    ]


def test_ties_go_to_clean_units_then_the_shorter_term_then_the_lottery():
    entries = [
        entry("UNLUCKY", new(25, 30, years=2), lottery=4),
        entry("LONG", new(25, 30, years=3), lottery=1),
        entry("LUCKY", new(25, 30, years=2), lottery=3),
        entry("CLEAN", new(25, 30, years=10), lottery=9, clean=True),
    ]
    assert cleared_mw(PLAIN, *entries) == [
        ("CLEAN", 25),
        ("LUCKY", 25),
        ("UNLUCKY", 25),
        ("LONG", 5),
    ]


def test_the_seed_draws_the_lottery():
    twins = entry("A", existing(80, 30)), entry("B", existing(80, 30))
    winners = [cleared_mw(PLAIN, *twins, seed=str(seed))[0][0] for seed in range(8)]
    assert set(winners) == {"A", "B"}
    assert winners == [cleared_mw(PLAIN, *twins[::-1], seed=str(seed))[0][0] for seed in range(8)]


def test_sterling_is_ranked_in_euro_and_paid_in_sterling():
    cheap, dear = (
        entry(name, existing(5, pounds), currency=Currency.STERLING)
        for name, pounds in (("CHEAP", 10), ("DEAR", 27))
    )
    result = clear(*market(PLAIN, BASE, cheap, dear))
    assert [(a.cmu_id, a.offered_cents, a.paid_hundredths) for a in result.awards] == [
        ("CHEAP", 11_36, 26_40),
        ("BASE", 30_00, 30_00),
        ("DEAR", 30_68, 0),
    ]


@pytest.mark.parametrize(
    ("bad", "code"),
    [
        (market(replace(PLAIN, demand=()), BASE), "bad-parameter"),
        (market(PLAIN, entry("A", existing(1, 1), area="Atlantis")), "bad-unit"),
        (market(PLAIN, BASE, BASE), "repeated-unit"),
        (market(PLAIN, entry("A", existing(1, 41))), "above-cap"),
        ((PLAIN, [], {"BASE": BASE[1]}), "unknown-unit"),
    ],
)
def test_nothing_is_cleared_from_bad_input(bad, code):
    with pytest.raises(Refusal) as refused:
        clear(*bad)
    assert [problem.code for problem in refused.value.problems] == [code]
