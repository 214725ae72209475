"""Sums up the checklist in a sentence or two."""

from collections import Counter
from collections.abc import Sequence

from exitbid.common.london import date_time_text, time_text
from exitbid.common.report import Report
from exitbid.common.text import countdown_text, counted, named
from exitbid.following.items import Item, State
from exitbid.following.record import FollowedAuction
from exitbid.formats.gb.outlook import outlook
from exitbid_engine.amounts import megawatts
from exitbid_engine.clock import Clock, Phase


def ids_in(items: Sequence[Item], *states: State) -> list[str]:
    return [item.cmu.cmu_id for item in items if item.state in states]


def this_round_text(clock: Clock, items: Sequence[Item]) -> str:
    """Which planned bids take effect in the open or coming round, ticked or not."""
    if clock.phase is Phase.ENDED:
        return "No more bids are taken."
    bids = {item.cmu.cmu_id: item.still_possible for item in items}
    found = outlook(items[0].auction, (item.cmu for item in items), bids, clock.round_number)
    effects = (
        (found.leaving, f"exits ({megawatts(found.leaving_kw)})"),
        (found.switching, "switches to pre-refurbishment"),
        (found.shortening, "1-year terms"),
    )
    said = "; ".join(f"{what} for {named(ids)}" for ids, what in effects if ids)
    return f"Planned for round {clock.round_number}: {said or 'nothing takes effect'}."


def unprotected_text(items: Sequence[Item]) -> str:
    bound = [item.cmu.cmu_id for item in items if not item.on_site.exit_pence]
    if not bound:
        return "Every CMU has an Exit Bid ticked as entered."
    who = counted(len(bound), "CMU has", "CMUs have")
    return f"{who} no Exit Bid ticked, and would stay in down to £0: {named(bound)}"


def outstanding_text(items: Sequence[Item]) -> str:
    """What should not be left as it is when the round closes. Empty if nothing."""
    kinds = (
        (ids_in(items, State.DUE), "Due and not ticked"),
        (ids_in(items, State.MISTYPED), "Needs correcting"),
        (ids_in(items, State.MISSED), "Missed, and may still be in"),
    )
    return " ".join(f"{what}: {named(ids)}." for ids, what in kinds if ids)


def tally_text(items: Sequence[Item]) -> str:
    counts = Counter(item.state for item in items)
    parts = {
        "to key in for this round": counts[State.DUE] + counts[State.NEXT],
        "to correct": counts[State.MISTYPED],
        "too late": counts[State.MISSED],
        "for later rounds": counts[State.LATER],
        "ticked as entered": counts[State.TICKED] + counts[State.LEFT],
    }
    return (
        ", ".join(f"{n:,} {what}" for what, n in parts.items() if n) or "Nothing to key in"
    ) + "."


def time_of_day_text(now_ms: int, offset_ms: int) -> str:
    said = f"{time_text(now_ms)} in London"
    if not offset_ms:
        return f"{said}, by this computer’s clock"
    way = "ahead of" if offset_ms > 0 else "behind"
    return f"{said}, set {countdown_text(abs(offset_ms))} {way} this computer’s clock"


def history_report(record: FollowedAuction) -> Report:
    """The latest first."""
    rows = [(date_time_text(note.at_ms), note.text) for note in reversed(record.notes)]
    return Report("History", ("London time", "What you told Exitbid"), [*rows])
