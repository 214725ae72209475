"""Notices a register that names another auction than the chosen one."""

from dataclasses import dataclass

from exitbid.files import shipped
from exitbid.files.auctions import ShippedAuction, key_of, shipped_auction
from exitbid.files.spelling import auction_marks
from exitbid_engine.gb.auction import Auction


@dataclass(frozen=True, slots=True)
class OtherAuction:
    """The auction that a register's CMUs entered, where that is not the chosen one."""

    message: str
    """It has both names."""
    shipped: ShippedAuction | None
    """The one to offer instead, if it ships."""


def other_auction(chosen: Auction, register_name: str | None) -> OtherAuction | None:
    """None unless the two differ in a kind or a Delivery Year that both state."""
    named = _kind_and_year(register_name or "")
    own, keyed = _kind_and_year(chosen.name), _kind_and_year(key_of(chosen) or "")
    mine = own[0] or keyed[0], keyed[1] or own[1]
    if not any(a and b and a != b for a, b in zip(named, mine, strict=True)):
        return None
    message = (
        f"These CMUs entered “{register_name}”, but the auction chosen is “{chosen.name}”. "
        "Their de-rated MW and terms may not hold in it."
    )
    return OtherAuction(message, shipped_named(register_name or ""))


def shipped_named(register_name: str) -> ShippedAuction | None:
    """The shipped auction that `2028-29 (T-4) Four Year Ahead…` stands for."""
    named = _kind_and_year(register_name)
    keys = (key for key in shipped.playable_keys() if _kind_and_year(key) == named)
    return next(map(shipped_auction, keys), None)


def _kind_and_year(name: str) -> tuple[str, str]:
    """Each is empty unless the name states exactly one."""
    marks = auction_marks(name)
    kinds, years = [m for m in marks if not m.isdigit()], [m for m in marks if m.isdigit()]
    kinds += ["TR"] if "(TR)" in name.upper() else []
    return kinds[0] if len(kinds) == 1 else "", years[0] if len(years) == 1 else ""
