"""Small auctions and CMUs for tests."""

from dataclasses import replace
from pathlib import Path

from exitbid_engine.gb.auction import Auction
from exitbid_engine.gb.cmus import Cmu, Kind, PreRefurbStatus

FIXTURES = Path(__file__).parent / "fixtures"

T4 = Auction("T-4", 7500, 4900, 2500, 500, 44_000_000, 42_500_000, 45_500_000)


def auction(**changes):
    return replace(T4, **changes)


def taker(cmu_id="TAKER", mw=100, **more):
    return Cmu(cmu_id, round(mw * 1000), **more)


def maker(cmu_id="MAKER", mw=100, years=15, **more):
    return Cmu(cmu_id, round(mw * 1000), Kind.NEW_BUILD, True, years, **more)


def refurbishing(cmu_id="REFURB", mw=180, pre_mw=150, status=PreRefurbStatus.TAKER, **more):
    pre_kw = round(pre_mw * 1000)
    return Cmu(cmu_id, round(mw * 1000), Kind.REFURBISHING, True, 15, pre_kw, status, **more)
