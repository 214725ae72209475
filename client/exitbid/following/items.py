"""One CMU's line of the checklist: what is planned, beside what the user says is entered."""

from dataclasses import dataclass
from enum import Enum
from functools import cached_property

from exitbid.bidding.bid_table import BidRow, Cell, StyledText, Tone, cell_text
from exitbid.common.london import time_text
from exitbid.following.record import Entered, IntendedBid
from exitbid.formats.gb.bid_text import effects, prices_text, sentences, takes_effect_now
from exitbid_engine.clock import Clock, Phase
from exitbid_engine.gb.auction import Auction
from exitbid_engine.gb.bids import NO_BID, Bid, PriceField, effect_round
from exitbid_engine.gb.checks import check_bid, why_locked
from exitbid_engine.gb.cmus import Cmu
from exitbid_engine.gb.limits import NO_REASON, BreachReason, Limits, breach
from exitbid_engine.problems import Problem


class State(Enum):
    """Where a CMU stands on the checklist, as its row says it."""

    MISTYPED = StyledText("Needs correcting", Tone.BAD)
    MISSED = StyledText("Too late, and not ticked", Tone.BAD)
    DUE = StyledText("Key in for THIS round", Tone.BAD)
    NEXT = StyledText("Key in when the round opens", Tone.DRAFT)
    LATER = StyledText("To key in", Tone.DRAFT)
    UNUSED = StyledText("Not ticked")
    TICKED = StyledText("Ticked as entered", Tone.PLAIN)
    LEFT = StyledText("Left, by your tick")
    NO_BID = StyledText("No Exit Bid")


PRESSING = (State.MISTYPED, State.MISSED, State.DUE, State.NEXT)


@dataclass(frozen=True)
class Item:
    """One CMU on the checklist: its intended bid, beside what the user says is entered."""

    auction: Auction
    clock: Clock
    cmu: Cmu
    intention: IntendedBid
    entered: Entered | None
    limits: Limits
    given: BreachReason = NO_REASON

    @property
    def on_site(self) -> Bid:
        """With no tick, the site is taken to hold nothing."""
        return self.entered.bid if self.entered else NO_BID

    @property
    def bid(self) -> Bid:
        return self.intention.bid

    @cached_property
    def still_possible(self) -> Bid:
        """The same, less any price that the site would now refuse."""
        bid, number = self.bid, self.clock.round_number
        for problem in check_bid(self.auction, self.cmu, bid, number, self.on_site).errors:
            field = PriceField(problem.field or "")
            bid = bid.with_price(field, self.on_site.price(field))
        return bid

    @property
    def is_ticked(self) -> bool:
        return self.state in (State.TICKED, State.LEFT)

    @cached_property
    def first_round(self) -> int | None:
        """The first in which it matters whether this is keyed in."""
        bid, on_site = self.bid, self.on_site
        fields = [f for f in PriceField if bid.price(f) != on_site.price(f)] or list(PriceField)
        rounds = (effect_round(self.auction, b, f) for b in (bid, on_site) for f in fields)
        return min(filter(None, rounds), default=None)

    @cached_property
    def state(self) -> State:
        bid, on_site, number = self.bid, self.on_site, self.clock.round_number
        if self.faults:
            return State.MISTYPED
        if bid == on_site:
            if bid.is_out_at(self.auction.round(number).cap_pence):
                return State.LEFT
            return State.TICKED if self.entered else State.NO_BID
        is_due = takes_effect_now(self.auction, on_site, bid, number)
        if self.clock.phase is Phase.ENDED:
            return State.MISSED if is_due else State.UNUSED
        if check_bid(self.auction, self.cmu, bid, number, on_site).errors:
            return State.MISSED
        if is_due:
            return State.DUE if self.clock.phase is Phase.OPEN else State.NEXT
        return State.LATER

    @cached_property
    def faults(self) -> list[Problem]:
        open_fields = (field for field in PriceField if not self.why_fixed(field))
        return [m.problem for f in open_fields if (m := self.intention.mistyped.get(f))]

    def why_fixed(self, field: PriceField) -> str | None:
        """A price that differs from the site's stays open, so that it can be made to agree."""
        lock = why_locked(self.auction, self.cmu, field, self.clock.round_number, self.on_site)
        if self.bid.price(field) != self.on_site.price(field):
            return None
        if lock:
            return lock.message
        return "The auction has ended." if self.clock.phase is Phase.ENDED else None

    @cached_property
    def breach(self) -> Problem | None:
        return breach(self.cmu.cmu_id, self.limits, self.bid)

    @property
    def reason(self) -> str:
        """The one given for this very price."""
        return self.given.text_for(self.bid)

    @property
    def needs_reason(self) -> bool:
        return self.breach is not None and not self.reason

    @property
    def cautions(self) -> list[Problem]:
        warnings = check_bid(self.auction, self.cmu, self.bid).warnings
        return [*filter(None, [self.breach]), *warnings]

    def to_key_in(self, field: PriceField) -> str:
        """A blank would hide that a price has to be taken off the site."""
        text = self.row.cells[field].text
        return "withdraw" if not text and self.on_site.price(field) is not None else text

    def meaning(self) -> list[str]:
        said = sentences(self.auction, self.cmu, self.bid, self._open_round)
        return [*said, *(caution.message for caution in self.cautions)]

    @cached_property
    def row(self) -> BidRow:
        state, cells = self.state, {field.value: self._cell(field) for field in PriceField}
        words = self._detail(state), self._explanation(state)
        return BidRow(self.cmu, cells, state.value, *words, is_out=state is State.LEFT)

    @property
    def _open_round(self) -> int | None:
        return self.clock.round_number if self.clock.phase is Phase.OPEN else None

    def _cell(self, field: PriceField) -> Cell:
        planned, held = self.bid.price(field), self.on_site.price(field)
        locked, mistyped = self.why_fixed(field), self.intention.mistyped.get(field)
        note = "not ticked" if held is None else f"{cell_text(held)} ticked"
        if mistyped and not locked:
            return Cell(mistyped.text, Tone.BAD, note)
        if planned != held:
            return Cell(cell_text(planned), Tone.DRAFT, note, locked)
        return Cell(cell_text(planned), locked=locked)

    def _detail(self, state: State) -> StyledText:
        if state is State.MISTYPED:
            return StyledText(self.faults[0].brief or self.faults[0].message, Tone.BAD)
        if state is State.MISSED:
            held = "" if self.on_site == NO_BID else f": {prices_text(self.on_site)} stood"
            return StyledText(f"It was for round {self.first_round or 1}{held}", Tone.BAD)
        if state is State.LEFT:
            return StyledText(f"In round {effect_round(self.auction, self.bid, PriceField.EXIT)}")
        if cautions := self.cautions:
            return StyledText(cautions[0].brief or cautions[0].message, Tone.DRAFT)
        if self.on_site not in (self.bid, NO_BID):
            return StyledText(f"Replaces {prices_text(self.on_site)}", Tone.DRAFT)
        found = effects(self.auction, self.cmu, self.bid, self._open_round)
        coming = [each for each in found if each.round_number >= self.clock.round_number]
        return StyledText((coming or found[-1:])[0].brief if found else "Stays in at any price")

    def _explanation(self, state: State) -> StyledText:
        if state is State.MISTYPED:
            return StyledText(" ".join(fault.message for fault in self.faults), Tone.BAD)
        held = f"Exitbid takes it that the site holds {prices_text(self.on_site)}."
        if state is State.MISSED:
            remedy = "" if self.clock.phase is Phase.ENDED else " If not, change the price."
            return StyledText(
                f"Its round has closed. If you keyed it in, tick it.{remedy} {held}", Tone.BAD
            )
        if self.entered and self.is_ticked:
            held = f"{self.entered.how} at {time_text(self.entered.at_ms)}."
        why = f"Your reason: “{self.reason}”." if self.reason else ""
        said = [*self.meaning(), why, "" if state is State.NO_BID else held]
        return StyledText(" ".join(filter(None, said)))
