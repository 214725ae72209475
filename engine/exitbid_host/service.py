"""A running auction: its journal, the state folded from it, and one caller at a time."""

import secrets
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from exitbid_engine import clock
from exitbid_engine.clock import RoundOpened
from exitbid_engine.problems import Problem, Refusal
from exitbid_engine.timetable import Timetable
from exitbid_host.auction_setup import AnySetup, setup_problems
from exitbid_host.journal.database import ChainLink, Journal, RowCipher, Unavailable
from exitbid_host.journal.events import Created, JournalEntry, entry_body, read_entry
from exitbid_host.journal.folder import (
    JOURNAL,
    KEYS,
    BackupMarker,
    HostKeys,
    damaged,
    make_folder,
    own_folder,
    read_marker,
    read_versioned,
    require_auction,
)
from exitbid_host.protocol.codec import parse
from exitbid_host.protocol.formats import Placed
from exitbid_host.protocol.messages import REHEARSAL_PREFIX
from exitbid_host.protocol.signing import Signer, digest, new_secret
from exitbid_host.schedule import due_entries, outage_entries, restoration_entries
from exitbid_host.state import HostState
from exitbid_host.transaction import Transaction

OUTAGE_MS = 10_000
"""A live host that has not ticked for this long was asleep or stuck, which is as bad as down."""


class Host:
    """A running auction, safe on any thread. `BidderService` and `AuctioneerService` act on it.

    A call raises `Refusal` when the rules say no, and `Unavailable` when the disk does.
    """

    def __init__(
        self, folder: Path, now_ms: Callable[[], int], cipher: RowCipher | None = None
    ) -> None:
        require_auction(folder)
        self.folder = folder
        self.now_ms = now_ms
        self.on_change: Callable[[str | None], None] = lambda group: None
        """Told the one group that a commit concerns, or None for everyone, as of any trouble."""
        self.last_seen_ms: dict[str, int] = {}
        self._keys = read_versioned(folder / KEYS, HostKeys)
        self._signer = Signer(self._keys.signing_key)
        self._cipher = cipher
        self._lock = threading.RLock()
        self._closed = False
        self._alive_ms: int | None = None
        self._was_down = False
        self._trouble: Problem | None = None
        self._marker = read_marker(folder)
        with ExitStack() as opened:
            opened.enter_context(own_folder(folder))
            self._journal = Journal(folder / JOURNAL, self._signer, cipher)
            opened.callback(self._journal.close)
            self._host_state = _replay(folder / JOURNAL, self._journal.load())
            self._opened = opened.pop_all()
        self.auction_id = self._host_state.created.auction_id
        self.public_key = self._signer.public_key

    @classmethod
    def create(
        cls,
        folder: Path,
        setup: AnySetup,
        now_ms: Callable[[], int],
        cipher: RowCipher | None = None,
    ) -> "Host":
        if problems := setup_problems(setup):
            raise Refusal(problems)
        keys = HostKeys()
        signer = Signer(keys.signing_key)
        seed = new_secret() if setup.lottery_seed is None else setup.lottery_seed
        auction_id = (REHEARSAL_PREFIX if setup.rehearsal else "") + secrets.token_hex(8)
        created = Created(auction_id, signer.public_key, digest(seed), _kept(setup, seed))
        body = entry_body(JournalEntry(now_ms(), None, created))
        make_folder(folder, keys)
        Journal.create(folder / JOURNAL, signer, [body], cipher)
        return cls(folder, now_ms, cipher)

    @classmethod
    def open(
        cls, folder: Path, now_ms: Callable[[], int], cipher: RowCipher | None = None
    ) -> "Host":
        """Replays the journal. What is due, or a backup's restoration, waits for a call."""
        return cls(folder, now_ms, cipher)

    def go_live(self, last_alive_ms: int | None = None) -> None:
        """Treats the time since it last ran as an outage, and any later gap in ticks too."""
        with self._lock:
            self._alive_ms = max(last_alive_ms or 0, self._host_state.last_entry_ms)
            self._was_down = True

    def note_outage(self) -> None:
        """Bidders cannot reach a live host, so it pauses before anything more falls due."""
        with self._lock:
            self._was_down = True

    @property
    def alive_ms(self) -> int | None:
        """When a live host was last able to take a bid."""
        return self._alive_ms

    @property
    def entry_count(self) -> int:
        return len(self._journal)

    def was_restored_from(self, marker: BackupMarker) -> bool:
        return marker.id in self._host_state.restorations

    @contextmanager
    def transaction(self, by: str | None = None, *, reading: bool = False) -> Iterator[Transaction]:
        """Applies what is due first. A reader is still served when that cannot be written."""
        with self._lock:
            if self._closed:
                raise Unavailable("The server has been shut down.")
            now_ms = self.now_ms()
            try:
                self._catch_up(now_ms)
            except Unavailable:
                if not reading:
                    raise
            yield Transaction(
                host_state=self._host_state,
                now_ms=now_ms,
                by=by,
                signer=self._signer,
                code_key=self._keys.code_key,
                commit=self._commit,
                trouble=self._trouble,
            )

    def tick(self) -> None:
        with self.transaction():
            pass

    @property
    def auction_state(self) -> Any:
        """The format's own, with everybody's bids: for a debrief, never for a live bidder."""
        with self.transaction(reading=True) as transaction:
            return transaction.host_state.state

    def start(self, timetable: Timetable) -> None:
        with self.transaction() as transaction:
            state = transaction.host_state.state
            transaction.record(
                clock.start(state.clock, tuple(timetable), state.auction.round_count)
            )

    def extend(self, by_ms: int) -> None:
        with self.transaction() as transaction:
            transaction.record(clock.extend(transaction.host_state.state.clock, by_ms))

    def links(self) -> list[ChainLink]:
        with self.transaction(reading=True):
            return self._journal.links()

    def fork(self, folder: Path, round_number: int) -> None:
        """Writes a host folder that stands where this one did as that round opened."""
        links = self.links()
        events = [read_entry(parse(link.body)).event for link in links]
        if RoundOpened(round_number) not in events:
            raise Refusal(Problem("round-not-open", f"Round {round_number} has not opened."))
        end = events.index(RoundOpened(round_number)) + 1
        if end < len(events) and isinstance(events[end], Placed):
            end += 1
        make_folder(folder, self._keys)
        bodies = [link.body for link in links[:end]]
        Journal.create(folder / JOURNAL, self._signer, bodies, self._cipher)

    def close(self) -> None:
        with self._lock:
            self._closed = True
            self._opened.close()

    def _catch_up(self, now_ms: int) -> None:
        if self._trouble:
            try:
                self._journal.probe()
            except Unavailable as error:
                # Everyone is given one cause, though a probe may fail in its own way.
                raise Unavailable(self._trouble.message) from error
        if self._marker and not self.was_restored_from(self._marker):
            self._commit(restoration_entries(self._host_state, self._marker, now_ms))
        if self._alive_ms is not None:
            if self._was_down or now_ms - self._alive_ms > OUTAGE_MS:
                self._commit(outage_entries(self._host_state, self._alive_ms, now_ms))
            self._alive_ms, self._was_down = now_ms, False
        self._commit(due_entries(self._host_state, now_ms))
        self._set_trouble(None)

    def _set_trouble(self, trouble: Problem | None) -> None:
        if trouble != self._trouble:
            self._trouble = trouble
            self.on_change(None)

    def _commit(self, entries: Sequence[JournalEntry]) -> None:
        if not entries:
            return
        try:
            self._journal.append([entry_body(entry) for entry in entries])
        except Unavailable as error:
            self._was_down = True
            self._set_trouble(Problem("cannot-write", str(error), brief="The server cannot record"))
            raise
        for group in {self._host_state.apply(entry) for entry in entries}:
            self.on_change(group)


def _kept(setup: AnySetup, seed: str) -> AnySetup:
    """In the journal's own types, whatever sequences and mappings the caller had."""
    groups = (replace(g, cmu_ids=tuple(g.cmu_ids), people=tuple(g.people)) for g in setup.groups)
    return replace(
        setup,
        cmus=tuple(setup.cmus),
        groups=tuple(groups),
        simulated_bids=dict(setup.simulated_bids),
        lottery_seed=seed,
    )


def _replay(path: Path, links: Sequence[ChainLink]) -> HostState:
    try:
        first, *rest = (read_entry(parse(link.body)) for link in links)
        host_state = HostState.begin(first)
    except ValueError:
        raise damaged(path, "it has an entry that this Exitbid cannot read") from None
    for entry in rest:
        host_state.apply(entry)
    return host_state
