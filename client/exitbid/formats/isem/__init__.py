"""Ireland's I-SEM auction: a participant's offers as typed, in words, and as tables."""

from typing import TypeAlias

from exitbid_engine.isem.auction import IsemAuction
from exitbid_engine.isem.disclosure import IsemClearing
from exitbid_engine.isem.offers import IsemOffer
from exitbid_engine.isem.results import IsemAward
from exitbid_engine.isem.units import Unit
from exitbid_host.protocol.messages import BidderView

IsemView: TypeAlias = BidderView[IsemAuction, Unit, IsemOffer, IsemClearing, IsemAward]
