"""The past auctions as the fit reads them: price, volumes, and what each group won and left."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple

from exitbid.files import shipped
from exitbid.files.auctions import catalogue
from exitbid.market.history.parameters import Group
from exitbid_engine.gb.auction import Auction

_EXISTING = ("existing", "refurbishing", "pre_refurbishment")


class Fate(NamedTuple):
    """The capacity of one group that won an auction, and that left it."""

    won_mw: float
    left_mw: float


@dataclass(frozen=True, slots=True)
class HeldAuction:
    """A real auction with its result."""

    key: str
    auction: Auction
    price_pence: int
    awarded_kw: int
    entered_kw: int | None
    fates: Mapping[Group, Fate]
    """Only of the groups whose exits are known."""
    refurbishing_share: float
    """Of what was awarded. 0 where it is not known."""


@cache
def held_auctions() -> tuple[HeldAuction, ...]:
    """In the order in which they were held."""
    held = []
    for each in sorted(catalogue().values(), key=lambda each: str(each.last_day)):
        if outcome := each.outcome:
            classes = shipped.about(each.key).get("classes", {})
            refurbishing_kw = 1000 * float(classes.get("refurbishing", {}).get("won_mw", 0))
            held.append(
                HeldAuction(
                    key=each.key,
                    auction=each.auction,
                    price_pence=outcome.price_pence,
                    awarded_kw=outcome.awarded_kw,
                    entered_kw=outcome.entered_kw,
                    fates=_fates(classes),
                    refurbishing_share=refurbishing_kw / outcome.awarded_kw,
                )
            )
    return tuple(held)


def _fates(classes: Mapping[str, Any]) -> dict[Group, Fate]:
    def fate(*names: str) -> Fate | None:
        rows = [classes[name] for name in names if name in classes]
        if not rows or any("left_mw" not in row for row in rows):
            return None
        return Fate(*(float(sum(row[key] for row in rows)) for key in Fate._fields))

    new, gas = fate("new_build"), fate("new_gas")
    fates = {
        Group.EXISTING: fate(*_EXISTING),
        Group.NEW_GAS: gas,
        Group.NEW_OTHER: new and gas and Fate(new.won_mw - gas.won_mw, new.left_mw - gas.left_mw),
        Group.DSR: fate("dsr"),
        Group.INTERCONNECTOR: fate("interconnector"),
    }
    return {group: each for group, each in fates.items() if each}
