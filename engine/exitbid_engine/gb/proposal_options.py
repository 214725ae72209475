"""Where the first release kept these classes. Programs that use `exitbid.api` may import them."""

from exitbid_engine.gb.design2013_options import Design2013Options as Proposal
from exitbid_engine.gb.design2013_options import Zone

__all__ = ["Proposal", "Zone"]
