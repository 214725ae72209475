"""Where the first release kept these classes. Programs that use `exitbid.api` may import them."""

from exitbid_engine.gb.design2013_stages import ZoneClearing, ZoneOutcome

__all__ = ["ZoneClearing", "ZoneOutcome"]
