"""The three cases of the published example, each with its units and offers."""

from pathlib import Path
from typing import NamedTuple

from exitbid.files.errors import FileError
from exitbid.files.isem.auctions import SHIPPED, load_auction
from exitbid.files.isem.offers import read_offers
from exitbid.files.isem.units import read_units
from exitbid_engine.isem.auction import IsemAuction
from exitbid_engine.isem.offers import IsemOffer
from exitbid_engine.isem.units import Unit

EXAMPLES = ("isem-example", "isem-example-no-areas", "isem-example-lumpy")


class IsemExample(NamedTuple):
    """An Irish auction with its units and offers: all that `clear` needs."""

    auction: IsemAuction
    units: tuple[Unit, ...]
    offers: dict[str, IsemOffer]


def example_tables(name: str) -> tuple[Path, Path]:
    """The files of units and of offers."""
    return SHIPPED / name / "units.csv", SHIPPED / name / "offers.csv"


def load_example(name: str) -> IsemExample:
    auction = load_auction(name)
    units_path, offers_path = example_tables(name)
    units = read_units(units_path, auction)
    table = read_offers(offers_path, auction, units)
    if table.errors:
        raise FileError(table.errors)
    return IsemExample(auction, units, table.offers)
