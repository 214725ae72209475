import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

from exitbid_engine.isem.choice import frame_choice
from exitbid_engine.isem.clearing import clear
from exitbid_engine.isem.constrained import solve
from exitbid_engine.isem.exact import NO_PINS, improve, offenders, relax, round_up
from exitbid_engine.isem.merit import merit_order, run_unconstrained
from exitbid_engine.isem.results import Optimality, Proof
from exitbid_engine.isem.units import Capacity
from tests.engine.isem.builders import jigsaw
from tests.engine.isem.exhaustive import small_market


def choice_in(auction, units, offers):
    lots = merit_order(auction, units, offers)
    return frame_choice(auction, lots, run_unconstrained(auction, lots))


def test_highs_alone_proves_the_optimum_that_exact_search_finds():
    """In `clear` the exact search would mend, and so hide, a fault in the programme."""
    bettered = 0
    for seed in range(300):
        choice = choice_in(*small_market(seed))
        start = round_up(choice)
        if start == relax(choice):
            continue
        answer, bounds = solve(choice, start, seconds=60)
        best, _ = improve(choice, start, NO_PINS, most_nodes=10**6)
        assert answer.score[:2] == best.score[:2], seed
        assert not list(offenders(choice, answer))
        assert bounds.judge(answer) == Optimality(Proof.SOLVER)
        assert bounds.least_loss_millicents <= best.score.loss_millicents + 1
        bettered += answer.score[:2] < start.score[:2]
    assert bettered > 20


@pytest.fixture(scope="module")
def least_fit_kw():
    """The smallest sum of the jigsaw's steps that meets its area, from the set of all sums."""
    auction, units, _ = jigsaw()
    sums = 1
    for unit in units:
        sums |= sums << unit.existing_kw
    enough = sums >> auction.areas[0].minimum_kw
    return auction.areas[0].minimum_kw + (enough & -enough).bit_length() - 1


def test_highs_proves_what_is_too_long_for_exact_search(least_fit_kw):
    result = clear(*jigsaw())
    assert (result.cleared_kw, result.optimality) == (least_fit_kw, Optimality(Proof.SOLVER))


def test_out_of_time_the_answer_keeps_the_rules_and_the_gap_covers_the_optimum(least_fit_kw):
    result = clear(*jigsaw(), time_limit_s=0)
    assert result.optimality.proof is Proof.UNFINISHED
    assert not result.shortfalls
    assert all(award.cleared_kw == award.step.size_kw for award in result.cleared)
    # Past the curve's end, each kW too many loses just its price: 4 cents.
    lost_cents = (result.cleared_kw - least_fit_kw) * 4
    assert lost_cents < result.optimality.gap_cents
    assert result.optimality.gap_cents == (result.cleared_kw - result.areas[0].minimum_kw) * 4


def test_out_of_time_the_gap_in_exempt_capacity_is_given_too():
    auction, units, offers = jigsaw()
    auction = replace(auction, demand=tuple(replace(p, price_cents=0) for p in auction.demand))
    units = [replace(u, existing_kw=0, new_kw=u.existing_kw, exempt=True) for u in units]
    offers = {
        cmu_id: replace(offer, steps=(replace(offer.steps[0], capacity=Capacity.NEW, years=10),))
        for cmu_id, offer in offers.items()
    }
    result = clear(auction, units, offers, time_limit_s=0)
    assert result.optimality.proof is Proof.UNFINISHED
    assert result.optimality.gap_exempt_kw == result.cleared_kw - auction.areas[0].minimum_kw > 0


def test_highs_is_loaded_only_when_a_step_would_be_split():
    script = """
import sys
from exitbid_engine.isem.clearing import clear
from tests.engine.isem.builders import PLAIN, entry, existing, market
for flexible in (True, False):
    clear(*market(PLAIN, entry("A", existing(100, 30, flexible))))
    print("highspy" in sys.modules)
"""
    root = Path(__file__).parents[3]
    printed = subprocess.check_output([sys.executable, "-c", script], cwd=root, text=True)
    assert printed.split() == ["False", "True"]
