"""How a format's bids are typed and put into words. All else in a session is shared."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, ClassVar, Generic, NamedTuple

from exitbid.bidding.bid_table import ParsedBid, StyledText
from exitbid.bidding.local_state import Draft, PlanSnapshot, Telephoned
from exitbid.common.spoken import Phrase
from exitbid_engine.clock import Clock, Phase
from exitbid_engine.format import Format
from exitbid_engine.problems import Problem
from exitbid_host.protocol.formats import A, B, C, U, W
from exitbid_host.protocol.messages import AnyView, BidderView, StandingBid


class RowText(NamedTuple):
    state: StyledText
    detail: StyledText
    explanation: StyledText


class BidPresenter(ABC, Generic[A, U, B, C, W]):
    rules: Format[A, U, B, Any]
    noun: ClassVar[str]
    """What a unit's bid is called."""
    unit_noun: ClassVar[str]
    price_unit: ClassVar[str]
    final_caution: ClassVar[str]
    """Said of a bid that takes effect now."""
    separator: ClassVar[str]
    """Between a bid's `lines`, when they are said in one."""

    @abstractmethod
    def round_name(self, number: int) -> str:
        """`round 3`."""

    @abstractmethod
    def price_of(self, clearing: C) -> str: ...

    @abstractmethod
    def description(self, cmu: U) -> str: ...

    # As typed

    @abstractmethod
    def texts(self, bid: B) -> Mapping[str, str]:
        """Every field of a draft that would give this bid."""

    @abstractmethod
    def tidy(self, cmu: U, field: str, text: str) -> str:
        """A field as it was understood. What cannot be read stays as it was typed."""

    @abstractmethod
    def read(
        self, view: BidderView[A, U, B, C, W], cmu: U, texts: Mapping[str, str], standing: B
    ) -> ParsedBid[B]:
        """Fields that are not in `texts` stay as they stand."""

    # In words

    @abstractmethod
    def lines(self, cmu: U, bid: B) -> list[str]:
        """The bid's figures, a part a line."""

    def text(self, cmu: U, bid: B) -> str:
        return self.separator.join(self.lines(cmu, bid))

    @abstractmethod
    def phrases(self, cmu: U, bid: B, *replaced: B) -> list[Phrase]:
        """The whole bid as it is said on the telephone, with whatever it withdraws."""

    @abstractmethod
    def sentences(self, unit_state: "UnitState[A, U, B, C, W]", bid: B) -> list[str]:
        """What the auction will do with it."""

    @abstractmethod
    def if_sent(self, unit_state: "UnitState[A, U, B, C, W]", bid: B) -> StyledText:
        """The same, in a few words."""

    @abstractmethod
    def standing_words(self, unit_state: "UnitState[A, U, B, C, W]") -> RowText: ...

    @abstractmethod
    def final_words(self, unit_state: "UnitState[A, U, B, C, W]") -> RowText | None:
        """What became of the unit, once that is known."""

    # In time

    @abstractmethod
    def takes_effect_now(
        self, unit_state: "UnitState[A, U, B, C, W]", old: B, new: B, round_number: int
    ) -> bool:
        """Whether this round would end differently."""

    def first_effect(self, auction: A, bid: B) -> int:
        """The first round in which it matters."""
        return 1

    def view_at(self, view: BidderView[A, U, B, C, W], clock: Clock) -> BidderView[A, U, B, C, W]:
        """The view as it would be at a later clock, if nothing but time had moved."""
        return replace(view, clock=clock)

    def is_out(self, unit_state: "UnitState[A, U, B, C, W]") -> bool:
        return False

    def why_locked(self, unit_state: "UnitState[A, U, B, C, W]", field: str) -> Problem | None:
        return None

    def breach(self, unit_state: "UnitState[A, U, B, C, W]", bid: B) -> Problem | None:
        """Of the company's own limits."""
        return None


@dataclass(frozen=True, slots=True)
class UnitState(Generic[A, U, B, C, W]):
    """All that is known about one unit."""

    presenter: BidPresenter[A, U, B, C, W]
    view: BidderView[A, U, B, C, W]
    cmu: U
    standing: StandingBid[B]
    draft: Draft | None
    reading: ParsedBid[B] | None
    sent: B | None
    awaiting_approval: B | None
    telephoned: Telephoned[B] | None
    guide: PlanSnapshot | None
    estimate: BidderView[A, U, B, C, W] | None = None
    """The view by the timetable, while the server cannot be heard."""
    is_taken_back: bool = False
    """Of `sent`."""
    is_past_last_close: bool = False
    """By the timetable. `estimate` stays in the last round, since only the server ends one."""

    @property
    def expected(self) -> "UnitState[A, U, B, C, W]":
        """These facts by the timetable. They choose words, and never lock or discard anything."""
        return replace(self, view=self.estimate) if self.estimate else self

    @property
    def is_in_doubt(self) -> bool:
        """Whether the server may hold either the confirmed bid or the unconfirmed one."""
        if self.unconfirmed is None or self.unconfirmed == self.awaiting_approval:
            return False
        return not (self.telephoned and self.telephoned.contradicted)

    @property
    def meant(self) -> B:
        """The user's last word, short of a draft."""
        if self.is_taken_back and not self.telephoned:
            return self.standing.bid
        return self.unconfirmed or self.standing.bid

    @property
    def unconfirmed(self) -> B | None:
        return self.telephoned.bid if self.telephoned else self.awaiting_approval or self.sent

    @property
    def is_out(self) -> bool:
        return self.presenter.is_out(self)

    @property
    def changed_by(self) -> str | None:
        """Who changed the standing bid after the draft was begun."""
        if self.draft is None or self.draft.base_version == self.standing.version:
            return None
        number = self.standing.receipt_number
        return next((r.person for r in self.view.receipts if r.number == number), "a colleague")

    def breach(self, bid: B) -> Problem | None:
        return self.presenter.breach(self, bid)

    def sentences(self, bid: B) -> list[str]:
        return self.presenter.sentences(self, bid)

    def text(self, bid: B) -> str:
        return self.presenter.text(self.cmu, bid)


def open_round(view: AnyView) -> int | None:
    return view.clock.round_number if view.clock.phase is Phase.OPEN else None


def is_over(view: AnyView) -> bool:
    return view.clock.phase is Phase.ENDED or view.result is not None
