"""Which periods are a stress event, and which of those follow four hours' warning."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta, tzinfo
from enum import StrEnum
from fractions import Fraction

from exitbid_engine.agreements.periods import HALF_HOUR, PERIOD_MINUTES, Period, periods_in
from exitbid_engine.agreements.working import Figure, UnitOfMeasure, WorkingStep, paragraph
from exitbid_engine.problems import Problem, Refusal

MINUTE = timedelta(minutes=1)
SHORTEST_EVENT_MINUTES = 15
WARNING_MINUTES = 240


class Control(StrEnum):
    """The kind of demand control that the System Operator instructed."""

    VOLTAGE = "voltage"
    DISCONNECTION = "disconnection"


class Signal(StrEnum):
    """What happened to a warning in a period."""

    ISSUED = "issued"
    CANCELLED = "cancelled"


class StressPhase(StrEnum):
    """Whether a period is a stress event, and how much warning it had."""

    NO_STRESS = "Not a stress event"
    UNWARNED = "Stress, with no warning"
    JUST_WARNED = "Stress, in the period of the warning"
    SHORT_NOTICE = "Stress, within four hours of the warning"
    WARNED = "Stress, after four hours' warning"


@dataclass(frozen=True, slots=True)
class SystemPeriod:
    """What happened on the whole system. A period in which nothing did may be left out."""

    period: Period
    control: Control | None = None
    control_from: int = 0
    control_to: int = PERIOD_MINUTES
    """Minutes into the period: the first instruction, and the last to reconnect."""
    network_fault: bool = False
    disconnected_mwh: Fraction | None = None
    turned_down_mwh: Fraction | None = None
    warning: Signal | None = None
    warning_minute: int = 0
    demand_mw: Fraction | None = None
    non_cm_mw: Fraction | None = None
    obligations_mw: Fraction | None = None
    buy_price_pence: Fraction | None = None


@dataclass(frozen=True, slots=True)
class Classified:
    """A period of the system, with its phase and the reason for it."""

    system: SystemPeriod
    phase: StressPhase
    figure: Figure
    before_warning: Period | None = None
    """The period before the one in which the warning in force was issued."""


def classify(system: Iterable[SystemPeriod], zone: tzinfo) -> tuple[Classified, ...]:
    """Every period with demand control, in order. Only a warned one bears penalties in force."""
    ordered = sorted(system, key=lambda each: each.period)
    if problems := [p for each in ordered for p in system_problems(each, zone)] + _repeats(ordered):
        raise Refusal(problems)
    minutes = _unbroken_minutes(ordered, zone)
    found = []
    issued: datetime | None = None
    for each in ordered:
        start = each.period.start(zone)
        if each.warning is Signal.ISSUED and issued is None:
            issued = start + each.warning_minute * MINUTE
        cancelled = each.warning is Signal.CANCELLED
        if each.control is not None:
            lapsed = cancelled and each.warning_minute <= each.control_from
            found.append(_classified(each, minutes[each.period], None if lapsed else issued, zone))
        if cancelled:
            issued = None
    return tuple(found)


def system_problems(each: SystemPeriod, zone: tzinfo) -> list[Problem]:
    count = periods_in(each.period.day, zone)
    rules = [
        ("period", 1 <= each.period.number <= count, f"that day has periods 1 to {count}"),
        (
            "control_to",
            0 <= each.control_from < each.control_to <= PERIOD_MINUTES,
            f"control runs from one minute to a later one, within 0 to {PERIOD_MINUTES}",
        ),
        (
            "warning_minute",
            0 <= each.warning_minute < PERIOD_MINUTES,
            f"a warning's minute is from 0 to {PERIOD_MINUTES - 1}",
        ),
        (
            "disconnected_mwh",
            not each.turned_down_mwh or each.control is None or each.disconnected_mwh is not None,
            "give the demand disconnected, to set against the generation turned down",
        ),
    ]
    return [
        Problem("bad-period", f"{each.period}: {text}.", field=key)
        for key, holds, text in rules
        if not holds
    ]


def _repeats(ordered: Sequence[SystemPeriod]) -> list[Problem]:
    return [
        Problem("repeated-period", f"{each.period} is given twice. Keep one.", field="period")
        for place, each in enumerate(ordered)
        if place and each.period == ordered[place - 1].period
    ]


def _unbroken_minutes(ordered: Sequence[SystemPeriod], zone: tzinfo) -> dict[Period, int]:
    """For each period with control, the length of the continuous run that it is part of."""
    runs: list[list[SystemPeriod]] = []
    ended = None
    for each in (each for each in ordered if each.control is not None):
        start = each.period.start(zone)
        if start + each.control_from * MINUTE != ended:
            runs.append([])
        runs[-1].append(each)
        ended = None if each.network_fault else start + each.control_to * MINUTE
    minutes: dict[Period, int] = {}
    for run in runs:
        length = sum(each.control_to - each.control_from for each in run if not each.network_fault)
        minutes.update(dict.fromkeys((each.period for each in run), length))
    return minutes


def _classified(
    each: SystemPeriod, minutes: int, issued: datetime | None, zone: tzinfo
) -> Classified:
    if excuse := _excuse(each, minutes):
        figure = Figure(str(each.period), StressPhase.NO_STRESS, working=(excuse,))
        return Classified(each, StressPhase.NO_STRESS, figure)
    event = WorkingStep(f"Demand control lasted {minutes} continuous minutes", paragraph(110))
    phase, text, before = StressPhase.UNWARNED, "No warning was in force", None
    if issued is not None:
        notice = (each.period.start(zone) - issued) // MINUTE
        before = Period.at(issued - HALF_HOUR, zone)
        if notice < 0:
            phase, text = StressPhase.JUST_WARNED, "The warning came during this period"
        else:
            phase = StressPhase.WARNED if notice >= WARNING_MINUTES else StressPhase.SHORT_NOTICE
            text = f"The period began {notice // 60} h {notice % 60} min after the warning"
    working = (event, WorkingStep(text, paragraph("113 and 125")))
    return Classified(each, phase, Figure(str(each.period), phase, working=working), before)


def _excuse(each: SystemPeriod, minutes: int) -> WorkingStep | None:
    if each.network_fault:
        return WorkingStep("A fault in the network caused it", paragraph(115))
    if minutes < SHORTEST_EVENT_MINUTES:
        text = f"Control lasted {minutes} continuous minutes, under {SHORTEST_EVENT_MINUTES}"
        return WorkingStep(text, paragraph(110))
    lost, lowered = each.disconnected_mwh, each.turned_down_mwh
    if lowered and lost is not None and lost <= lowered:
        energy = UnitOfMeasure.ENERGY.full
        text = f"{energy(lost)} disconnected is no more than the {energy(lowered)} turned down"
        return WorkingStep(text, paragraph(116))
    return None
