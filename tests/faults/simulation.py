"""One auction under faults, all decided by a seed, and what must be true when it is over."""

import logging
import tempfile
from collections import Counter
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from exitbid.connection.local import LocalGateway
from exitbid_engine.clock import Extended, Paused, Phase, Resumed, RoundOpened, Started
from exitbid_engine.isem.state import IsemState
from exitbid_host.journal.events import Accepted, read_entry
from exitbid_host.protocol.codec import parse
from exitbid_host.protocol.formats import Closed
from exitbid_host.protocol.messages import Channel
from tests.faults.desktop import Desktop, ListenerFault
from tests.faults.events import Events
from tests.faults.markets import PEOPLE, STORM_MS, DescendingClock, SealedBid
from tests.faults.parts import Server
from tests.faults.telephone import Telephone

_SETTLING_MS = 30_000
_MEMORY_FOLDER = Path("/dev/shm")


class Violation(Exception):
    def __init__(self, seed, cause):
        said = str(cause).partition("\n")[0] if isinstance(cause, AssertionError) else repr(cause)
        super().__init__(f"Seed {seed}: {said} Replay it: python -m tests.faults --seed {seed}")


def simulate(seed, events=None):
    """Returns how often each thing happened, or raises `Violation`."""
    events = events or Events(seed)
    # A crash here closes the journal and cuts no power, so waiting for a real disk adds nothing.
    with tempfile.TemporaryDirectory(dir=_MEMORY_FOLDER if _MEMORY_FOLDER.is_dir() else None) as at:
        market = SealedBid() if events.chance(0.2) else DescendingClock()
        events.note("Host", market.name)
        server = Server(events, Path(at) / "host", market, requires_approval=events.chance(0.2))
        try:
            with _no_hidden_errors():
                _play(events, server)
        except Exception as error:
            raise Violation(seed, error) from error
        finally:
            server.host.close()
    return events.counts


@contextmanager
def _no_hidden_errors():
    """The desktop logs a callback's exception and goes on, which would hide a fault of its own."""
    records, logger, handler = [], logging.getLogger("exitbid"), logging.Handler()
    handler.emit = records.append
    before = logger.handlers, logger.propagate
    logger.handlers, logger.propagate = [handler], False
    try:
        yield
    finally:
        logger.handlers, logger.propagate = before
    for error in (record.exc_info[1] for record in records if record.exc_info):
        if not isinstance(error, ListenerFault | OSError):
            raise error


def _play(events, server):
    random, telephone = events.random, Telephone(events, server)
    # No price is typed twice, so each can be followed from the keyboard to the journal.
    prices = iter(random.sample(range(1_000, 6_800, 2), 200))
    fault_rate = random.choice((0.03, 0.1, 0.3))
    desktops = [Desktop(events, server, person, fault_rate, prices) for person in PEOPLE]
    mishaps = [server.crash, server.fail_disk, server.jump_clock, server.extend]
    for desktop in desktops:
        events.repeat(4_000, desktop.act)
        events.repeat(12_000, partial(telephone.call, desktop))
        mishaps += [desktop.crash, desktop.quit, desktop.sleep]
        mishaps += [desktop.network.cut, desktop.disk.fail, desktop.break_listeners]
        if events.chance(0.25):
            events.within(STORM_MS // 3, desktop.network.cut_for_rounds)
    if events.chance(0.3):
        events.within(STORM_MS // 2, server.back_up)
    # Each seed has its own few kinds of mishap, so that rare pairs of them meet often.
    chosen = random.sample(mishaps, random.randint(2, 8))
    events.repeat(7_000, lambda: random.choice(chosen)())

    events.run_for(STORM_MS)
    events.calm = True
    events.run_for(_SETTLING_MS)
    for _ in range(30):
        if server.host.auction_state.clock.phase is Phase.ENDED:
            break
        events.run_for(5_000)
    events.run_for(6_000)

    server.read_journal()
    for history in server.histories:
        receipts, closes = _accepted_in_time(history.links)
        _check_journal(receipts, history)
        _check_calls_stand(receipts, telephone, desktops)
        for desktop in desktops:
            desktop.alarms.check(closes)
    for desktop in desktops:
        _check_closed_ids(desktop, server, receipts)
        _check_agreement(desktop, server.host, receipts)
    events.counts["receipt"] = len(receipts)
    events.counts["receipt lost in a restoration"] = sum(
        len(desktop.session.position.disowned) for desktop in desktops
    )


def _accepted_in_time(links):
    """The receipts, and each round with its deadline. A paused round is open whatever the time."""
    receipts, closes, open_round, timetable, is_paused = [], set(), None, (), False
    for link in links:
        match event := read_entry(parse(link.body)).event:
            case Started(timetable) | Resumed(timetable):
                is_paused = False
            case Extended():
                timetable = event.timetable
            case RoundOpened():
                open_round = event.round_number
            case Paused():
                is_paused = True
            case _ if isinstance(event, Closed):
                closes.add((open_round, timetable[open_round - 1].closes_ms))
                open_round = None
            case Accepted(receipt):
                assert receipt.submission.round_number == open_round, "A bid applied late."
                in_time = receipt.accepted_at_ms < timetable[open_round - 1].closes_ms
                assert in_time or is_paused, "A bid applied late."
                receipts.append(receipt)
    return receipts, closes


def _check_journal(receipts, history):
    times = Counter(receipt.submission.id for receipt in receipts)
    assert set(times.values()) <= {1}, "A bid applied twice."
    for receipt in history.acknowledged.values():
        assert receipt in receipts, "An acknowledged bid was lost."


def _check_closed_ids(desktop, server, receipts):
    """A backup cannot know of an id that was closed after it was taken."""
    for receipt in receipts:
        if (told_at := desktop.witness.not_placed.get(receipt.submission.id)) is not None:
            is_forgotten = any(told_at in span for span in server.forgotten)
            assert is_forgotten, "A bid shown as not placed applied."


def _check_calls_stand(receipts, telephone, desktops):
    senders, called_at = {desktop.person: desktop for desktop in desktops}, {}
    for receipt in receipts:
        submission = receipt.submission
        if receipt.channel is Channel.TELEPHONE:
            place, cmu_ids = telephone.entered[submission.id]
            called_at.update(dict.fromkeys(cmu_ids, place))
            continue
        sender = senders[receipt.person]
        for change in submission.changes:
            assert sender.witness.sent_at[submission.id] > called_at.get(change.cmu_id, 0), (
                f"A delayed request overwrote a later telephone bid for {change.cmu_id}."
            )


def _check_agreement(desktop, host, receipts):
    position, held = desktop.session.position, LocalGateway(host, desktop.person).watch(None).view
    last = {c.cmu_id: c.bid for receipt in receipts for c in receipt.submission.changes}
    assert held.result, "The auction never ended."
    state = host.auction_state
    counted = state.offers if isinstance(state, IsemState) else state.bids
    assert last.items() <= counted.items(), "The auction ignored an accepted bid."
    assert position.view == held, f"{desktop.person} and the host disagree in the end."
    assert not position.outbox, f"{desktop.person} still has a send in doubt."
    assert not desktop.session.contact.problem, f"{desktop.person} is still offline."
    for cmu_id, note in position.telephoned.items():
        assert note.contradicted, f"{cmu_id} still waits for a receipt of a call."
        assert note.bid != held.bids[cmu_id].bid, f"{cmu_id} is as telephoned, and says it is not."
