"""A rehearsal's own server, in its folder. All of this touches the disk."""

import shutil
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

from exitbid.bidding.local_state import (
    LOCAL_STATE_DOCUMENT,
    LocalState,
    PlanSnapshot,
    load_local_state,
)
from exitbid.bidding.position import Position
from exitbid.common.london import in_london
from exitbid.connection.gateway import Gateway
from exitbid.connection.local import LocalGateway
from exitbid.contingency.code_book import CODES_DOCUMENT, load_codes
from exitbid.formats.registry import presenter_of
from exitbid.rehearsal.clock import RehearsalClock
from exitbid.rehearsal.drills.record import DrillRecord, load_drills
from exitbid.rehearsal.saved import DOCUMENT, SavedRehearsal, rehearsals_folder
from exitbid.rehearsal.scenario import PLAYER, Scenario
from exitbid.rehearsal.sealing import PLAIN, Protection, load_listing
from exitbid.storage.documents import FolderStore, Store
from exitbid_engine.clock import Clock, Phase
from exitbid_host.clocks import wall_ms
from exitbid_host.protocol.codec import encode
from exitbid_host.service import Host
from exitbid_host.storing import make_new_folder, remove_folder

if TYPE_CHECKING:
    from exitbid.rehearsal.isem_scenario import IsemScenario


@dataclass(frozen=True, slots=True)
class EmbeddedAuction:
    """An open rehearsal's parts: its folder, its in-process server and the bidder's position."""

    folder: Path
    saved: SavedRehearsal
    host: Host
    clock: RehearsalClock
    store: Store
    gateway: Gateway
    position: Position
    drills: DrillRecord
    protection: Protection


def create(
    scenario: "Scenario | IsemScenario", within: Path | None = None, protection: Protection = PLAIN
) -> EmbeddedAuction:
    """A new rehearsal with round 1 open and the clock stopped."""
    auction, timetable = scenario.auction, scenario.timetable(wall_ms())
    saved = SavedRehearsal(
        title=f"{auction.title} · {scenario.company}",
        market=scenario.market_name,
        seed=scenario.seed,
        guided=scenario.guided,
        speed=scenario.speed,
        clock_ms=timetable[0].opens_ms,
        progress=presenter_of(auction).round_name(1).capitalize(),
        auction_key=scenario.auction_key if isinstance(scenario, Scenario) else "",
    )
    clock = RehearsalClock(saved.clock_ms, saved.speed, paused=True)
    setup = scenario.host_setup()
    with new_folder(within or rehearsals_folder(), protection.listed(saved)) as folder:
        host = Host.create(protection.inside(folder), setup, clock.now_ms, protection.cipher)
        host.start(timetable)
    return _attach(folder, saved, host, clock, protection)


def resume(folder: Path, protection: Protection = PLAIN) -> EmbeddedAuction:
    """A saved rehearsal where it was, with the clock stopped."""
    saved = load_listing(folder)
    clock = RehearsalClock(saved.clock_ms, saved.speed, paused=True)
    host = Host.open(protection.inside(folder), clock.now_ms, protection.cipher)
    return _attach(folder, saved, host, clock, protection)


def play_again(
    played: EmbeddedAuction, round_number: int, plan: PlanSnapshot | None
) -> EmbeddedAuction:
    """A new rehearsal against the same rivals, as that round opened. The old one is kept."""
    opens_ms = played.host.auction_state.clock.timetable[round_number - 1].opens_ms
    progress = played.position.presenter.round_name(round_number).capitalize()
    saved = replace(played.saved, guided=False, clock_ms=opens_ms, progress=progress)
    protection = played.protection
    with new_folder(played.folder.parent, protection.listed(saved)) as folder:
        played.host.fork(protection.inside(folder), round_number)
        work = LocalState(guide=plan if played.position.stores_plan else None)
        protection.store(folder).save(LOCAL_STATE_DOCUMENT, encode(work))
        _carry_codes(played.store, folder, protection)
    return resume(folder, protection)


def discard(embedded: EmbeddedAuction) -> None:
    embedded.host.close()
    remove_folder(embedded.folder)


@contextmanager
def new_folder(within: Path, saved: SavedRehearsal) -> Iterator[Path]:
    within.mkdir(parents=True, exist_ok=True)
    stamp = f"{in_london(wall_ms()):%Y%m%d-%H%M%S-}"
    folder = make_new_folder(within, stamp)
    try:
        yield folder
        # Written last: a folder is listed only once it is whole.
        FolderStore(folder).save(DOCUMENT, encode(saved))
    except BaseException:
        shutil.rmtree(folder, ignore_errors=True)
        raise


def _carry_codes(played: Store, folder: Path, protection: Protection) -> None:
    """The printed sheet goes on working, if the server had issued it by that round."""
    codes = load_codes(played)
    with closing(Host.open(protection.inside(folder), lambda: 0, protection.cipher)) as host:
        view = LocalGateway(host, PLAYER).watch(None).view
    if view and view.sheet and codes.sheet and codes.sheet.number == view.sheet.number:
        protection.store(folder).save(CODES_DOCUMENT, encode(replace(codes, last_used=0)))


def _attach(
    folder: Path, saved: SavedRehearsal, host: Host, clock: RehearsalClock, protection: Protection
) -> EmbeddedAuction:
    store, gateway = protection.store(folder), LocalGateway(host, PLAYER)
    try:
        work, drills, view = load_local_state(store), load_drills(store), gateway.watch(None).view
    except BaseException:
        host.close()
        raise
    assert view is not None
    # After a crash the journal can be ahead of the saved time.
    recorded_ms = (*(r.accepted_at_ms for r in view.receipts), *(m.at_ms for m in drills.log))
    clock.advance_to(max([_phase_began_ms(view.clock), *recorded_ms]))
    position = Position(view, work, presenter_of(view.auction))
    position.stores_plan = protection.cipher is not None
    return EmbeddedAuction(folder, saved, host, clock, store, gateway, position, drills, protection)


def _phase_began_ms(clock: Clock) -> int:
    if clock.phase is Phase.RECESS:
        return clock.timetable[clock.round_number - 2].closes_ms
    window = clock.timetable[clock.round_number - 1]
    return window.opens_ms if clock.phase is Phase.OPEN else window.closes_ms
