"""Passing part of an obligation to another unit for a range of days."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date
from enum import StrEnum

from exitbid_engine.agreements.agreement import Agreement, Holder
from exitbid_engine.agreements.months import Month, year_start
from exitbid_engine.agreements.payments import Basis, Change, Schedule, held_on, payment_schedule
from exitbid_engine.agreements.working import (
    Figure,
    UnitOfMeasure,
    WorkingStep,
    day_text,
    paragraph,
    total,
)
from exitbid_engine.amounts import megawatts
from exitbid_engine.problems import Problem, Refusal


class TransfereeStatus(StrEnum):
    """Where the unit that would take the obligation stands."""

    UNSUCCESSFUL = "was unsuccessful in the auction"
    COMMISSIONED_EARLY = "is new plant that commissioned early"
    VERIFIED = "has been verified since the auction"
    HOLDS_OBLIGATION = "already holds an obligation from an auction"
    OPTED_OUT = "has opted out"
    RETIRING = "has said that it is retiring"
    UNVERIFIED = "has not been verified"

    @property
    def may_take(self) -> bool:
        return self in (
            TransfereeStatus.UNSUCCESSFUL,
            TransfereeStatus.COMMISSIONED_EARLY,
            TransfereeStatus.VERIFIED,
        )


@dataclass(frozen=True, slots=True)
class Transfer:
    """Part of an obligation, passed to another unit for a range of days."""

    to_cmu_id: str
    standing: TransfereeStatus
    capacity_kw: int
    first: date
    last: date
    traded_on: date
    consented: bool = True
    """Whether the System Operator has agreed."""
    taker_kw: int | None = None
    """The taker's de-rated capacity, where it is known."""
    operational_kw: int | None = None
    """What a new unit that gives had commissioned on the day of the trade."""


@dataclass(frozen=True, slots=True)
class Division:
    """An agreement's payments, once its transfers are made."""

    kept: Schedule
    taken: tuple[Schedule, ...]
    """A schedule for each taker. Each can be settled for penalties like any other."""

    def of(self, cmu_id: str) -> Schedule:
        return {each.agreement.cmu_id: each for each in (self.kept, *self.taken)}[cmu_id]

    @property
    def figures(self) -> tuple[Figure, ...]:
        shares = [
            replace(each.total, label=f"Paid to {each.agreement.cmu_id}")
            for each in (self.kept, *self.taken)
        ]
        return *shares, total("Paid to all", shares)


def transfer_problems(
    agreement: Agreement, transfer: Transfer, earlier: Sequence[Transfer] = ()
) -> list[Problem]:
    """Every reason that this transfer cannot follow those already recorded."""
    opens = year_start(Month.of(max(transfer.first, agreement.first_day)).delivery_year - 1)
    term = f"{day_text(agreement.first_day)} to {day_text(agreement.last_day)}"
    rules = [
        (
            "to_cmu_id",
            transfer.to_cmu_id.strip() not in ("", agreement.cmu_id),
            "Name another CMU to take the obligation.",
        ),
        (
            "standing",
            transfer.standing.may_take,
            f"A unit that {transfer.standing} cannot take one ({paragraph('103 to 107')}).",
        ),
        ("consented", transfer.consented, f"The System Operator must consent ({paragraph(102)})."),
        ("capacity_mw", transfer.capacity_kw > 0, "The capacity must be above 0 MW."),
        ("last", transfer.first <= transfer.last, "The last day cannot be before the first."),
        (
            "first",
            agreement.first_day <= transfer.first and transfer.last <= agreement.last_day,
            f"The days must be within the agreement, {term}.",
        ),
        (
            "traded_on",
            opens <= transfer.traded_on < transfer.first,
            f"The trade must be made from {day_text(opens)}, a year before its Delivery Year, "
            f"and before its first day ({paragraph(102)}).",
        ),
    ]
    broken = [(key, text) for key, holds, text in rules if not holds]
    broken += [("capacity_mw", text) for text in _excesses(agreement, transfer, earlier)]
    return [Problem("bad-transfer", text, agreement.cmu_id, key) for key, text in broken]


def obligation_on(
    agreement: Agreement, transfers: Sequence[Transfer], cmu_id: str, day: date
) -> Figure:
    """The part of this agreement that the giver, or a taker, must deliver on a day."""
    gives = cmu_id == agreement.cmu_id
    own_kw = (
        agreement.capacity_kw if gives and agreement.first_day <= day <= agreement.last_day else 0
    )
    changes = _changes(agreement, transfers, cmu_id)
    lines = [WorkingStep(f"From the auction: {megawatts(own_kw)}", paragraph(118))] + [
        WorkingStep(
            f"{each.reason.text}: {UnitOfMeasure.CAPACITY.text(each.change_kw)}", each.reason.rule
        )
        for each in changes
        if each.first <= day <= each.last
    ]
    label = f"Obligation of {cmu_id} on {day_text(day)}"
    return Figure(label, held_on(day, own_kw, changes), UnitOfMeasure.CAPACITY, tuple(lines))


def standing_among(transfer: Transfer, held: Iterable[Agreement]) -> TransfereeStatus:
    """As stated, unless one of these agreements is the taker's own on those days."""
    own = (each for each in held if each.cmu_id == transfer.to_cmu_id)
    if any(each.first_day <= transfer.last and transfer.first <= each.last_day for each in own):
        return TransfereeStatus.HOLDS_OBLIGATION
    return transfer.standing


def check_transfers(agreement: Agreement, transfers: Sequence[Transfer]) -> None:
    for place, transfer in enumerate(transfers):
        if problems := transfer_problems(agreement, transfer, transfers[:place]):
            raise Refusal(problems)


def divide(agreement: Agreement, transfers: Sequence[Transfer], basis: Basis) -> Division:
    check_transfers(agreement, transfers)
    kept = payment_schedule(agreement, basis, _changes(agreement, transfers, agreement.cmu_id))
    taken = tuple(
        payment_schedule(
            replace(agreement, cmu_id=taker, holder=Holder(), metering="", works=()),
            basis,
            _changes(agreement, transfers, taker),
            held_kw=0,
        )
        for taker in dict.fromkeys(transfer.to_cmu_id for transfer in transfers)
    )
    return Division(kept, taken)


def _changes(agreement: Agreement, transfers: Sequence[Transfer], cmu_id: str) -> list[Change]:
    gives = cmu_id == agreement.cmu_id
    return [
        Change(
            each.first,
            each.last,
            -each.capacity_kw if gives else each.capacity_kw,
            WorkingStep(
                f"To {each.to_cmu_id}" if gives else f"From {agreement.cmu_id}", paragraph(105)
            ),
        )
        for each in transfers
        if gives or each.to_cmu_id == cmu_id
    ]


def _excesses(agreement: Agreement, transfer: Transfer, earlier: Sequence[Transfer]) -> list[str]:
    everything = [*earlier, transfer]
    to_taker = [each for each in everything if each.to_cmu_id == transfer.to_cmu_id]
    limits = [
        (everything, agreement.capacity_kw, "the agreement holds"),
        (to_taker, transfer.taker_kw, f"{transfer.to_cmu_id} can deliver"),
        (everything, transfer.operational_kw, f"is operational ({paragraph(140)})"),
    ]
    texts = []
    for group, limit_kw, name in limits:
        # The total can rise only on a day when a transfer starts.
        for day in sorted(t.first for t in group if transfer.first <= t.first <= transfer.last):
            moved_kw = sum(each.capacity_kw for each in group if each.first <= day <= each.last)
            if limit_kw is not None and moved_kw > limit_kw:
                moved = f"On {day_text(day)} the transfers come to {megawatts(moved_kw)}"
                texts.append(f"{moved}, above the {megawatts(limit_kw)} that {name}.")
                break
    return texts
