"""The operator's jobs on a live host's folder: make it, invite people, move it, back it up."""

import re
import secrets
from collections.abc import Callable
from contextlib import closing, suppress
from dataclasses import dataclass, replace
from pathlib import Path
from urllib.parse import urlsplit

from exitbid_engine.amounts import quoted
from exitbid_engine.problems import Problem, Refusal
from exitbid_host.actions import invitations
from exitbid_host.actions.invitations import SUFFIX, USUAL_LIFE_MS, Site, read_invitation
from exitbid_host.actions.people import find_person
from exitbid_host.auction_setup import AnySetup
from exitbid_host.clocks import wall_ms
from exitbid_host.deploy import certificates
from exitbid_host.deploy.certificates import CERTIFICATE, CERTIFICATE_KEY
from exitbid_host.journal.database import copy_journal
from exitbid_host.journal.folder import (
    JOURNAL,
    KEYS,
    MARKER,
    BackupMarker,
    HostKeys,
    make_folder,
    read_marker,
    read_versioned,
    require_auction,
    write_new,
)
from exitbid_host.protocol.codec import encode
from exitbid_host.service import Host
from exitbid_host.storing import write_atomically

USUAL_PORT = 8443
LOOPBACK = "127.0.0.1"
INVITATIONS = "invitations"

_SETTINGS = "site.json"
_LONGEST_FILE_STEM = 40


@dataclass(frozen=True, slots=True)
class _Settings:
    address: str | None
    """What desktops dial. None is this machine, on whichever port is served."""
    version: int = 1
    port: int | None = None
    """The one that was served last."""


def create(
    folder: Path,
    setup: AnySetup,
    address: str | None = None,
    certificate_and_key: tuple[bytes, bytes] | None = None,
    now_ms: Callable[[], int] = wall_ms,
) -> Host:
    """The folder, with its keys and certificate but no invitations yet."""
    address = None if address is None else read_address(address)
    host_name = urlsplit(address or "").hostname or LOOPBACK
    certificate, key = certificate_and_key or certificates.self_signed(host_name)
    certificates.require_fit(certificate, host_name)
    if folder.exists() and any(folder.iterdir()):
        raise Refusal(Problem("folder-in-use", f"{folder} is not empty. Choose a new folder."))
    host = Host.create(folder, setup, now_ms)
    write_new(folder / CERTIFICATE, certificate)
    write_new(folder / CERTIFICATE_KEY, key)
    write_new(folder / _SETTINGS, encode(_Settings(address)))
    return host


def read_address(text: str) -> str:
    """`https://name:port`, from that or from a bare name, which gets the usual port."""
    text = text.strip().rstrip("/")
    with suppress(ValueError):
        parts = urlsplit(text if "://" in text else f"https://{text}")
        name, port = parts.hostname or "", parts.port
        is_bare = not (parts.path or parts.query or parts.fragment or parts.username)
        is_name = re.fullmatch(r"[\w.:-]+", name) and name.encode("idna")
        if parts.scheme == "https" and is_bare and is_name and port != 0:
            return _address(name, port or (443 if "://" in text else USUAL_PORT))
    message = f"{quoted(text)} is not an address. Write it like https://auction.example:8443."
    raise Refusal(Problem("bad-address", message))


def usual_port(folder: Path) -> int:
    settings = read_versioned(folder / _SETTINGS, _Settings)
    return settings.port or urlsplit(settings.address or "").port or USUAL_PORT


def remember_port(folder: Path, port: int) -> None:
    """Desktops that have joined go on dialling it, so a restart must come back to it."""
    settings = read_versioned(folder / _SETTINGS, _Settings)
    if port != usual_port(folder):
        write_atomically(folder / _SETTINGS, encode(replace(settings, port=port)))


def move(folder: Path, address: str) -> None:
    """Gives it a new address and its own certificate for it. Everyone must be invited again."""
    address = read_address(address)
    certificate, key = certificates.self_signed(urlsplit(address).hostname or LOOPBACK)
    write_atomically(folder / CERTIFICATE, certificate)
    write_atomically(folder / CERTIFICATE_KEY, key)
    write_atomically(folder / _SETTINGS, encode(_Settings(address)))


def site_of(folder: Path, port: int | None = None) -> Site:
    address = read_versioned(folder / _SETTINGS, _Settings).address
    chain, _ = certificates.read_pair(folder / CERTIFICATE, folder / CERTIFICATE_KEY)
    return Site(
        address or _address(LOOPBACK, port or usual_port(folder)), certificates.leaf_pem(chain)
    )


def write_invitation(host: Host, site: Site, name: str, life_ms: int = USUAL_LIFE_MS) -> Path:
    with host.transaction() as transaction:
        person = find_person(transaction.host_state, name)
        number = list(transaction.host_state.people).index(person.name) + 1
        invitation = invitations.invite(transaction, person, site, life_ms)
    # The number keeps apart names that differ only in what a file name cannot hold.
    words = re.sub(r"\W+", "-", person.name).strip("-")[:_LONGEST_FILE_STEM]
    path = host.folder / INVITATIONS / f"{number}-{words}{SUFFIX}"
    path.parent.mkdir(mode=0o700, exist_ok=True)
    write_atomically(path, invitations.invitation_file(invitation))
    return path


def readdress_invitations(folder: Path, site: Site) -> None:
    """Keeps the folder's invitations true to the port and certificate that are served."""
    for path in (folder / INVITATIONS).glob(f"*{SUFFIX}"):
        with suppress(Refusal, OSError):
            old = read_invitation(path.read_bytes())
            new = replace(old, address=site.address, certificate_pem=site.certificate_pem)
            if new != old:
                write_atomically(path, invitations.invitation_file(new))


def back_up(folder: Path, target: Path, now_ms: Callable[[], int] = wall_ms) -> int:
    """A folder that can be served in place of this one. Returns how many entries it holds."""
    require_auction(folder)
    marker = BackupMarker(secrets.token_hex(8), now_ms())
    make_folder(target, read_versioned(folder / KEYS, HostKeys))
    # Before the journal, so that a copy which is cut short cannot pass for the original.
    write_new(target / MARKER, encode(marker))
    for name in (_SETTINGS, CERTIFICATE, CERTIFICATE_KEY):
        write_new(target / name, (folder / name).read_bytes())
    copy_journal(folder / JOURNAL, target / JOURNAL)
    with closing(Host.open(target, now_ms)) as copy:
        if (older := read_marker(folder)) and not copy.was_restored_from(older):
            # A copy of a backup that was never used is as old as that backup.
            write_atomically(target / MARKER, encode(older))
        return copy.entry_count


def _address(name: str, port: int) -> str:
    return f"https://[{name}]:{port}" if ":" in name else f"https://{name}:{port}"
