"""An invented company that has every kind of CMU, for a rehearsal with no files."""

from dataclasses import replace
from fractions import Fraction

from exitbid.files.auctions import derating_of
from exitbid_engine.agreements.derating import DeratingTable
from exitbid_engine.amounts import round_half_up
from exitbid_engine.gb.auction import Auction
from exitbid_engine.gb.cmus import Cmu, Kind, PreRefurbStatus

SAMPLE_COMPANY = "Example Power Ltd"

_BATTERY = "Storage (Duration 2h)"
_CCGT = "Combined Cycle Gas Turbine (CCGT)"
_CHP = "Combined Heat and Power (CHP)"
_OCGT = "Open Cycle Gas Turbine (OCGT)"
_BATTERIES_KW = {"MOOR02": 100_000, "DUNE09": 50_000}
"""Connection capacity. A battery's factor moves far more from year to year than the others'."""
_MOST_OF_TARGET = 0.25


def sample_cmus() -> tuple[Cmu, ...]:
    glen = Cmu("GLEN03", 180_000, Kind.REFURBISHING, True, 15, 150_000, PreRefurbStatus.TAKER)
    described = (
        (Cmu("HARB01", 412_500), "Harbour CCGT", _CCGT),
        (Cmu("MOOR02", 15_390, Kind.NEW_BUILD, True, 15), "Moorside battery", _BATTERY),
        (glen, "Glen hydro", "Hydro"),
        (Cmu("FENS04", 282_100, Kind.NEW_BUILD, True, 15), "Fens OCGT", _OCGT),
        (Cmu("QUAY05", 61_370), "Quay CHP", _CHP),
        (Cmu("FLEX06", 39_510, Kind.DSR, True), "Flex pool", "DSR"),
        (Cmu("WEIR07", 9_120), "Weir hydro", "Hydro"),
        (Cmu("KILN08", 71_570), "Kiln engines", "Reciprocating engines"),
        (Cmu("DUNE09", 7_695, Kind.NEW_BUILD, True, 15), "Dune battery", _BATTERY),
        (Cmu("LINK10", 150_000, Kind.INTERCONNECTOR), "Strait link", "Interconnector"),
    )
    return tuple(
        replace(cmu, company=SAMPLE_COMPANY, name=name, technology=technology)
        for cmu, name, technology in described
    )


def sample_cmus_in(auction: Auction, factors: DeratingTable | None = None) -> tuple[Cmu, ...]:
    """With its batteries at that auction's factor, and only those CMUs that it has room for.

    Without its largest ones, the company cannot keep a small auction from clearing.
    """
    shipped, is_assumed = derating_of(auction)
    known = factors or (None if is_assumed else shipped)
    cmus = list(sample_cmus())
    for factor in known.factors if known else ():
        if factor.technology == _BATTERY:
            cmus = [_derated(cmu, factor.share) for cmu in cmus]
    most_kw = auction.target_kw * _MOST_OF_TARGET
    while cmus[1:] and sum(cmu.capacity_kw for cmu in cmus) > most_kw:
        cmus.remove(max(cmus, key=lambda cmu: cmu.capacity_kw))
    return tuple(cmus)


def _derated(cmu: Cmu, share: Fraction) -> Cmu:
    capacity_kw = round_half_up(_BATTERIES_KW.get(cmu.cmu_id, 0) * share)
    return replace(cmu, capacity_kw=capacity_kw or cmu.capacity_kw)
