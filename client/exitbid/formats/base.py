"""The base class of an auction format on the client's side."""

from abc import abstractmethod
from collections.abc import Sequence
from typing import Any, ClassVar, NamedTuple

from exitbid.bidding.position import Position
from exitbid.bidding.presenter import BidPresenter
from exitbid.common.report import Report
from exitbid_host.protocol.messages import AnyView, BidChange


class TextTable(NamedTuple):
    """A table for a terminal."""

    header: list[str]
    rows: list[list[str]]
    alignments: str
    """`<` or `>` for each column."""


class FormatPresenter(BidPresenter):
    """All that depends on the format and needs no Qt: a bid's wording, and the reports."""

    cover_subject: ClassVar[str]
    """What the readiness check calls the bids that protect a bidder who is cut off."""
    uncovered_fate: ClassVar[str]
    """Ends that check's sentence on the units that have none."""
    example_call: ClassVar[str]
    """How a bid is said on the telephone, for the contingency pack."""
    has_price_columns: ClassVar[bool]
    """Whether a whole bid prints as a column for each `PriceField`, and needs no words."""

    def has_ladder(self, auction: Any) -> bool:
        """Whether every round's prices are known before the auction starts."""
        return False

    def harmless_change(self, bid: Any) -> Any:
        """A different bid for a drill's colleague to send, or None if there is no safe one."""
        return None

    @abstractmethod
    def uncovered(self, position: Position) -> Sequence[str]:
        """The ids of the units that are still in and have no such bid confirmed."""

    @abstractmethod
    def bids_report(self, position: Position) -> Report:
        """The confirmed bids, in the columns that an import reads."""

    @abstractmethod
    def history_report(self, view: AnyView) -> Report:
        """Every accepted change, the newest first."""

    @abstractmethod
    def results_report(self, view: AnyView) -> Report:
        """What became of each of the bidder's units."""

    @abstractmethod
    def receipt_table(self, changes: Sequence[BidChange[Any]]) -> TextTable:
        """A receipt's bids, where nothing is known of their auction or units."""

    @abstractmethod
    def replayed_text(self, state: Any) -> str:
        """How an auction ended, once its record has been replayed and found true."""
