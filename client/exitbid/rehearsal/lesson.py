"""The guided rehearsal. Its step follows from the bids alone, so it resumes like any other."""

from dataclasses import replace
from typing import NamedTuple

from exitbid.bidding.position import Position
from exitbid.market.assumptions import Market
from exitbid.rehearsal.scenario import Scenario, practice
from exitbid_engine.amounts import pounds, price_text
from exitbid_engine.clock import Phase
from exitbid_engine.gb.bids import PriceField

_SEED = 2027
_STEPS = 5
_PROXY, _TAKER, _AMENDED, _LEAVING = "HARB01", "QUAY05", "FENS04", "DUNE09"
_SEND = "A draft does not count. Choose Review and send."


class LessonStep(NamedTuple):
    """One step of the guided rehearsal, and the cell that it points to."""

    title: str
    text: str
    cell: tuple[str, PriceField] | None = None
    """Where to put the cursor."""


def guided_scenario() -> Scenario:
    return replace(practice(), market=Market.TYPICAL, seed=_SEED, guided=True)


def current_step(position: Position) -> LessonStep:
    clock = position.view.clock
    if clock.phase is Phase.ENDED:
        text = "Results says why each CMU won or lost. The Debrief shows what rivals bid."
        return LessonStep("The auction has ended", text)
    if position.unit_state(_LEAVING).is_out:
        text = (
            f"{_LEAVING} has left, and cannot come back. Your Proxy Bids still stand. Play on at "
            "your own pace, or choose Run to the end from the Rehearsal menu."
        )
        return _numbered(5, "See it through", text)
    if clock.phase is not Phase.OPEN:
        text = f"Bids are taken only during a round. Choose Start round {clock.round_number}."
        return LessonStep("This is a recess", text)
    return _proxy(position) or _refusal(position) or _amendment(position) or _exit(position)


def _numbered(
    number: int, title: str, text: str, cell: tuple[str, PriceField] | None = None
) -> LessonStep:
    return LessonStep(f"Step {number} of {_STEPS}: {title}", text, cell)


def _is_drafted(position: Position, cmu_id: str, field: PriceField) -> bool:
    reading = position.readings.get(cmu_id)
    is_valid = bool(reading and not reading.errors and reading.bid.price(field))
    return is_valid or cmu_id in position.unconfirmed


def _proxy(position: Position) -> LessonStep | None:
    if position.standing(_PROXY).bid.exit_pence:
        return None
    text = (
        "Each row is a Capacity Market Unit (CMU). Its Exit Bid is the lowest price at which it "
        "stays in, and one for a later round waits as a Proxy Bid. "
        f"Type 20 as {_PROXY}’s exit price and press Enter."
    )
    if _is_drafted(position, _PROXY, PriceField.EXIT):
        text = _SEND
    return _numbered(1, "A Proxy Bid", text, (_PROXY, PriceField.EXIT))


def _refusal(position: Position) -> LessonStep | None:
    if position.standing(_TAKER).bid.exit_pence:
        return None
    threshold_pence = position.auction.price_taker_threshold_pence
    reading = position.readings.get(_TAKER)
    text = f"That one is confirmed. Now try 27 as {_TAKER}’s exit price, and watch its row."
    if reading and reading.errors:
        text = (
            f"Refused: {_TAKER} is a Price Taker, which may exit only at {pounds(threshold_pence)} "
            f"or below. Go back to its exit price, and type {price_text(threshold_pence)}."
        )
    elif _is_drafted(position, _TAKER, PriceField.EXIT):
        text = _SEND
    return _numbered(2, "A refused bid", text, (_TAKER, PriceField.EXIT))


def _amendment(position: Position) -> LessonStep | None:
    if position.standing(_AMENDED).bid.one_year_pence is not None:
        return None
    text = (
        f"{_AMENDED} asks for 15 years. A Duration Bid Amendment cuts that to 1 year if the price "
        "falls far enough. Type 41 under “1 year at £”."
    )
    if _is_drafted(position, _AMENDED, PriceField.ONE_YEAR):
        text = _SEND
    return _numbered(3, "An amendment", text, (_AMENDED, PriceField.ONE_YEAR))


def _exit(position: Position) -> LessonStep:
    current = position.auction.round(position.view.clock.round_number)
    inside = price_text((current.cap_pence + current.floor_pence) // 2)
    text = f"Take {_LEAVING} out in this round: type {inside} as its exit price."
    if current.covers(position.standing(_LEAVING).bid.exit_pence or 0):
        text = "You can still change it while the round is open. Now choose End this round."
    elif _is_drafted(position, _LEAVING, PriceField.EXIT):
        text = f"{_SEND} An exit in this round needs its own tick."
    return _numbered(4, "An exit", text, (_LEAVING, PriceField.EXIT))
