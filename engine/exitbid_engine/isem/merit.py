"""Every step in euro and in merit order, and the unconstrained run over them."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from hashlib import sha256

from exitbid_engine.isem.auction import IsemAuction
from exitbid_engine.isem.demand import demand_kw
from exitbid_engine.isem.offers import NO_OFFER, IsemOffer, OfferStep, deemed_step
from exitbid_engine.isem.units import Capacity, Unit, cap_cents, in_euro


@dataclass(frozen=True, slots=True)
class Lot:
    """A step as the auction ranks it."""

    unit: Unit
    number: int | None
    """The step's number in its offer. None is the deemed step."""
    step: OfferStep
    price_cents: int
    tie_key: tuple[bool, int, int, str, int]
    """The lowest wins a tie."""


@dataclass(frozen=True, slots=True)
class Unconstrained:
    """The result of the unconstrained run, which sets the clearing price."""

    price_cents: int
    """The clearing price, which is €0 when the curve buys nothing."""
    price_setter: int | None
    """The place in the merit order of the lot that set the price."""
    cleared_kw: tuple[int, ...]
    """What cleared of each lot."""


def lottery_number(unit: Unit, seed: str) -> int:
    """The unit's own number, or one that depends on the seed and its id alone."""
    if unit.lottery is not None:
        return unit.lottery
    return int.from_bytes(sha256(f"{seed}:{unit.cmu_id}".encode()).digest()[:4])


def merit_order(
    auction: IsemAuction, units: Sequence[Unit], offers: Mapping[str, IsemOffer], seed: str = ""
) -> tuple[Lot, ...]:
    lots = [
        lot
        for unit in units
        for lot in _lots(auction, unit, offers.get(unit.cmu_id, NO_OFFER), seed)
    ]
    return tuple(sorted(lots, key=lambda lot: (lot.price_cents, lot.tie_key)))


def run_unconstrained(auction: IsemAuction, lots: Sequence[Lot]) -> Unconstrained:
    cleared_kw = [0] * len(lots)
    total_kw, price_cents, setter = 0, 0, None
    for position, lot in enumerate(lots):
        scheduled_kw = min(lot.step.size_kw, demand_kw(auction.demand, lot.price_cents) - total_kw)
        if scheduled_kw <= 0:
            break
        total_kw += scheduled_kw
        price_cents, setter = lot.price_cents, position
        if lot.step.flexible or scheduled_kw == lot.step.size_kw:
            cleared_kw[position] = scheduled_kw
    return Unconstrained(price_cents, setter, tuple(cleared_kw))


def _lots(auction: IsemAuction, unit: Unit, offer: IsemOffer, seed: str) -> Iterator[Lot]:
    lottery = lottery_number(unit, seed)

    def lot(number: int | None, step: OfferStep, price_cents: int) -> Lot:
        # The id is there so that row order cannot matter even when lottery numbers repeat.
        place = number or len(offer.steps) + 1
        tie_key = (not unit.clean, step.years, lottery, unit.cmu_id, place)
        return Lot(unit, number, step, price_cents, tie_key)

    for number, step in enumerate(offer.steps, 1):
        yield lot(number, step, in_euro(auction, unit.currency, step.price_hundredths))
    if deemed := deemed_step(auction, unit, offer):
        yield lot(None, deemed, cap_cents(auction, unit, Capacity.EXISTING))
