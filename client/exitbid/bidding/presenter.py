"""How a format's bids are typed and put into words. All else in a session is shared."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, ClassVar, NamedTuple

from exitbid.bidding.bid_table import ParsedBid, StyledText
from exitbid.bidding.local_state import Draft, PlanSnapshot, Telephoned
from exitbid.common.spoken import Phrase
from exitbid_engine.clock import Clock, Phase
from exitbid_engine.format import Format
from exitbid_engine.problems import Problem
from exitbid_host.protocol.messages import AnyView, StandingBid


class RowText(NamedTuple):
    """What a unit's row says of it: its state, a detail and a full explanation."""

    state: StyledText
    detail: StyledText
    explanation: StyledText


class BidPresenter(ABC):
    """The base class that reads one auction format's bids from text and puts them into words."""

    rules: Format
    noun: ClassVar[str]
    """What a unit's bid is called."""
    unit_noun: ClassVar[str]
    price_unit: ClassVar[str]
    final_caution: ClassVar[str]
    """Said of a bid that takes effect now."""
    separator: ClassVar[str]
    """Between a bid's `lines`, when they are said in one."""

    @property
    def has_rounds(self) -> bool:
        """False where bids are taken once, at a single gate."""
        return self.rules.has_rounds

    @abstractmethod
    def round_name(self, number: int) -> str:
        """`round 3`."""

    @abstractmethod
    def price_of(self, clearing: Any) -> str: ...

    @abstractmethod
    def description(self, cmu: Any) -> str: ...

    # As typed

    @abstractmethod
    def texts(self, bid: Any) -> Mapping[str, str]:
        """Every field of a draft that would give this bid."""

    @abstractmethod
    def tidy(self, cmu: Any, field: str, text: str) -> str:
        """A field as it was understood. What cannot be read stays as it was typed."""

    @abstractmethod
    def read(
        self, view: AnyView, cmu: Any, texts: Mapping[str, str], standing: Any
    ) -> ParsedBid[Any]:
        """Fields that are not in `texts` stay as they stand."""

    # In words

    @abstractmethod
    def lines(self, cmu: Any, bid: Any) -> list[str]:
        """The bid's figures, a part a line."""

    def text(self, cmu: Any, bid: Any) -> str:
        return self.separator.join(self.lines(cmu, bid))

    @abstractmethod
    def phrases(self, cmu: Any, bid: Any, *replaced: Any) -> list[Phrase]:
        """The whole bid as it is said on the telephone, with whatever it withdraws."""

    @abstractmethod
    def sentences(self, unit_state: "UnitState", bid: Any) -> list[str]:
        """What the auction will do with it."""

    @abstractmethod
    def if_sent(self, unit_state: "UnitState", bid: Any) -> StyledText:
        """The same, in a few words."""

    @abstractmethod
    def standing_words(self, unit_state: "UnitState") -> RowText: ...

    @abstractmethod
    def final_words(self, unit_state: "UnitState") -> RowText | None:
        """What became of the unit, once that is known."""

    # In time

    @abstractmethod
    def takes_effect_now(
        self, unit_state: "UnitState", old: Any, new: Any, round_number: int
    ) -> bool:
        """Whether this round would end differently."""

    def first_effect(self, auction: Any, bid: Any) -> int:
        """The first round in which it matters."""
        return 1

    def view_at(self, view: AnyView, clock: Clock) -> AnyView:
        """The view as it would be at a later clock, if nothing but time had moved."""
        return replace(view, clock=clock)

    def is_out(self, unit_state: "UnitState") -> bool:
        return False

    def why_locked(self, unit_state: "UnitState", field: str) -> Problem | None:
        return None

    def breach(self, unit_state: "UnitState", bid: Any) -> Problem | None:
        """Of the company's own limits."""
        return None


@dataclass(frozen=True, slots=True)
class UnitState:
    """All that is known of one unit's bid: what stands, and what is drafted, sent or telephoned."""

    presenter: BidPresenter
    view: AnyView
    cmu: Any
    standing: StandingBid[Any]
    draft: Draft | None
    reading: ParsedBid[Any] | None
    sent: Any
    awaiting_approval: Any
    telephoned: Telephoned[Any] | None
    plan: PlanSnapshot | None
    estimate: AnyView | None = None
    """The view by the timetable, while the server cannot be heard."""
    is_taken_back: bool = False
    """Of `sent`."""
    is_past_last_close: bool = False
    """By the timetable. `estimate` stays in the last round, since only the server ends one."""

    @property
    def expected(self) -> "UnitState":
        """This state by the timetable. It chooses words, and never locks or discards anything."""
        return replace(self, view=self.estimate) if self.estimate else self

    @property
    def is_in_doubt(self) -> bool:
        """Whether the server may hold either the confirmed bid or the unconfirmed one."""
        if self.unconfirmed is None or self.unconfirmed == self.awaiting_approval:
            return False
        return not (self.telephoned and self.telephoned.contradicted)

    @property
    def meant(self) -> Any:
        """The user's last word, short of a draft."""
        if self.is_taken_back and not self.telephoned:
            return self.standing.bid
        return self.unconfirmed or self.standing.bid

    @property
    def unconfirmed(self) -> Any:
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

    def breach(self, bid: Any) -> Problem | None:
        return self.presenter.breach(self, bid)

    def sentences(self, bid: Any) -> list[str]:
        return self.presenter.sentences(self, bid)

    def text(self, bid: Any) -> str:
        return self.presenter.text(self.cmu, bid)


def open_round(view: AnyView) -> int | None:
    return view.clock.round_number if view.clock.phase is Phase.OPEN else None


def is_over(view: AnyView) -> bool:
    return view.clock.phase is Phase.ENDED or view.result is not None
