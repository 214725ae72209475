"""A `Position` in Ireland's auction."""

from typing import TypeAlias

from exitbid.bidding.position import Position
from exitbid_engine.isem.auction import IsemAuction
from exitbid_engine.isem.disclosure import IsemClearing
from exitbid_engine.isem.offers import IsemOffer
from exitbid_engine.isem.results import IsemAward
from exitbid_engine.isem.units import Unit

OfferPosition: TypeAlias = Position[IsemAuction, Unit, IsemOffer, IsemClearing, IsemAward]
