"""A followed auction as it runs: the `BidTable` of its prices, and all that the user tells it."""

from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import replace
from datetime import time
from typing import Any

from exitbid.bidding.bid_table import BidRow, Edit, cell_text, read_typed, tidy
from exitbid.bidding.local_state import PlanSnapshot
from exitbid.common.listeners import Listeners
from exitbid.common.london import date_time_text, time_text
from exitbid.common.undo import UndoableMap
from exitbid.following import timing
from exitbid.following.items import Item, State
from exitbid.following.record import (
    Ending,
    Entered,
    FollowedAuction,
    IntendedBid,
    Mistyped,
    Note,
)
from exitbid.following.results import check_ending, ending_text
from exitbid.following.typed import excess_words
from exitbid.formats.gb.bid_text import prices_text
from exitbid_engine.clock import Clock, Phase
from exitbid_engine.gb.announcements import Announcement, announce
from exitbid_engine.gb.auction import Auction
from exitbid_engine.gb.bids import NO_BID, Bid, PriceField
from exitbid_engine.gb.cmus import Cmu
from exitbid_engine.gb.limits import NO_LIMITS, NO_REASON, BreachReason
from exitbid_engine.problems import Problem, Refusal
from exitbid_engine.timetable import Window

TICKED, TELEPHONED, LISTED = "You ticked it", "You telephoned it", "It was in the site’s list"


class Follower:
    """A followed auction as it runs: the `BidTable` of its prices, and what the user tells it."""

    def __init__(self, record: FollowedAuction, desktop_ms: Callable[[], int]) -> None:
        self.changed: Listeners[[Collection[str] | None]] = Listeners()
        self.record, self._desktop_ms = record, desktop_ms
        self._cmus = {cmu.cmu_id: cmu for cmu in record.plan.cmus}
        self._revised = UndoableMap(record.revised)
        self._items: dict[str, Item] = {}
        self.clock = self._clock_now()

    @property
    def auction(self) -> Auction:
        return self.record.auction

    @property
    def cmus(self) -> tuple[Cmu, ...]:
        return self.record.plan.cmus

    def item(self, cmu_id: str) -> Item:
        if cmu_id not in self._items:
            self._items[cmu_id] = self._make_item(cmu_id)
        return self._items[cmu_id]

    def _make_item(self, cmu_id: str) -> Item:
        record, cmu = self.record, self._cmus[cmu_id]
        intention = record.revised.get(cmu_id) or IntendedBid(record.plan.bids.get(cmu_id, NO_BID))
        limits = record.plan.limits.get(cmu_id, NO_LIMITS)
        entered, reason = record.entered.get(cmu_id), record.reasons.get(cmu_id, NO_REASON)
        return Item(self.auction, self.clock, cmu, intention, entered, limits, reason)

    def items(self) -> list[Item]:
        return [self.item(cmu_id) for cmu_id in self._cmus]

    def snapshot(self) -> PlanSnapshot:
        """The planned bids, less any that came too late."""
        bids = {}
        for item in self.items():
            if item.faults:
                message = f"Correct {item.cmu.cmu_id} first. {item.faults[0].message}"
                raise Refusal(Problem("faulty-plan", message))
            bids[item.cmu.cmu_id] = item.still_possible
        return replace(self.record.plan, bids=bids)

    # The prices

    def row(self, cmu_id: str) -> BidRow:
        return self.item(cmu_id).row

    def preview(self, edit: Edit, *more: Edit) -> BidRow:
        item = self.item(edit.cmu_id)
        for each in (edit, *more):
            item = _edited(item, each)
        return item.row

    def edit(self, edits: Iterable[Edit]) -> None:
        items: dict[str, Item] = {}
        for edit in edits:
            items[edit.cmu_id] = _edited(items.get(edit.cmu_id) or self.item(edit.cmu_id), edit)
        news = {key: it.intention for key, it in items.items() if it != self.item(key)}
        self._revised.change(news)
        self._revise(news)

    def undo(self) -> None:
        self._revise(self._revised.undo())

    def redo(self) -> None:
        self._revise(self._revised.redo())

    def give_reason(self, items: Collection[Item], text: str) -> None:
        """For the prices that these items have, which are outside the company's limits."""
        given = {item.cmu.cmu_id: BreachReason(item.bid.exit_pence, text) for item in items}
        said = [
            f"{item.cmu.cmu_id}: {prices_text(item.bid)} is outside your limits. Reason: {text}"
            for item in items
        ]
        self._change(said, given, reasons={**self.record.reasons, **given})

    # What the official site holds

    def tick(self, cmu_id: str) -> None:
        item = self.item(cmu_id)
        if item.state is State.MISTYPED:
            raise Refusal(Problem("mistyped", f"Correct the price of {cmu_id} first."))
        self.note_entered({cmu_id: item.bid}, TICKED)

    def untick(self, cmu_id: str) -> None:
        entered = dict(self.record.entered)
        last = entered.pop(cmu_id)
        if last.before != NO_BID:
            entered[cmu_id] = Entered(last.before, "You went back to it", self.now_ms())
        self._change([f"{cmu_id}: you took back the tick."], [cmu_id], entered=entered)

    def note_entered(self, bids: Mapping[str, Bid], how: str) -> None:
        if self.clock.phase is Phase.RECESS and self.clock.round_number == 1:
            message = "The site takes no bids before round 1. If it is open, correct the clock."
            raise Refusal(Problem("round-not-open", message))
        entered, said = dict(self.record.entered), []
        for cmu_id, bid in bids.items():
            last = entered.get(cmu_id)
            if last or bid != NO_BID:
                before = (last.before if last.bid == bid else last.bid) if last else NO_BID
                entered[cmu_id] = Entered(bid, how, self.now_ms(), before)
                said.append(f"{cmu_id}: {prices_text(bid)}. {how}.")
        self._change(said, bids, entered=entered)

    # What the auctioneer announces

    @property
    def announcements(self) -> tuple[Announcement, ...]:
        numbers, told = range(1, self.clock.round_number + 1), self.record.excess_kw
        return tuple(announce(self.auction, number, told.get(number)) for number in numbers)

    def set_excess(self, round_number: int, excess_kw: int | None) -> None:
        told = {n: kw for n, kw in self.record.excess_kw.items() if n != round_number}
        words = "removed"
        if excess_kw is not None:
            told[round_number], words = excess_kw, excess_words(self.auction, excess_kw)
        self._change([f"Excess before round {round_number}: {words}."], excess_kw=told)

    def end(self, ending: Ending | None) -> None:
        """None goes on following."""
        if ending:
            check_ending(self.record, ending, self.rounds_closed)
        said = ending_text(ending) if ending else "You took back the result"
        self._change([f"{said}."], ending=ending)

    def settle_tie(self, cmu_id: str, is_won: bool) -> None:
        assert self.record.ending
        ending = replace(
            self.record.ending, ties_won={**self.record.ending.ties_won, cmu_id: is_won}
        )
        self._change([f"{cmu_id}: {'won' if is_won else 'lost'} its tie."], ending=ending)

    def amend(self, **changes: Any) -> None:
        """For the parts of the record that no rule reads."""
        self._change([], **changes)

    # The clock

    def now_ms(self) -> int:
        return self._desktop_ms() + self.record.timing.offset_ms

    @property
    def rounds_closed(self) -> int:
        return timing.rounds_closed(timing.clock_of(self.record, self.now_ms()))

    def keep_time(self) -> None:
        if self._clock_now() != self.clock:
            self._change([])

    def correct_round(self, number: int, window: Window) -> None:
        times = f"{date_time_text(window.opens_ms)} to {time_text(window.closes_ms)}"
        corrected = timing.corrected(self.record, number, window)
        self._change([f"Round {number} set to {times}."], timing=corrected)

    def use_published_times(self) -> None:
        published = replace(self.record.timing, windows={}, paused_at_ms=None)
        self._change(["Back to the published timetable."], timing=published)

    def pause(self) -> None:
        self._change(["Clock paused."], timing=timing.paused(self.record, self.now_ms()))

    def resume(self) -> None:
        self._change(["Clock resumed."], timing=timing.resumed(self.record, self.now_ms()))

    def set_time(self, shown: time | None) -> None:
        """`shown` is on the official site's clock at this moment. None trusts the desktop's."""
        offset_ms = 0 if shown is None else timing.offset_to(shown, self._desktop_ms())
        said = f"Clock set to {'the computer’s time' if shown is None else shown}."
        self._change([said], timing=replace(self.record.timing, offset_ms=offset_ms))

    def _clock_now(self) -> Clock:
        clock, ending = timing.clock_of(self.record, self.now_ms()), self.record.ending
        return Clock(Phase.ENDED, ending.round_number, clock.timetable) if ending else clock

    def _revise(self, cmu_ids: Collection[str]) -> None:
        if not cmu_ids:
            return
        before = {cmu_id: self.item(cmu_id).bid for cmu_id in sorted(cmu_ids)}
        self.record = replace(self.record, revised=dict(self._revised.values))
        said = [
            f"{cmu_id}: revised from {prices_text(old)} to {prices_text(new)}."
            for cmu_id, old in before.items()
            if (new := self._make_item(cmu_id).bid) != old
        ]
        self._change(said, cmu_ids)

    def _change(self, said: list[str], cmu_ids: Collection[str] = (), **changes: Any) -> None:
        notes = (*self.record.notes, *(Note(self.now_ms(), text) for text in said))
        self.record = replace(self.record, notes=notes, **changes)
        before, self.clock = self.clock, self._clock_now()
        for cmu_id in cmu_ids if self.clock == before else self._cmus:
            self._items.pop(cmu_id, None)
        self.changed.notify(cmu_ids if self.clock == before else None)


def _edited(item: Item, edit: Edit) -> Item:
    """Each price is checked as the site would check it now, over what the site holds."""
    field, bid = PriceField(edit.field), item.intention.bid
    if item.why_fixed(field):
        return item
    mistyped = {name: each for name, each in item.intention.mistyped.items() if name != field}
    number = item.clock.round_number
    reading = read_typed(item.auction, item.cmu, {field: edit.text}, number, item.on_site)
    if not reading.errors:
        bid = bid.with_price(field, reading.bid.price(field))
    elif tidy(edit.text) != cell_text(bid.price(field)):
        mistyped[field.value] = Mistyped(tidy(edit.text), reading.errors[0])
    return replace(item, intention=IntendedBid(bid, mistyped))
