"""What the server records unasked: rounds open and close, and an outage or restoration pauses."""

from datetime import datetime
from zoneinfo import ZoneInfo

from exitbid_engine.clock import Phase, RoundOpened, pause
from exitbid_engine.problems import Problem, Refusal
from exitbid_engine.timetable import MINUTE_MS, Timetable, even_timetable
from exitbid_host.journal.events import JournalEntry, MessageSent, Restored
from exitbid_host.journal.folder import BackupMarker
from exitbid_host.protocol.desk_messages import StartPlan
from exitbid_host.protocol.formats import State
from exitbid_host.state import HostState

LONGEST_SPAN_MS = 7 * 24 * 60 * MINUTE_MS

_OUTAGE_NOTICE = (
    "The server was out of service, so the auction is paused with the time that was left."
)


def due_entries(host_state: HostState, now_ms: int) -> list[JournalEntry]:
    """Each is dated when it fell due, however late it is noticed."""
    state, simulated_bids = host_state.state, host_state.created.setup.simulated_bids
    rules = host_state.rules
    entries: list[JournalEntry] = []
    while event := rules.next_due(state, now_ms):
        due_ms = state.clock.next_change_ms or 0
        entries.append(JournalEntry(due_ms, None, event))
        state = rules.apply(state, event)
        if event == RoundOpened(1) and simulated_bids:
            placed = rules.place_bids(state, due_ms, 1, simulated_bids)
            entries.append(JournalEntry(due_ms, None, placed))
            state = rules.apply(state, placed)
    return entries


def outage_entries(host_state: HostState, down_since_ms: int, now_ms: int) -> list[JournalEntry]:
    """Pauses an auction that lost any bidding time. A gap inside a recess costs nobody."""
    clock = host_state.state.clock
    if clock.phase is Phase.RECESS and clock.left_ms(now_ms):
        return []
    paused = pause_entries(host_state, down_since_ms, now_ms)
    return [*paused, announcement(_OUTAGE_NOTICE, now_ms)] if paused else []


def restoration_entries(
    host_state: HostState, marker: BackupMarker, now_ms: int
) -> list[JournalEntry]:
    """Pauses even a recess: the original may have gone on for many rounds."""
    backed_up_at_ms = max(marker.backed_up_at_ms, host_state.last_entry_ms)
    when = datetime.fromtimestamp(backed_up_at_ms // 1000, ZoneInfo("Europe/London"))
    text = (
        f"The server was restored from a backup made on {when.day} {when:%b %Y at %H:%M:%S}, "
        "London time. Bids placed after that are lost, even those with a receipt, and must be "
        "placed again. So must bids that were awaiting approval. Check every bid."
    )
    if host_state.state.clock.next_change_ms is not None:
        text += " The auction is paused until the auctioneer resumes it."
    return [
        *pause_entries(host_state, host_state.last_entry_ms, now_ms),
        JournalEntry(now_ms, None, Restored(marker.id, backed_up_at_ms)),
        announcement(text, now_ms),
    ]


def pause_entries(host_state: HostState, since_ms: int, now_ms: int) -> list[JournalEntry]:
    """Stops a running clock as it stood at an earlier time."""
    clock = host_state.state.clock
    if clock.paused_at_ms is not None or clock.next_change_ms is None:
        return []
    return [
        JournalEntry(now_ms, None, pause(clock, min(since_ms, now_ms, clock.next_change_ms - 1)))
    ]


def announcement(text: str, now_ms: int) -> JournalEntry:
    """The server's own message to everyone."""
    return JournalEntry(now_ms, None, MessageSent(None, "Server", text, from_auctioneer=True))


def planned_timetable(state: State, plan: StartPlan, now_ms: int) -> Timetable:
    auction = state.auction
    if plan.published:
        if not auction.timetable or auction.timetable[0].opens_ms < now_ms:
            message = "The auction has no published timetable still to come. Start it from now."
            raise Refusal(Problem("bad-timetable", message))
        return auction.timetable
    require_spans(plan.round_ms, plan.recess_ms, plan.first_round_in_ms)
    opens_ms = now_ms + plan.first_round_in_ms
    return even_timetable(opens_ms, auction.round_count, plan.round_ms, plan.recess_ms)


def require_spans(round_ms: int, *others_ms: int) -> None:
    spans_ms = round_ms, *others_ms
    if min(spans_ms) < 0 or max(spans_ms) > LONGEST_SPAN_MS or round_ms == 0:
        message = "A round must take some time, and a round, recess or wait at most a week."
        raise Refusal(Problem("bad-timetable", message))
