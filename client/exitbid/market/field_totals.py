"""The size of an auction's field, as a user types it from a published report."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from exitbid.files.numerals import plain
from exitbid.market.volumes import volume_problem
from exitbid_engine.amounts import megawatts, parse_capacity, quoted
from exitbid_engine.gb.auction import Auction
from exitbid_engine.gb.cmus import Cmu, Kind
from exitbid_engine.problems import Problem, Refusal

TOTAL, CONDITIONAL = "total", "conditional"
"""The names of figures, beside each `Kind`'s."""

_UNIT = re.compile(r"(.*?)\s*([MG]W)?", re.IGNORECASE | re.DOTALL)


@dataclass(frozen=True, slots=True)
class FieldTotals:
    """The de-rated capacity that entered or prequalified, the user's own included."""

    total_kw: int
    by_kind_kw: Mapping[Kind, int] = field(default_factory=dict)
    """Of the classes that are known. They may add up to less than the total."""
    conditional_kw: int | None = None
    """The part that is only conditionally prequalified."""


def parse_totals(texts: Mapping[str, str]) -> FieldTotals | None:
    """None if all are blank. A blank total is the sum of the classes. Raises `Refusal`."""
    typed = {name: _kw(name, text.strip()) for name, text in texts.items() if text.strip()}
    if not typed:
        return None
    by_kind = {kind: typed[kind] for kind in Kind if kind in typed}
    if TOTAL not in typed and not by_kind:
        raise Refusal(Problem("bad-totals", "Give the total too.", field=TOTAL))
    return FieldTotals(typed.get(TOTAL, sum(by_kind.values())), by_kind, typed.get(CONDITIONAL))


def totals_problems(totals: FieldTotals, auction: Auction, mine: Sequence[Cmu]) -> list[Problem]:
    """Every reason that these cannot be this auction's, each with the name of its figure."""
    total_kw, classes_kw = totals.total_kw, sum(totals.by_kind_kw.values())
    problem = volume_problem(auction, mine, total_kw)
    fault = problem.message if problem else ""
    if total_kw < auction.target_kw // 10:
        small = f"{megawatts(total_kw)} is under a tenth of the target."
        fault = f"{fault or small} If you mean GW, write GW after it."
    rules = [
        (TOTAL, not fault, fault),
        (
            TOTAL,
            classes_kw <= total_kw,
            f"The classes add up to {megawatts(classes_kw)}, which is more than the total.",
        ),
        (
            CONDITIONAL,
            0 <= (totals.conditional_kw or 0) <= total_kw,
            "What is conditionally prequalified is a part of the total, and cannot be more.",
        ),
    ]
    for kind, kind_kw in totals.by_kind_kw.items():
        own_kw = sum(cmu.capacity_kw for cmu in mine if cmu.kind is kind)
        message = f"{megawatts(kind_kw)} is less than your own {megawatts(own_kw)} in that class."
        rules.append((kind, kind_kw >= own_kw, message))
    return [Problem("bad-totals", text, field=name) for name, holds, text in rules if not holds]


def _kw(name: str, text: str) -> int:
    """From MW as the window writes them, such as `44,700.000`, or from `44.7 GW`."""
    match = _UNIT.fullmatch(text)
    assert match
    is_gw = (match[2] or "").upper() == "GW"
    try:
        return parse_capacity(plain(match[1], lambda: {"."})) * (1000 if is_gw else 1)
    except Refusal:
        message = f"{quoted(text)} is not a capacity. Write it like 44,700 or 44.7 GW."
        raise Refusal(Problem("not-a-capacity", message, field=name)) from None
