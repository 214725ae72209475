"""The one place that chooses the parts of the desk which depend on the auction's format."""

from collections.abc import Callable
from dataclasses import dataclass

from PySide6.QtWidgets import QWidget

from exitbid.ui.auction.clock import ClockCard
from exitbid.ui.desk import gb_rounds
from exitbid.ui.desk.entry import BidEntry
from exitbid.ui.desk.gb_entry import GbEntry
from exitbid.ui.desk.gb_results import GbResults
from exitbid.ui.desk.link import Link
from exitbid.ui.shell import Shell
from exitbid_engine.gb.auction import Auction
from exitbid_host.desk_protocol import Overview
from exitbid_host.protocol import BidderView


@dataclass(frozen=True, slots=True)
class DeskFormat:
    """A part that is given the link keeps itself current through `Link.changed`."""

    clock: Callable[[Link], ClockCard]
    rounds: Callable[[Shell, Link], QWidget]
    results: Callable[[Shell, Link], QWidget]
    bid_entry: Callable[[Shell, BidderView], BidEntry]


_FORMATS: dict[type, DeskFormat] = {
    Auction: DeskFormat(gb_rounds.clock_card, gb_rounds.rounds_tab, GbResults, GbEntry),
}


def format_of(overview: Overview) -> DeskFormat:
    return _FORMATS[type(overview.public.auction)]
