"""A participant's sealed offers in Ireland's auction: as typed, in words, and as tables."""

from typing import TypeAlias

from exitbid_engine.isem.auction import Auction
from exitbid_engine.isem.disclosure import Clearing
from exitbid_engine.isem.offers import Offer
from exitbid_engine.isem.results import Award
from exitbid_engine.isem.units import Unit
from exitbid_host.protocol.messages import BidderView

OfferView: TypeAlias = BidderView[Auction, Unit, Offer, Clearing, Award]
