"""A participant's `Position` in Ireland's auction."""

from typing import TypeAlias

from exitbid.bidding.position import Position

OfferPosition: TypeAlias = Position
