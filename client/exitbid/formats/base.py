"""The base class of an auction format on the client's side."""

from abc import abstractmethod
from collections.abc import Sequence
from typing import ClassVar

from exitbid.bidding.position import Position
from exitbid.bidding.presenter import BidPresenter
from exitbid.common.report import Report
from exitbid_host.protocol.messages import AnyView


class FormatPresenter(BidPresenter):
    """All that depends on the format and needs no Qt: a bid's wording, and the reports."""

    cover_subject: ClassVar[str]
    """What the readiness check calls the bids that protect a bidder who is cut off."""
    uncovered_fate: ClassVar[str]
    """Ends that check's sentence on the units that have none."""
    example_call: ClassVar[str]
    """How a bid is said on the telephone, for the contingency pack."""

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
