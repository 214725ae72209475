"""An auction and the units that enter it, in whichever format `--auction` names."""

from argparse import Namespace
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from exitbid.cli import inputs
from exitbid.files.auctions import load_auction
from exitbid.files.companies import Companies
from exitbid.files.design2013 import require_zoned
from exitbid.files.errors import Fault, FileError
from exitbid.files.isem.auctions import is_isem
from exitbid.market.assumptions import Market
from exitbid_engine.gb.bids import Bid
from exitbid_engine.gb.cmus import Cmu
from exitbid_engine.isem.offers import IsemOffer
from exitbid_engine.isem.units import Unit


class AuctionInputs(NamedTuple):
    """An auction and its units as a command loaded them, in any format."""

    auction: Any
    units: Sequence[Any]
    companies: Companies[Any]
    owner: Callable[[Any], str]
    """A unit's company. Empty if it has none."""
    simulate: Callable[[Sequence[Any]], tuple[Sequence[Any], Mapping[str, Any]]]
    """Those units as simulated rivals enter, and their bids."""


def read_entrants(arguments: Namespace, seed: int) -> AuctionInputs:
    return (_isem if is_isem(arguments.auction) else _gb)(arguments, seed)


def _gb(arguments: Namespace, seed: int) -> AuctionInputs:
    auction = load_auction(arguments.auction, proposals=True)
    if arguments.cmus is None:
        raise FileError(Fault(arguments.auction, "Name its CMUs with --cmus."))
    table = inputs.load_cmus(arguments)
    require_zoned(auction, table.cmus, table.file)

    def simulate(others: Sequence[Cmu]) -> tuple[Sequence[Cmu], dict[str, Bid]]:
        from exitbid.market.rivals import assume_statuses, draw_bids

        rivals = assume_statuses(others, table.status_assumed, table.kind_assumed, seed)
        return rivals, draw_bids(auction, rivals, Market(arguments.market), seed) if rivals else {}

    return AuctionInputs(
        auction, table.cmus, table.owners, lambda cmu: cmu.company or cmu.parent_company, simulate
    )


def _isem(arguments: Namespace, seed: int) -> AuctionInputs:
    from exitbid.rehearsal.isem_scenario import market_for, owners

    auction, units, offers = market_for(arguments.auction, arguments.cmus, seed)

    def simulate(others: Sequence[Unit]) -> tuple[Sequence[Unit], dict[str, IsemOffer]]:
        return others, {u.cmu_id: offers[u.cmu_id] for u in others if u.cmu_id in offers}

    companies = owners(units, str(arguments.cmus or arguments.auction))
    return AuctionInputs(auction, units, companies, lambda unit: unit.company, simulate)
