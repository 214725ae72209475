"""Chooses the `BidPresenter` of an auction."""

from typing import TypeAlias

from exitbid.bidding.presenter import BidPresenter
from exitbid.formats.base import FormatPresenter
from exitbid.formats.design2013.presenter import Design2013Presenter
from exitbid.formats.gb.outcomes import is_void
from exitbid.formats.gb.presenter import GbPresenter
from exitbid.formats.isem.presenter import IsemPresenter
from exitbid_engine.clock import Phase
from exitbid_engine.format import Format
from exitbid_engine.gb.design2013.format import POSTPONED
from exitbid_host.protocol.formats import format_of
from exitbid_host.protocol.messages import AnyView

AnyPresenter: TypeAlias = BidPresenter

_PRESENTERS: dict[Format, FormatPresenter] = {
    each.rules: each for each in (GbPresenter(), Design2013Presenter(), IsemPresenter())
}


def presenter_of(auction: object) -> FormatPresenter:
    """The presenter of an auction's format. There is no default: an unknown format raises."""
    return _PRESENTERS[format_of(auction)]


def progress_text(view: AnyView) -> str:
    """Where the auction stands, in a few words."""
    presenter = presenter_of(view.auction)
    if view.result and is_void(view.result):
        return view.result.standing.capitalize()
    if view.result:
        clearing = view.result.clearing
        return (
            f"Cleared at {presenter.price_of(clearing)}"
            if clearing
            else _unawarded(view.result.reason)
        )
    name = presenter.round_name(view.clock.round_number)
    return {
        Phase.WAITING: "Not started",
        Phase.RECESS: f"Before {name}",
        Phase.OPEN: name.capitalize() if presenter.has_rounds else "Open",
        Phase.ENDED: "Awaiting results",
    }[view.clock.phase]


def _unawarded(reason: str) -> str:
    return "Postponed" if reason == POSTPONED else "Did not clear"
