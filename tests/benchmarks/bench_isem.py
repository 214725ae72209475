"""Clearing the all-island market, against HiGHS solving it once with a 20-step demand curve."""

import subprocess
import sys
from functools import partial
from itertools import pairwise
from statistics import median

import highspy

from exitbid.market.isem_market import generate_market
from exitbid_engine.isem.clearing import clear
from exitbid_engine.isem.demand import benefit_millicents
from exitbid_engine.isem.merit import merit_order
from exitbid_engine.isem.results import Proof
from tests.benchmarks.figures import Figure, best_seconds

MARKETS = 20
DEMAND_STEPS = 20
# The process reports its own peak: Linux's ru_maxrss would include its parent's.
LARGE = """
import re, sys, time
from exitbid.market.isem_market import generate_market
from exitbid_engine.isem.clearing import clear
times = []
for seed in range(5):
    market = generate_market(seed, rival_units=1296)
    started = time.perf_counter()
    result = clear(*market)
    times.append(time.perf_counter() - started)
    assert len(result.awards) == 6500 and result.optimality.proof != "unfinished"
print(max(times))
if sys.platform == "linux":
    print(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1])
"""


def measure():
    times = []
    for market in map(generate_market, range(MARKETS)):
        assert clear(*market).optimality.proof is not Proof.UNFINISHED
        jobs = partial(clear, *market), partial(solve_once, stepped_model(*market))
        times.append(best_seconds(*jobs, repeats=3))
    ours, theirs = zip(*times, strict=True)
    yield Figure(
        f"I-SEM, 650 steps, the worst of {MARKETS} markets",
        max(seconds / max(1, 2 * baseline) for seconds, baseline in times),
        "× the greater of a second and twice HiGHS",
        at_most=1,
        detail=f"Median {median(ours) * 1000:.0f} ms, slowest {max(ours) * 1000:.0f} ms; "
        f"HiGHS once, {median(theirs) * 1000:.0f} ms and {max(theirs) * 1000:.0f} ms",
    )
    seconds, *peak_kb = subprocess.check_output([sys.executable, "-c", LARGE], text=True).split()
    yield Figure("I-SEM, 6,500 steps, the slowest of 5 markets", float(seconds), "s")
    for kb in peak_kb:
        yield Figure("I-SEM, 6,500 steps, memory", int(kb) / 1024, "MB", at_most=1000)


def stepped_model(auction, units, offers):
    """The greatest welfare with inflexible steps, each unit's order and the areas' minimums."""
    highs = highspy.Highs()
    highs.silent()
    shares, by_unit = [], {}
    for lot in merit_order(auction, units, offers):
        mw, add = lot.step.size_kw / 1000, highs.addVariable
        kinds = highspy.HighsVarType
        kind = kinds.kContinuous if lot.step.flexible else kinds.kInteger
        share = add(0, 1, obj=mw * lot.price_cents / 100, type=kind)
        shares.append((auction.areas_around(lot.unit.area), mw * share))
        if lot.unit.cmu_id in by_unit:
            highs.addConstr(share <= by_unit[lot.unit.cmu_id])
        by_unit[lot.unit.cmu_id] = share
    for area in auction.areas:
        inside = highs.qsum(mw for areas, mw in shares if area.name in areas)
        highs.addConstr(inside >= area.minimum_kw / 1000)
    bought = (highs.addVariable(0, mw, obj=-euro) for mw, euro in demand_steps(auction.demand))
    highs.addConstr(highs.qsum(bought) <= highs.qsum(mw for _, mw in shares))
    return highs.getModel()


def demand_steps(curve):
    """One step for the flat start, and the rest shared along the slope."""
    knee_kw, end_kw = curve[1].capacity_kw, curve[-1].capacity_kw
    edges_kw = [knee_kw + (end_kw - knee_kw) * n // (DEMAND_STEPS - 1) for n in range(DEMAND_STEPS)]
    for low_kw, high_kw in pairwise([0, *edges_kw]):
        gain = benefit_millicents(curve, high_kw) - benefit_millicents(curve, low_kw)
        yield (high_kw - low_kw) / 1000, float(gain / (high_kw - low_kw) / 100)


def solve_once(model):
    highs = highspy.Highs()
    highs.silent()
    highs.passModel(model)
    highs.run()
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
