"""What a format gives the window: its widgets for the bidder's screen and for the desk."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

from exitbid.common.report import Report
from exitbid.ui.auction.pages import BidderWidgets, ClockFace
from exitbid.ui.formats.bid_entry import BidEntry
from exitbid.ui.shell import Shell
from exitbid_engine.clock import Phase
from exitbid_host.protocol.desk_messages import Overview
from exitbid_host.protocol.messages import AnyView


class ResultSummary(NamedTuple):
    """A format's own account of an auction that cleared."""

    price: str
    price_note: str
    capacity_kw: int
    capacity_note: str
    summary: str
    report: Report
    is_wide: bool = False
    """Too wide for the smallest screen with its last column, the standing."""


class OverviewTable(NamedTuple):
    """A tab of the desk that holds one table, filled from each overview."""

    title: str
    about: str
    report: Callable[[Any], Report]


@dataclass(frozen=True, slots=True)
class DeskWidgets:
    """The parts of the auctioneer's desk that depend on the format."""

    clock: Callable[[], ClockFace]
    table: OverviewTable
    result_summary: Callable[[Any, str], ResultSummary]
    """It is given the overview and the result's standing."""
    bid_entry: Callable[[Shell, AnyView], BidEntry]


@dataclass(frozen=True, slots=True)
class FormatWidgets:
    """All of one format's widgets. Its package's `widgets.py` holds it as `WIDGETS`."""

    bidder: BidderWidgets
    desk: DeskWidgets


def is_over(overview: Overview) -> bool:
    return overview.public.clock.phase is Phase.ENDED or overview.public.result is not None
