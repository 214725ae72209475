"""Clears an auction from everybody's offers, and says why each step fared as it did."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence

from exitbid_engine.amounts import quoted, round_half_up
from exitbid_engine.isem.auction import IsemAuction, auction_problems
from exitbid_engine.isem.checks import check_offers
from exitbid_engine.isem.choice import frame_choice, is_long_and_dear
from exitbid_engine.isem.constrained import run_constrained
from exitbid_engine.isem.demand import benefit_millicents
from exitbid_engine.isem.merit import Lot, Unconstrained, merit_order, run_unconstrained
from exitbid_engine.isem.offers import IsemOffer
from exitbid_engine.isem.results import AreaOutcome, IsemAward, IsemResult, Reason
from exitbid_engine.isem.units import Unit, in_currency, unit_problems
from exitbid_engine.problems import Problem, Refusal

TIME_LIMIT_S = 60.0


def clear(
    auction: IsemAuction,
    units: Sequence[Unit],
    offers: Mapping[str, IsemOffer],
    seed: str = "",
    time_limit_s: float = TIME_LIMIT_S,
) -> IsemResult:
    """Raises Refusal on parameters, a unit or an offer that fails its check."""
    problems = entry_problems(auction, units) or check_offers(auction, units, offers).errors
    if problems:
        raise Refusal(problems)
    lots = merit_order(auction, units, offers, seed)
    first = run_unconstrained(auction, lots)
    choice = frame_choice(auction, lots, first)
    solved = run_constrained(choice, time_limit_s)
    cleared_kw = list(first.cleared_kw)
    for index, added_kw in solved.answer.added_kw.items():
        cleared_kw[choice.candidates[index].position] += added_kw
    outcome = _Outcome(auction, lots, first, cleared_kw)
    cost = sum(kw * lot.price_cents for kw, lot in zip(cleared_kw, lots, strict=True))
    welfare_millicents = benefit_millicents(auction.demand, sum(cleared_kw)) - cost
    return IsemResult(
        first.price_cents,
        tuple(map(outcome.award, range(len(lots)))),
        tuple(outcome.areas.values()),
        round_half_up(welfare_millicents / 1000),
        solved.optimality,
    )


def entry_problems(auction: IsemAuction, units: Sequence[Unit]) -> list[Problem]:
    """Every reason that this auction cannot be held among these units."""
    if problems := auction_problems(auction):
        return problems
    return [problem for unit in units for problem in unit_problems(auction, unit)] + [
        Problem(
            "repeated-unit", f"Unit {quoted(cmu_id)} is listed {count} times.", cmu_id, "cmu_id"
        )
        for cmu_id, count in Counter(unit.cmu_id for unit in units).items()
        if count > 1
    ]


class _Outcome:
    """Explains the cleared quantities. It never looks at an exemption."""

    def __init__(
        self,
        auction: IsemAuction,
        lots: Sequence[Lot],
        first: Unconstrained,
        cleared_kw: Sequence[int],
    ) -> None:
        self._auction, self._lots, self._first, self._cleared_kw = auction, lots, first, cleared_kw
        self._positions: defaultdict[str, list[int]] = defaultdict(list)
        area_kw: Counter[str] = Counter()
        for position, lot in enumerate(lots):
            self._positions[lot.unit.cmu_id].append(position)
            for name in auction.areas_around(lot.unit.area):
                area_kw[name] += cleared_kw[position]
        self.areas = {
            area.name: AreaOutcome(area.name, area.minimum_kw, area_kw[area.name])
            for area in auction.areas
        }

    def award(self, position: int) -> IsemAward:
        lot, cleared_kw = self._lots[position], self._cleared_kw[position]
        paid_cents = paid_hundredths = 0
        area = None
        if cleared_kw == 0:
            reason = self._why_not(position)
        elif self._added_kw(position) == 0:
            reason = Reason.IN_MERIT
        else:
            area = self._area_served(position)
            reason = Reason.FOR_AREA if area else Reason.FOR_LUMPINESS
        if cleared_kw and lot.price_cents >= self._first.price_cents:
            paid_cents, paid_hundredths = lot.price_cents, lot.step.price_hundredths
        elif cleared_kw:
            paid_cents = self._first.price_cents
            paid_hundredths = in_currency(self._auction, lot.unit.currency, paid_cents)
        return IsemAward(
            lot.unit.cmu_id,
            lot.number,
            lot.step,
            lot.unit.currency,
            lot.price_cents,
            cleared_kw,
            paid_cents,
            paid_hundredths,
            reason,
            area,
            sets_price=position == self._first.price_setter,
        )

    def _added_kw(self, position: int) -> int:
        return self._cleared_kw[position] - self._first.cleared_kw[position]

    def _area_served(self, position: int) -> str | None:
        """The innermost area that would fall short without this step and those that rest on it."""
        lot = self._lots[position]
        resting_kw = sum(
            self._added_kw(other)
            for other in self._positions[lot.unit.cmu_id]
            if other == position or self._lots[other].price_cents > lot.price_cents
        )
        for name in self._auction.areas_around(lot.unit.area):
            if self.areas[name].cleared_kw - resting_kw < self.areas[name].minimum_kw:
                return name
        return None

    def _why_not(self, position: int) -> Reason:
        lot, first = self._lots[position], self._first
        if position == first.price_setter:
            return Reason.TOO_LARGE
        if lot.price_cents == first.price_cents and first.price_setter is not None:
            return Reason.LOST_TIE
        if is_long_and_dear(lot, first.price_cents):
            return Reason.MULTI_YEAR
        held_back = any(
            self._lots[other].price_cents < lot.price_cents
            and self._cleared_kw[other] < self._lots[other].step.size_kw
            for other in self._positions[lot.unit.cmu_id]
        )
        return Reason.BEHIND_CHEAPER_STEP if held_back else Reason.ABOVE_PRICE
