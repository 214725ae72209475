"""The registry of auction formats: finds the `FormatPresenter` of an auction."""

from collections.abc import Collection

from exitbid.formats.base import FormatPresenter
from exitbid.formats.design2013.presenter import Design2013Presenter
from exitbid.formats.gb.presenter import GbPresenter
from exitbid.formats.isem.presenter import IsemPresenter
from exitbid_engine.clock import Phase
from exitbid_engine.format import Format
from exitbid_engine.gb.auction import Auction
from exitbid_host.protocol.formats import format_of
from exitbid_host.protocol.messages import AnyView

_PRESENTERS: dict[Format, FormatPresenter] = {
    each.rules: each for each in (GbPresenter(), Design2013Presenter(), IsemPresenter())
}


def presenter_of(auction: object) -> FormatPresenter:
    """The presenter of an auction's format. There is no default: an unknown format raises."""
    return _PRESENTERS[format_of(auction)]


def gb_presenter_of(auction: Auction) -> GbPresenter:
    """The same, for code that serves only Great Britain's descending clocks."""
    presenter = presenter_of(auction)
    assert isinstance(presenter, GbPresenter)
    return presenter


def presenter_of_bids(bids: Collection[object]) -> FormatPresenter:
    """A presenter that can word these bids, for a receipt that is read without its auction."""
    for each in _PRESENTERS.values():
        if all(isinstance(bid, type(each.rules.no_bid)) for bid in bids):
            return each
    raise TypeError("These bids are not of one auction format.")


def progress_text(view: AnyView) -> str:
    """Where the auction stands, in a few words."""
    presenter = presenter_of(view.auction)
    if view.result and view.result.is_void:
        return view.result.standing.capitalize()
    if view.result:
        if clearing := view.result.clearing:
            return f"Cleared at {presenter.price_of(clearing)}"
        return "Postponed" if view.result.is_postponed else "Did not clear"
    name = presenter.round_name(view.clock.round_number)
    return {
        Phase.WAITING: "Not started",
        Phase.RECESS: f"Before {name}",
        Phase.OPEN: name.capitalize() if presenter.has_rounds else "Open",
        Phase.ENDED: "Awaiting results",
    }[view.clock.phase]
