"""The formats that a host can run, and how their values are told apart in JSON.

The protocol's types are generic, and are Great Britain's unless they say otherwise.
"""

from dataclasses import dataclass
from typing import Annotated, Any, TypeAlias

from pydantic import Discriminator, GetCoreSchemaHandler, GetJsonSchemaHandler, Tag
from typing_extensions import TypeVar

from exitbid_engine.format import Format
from exitbid_engine.gb import auction, bids, cmus, results, state
from exitbid_engine.gb.design2013.format import DESIGN_2013
from exitbid_engine.gb.design2013.state import ZoneRoundClosed
from exitbid_engine.gb.format import GB
from exitbid_engine.isem import auction as isem_auction
from exitbid_engine.isem import disclosure, offers, units
from exitbid_engine.isem import results as isem_results
from exitbid_engine.isem import state as isem_state
from exitbid_engine.isem.format import ISEM

FORMATS: tuple[Format, ...] = (GB, DESIGN_2013, ISEM)

State: TypeAlias = state.AuctionState | isem_state.IsemState
Placed = state.BidsPlaced | isem_state.OffersPlaced
Closed = state.RoundClosed | ZoneRoundClosed | isem_state.GateClosed
EngineEvent = state.Event | ZoneRoundClosed | isem_state.Event


def format_of(parameters: object) -> Format:
    """The rules that run an auction. There is no default: an unknown format raises."""
    for each in FORMATS:
        if each.runs(parameters):
            return each
    raise TypeError(f"No auction format runs a {type(parameters).__name__}.")


@dataclass(frozen=True, slots=True)
class _Either:
    """Tells pydantic that a value is of either format, by a key that only Ireland's has."""

    gb: type
    isem: type
    isem_key: str

    def __get_pydantic_core_schema__(self, _source: object, handler: GetCoreSchemaHandler) -> Any:
        def tag(value: object) -> str:
            if isinstance(value, dict):
                return "isem" if self.isem_key in value else "gb"
            return "isem" if isinstance(value, self.isem) else "gb"

        gb: Any = Annotated[self.gb, Tag("gb")]
        isem: Any = Annotated[self.isem, Tag("isem")]
        return handler.generate_schema(Annotated[gb | isem, Discriminator(tag)])

    def __get_pydantic_json_schema__(self, schema: Any, handler: GetJsonSchemaHandler) -> Any:
        # An empty object is a bid of both formats, which `oneOf` would refuse.
        return {"anyOf": handler(schema)["oneOf"]}


A = TypeVar("A", default=auction.Auction)
U = TypeVar("U", default=cmus.Cmu)
B = TypeVar("B", default=bids.Bid)
C = TypeVar("C", default=results.Clearing)
W = TypeVar("W", default=results.Award)

AnAuction = Annotated[A, _Either(auction.Auction, isem_auction.IsemAuction, "price_cap_cents")]
AUnit = Annotated[U, _Either(cmus.Cmu, units.Unit, "existing_kw")]
ABid = Annotated[B, _Either(bids.Bid, offers.IsemOffer, "steps")]
AClearing = Annotated[C, _Either(results.Clearing, disclosure.IsemClearing, "price_cents")]
AnAward = Annotated[W, _Either(results.Award, isem_results.IsemAward, "step")]
