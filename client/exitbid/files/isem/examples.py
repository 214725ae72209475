"""The three cases of the published example, each with its units and offers."""

from pathlib import Path
from typing import NamedTuple

from exitbid.files.errors import FileError
from exitbid.files.isem.auctions import SHIPPED, load_auction
from exitbid.files.isem.offers import read_offers
from exitbid.files.isem.units import read_units
from exitbid_engine.isem.auction import Auction
from exitbid_engine.isem.offers import Offer
from exitbid_engine.isem.units import Unit

EXAMPLES = ("isem-example", "isem-example-no-areas", "isem-example-lumpy")


class Market(NamedTuple):
    """All that `clear` needs."""

    auction: Auction
    units: tuple[Unit, ...]
    offers: dict[str, Offer]


def example_tables(name: str) -> tuple[Path, Path]:
    """The files of units and of offers."""
    return SHIPPED / name / "units.csv", SHIPPED / name / "offers.csv"


def load_example(name: str) -> Market:
    auction = load_auction(name)
    units_path, offers_path = example_tables(name)
    units = read_units(units_path, auction)
    table = read_offers(offers_path, auction, units)
    if table.errors:
        raise FileError(table.errors)
    return Market(auction, units, table.offers)
