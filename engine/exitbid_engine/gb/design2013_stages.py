"""What the 2013 design adds to an announcement and to a result."""

from collections.abc import Container
from dataclasses import dataclass, replace

from exitbid_engine.gb.auction import Round


@dataclass(frozen=True, slots=True)
class ZoneClearing:
    """The price and capacity at which a zone cleared."""

    zone: str
    round_number: int
    price_pence: int
    capacity_kw: int
    displaced: tuple[str, ...] = ()
    """CMUs whose exit or switch at that very price did not fit. Each is told only to its owner."""

    def told_to(self, cmu_ids: Container[str]) -> "ZoneClearing":
        return replace(self, displaced=tuple(each for each in self.displaced if each in cmu_ids))


@dataclass(frozen=True, slots=True)
class ZoneOutcome:
    """A zone's position at a round's floor. It is secret: bidders get a `ZoneNews`."""

    zone: str
    round: Round
    remaining_kw: int
    limit_kw: int
    clearing: ZoneClearing | None = None


@dataclass(frozen=True, slots=True)
class ZoneNews:
    """What bidders are told of a zone before its round."""

    zone: str
    excess_kw: int | None = None
    """The excess over its limit at the round's start, rounded. None before its first round."""


@dataclass(frozen=True, slots=True)
class Stage:
    """What the 2013 design adds to a round's announcement."""

    running: tuple[ZoneNews, ...] = ()
    """The zones whose round this is, while the main clock waits. None in a main round."""
    cleared: tuple[ZoneClearing, ...] = ()
    supply_kw: int | None = None
    """The supply at the round's start, rounded (paragraph 38).

    It stands in for an excess that would betray the curve.
    """

    @property
    def zones(self) -> tuple[str, ...]:
        return tuple(news.zone for news in self.running)

    def told_to(self, cmu_ids: Container[str]) -> "Stage":
        return replace(self, cleared=tuple(each.told_to(cmu_ids) for each in self.cleared))
