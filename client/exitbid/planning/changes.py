"""What has changed under a plan since it was last looked at or printed."""

from collections.abc import Iterator, Sequence
from dataclasses import fields
from typing import Any, NamedTuple

from exitbid.common.london import date_time_text
from exitbid.common.report import Report, Value
from exitbid.common.text import counted
from exitbid.planning.comparison import cmu_differences, paired
from exitbid.planning.entries import HEADINGS, NO_ENTRY, WORDS
from exitbid.planning.plan import Plan, PlanState
from exitbid_engine.amounts import megawatts, pounds
from exitbid_engine.gb.auction import FIGURES, Auction
from exitbid_engine.gb.cmus import Cmu
from exitbid_engine.timetable import Timetable

_FIGURE, _CMU, PRICE, _NOTE = "figure", "CMU", "price", "note"
_ON_THE_DAY = {"timetable": "the dates", "support_phone": "the telephone number"}
"""These are in the pack, but bear on no price, and are not on the signature sheet."""
_TITLES = {
    "price_cap_pence": "Price Cap",
    "net_cone_pence": "Net CONE",
    "price_taker_threshold_pence": "Price Taker Threshold",
    "volume_at_cap_kw": "Volume at the Price Cap",
    "volume_at_zero_kw": "Volume at £0",
    "excess_rounding_kw": "Rounding of the excess",
    "support_phone": "Support telephone",
    "provisional": "Provisional figures",
    "assumed": "Assumed figures",
}


class PlanChange(NamedTuple):
    """One thing that is not as it was."""

    kind: str
    cmu_id: str
    what: str
    was: str
    now: str


def basis_changes(plan: Plan) -> list[PlanChange]:
    """In the auction's figures and the CMUs, since the user last checked the prices."""
    return _on_prices(figure_and_cmu_changes(plan.checked_on, plan)) if plan.checked_on else []


def figure_and_cmu_changes(state: PlanState, plan: Plan) -> list[PlanChange]:
    return list(_basis(state, plan.auction, plan.cmus))


def changes_since(state: PlanState, plan: Plan) -> list[PlanChange]:
    changes = figure_and_cmu_changes(state, plan)
    known = {cmu.cmu_id for cmu in state.cmus}
    for cmu_id in (cmu.cmu_id for cmu in plan.cmus if cmu.cmu_id in known):
        old, new = state.entries.get(cmu_id, NO_ENTRY), plan.entry(cmu_id)
        if old != new:
            changes += [
                PlanChange(
                    _NOTE if name in WORDS else PRICE,
                    cmu_id,
                    heading,
                    old.text(name) or "none",
                    new.text(name) or "none",
                )
                for name, heading in HEADINGS.items()
                if old.text(name) != new.text(name)
            ]
    if state.notes.strip() != plan.notes.strip():
        changes.append(PlanChange(_NOTE, "", "Notes", state.notes, plan.notes))
    return changes


def printed_changes(plan: Plan) -> list[PlanChange]:
    """Why the pack, or else the signature sheet, is out of date. Empty if neither is."""
    pack, sheet = plan.pack_printed, plan.sheet_printed
    changes = changes_since(pack, plan) if pack else []
    return changes or (_on_prices(changes_since(sheet, plan)) if sheet else [])


def summary(changes: Sequence[PlanChange]) -> str:
    """`1 figure and 2 CMUs`"""
    counts = {kind: sum(each.kind == kind for each in changes) for kind in (_FIGURE, PRICE, _NOTE)}
    counts[_CMU] = len({each.cmu_id for each in changes if each.kind == _CMU})
    parts = [counted(counts[kind], kind) for kind in (_FIGURE, _CMU, PRICE, _NOTE) if counts[kind]]
    parts += [words for words in _ON_THE_DAY.values() if any(c.kind == words for c in changes)]
    text = " and ".join(filter(None, (", ".join(parts[:-1]), *parts[-1:])))
    return text[:1].upper() + text[1:]


def changes_report(changes: Sequence[PlanChange]) -> Report:
    rows: list[tuple[Value, ...]] = [
        (each.cmu_id or "—", each.what, each.was, each.now) for each in changes
    ]
    return Report("What changed", ("CMU", "What", "Was", "Now"), rows)


def _on_prices(changes: list[PlanChange]) -> list[PlanChange]:
    return [each for each in changes if each.kind not in _ON_THE_DAY.values()]


def _basis(state: PlanState, auction: Auction, cmus: tuple[Cmu, ...]) -> Iterator[PlanChange]:
    for name in (each.name for each in fields(Auction)):
        old, new = getattr(state.auction, name), getattr(auction, name)
        if old != new:
            title = name.removesuffix("_pence").removesuffix("_kw").replace("_", " ").capitalize()
            was, now = _written(name, old), _written(name, new)
            if name == "timetable" and was == now:
                now = "other times for its rounds"
            yield PlanChange(_ON_THE_DAY.get(name, _FIGURE), "", _TITLES.get(name, title), was, now)
    if state.cmus != cmus:
        for cmu_id, one, other in paired(state.cmus, cmus):
            yield from (PlanChange(_CMU, cmu_id, *each) for each in cmu_differences(one, other))


def _written(name: str, value: Any) -> str:
    if value is None or value == ():
        return "none"
    if name.endswith("_pence"):
        return pounds(value)
    if name.endswith("_kw"):
        return megawatts(value)
    if name == "timetable":
        return _span(value)
    if name == "spending_thresholds":
        return ", ".join(f"{pounds(least)} for {years} years" for years, least in value)
    if name in ("provisional", "assumed"):
        return ", ".join(FIGURES.get(key, key) for key in value)
    if isinstance(value, bool):
        return "yes" if value else "no"
    return str(value)


def _span(timetable: Timetable) -> str:
    ends = (timetable[0].opens_ms, timetable[-1].closes_ms)
    return " to ".join(date_time_text(at_ms).removesuffix(":00") for at_ms in ends)
