"""A telephone call to the auctioneer as plain data, whatever the auction's format."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from exitbid.common.london import time_text
from exitbid.common.mode import Mode
from exitbid.common.spoken import Phrase
from exitbid.common.text import countdown_text
from exitbid_engine.clock import Clock, Phase


@dataclass(frozen=True, slots=True)
class CallLine:
    """One thing to read out, and to tick when it has been read back."""

    key: str
    title: str
    """It is spelled out, so give an id alone."""
    phrases: tuple[Phrase, ...]
    note: str = ""
    urgent: bool = False
    """It takes effect in this round."""
    warning: str = ""
    other_way: str = ""
    """What the caller can choose to read in its place."""


@dataclass(frozen=True, slots=True)
class CallScript:
    """All that a caller needs: the number, the introduction, the codes and the lines to read."""

    phone: str
    introduction: str
    lines: tuple[CallLine, ...]
    """In the order of reading."""
    codes: Sequence[str] = field(default=(), repr=False)
    """The whole sheet. With none, the caller reads from paper."""
    code_number: int | None = None
    """The next one, from 1, if it is known."""
    cautions: tuple[str, ...] = ()
    noun: str = "bid"
    has_rounds: bool = True
    takes_receipt: bool = False
    """Whether the auctioneer's receipt number is asked for."""


class CallOutcome(NamedTuple):
    """How a call ended: the lines ticked, the code used and the receipt numbers given."""

    ticked: tuple[str, ...]
    """The keys of the lines that were read back."""
    code_number: int | None
    """The code that the call used up, if any."""
    receipt_numbers: str = ""


def phone_text(mode: Mode, support_phone: str | None) -> str:
    """Nobody may ring a real support line from a rehearsal."""
    if mode is Mode.REHEARSAL:
        return "No real number in a rehearsal"
    if mode is Mode.SHARED_REHEARSAL:
        return support_phone or "Call whoever runs the rehearsal’s desk"
    return support_phone or "Number not entered yet"


def caller_name(mode: Mode, person: str) -> str:
    """A rehearsal does not know who is playing it."""
    return "(your name)" if mode is Mode.REHEARSAL else person


def introduction(person: str, group: str, auction: str) -> str:
    return f"This is {person}, bidding for {group} in {auction}. I cannot bid online."


def deadline_text(clock: Clock, now_ms: int, round_name: str | None = None) -> str:
    name = (round_name or f"round {clock.round_number}").capitalize()
    due_ms, left_ms = clock.next_change_ms, clock.left_ms(now_ms)
    if due_ms is None or left_ms is None:
        return "Bidding is not open."
    if clock.paused_at_ms is not None:
        return f"{name} is paused."
    verb = "close" if clock.phase is Phase.OPEN else "open"
    if left_ms:
        return f"{name} {verb}s in {countdown_text(left_ms)}, at {time_text(due_ms)}."
    return f"{name} was due to {verb} at {time_text(due_ms)}. Ask what is open now."
