"""Makes, starts and moves a rehearsal with colleagues. All of this waits, so use a worker.

Its folder is listed with the other rehearsals. The organiser's keys, drafts and codes are sealed in
it, and the subfolder `server` is an ordinary server's, so deleting the one folder deletes it all.
"""

from collections.abc import Sequence
from contextlib import closing, suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

from exitbid.connection.credentials import Credentials, new_credentials
from exitbid.connection.desk_client import DeskClient
from exitbid.connection.https import enrol
from exitbid.connection.membership import Membership
from exitbid.connection.proxies import ProxySettings
from exitbid.live_auction import Opened, open_live
from exitbid.rehearsal import sealing
from exitbid.rehearsal.embedded import new_folder
from exitbid.rehearsal.saved import DOCUMENT, SavedRehearsal, rehearsals_folder
from exitbid.rehearsal.scenario import Scenario
from exitbid.rehearsal.team import network
from exitbid.rehearsal.team.process import ServerProcess
from exitbid.storage.documents import FolderStore, Store, load_document
from exitbid.storage.vault.vault import Vault
from exitbid_engine.amounts import quoted
from exitbid_engine.problems import Problem, Refusal
from exitbid_host.actions import invitations
from exitbid_host.actions.invitations import LONGEST_LIFE_MS, USUAL_LIFE_MS, Site
from exitbid_host.deploy import admin, heartbeat
from exitbid_host.deploy.admin import LOOPBACK
from exitbid_host.journal.folder import damaged
from exitbid_host.protocol.codec import encode
from exitbid_host.protocol.desk_messages import Invitation
from exitbid_host.protocol.texts import name_key, name_problems
from exitbid_host.service import Host

DESK = "Desk"
"""The name under which the organiser is the auctioneer."""
DIRECT = ProxySettings("none")
CURED_BY_MOVING = ("port-taken", "address-changed")

_SERVER, _TEAM = "server", "team"
_VERSION = 1


@dataclass(frozen=True, slots=True)
class Team:
    """What the organiser's desktop keeps: where the server is, its own keys, the invitations."""

    ip: str
    """What colleagues dial. Loopback keeps the server to this computer."""
    port: int
    minutes: int
    desk: Credentials
    bidder: Credentials
    invitations: tuple[Invitation, ...] = field(repr=False)
    is_enrolled: bool = False
    version: int = _VERSION

    @property
    def is_shared(self) -> bool:
        return self.ip != LOOPBACK


@dataclass(frozen=True, slots=True)
class RunningTeam:
    """A rehearsal whose server is up, with all that the organiser's window needs."""

    folder: Path
    saved: SavedRehearsal
    team: Team
    server: ServerProcess
    bidding: Opened

    @property
    def server_folder(self) -> Path:
        return self.folder / _SERVER


@dataclass(frozen=True, slots=True)
class _Organiser(Membership):
    """The organiser's place as a bidder. Home lists the rehearsal, and not this."""

    folder: Path
    saved: SavedRehearsal
    protection: sealing.Protection

    def bookmark(self, progress: str) -> None:
        listed = self.protection.listed(replace(self.saved, progress=progress))
        with suppress(OSError):
            FolderStore(self.folder).save(DOCUMENT, encode(listed))


def names_problem(names: Sequence[str]) -> str:
    """What stops these people, the organiser first, from being a team. Empty if nothing does."""
    if not names[0]:
        return "Give your name."
    if len(names) < 2:
        return "Name at least one colleague."
    taken = {name_key(DESK)}
    for name in names:
        if problems := name_problems(name, "A name"):
            return problems[0].message
        if name_key(name) in taken:
            return f"The name {quoted(name)} is taken. Add something to tell them apart."
        taken.add(name_key(name))
    return ""


def create(vault: Vault, scenario: Scenario, names: Sequence[str], minutes: int, ip: str) -> Path:
    """The first name is the organiser's. Returns the folder, for `start`."""
    alone = scenario.host_setup()
    setup = replace(
        alone,
        # The real auction's times and telephone number have no place in a rehearsal.
        auction=replace(alone.auction, timetable=(), support_phone=None),
        groups=(replace(alone.groups[0], people=tuple(names)),),
        auctioneers=(DESK,),
        rehearsal=True,
    )
    saved = SavedRehearsal(
        title=f"With colleagues: {scenario.auction.title} · {scenario.company}",
        market=scenario.market_name,
        seed=scenario.seed,
        guided=False,
        speed=1,
        clock_ms=0,
        progress="Not started",
        auction_key=scenario.auction_key,
        with_colleagues=True,
    )
    protection, port = sealing.sealed_by(vault), network.free_port(ip)
    with (
        new_folder(rehearsals_folder(), protection.listed(saved)) as folder,
        closing(admin.create(folder / _SERVER, setup, _address(ip, port))) as host,
    ):
        site = admin.site_of(host.folder)
        here = replace(site, address=_address(LOOPBACK, port))
        own = _invite(host, here, (DESK, names[0]), LONGEST_LIFE_MS)
        desk, bidder = map(new_credentials, own)
        protection.inside(folder).mkdir(mode=0o700)
        team = Team(ip, port, minutes, desk, bidder, _invite(host, site, names[1:]))
        protection.store(folder).save(_TEAM, encode(team))
    return folder


def start(vault: Vault, folder: Path) -> RunningTeam:
    """Starts its server. An auction that had begun comes back paused."""
    saved, protection = sealing.load_listing(folder), sealing.protection_of(folder, vault)
    store = protection.store(folder)
    team = _load(folder, store)
    if team.is_shared and team.ip not in (present := _present_ips()):
        message = (
            f"Colleagues dial {team.ip}, but this computer’s address is now {present[0]}. "
            "Connect it to the network that it was on, or use the new address."
        )
        raise Refusal(Problem("address-changed", message))
    server = ServerProcess(folder / _SERVER, network.interface_for(team.ip))
    try:
        if not team.is_enrolled:
            for credentials in (team.desk, team.bidder):
                enrol(credentials, DIRECT)
            team = replace(team, is_enrolled=True)
            store.save(_TEAM, encode(team))
        _pause(team.desk)
        member = _Organiser(folder.name, team.bidder, DIRECT, store, folder, saved, protection)
        return RunningTeam(folder, saved, team, server, open_live(member))
    except BaseException:
        server.stop()
        raise


def start_first(vault: Vault, folder: Path) -> RunningTeam:
    """Nobody holds an invitation yet, so a port that turns out to be taken is simply left."""
    try:
        return start(vault, folder)
    except Refusal as refusal:
        if refusal.problems[0].code != "port-taken":
            raise
    move(vault, folder)
    return start(vault, folder)


def move(vault: Vault, folder: Path) -> None:
    """To a free port at this computer's present address, with new invitations. Bids stand."""
    store = sealing.protection_of(folder, vault).store(folder)
    team = _load(folder, store)
    present = _present_ips() if team.is_shared else [LOOPBACK]
    ip = team.ip if team.ip in present else present[0]
    port = network.free_port(ip, other_than=team.port if ip == team.ip else 0)
    with closing(heartbeat.open_live(folder / _SERVER)) as host:
        admin.move(host.folder, _address(ip, port))
        site = admin.site_of(host.folder)
        desk, bidder = (
            replace(own, address=_address(LOOPBACK, port), certificate_pem=site.certificate_pem)
            for own in (team.desk, team.bidder)
        )
        fresh = _invite(host, site, [each.person for each in team.invitations])
    moved = replace(team, ip=ip, port=port, desk=desk, bidder=bidder, invitations=fresh)
    store.save(_TEAM, encode(moved))


def _load(folder: Path, store: Store) -> Team:
    if team := load_document(store, _TEAM, Team, _VERSION):
        return team
    raise damaged(folder, "the organiser’s keys are missing")


def _present_ips() -> list[str]:
    if ips := [each.ip for each in network.networks()]:
        return ips
    raise Refusal(Problem("no-network", network.NO_NETWORK))


def _pause(desk: Credentials) -> None:
    """The server pauses itself only if bidding time was lost, and so not within a recess."""
    with closing(DeskClient(desk, DIRECT)) as client:
        clock = client.overview().public.clock
        if clock.next_change_ms is not None and clock.paused_at_ms is None:
            client.pause()


def _invite(
    host: Host, site: Site, names: Sequence[str], life_ms: int = USUAL_LIFE_MS
) -> tuple[Invitation, ...]:
    with host.transaction() as transaction:
        people = (transaction.host_state.people[name] for name in names)
        return tuple(
            invitations.invite(transaction, each, site, life_ms)
            for each in people
            if not each.revoked
        )


def _address(ip: str, port: int) -> str:
    return f"https://{ip}:{port}"
