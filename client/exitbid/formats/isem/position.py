"""A `Position` in Ireland's auction."""

from typing import TypeAlias

from exitbid.bidding.position import Position
from exitbid_engine.isem.auction import Auction
from exitbid_engine.isem.disclosure import Clearing
from exitbid_engine.isem.offers import Offer
from exitbid_engine.isem.results import Award
from exitbid_engine.isem.units import Unit

OfferPosition: TypeAlias = Position[Auction, Unit, Offer, Clearing, Award]
