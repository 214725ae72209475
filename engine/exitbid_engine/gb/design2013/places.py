"""Which clock a CMU is on, and how far its price has fallen. It needs only what bidders know."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto

from exitbid_engine.gb.announcements import Announcement
from exitbid_engine.gb.auction import Auction, Round
from exitbid_engine.gb.cmus import Cmu
from exitbid_engine.gb.design2013.parameters import options
from exitbid_engine.gb.design2013_stages import Stage, ZoneClearing


class Motion(Enum):
    """Whether a CMU's price is falling, has yet to start, or is held."""

    RUNNING = auto()
    WAITING = auto()
    """Its first clock has not started."""
    HELD = auto()
    """At its zone's price, until a wider clock comes down to that."""


@dataclass(frozen=True, slots=True)
class Place:
    """Where one CMU stands among the clocks in a round."""

    motion: Motion
    prices: Round
    """What this round covers for the CMU. Unless it is running, the floor is the cap."""
    zone: str | None = None
    """Whose clock it runs on, or waits for. None is the main clock."""
    held_by: ZoneClearing | None = None
    """The zone whose price holds it. It stays set for a CMU that has re-entered."""


def stage_of(announcement: Announcement) -> Stage:
    return announcement.stage or Stage()


def holding(auction: Auction, cmu: Cmu, cleared: Sequence[ZoneClearing]) -> ZoneClearing | None:
    """The lowest zonal clearing of the zones that the CMU is in."""
    if not (cleared and cmu.zone):
        return None
    around = {zone.name for zone in options(auction).zones_around(cmu.zone)}
    own = (each for each in cleared if each.zone in around)
    return min(own, key=lambda each: reached_pence(cmu, each), default=None)


def reached_pence(cmu: Cmu, clearing: ZoneClearing) -> int:
    """The price that the CMU stands at. One that was displaced has passed its own bid."""
    return clearing.price_pence - (cmu.cmu_id in clearing.displaced)


def place_of(auction: Auction, cmu: Cmu, announcement: Announcement) -> Place:
    stage, current = stage_of(announcement), announcement.round
    held_by = holding(auction, cmu, stage.cleared)
    top_pence = reached_pence(cmu, held_by) if held_by else auction.price_cap_pence
    around = options(auction).zones_around(cmu.zone) if stage.running else ()
    zone = next((each.name for each in around if each.name in stage.zones), None)
    if (zone or not stage.running) and top_pence > current.floor_pence:
        prices = Round(current.number, min(top_pence, current.cap_pence), current.floor_pence)
        return Place(Motion.RUNNING, prices, zone, held_by)
    still = Round(current.number, top_pence, top_pence)
    if held_by:
        return Place(Motion.HELD, still, None, held_by)
    coming = {outer for name in stage.zones for outer in options(auction).zones_around(name)}
    return Place(Motion.WAITING, still, next((z.name for z in around if z in coming), None))
