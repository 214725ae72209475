"""What a follower reads out on the telephone. The codes stay on the bidder's own paper."""

from collections.abc import Sequence
from dataclasses import replace

from exitbid.common.mode import Mode
from exitbid.contingency.call import CallLine, CallScript, introduction, phone_text
from exitbid.following.items import Item, State
from exitbid.following.record import FollowedAuction, IntendedBid
from exitbid.formats.gb.presenter import bid_in_words

CALLER = "(your name)"

_LEFT_OUT = (State.MISTYPED, State.MISSED)


def call_script(record: FollowedAuction, items: Sequence[Item]) -> CallScript:
    """Every bid that is still to be keyed in, the soonest to take effect first."""
    auction = record.auction
    waiting = [item for item in items if _is_to_read(item)]
    waiting.sort(key=lambda item: item.first_round or auction.round_count)
    return CallScript(
        phone_text(Mode.FOLLOWING, auction.support_phone),
        introduction(CALLER, record.company, auction.name),
        tuple(map(_line, waiting)),
        cautions=tuple(
            f"{item.cmu.cmu_id}: a price is left out. {item.row.explanation.text}"
            for item in items
            if item.state in _LEFT_OUT
        ),
    )


def _is_to_read(item: Item) -> bool:
    """A price that came too late must not hold back the CMU's others."""
    return item.state not in (State.MISTYPED, State.UNUSED) and item.still_possible != item.on_site


def _line(item: Item) -> CallLine:
    item = replace(item, intention=IntendedBid(item.still_possible))
    cmu_id, phrases = item.cmu.cmu_id, tuple(bid_in_words(item.bid, item.on_site))
    return CallLine(cmu_id, cmu_id, phrases, " ".join(item.meaning()), item.state is State.DUE)
