"""What an auction decided, step by step and with the reason."""

from dataclasses import dataclass
from enum import StrEnum
from fractions import Fraction

from exitbid_engine.amounts import round_half_up
from exitbid_engine.isem.money import Currency
from exitbid_engine.isem.offers import OfferStep


class Reason(StrEnum):
    """Why a step cleared, or did not."""

    IN_MERIT = "in-merit"
    FOR_AREA = "for-area"
    FOR_LUMPINESS = "for-lumpiness"
    ABOVE_PRICE = "above-price"
    MULTI_YEAR = "multi-year-above-price"
    BEHIND_CHEAPER_STEP = "behind-cheaper-step"
    TOO_LARGE = "too-large"
    LOST_TIE = "lost-tie"


_WORDS = {
    Reason.IN_MERIT: "In merit",
    Reason.FOR_AREA: "For the minimum in {area}",
    Reason.FOR_LUMPINESS: "For lumpiness: it fills an inflexible step's gap",
    Reason.ABOVE_PRICE: "Not cleared: above the clearing price",
    Reason.MULTI_YEAR: "Not cleared: multi-year, and above the price",
    Reason.BEHIND_CHEAPER_STEP: "Not cleared: a cheaper step did not clear whole",
    Reason.TOO_LARGE: "Not cleared: set the price, but too large to take",
    Reason.LOST_TIE: "Not cleared: lost a tie at the clearing price",
}


@dataclass(frozen=True, slots=True)
class IsemAward:
    """What became of one step. One that did not clear has 0 kW and is paid nothing."""

    cmu_id: str
    number: int | None
    """The step's number in its offer. None is the deemed step."""
    step: OfferStep
    currency: Currency
    offered_cents: int
    cleared_kw: int
    paid_cents: int
    """Per MW per year: the higher of the clearing price and its own."""
    paid_hundredths: int
    """The same in the unit's own currency."""
    reason: Reason
    """For a step that both runs cleared part of, why the second did."""
    area: str | None = None
    """The area that it was cleared for."""
    sets_price: bool = False

    @property
    def annual_hundredths(self) -> int:
        """A year's payment in the unit's own currency, rounded half up."""
        return round_half_up(Fraction(self.cleared_kw * self.paid_hundredths, 1000))

    @property
    def why(self) -> str:
        return _WORDS[self.reason].format(area=self.area)


@dataclass(frozen=True, slots=True)
class AreaOutcome:
    """What an area needed, and what cleared in it."""

    name: str
    minimum_kw: int
    cleared_kw: int

    @property
    def shortfall_kw(self) -> int:
        return max(0, self.minimum_kw - self.cleared_kw)


class Proof(StrEnum):
    """How it is known that the constrained run's answer is the best."""

    EXACT = "exact"
    """Exact arithmetic ruled out every other answer, ties too. Any replay gives this one."""
    SOLVER = "solver"
    """Within a cent a year of a proven bound. A replay needs the same version of HiGHS."""
    UNFINISHED = "unfinished"
    """Time ran out. The answer keeps every rule, but a better one may exist."""


@dataclass(frozen=True, slots=True)
class Optimality:
    """How near to the best the constrained run's answer is proved to be."""

    proof: Proof
    gap_cents: int = 0
    """At most this much more Net Social Welfare a year can be had."""
    gap_exempt_kw: int = 0
    """At most this much less from exempt multi-year steps would do."""


@dataclass(frozen=True, slots=True)
class IsemResult:
    """The whole result, for the auctioneer. A participant gets less: see `disclosure`."""

    price_cents: int
    awards: tuple[IsemAward, ...]
    """One for every step, cleared or not, in merit order."""
    areas: tuple[AreaOutcome, ...]
    welfare_cents: int
    """Net Social Welfare a year, rounded half up."""
    optimality: Optimality

    @property
    def cleared(self) -> tuple[IsemAward, ...]:
        return tuple(award for award in self.awards if award.cleared_kw)

    @property
    def cleared_kw(self) -> int:
        return sum(award.cleared_kw for award in self.awards)

    @property
    def shortfalls(self) -> tuple[AreaOutcome, ...]:
        return tuple(area for area in self.areas if area.shortfall_kw)
