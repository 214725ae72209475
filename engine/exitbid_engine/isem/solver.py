"""The constrained run as a mixed-integer programme. Only this module uses HiGHS."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from math import inf, isfinite
from typing import NamedTuple

import highspy

from exitbid_engine.isem.choice import Choice

_KW_IN_MW = 1000
_OPTIONS: dict[str, bool | float | str] = {
    "output_flag": False,
    "parallel": "off",
    "mip_rel_gap": 0.0,
    "mip_abs_gap": 1e-6,
    # The default would let the share of a large inflexible step be a kW short of whole.
    "mip_feasibility_tolerance": 1e-8,
}


class SolverAnswer(NamedTuple):
    """What one run of the solver found, before exact arithmetic checks it."""

    taken: frozenset[int] | None
    """The candidates that are more in than out. None if nothing was found."""
    added_kw: int
    bound: Fraction | None
    """No answer does better, in the unit of what was minimised."""
    optimal: bool
    seconds: float


class _Row(NamedTuple):
    lowest: float
    terms: Mapping[int, float]
    highest: float


class Programme:
    """The mixed-integer programme.

    A column for each candidate's share from 0 to 1, then MW added, benefit, and gates.
    """

    def __init__(self, choice: Choice) -> None:
        self._choice = choice
        candidates = choice.candidates
        # Prices are scaled to about 100 whatever the auction, to suit the solver's tolerances.
        self._price_unit_cents = max(1, max(c.price_cents for c in candidates) // 100)
        self._mw = [candidate.size_kw / _KW_IN_MW for candidate in candidates]
        self._added, self._benefit = len(candidates), len(candidates) + 1
        self._columns = [(0.0, 1.0, not candidate.flexible) for candidate in candidates]
        self._columns += [(0.0, inf, False), (-inf, inf, False)]
        self._rows = [_Row(0, {**dict(enumerate(self._mw)), self._added: -1}, 0)]
        self._rows += [
            _Row(need.size_kw / _KW_IN_MW, {i: self._mw[i] for i in need.members}, inf)
            for need in choice.needs
        ]
        self._last_resorts = {i: self._mw[i] for i, c in enumerate(candidates) if c.last_resort}
        self._cuts_kw: set[int] = set()
        for index, candidate in enumerate(candidates):
            for cheaper in sorted(candidate.cheaper):
                self._put_behind(index, cheaper)

    def cut_at(self, totals_kw: Iterable[int]) -> bool:
        """Makes the benefit exact at those totals added. False if it was already.

        The benefit is concave, so the line through two neighbouring kW bounds it at every kW.
        """
        starts_kw = {kw for total_kw in totals_kw for kw in (total_kw - 1, total_kw) if kw >= 0}
        new_kw = sorted(starts_kw - self._cuts_kw)
        self._cuts_kw |= starts_kw
        benefit, unit = self._choice.benefit_millicents, self._price_unit_cents
        for kw in new_kw:
            slope_cents = benefit(kw + 1) - benefit(kw)
            height = (benefit(kw) - benefit(0) - slope_cents * kw) / (unit * _KW_IN_MW)
            terms = {self._benefit: 1, self._added: -float(slope_cents / unit)}
            self._rows.append(_Row(-inf, terms, float(height)))
        return bool(new_kw)

    def limit_last_resorts(self, most_kw: int) -> None:
        self._rows.append(_Row(-inf, self._last_resorts, most_kw / _KW_IN_MW))

    def fewest_last_resorts(self, seconds: float) -> SolverAnswer:
        costs = {index: mw * _KW_IN_MW for index, mw in self._last_resorts.items()}
        return self._minimise(costs, seconds)

    def least_loss(self, seconds: float) -> SolverAnswer:
        unit = self._price_unit_cents
        costs = {
            index: self._mw[index] * candidate.price_cents / unit
            for index, candidate in enumerate(self._choice.candidates)
        }
        found = self._minimise({**costs, self._benefit: -1}, seconds)
        if found.bound is None:
            return found
        bound = found.bound * unit * _KW_IN_MW - self._choice.benefit_millicents(0)
        return found._replace(bound=bound)

    def _put_behind(self, index: int, cheaper: int) -> None:
        """Ordering the shares is enough, unless the cheaper step is flexible and less wanted."""
        step, before = self._choice.candidates[index], self._choice.candidates[cheaper]
        if step.flexible and before.flexible and before.last_resort and not step.last_resort:
            gate = len(self._columns)
            self._columns.append((0.0, 1.0, True))
            self._rows.append(_Row(-inf, {index: 1, gate: -1}, 0))
            index = gate
        self._rows.append(_Row(-inf, {index: 1, cheaper: -1}, 0))

    def _minimise(self, costs: Mapping[int, float], seconds: float) -> SolverAnswer:
        highs = highspy.Highs()  # type: ignore[no-untyped-call]
        for name, value in {**_OPTIONS, "time_limit": float(max(0, seconds))}.items():
            highs.setOptionValue(name, value)
        highs.passModel(self._model(costs))
        highs.run()
        optimal = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
        info, solution = highs.getInfo(), highs.getSolution()
        bound = (
            Fraction(info.mip_dual_bound) if info.valid and isfinite(info.mip_dual_bound) else None
        )
        if not solution.value_valid:
            return SolverAnswer(None, 0, None, False, highs.getRunTime())
        values = list(solution.col_value)
        taken = frozenset(index for index in range(self._added) if values[index] > 0.5)
        added_kw = round(values[self._added] * _KW_IN_MW)
        return SolverAnswer(taken, added_kw, bound, optimal, highs.getRunTime())

    def _model(self, costs: Mapping[int, float]) -> highspy.HighsLp:
        model, kinds = highspy.HighsLp(), highspy.HighsVarType
        model.num_col_, model.num_row_ = len(self._columns), len(self._rows)
        model.col_cost_ = [costs.get(column, 0.0) for column in range(len(self._columns))]
        model.col_lower_ = [lowest for lowest, _, _ in self._columns]
        model.col_upper_ = [highest for _, highest, _ in self._columns]
        model.integrality_ = [
            kinds.kInteger if whole else kinds.kContinuous for _, _, whole in self._columns
        ]
        model.row_lower_ = [row.lowest for row in self._rows]
        model.row_upper_ = [row.highest for row in self._rows]
        starts = [0]
        for row in self._rows:
            starts.append(starts[-1] + len(row.terms))
        model.a_matrix_.format_ = highspy.MatrixFormat.kRowwise
        model.a_matrix_.start_ = starts
        model.a_matrix_.index_ = [column for row in self._rows for column in row.terms]
        model.a_matrix_.value_ = [value for row in self._rows for value in row.terms.values()]
        return model
