"""The one place that chooses the parts of the desk which depend on the auction's format."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

from PySide6.QtWidgets import QWidget

from exitbid.ui.auction.pages import ClockFace
from exitbid.ui.desk.entry import BidEntry
from exitbid.ui.desk.link import DeskSession
from exitbid.ui.desk.results import ResultSummary
from exitbid.ui.formats.design2013 import desk as proposal
from exitbid.ui.formats.design2013.bids_tab import proposal_columns
from exitbid.ui.formats.design2013.clock import Design2013Clock
from exitbid.ui.formats.gb import desk_results, desk_rounds
from exitbid.ui.formats.gb.desk_entry import GbEntry
from exitbid.ui.formats.isem import desk as isem
from exitbid.ui.shell import Shell
from exitbid_engine.gb.auction import Auction
from exitbid_engine.isem.auction import IsemAuction
from exitbid_host.protocol.desk_messages import Overview
from exitbid_host.protocol.messages import AnyView


@dataclass(frozen=True, slots=True)
class DeskWidgets:
    """A part that is given the link keeps itself current through `DeskSession.changed`."""

    clock: Callable[[DeskSession], ClockFace]
    rounds: Callable[[Shell, DeskSession], QWidget]
    """A tab, titled by its accessible name."""
    outcome: Callable[[Any, str], ResultSummary]
    bid_entry: Callable[[Shell, AnyView], BidEntry]


_FORMATS: dict[type, DeskWidgets] = {
    Auction: DeskWidgets(
        desk_rounds.clock_card, desk_rounds.rounds_tab, desk_results.outcome, GbEntry
    ),
    IsemAuction: DeskWidgets(isem.gate_card, isem.areas_tab, isem.outcome, isem.OfferEntry),
}
_PROPOSAL = DeskWidgets(
    partial(desk_rounds.clock_card, kind=Design2013Clock),
    proposal.rounds_tab,
    proposal.outcome,
    partial(GbEntry, columns=proposal_columns),
)


def format_of(overview: Overview) -> DeskWidgets:
    auction = overview.public.auction
    return (
        _PROPOSAL if isinstance(auction, Auction) and auction.proposal else _FORMATS[type(auction)]
    )
