"""Joining an auction, and what the vault keeps of each person's place in one."""

from contextlib import suppress
from dataclasses import dataclass, replace

from exitbid.connection.credentials import Credentials, new_credentials
from exitbid.connection.https import enrol
from exitbid.connection.network import load_settings
from exitbid.connection.proxies import ProxySettings
from exitbid.storage import recent
from exitbid.storage.documents import Store, load_document
from exitbid.storage.vault.errors import VaultDamaged
from exitbid.storage.vault.vault import VaultSection
from exitbid_engine.problems import Problem, Refusal
from exitbid_host.protocol.codec import encode
from exitbid_host.protocol.desk_messages import REHEARSAL_MARK, Invitation
from exitbid_host.protocol.messages import is_rehearsal
from exitbid_host.protocol.signing import digest

_SECTION = "live"
_ENROLLED, _ENROLLING = "credentials", "enrolling"
_VERSION = 1
_LIVE, _REHEARSED = recent.BookmarkKind.LIVE, recent.BookmarkKind.SHARED_REHEARSAL
_NOT_HERE = Problem(
    "not-joined", "This computer no longer holds its key to that auction. Ask for a new invitation."
)


@dataclass(frozen=True, slots=True)
class _Saved:
    credentials: Credentials
    version: int = _VERSION


@dataclass(frozen=True, slots=True)
class Membership:
    """One person in one auction, on this desktop."""

    key: str
    credentials: Credentials
    settings: ProxySettings
    store: Store

    @property
    def title(self) -> str:
        who = self.credentials
        name = who.auction_name.removesuffix(REHEARSAL_MARK if is_rehearsal(who.auction_id) else "")
        return "  ·  ".join(filter(None, (name, who.group, who.person)))

    def bookmark(self, progress: str) -> None:
        """The list is a convenience: a failure to write it must stop nothing."""
        kind = _REHEARSED if is_rehearsal(self.credentials.auction_id) else _LIVE
        with suppress(OSError):
            recent.remember(recent.Bookmark(kind, self.key, self.title, progress))


def join(vault: VaultSection, invitation: Invitation, settings: ProxySettings) -> Membership:
    """Safe to repeat, also after a lost reply or a crash. A failure leaves an older key in use."""
    key = digest(f"{invitation.host_key} {invitation.auction_id} {invitation.person}")[:32]
    store = vault.section(_SECTION).section(key)
    credentials = _credentials_for(invitation, store)
    # The key is on disk before the server hears of it, since the invitation works only once.
    store.save(_ENROLLING, encode(_Saved(credentials)))
    enrol(credentials, settings)
    store.save(_ENROLLED, encode(_Saved(credentials)))
    store.delete(_ENROLLING)
    membership = Membership(key, credentials, settings, store)
    membership.bookmark("Joined")
    return membership


def load_membership(vault: VaultSection, key: str) -> Membership:
    store = vault.section(_SECTION).section(key)
    saved = load_document(store, _ENROLLED, _Saved, _VERSION)
    if saved is None:
        _forget(key)
        raise Refusal(_NOT_HERE)
    return Membership(key, saved.credentials, load_settings(vault), store)


def joined_auctions(vault: VaultSection) -> list[Credentials]:
    """Every place in an auction that this desktop holds and can still read."""
    live, found = vault.section(_SECTION), []
    for key in live.sections():
        with suppress(Refusal, VaultDamaged):
            if saved := load_document(live.section(key), _ENROLLED, _Saved, _VERSION):
                found.append(saved.credentials)
    return found


def remove(membership: Membership) -> None:
    """Of one that was joined. Its own store does it, and so takes no late save."""
    assert isinstance(membership.store, VaultSection)
    membership.store.remove()
    _forget(membership.key)


def _forget(key: str) -> None:
    for kind in (_LIVE, _REHEARSED):
        recent.forget(kind, key)


def _credentials_for(invitation: Invitation, store: VaultSection) -> Credentials:
    fresh = new_credentials(invitation)
    for name in (_ENROLLED, _ENROLLING):
        with suppress(VaultDamaged):
            saved = load_document(store, name, _Saved, _VERSION)
            if saved and saved.credentials.token == invitation.token:
                return replace(fresh, private_key=saved.credentials.private_key)
    return fresh
