"""A bidder's live auction: its session, and the encrypted copy that opens with no network."""

from collections.abc import Callable, Collection
from contextlib import closing, suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import TypeVar

from exitbid.bidding.local_state import LocalState, load_local_state
from exitbid.bidding.position import Position
from exitbid.bidding.session import Session
from exitbid.common.clocks import ServerClock
from exitbid.common.runner import Lane, Runner
from exitbid.connection.gateway import NoAnswer
from exitbid.connection.https import HttpsGateway, LiveGateway
from exitbid.connection.membership import Membership
from exitbid.connection.proxies import ProxySettings
from exitbid.connection.state import SILENCE_MS
from exitbid.formats.registry import presenter_of, progress_text
from exitbid.storage.documents import Saver, load_document
from exitbid.storage.vault.errors import VaultDamaged
from exitbid_host.clocks import steady_ms, wall_ms
from exitbid_host.protocol.codec import encode
from exitbid_host.protocol.messages import BidderView

T = TypeVar("T")

_DOCUMENT = "copy"
_VERSION = 1


@dataclass(frozen=True, slots=True)
class CachedView:
    """What the server had confirmed when it was last heard."""

    view: BidderView
    heard_host_ms: int
    host_ahead_ms: int
    """Of this desktop's clock, so that a start with no network can estimate the server's time."""
    messages_read: int = 0
    version: int = _VERSION


@dataclass(frozen=True, slots=True)
class Opened:
    """A live auction that has been loaded, and whose session has not yet started."""

    membership: Membership
    copy: CachedView
    position: Position
    damaged_work: VaultDamaged | None


def open_live(membership: Membership) -> Opened:
    """Needs the network only if there is no sound copy. It waits, so run it on a worker."""
    store = membership.store
    copy, damaged_copy = _unless_damaged(
        partial(load_document, store, _DOCUMENT, CachedView, _VERSION)
    )
    work, damaged_work = _unless_damaged(partial(load_local_state, store))
    try:
        copy = copy or _fetch_copy(membership)
    except NoAnswer as failure:
        if damaged_copy is None:
            raise
        raise NoAnswer(
            f"This computer’s copy of the auction is damaged, and is kept in {damaged_copy.path}. "
            f"Bids that the server holds still stand. A new copy could not be fetched: {failure}"
        ) from None
    position = Position(copy.view, work or LocalState(), presenter_of(copy.view.auction))
    return Opened(membership, copy, position, damaged_work)


class LiveAuction:
    """A bidder's running session with a server, and the cached view that it keeps saved."""

    def __init__(
        self, opened: Opened, runner: Runner, steady: Callable[[], int] = steady_ms
    ) -> None:
        self.membership, self.damaged_work = opened.membership, opened.damaged_work
        self.copy, self._position, self._runner = opened.copy, opened.position, runner
        member, copy = self.membership, self.copy
        self.gateway = LiveGateway(member.credentials, member.settings)
        self._saver = Saver(member.store, _DOCUMENT, runner, lambda: self.copy)
        self.settings, self._progress = member.settings, ""
        self._steady, self._awake_ms = steady, steady()
        self._position.changed.add(self._position_changed)
        clock = ServerClock(max(wall_ms() + copy.host_ahead_ms, copy.heard_host_ms), steady)
        self.session = Session(
            self._position, self.gateway, member.store, runner, clock, copy.heard_host_ms, steady
        )
        self.session.contact_changed.add(self._save)
        self._bookmark()

    def notice_sleep(self) -> None:
        """Call it before each tick. A connection from before a sleep would only time out."""
        before_ms, self._awake_ms = self._awake_ms, self._steady()
        if self._awake_ms - before_ms >= SILENCE_MS:
            self.reconnect(self.settings)

    def reconnect(self, settings: ProxySettings) -> None:
        self.settings = settings
        self.gateway.reconnect(settings)

    def note_read(self, count: int) -> None:
        self.copy = replace(self.copy, messages_read=count)
        self._save()

    def close(self) -> None:
        self.session.close()
        self.gateway.close()
        self._save()
        self._saver.flush()

    def _position_changed(self, _: Collection[str] | None) -> None:
        if self._position.view is not self.copy.view:
            self._save()
            self._bookmark()

    def _save(self) -> None:
        self.copy = replace(
            self.copy,
            view=self._position.view,
            heard_host_ms=self.session.contact.last_heard_host_ms or self.copy.heard_host_ms,
            host_ahead_ms=self.session.clock.now_ms() - wall_ms(),
        )
        self._saver.save()

    def _bookmark(self) -> None:
        if (progress := progress_text(self._position.view)) != self._progress:
            self._progress = progress
            job = partial(self.membership.bookmark, progress)
            self._runner.run(Lane.DISK, job, lambda _: None, _unless_unwritable)


def _unless_unwritable(error: Exception) -> None:
    """The session already tells the user of a folder that cannot be written."""
    if not isinstance(error, OSError):
        raise error


def _fetch_copy(membership: Membership) -> CachedView:
    with closing(HttpsGateway(membership.credentials, membership.settings)) as gateway:
        update = gateway.watch(None)
    if update.view is None:
        raise NoAnswer("The server sent no copy of the auction. Try again.")
    copy = CachedView(update.view, update.host_time_ms, update.host_time_ms - wall_ms())
    with suppress(OSError):  # A folder that cannot be written must not keep the bidder out.
        membership.store.save(_DOCUMENT, encode(copy))
    return copy


def _unless_damaged(load: Callable[[], T]) -> tuple[T | None, VaultDamaged | None]:
    """Damage must not keep a bidder from bidding. The vault keeps the file when it next saves."""
    try:
        return load(), None
    except VaultDamaged as damage:
        return None, damage
