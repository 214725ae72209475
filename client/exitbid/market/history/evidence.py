"""The past auctions as the fit reads them: price, volumes, and what each group won and left."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple

from exitbid.files import shipped
from exitbid.files.auctions import catalogue
from exitbid.market.history.parameters import RivalGroup
from exitbid_engine.gb.auction import Auction

_EXISTING = ("existing", "refurbishing", "pre_refurbishment")


class GroupOutcome(NamedTuple):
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
    fates: Mapping[RivalGroup, GroupOutcome]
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


def _fates(classes: Mapping[str, Any]) -> dict[RivalGroup, GroupOutcome]:
    def fate(*names: str) -> GroupOutcome | None:
        rows = [classes[name] for name in names if name in classes]
        if not rows or any("left_mw" not in row for row in rows):
            return None
        return GroupOutcome(*(float(sum(row[key] for row in rows)) for key in GroupOutcome._fields))

    new, gas = fate("new_build"), fate("new_gas")
    fates = {
        RivalGroup.EXISTING: fate(*_EXISTING),
        RivalGroup.NEW_GAS: gas,
        RivalGroup.NEW_OTHER: new
        and gas
        and GroupOutcome(new.won_mw - gas.won_mw, new.left_mw - gas.left_mw),
        RivalGroup.DSR: fate("dsr"),
        RivalGroup.INTERCONNECTOR: fate("interconnector"),
    }
    return {group: each for group, each in fates.items() if each}
