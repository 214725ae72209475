"""Every way from one screen to another, and the window's lazy imports.

The first screen must open at once, so a screen is imported when it is chosen, and what is slow to
import is imported on the worker. Screens reach this module as `shell.navigator`, so that they form
no import circle with it.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from exitbid.common.mode import Mode
from exitbid.common.places import home
from exitbid.common.runner import Lane
from exitbid.ui.shell import Shell

if TYPE_CHECKING:
    from exitbid.connection.membership import Membership
    from exitbid.connection.proxies import ProxySettings
    from exitbid.following.record import FollowedAuction
    from exitbid.planning.plan import Plan
    from exitbid.printing.document import Document
    from exitbid.rehearsal.embedded import EmbeddedAuction
    from exitbid.rehearsal.isem_scenario import IsemScenario
    from exitbid.rehearsal.scenario import Scenario
    from exitbid.storage.vault.vault import Vault
    from exitbid.ui.agreements.opening import Opening
    from exitbid.ui.agreements.screen import AgreementsScreen
    from exitbid.ui.rehearsal.screen import RehearsalScreen
    from exitbid_engine.gb.auction import Auction
    from exitbid_engine.gb.results import Award
    from exitbid_host.protocol.desk_messages import Invitation

    Prepare = Callable[[RehearsalScreen], object]
    """Runs once the rehearsal's screen is up."""

_NOT_OPENED = "The auction could not be opened"
_SETTING_UP, _NOT_STARTED = "Setting up the rehearsal…", "The rehearsal could not be started"


# Rehearsals


def rehearse(shell: Shell) -> None:
    def scenario() -> Scenario:
        from exitbid.rehearsal.scenario import practice

        return practice()

    start_rehearsal(shell, scenario)


def rehearse_guided(shell: Shell) -> None:
    def scenario() -> Scenario:
        from exitbid.rehearsal.lesson import guided_scenario

        return guided_scenario()

    start_rehearsal(shell, scenario)


def rehearse_plan(shell: Shell, plan: Plan, scenario: Scenario | None = None) -> None:
    from exitbid.planning.trials import scenario_of
    from exitbid.ui.plans.screen import load_into

    start_rehearsal(shell, lambda: scenario or scenario_of(plan), prepare=partial(load_into, plan))


def set_up_rehearsal(shell: Shell, plan: Plan | None = None) -> None:
    """With no plan, it is of any auction, for the invented company."""
    from exitbid.ui.setup.screen import RehearsalDialog

    RehearsalDialog(shell, plan).open()


def set_up_isem(shell: Shell) -> None:
    from exitbid.ui.rehearsal.isem_setup import show_setup

    show_setup(shell)


def set_up_design2013(shell: Shell) -> None:
    from exitbid.ui.rehearsal.design2013_setup import show_setup

    show_setup(shell)


def start_rehearsal(
    shell: Shell, scenario: Callable[[], Scenario | IsemScenario], prepare: Prepare | None = None
) -> None:
    """Shows a new rehearsal of what `scenario` returns on the worker.

    One with real prices is encrypted, so it opens the vault first.
    """

    def choose() -> Callable[[], None]:
        from exitbid.rehearsal import embedded, sealing

        chosen = scenario()

        def start(vault: Vault | None = None) -> None:
            protection = sealing.sealed_by(vault) if vault else sealing.PLAIN
            create = partial(embedded.create, chosen, protection=protection)
            create_rehearsal(shell, create, prepare)

        return partial(_with_vault, shell, start) if chosen.has_real_prices else start

    shell.run_with_progress(_SETTING_UP, choose, lambda start: start(), _NOT_STARTED)


def create_rehearsal(
    shell: Shell, create: Callable[[], EmbeddedAuction], prepare: Prepare | None = None
) -> None:
    """Shows a rehearsal that `create` makes on the worker, with its clock running."""

    def discard(made: EmbeddedAuction) -> None:
        from exitbid.rehearsal import embedded

        embedded.discard(made)

    def create_here() -> EmbeddedAuction:
        from exitbid_host.storing import writing_to

        with writing_to(home()):
            return create()

    shell.run_with_progress(
        _SETTING_UP,
        create_here,
        lambda made: show_rehearsal(shell, made, paused=made.saved.guided, prepare=prepare),
        _NOT_STARTED,
        unwanted=discard,
    )


def resume_rehearsal(shell: Shell, folder: Path) -> None:
    vault = shell.vault

    def resume() -> EmbeddedAuction | Callable[[Vault], object]:
        """What is callable needs the vault first."""
        from exitbid.rehearsal import embedded, sealing

        if sealing.load_listing(folder).with_colleagues:
            return partial(_resume_team, shell, folder)
        if vault:
            return embedded.resume(folder, sealing.protection_of(folder, vault))
        if sealing.needs_vault(folder):
            return lambda _: resume_rehearsal(shell, folder)
        return embedded.resume(folder)

    def show(opened: EmbeddedAuction | Callable[[Vault], object]) -> None:
        if callable(opened):
            _with_vault(shell, opened)
        else:
            show_rehearsal(shell, opened, paused=True)

    shell.run_with_progress(
        "Opening the rehearsal…",
        resume,
        show,
        "The rehearsal could not be opened",
        unwanted=lambda opened: None if callable(opened) else opened.host.close(),
        # Behind the last writes of a rehearsal that has just been closed.
        lane=Lane.STORAGE,
    )


def set_up_team(shell: Shell, plan: Plan) -> None:
    from exitbid.ui.team import opening

    _with_vault(shell, partial(opening.set_up, shell, plan))


def _resume_team(shell: Shell, folder: Path, vault: Vault) -> None:
    from exitbid.ui.team import opening

    opening.resume(shell, folder, vault)


def show_rehearsal(
    shell: Shell, embedded: EmbeddedAuction, *, paused: bool, prepare: Prepare | None = None
) -> None:
    from exitbid.rehearsal.play import Rehearsal
    from exitbid.ui.rehearsal.screen import RehearsalScreen

    rehearsal = Rehearsal(embedded, shell.worker)
    rehearsal.set_pace(embedded.clock.speed, paused)
    screen = RehearsalScreen(shell, rehearsal)
    shell.show_screen(screen)
    if embedded.saved.auction_key:
        from exitbid.ui.rehearsal.outcome import note_outcome

        note_outcome(shell, screen.position, embedded.saved.auction_key)
    if prepare:
        prepare(screen)


# A company's CMUs


def edit_cmus(shell: Shell, company_key: str, auction_key: str) -> None:
    def show(vault: Vault) -> None:
        from exitbid.ui.company.screen import show_cmus

        show_cmus(shell, vault, company_key, auction_key)

    _with_vault(shell, show)


# Plans


def open_plan(shell: Shell, key: str) -> None:
    def load(vault: Vault) -> None:
        from exitbid.company.work import find_plan
        from exitbid.ui.plans.screen import PlanScreen

        shell.run_with_progress(
            "Opening the plan…",
            partial(find_plan, vault, key),
            lambda found: shell.show_screen(PlanScreen(shell, vault, found[0], found[1])),
            "The plan could not be opened",
            # Behind the last save of a plan that has just been closed.
            lane=Lane.STORAGE,
        )

    _with_vault(shell, load)


def choose_plan_file(shell: Shell) -> None:
    from exitbid.planning.repository import SUFFIX, read_plan_file
    from exitbid.ui.kit import dialogs

    if path := dialogs.choose_file(shell, "Open a plan", f"Plans (*{SUFFIX});;All files (*)"):
        read, add = partial(read_plan_file, path), partial(_add_plan, shell)
        shell.run_with_progress("Opening the plan…", read, add, "The plan could not be opened")


# Following the official auction


def resume_following(shell: Shell, key: str) -> None:
    from exitbid.following.repository import FollowedRepository
    from exitbid.ui.following.screen import FollowingScreen
    from exitbid.ui.following.updates import compare_with_plan

    def load(vault: Vault) -> None:
        def show(record: FollowedAuction) -> None:
            screen = FollowingScreen(shell, repository, record)
            shell.show_screen(screen)
            compare_with_plan(shell, vault, screen)

        repository = FollowedRepository(vault)
        shell.run_with_progress(
            "Opening the auction…",
            lambda: repository.load(key),
            show,
            _NOT_OPENED,
            lane=Lane.STORAGE,
        )

    _with_vault(shell, load)


# Live auctions


def join(shell: Shell, invitation: Invitation | None = None) -> None:
    def unlocked(vault: Vault) -> None:
        def load() -> ProxySettings:
            from exitbid.connection.network import load_settings

            return load_settings(vault)

        def show(settings: ProxySettings) -> None:
            from exitbid.ui.live.join import JoinScreen

            screen = JoinScreen(shell, vault, settings)
            shell.show_screen(screen)
            if invitation:
                screen.show_invitation(invitation)

        failure = "The connection settings could not be read"
        shell.run_with_progress("Opening…", load, show, failure, lane=Lane.STORAGE)

    _with_vault(shell, unlocked)


def resume_live(shell: Shell, key: str) -> None:
    def load(vault: Vault) -> Membership:
        from exitbid.connection.membership import load_membership

        return load_membership(vault, key)

    def enter(membership: Membership) -> None:
        # With no sound copy it asks the server, and nothing may queue behind that.
        enter_live(shell, "Opening…", lambda: membership, _NOT_OPENED, lane=Lane.APART)

    def unlocked(vault: Vault) -> None:
        job = partial(load, vault)
        shell.run_with_progress("Opening…", job, enter, _NOT_OPENED, lane=Lane.STORAGE)

    _with_vault(shell, unlocked)


def enter_live(
    shell: Shell, doing: str, membership: Callable[[], Membership], failure: str, *, lane: Lane
) -> None:
    """Shows the bidder's screen or the desk, for whoever `membership` returns on the worker."""

    def load() -> Callable[[], None]:
        from exitbid_host.protocol.messages import Role

        member = membership()
        if member.credentials.role is Role.BIDDER:
            return _load_bidder(shell, member)
        return _load_desk(shell, member)

    shell.run_with_progress(doing, load, lambda show: show(), failure, lane=lane)


def _load_bidder(shell: Shell, membership: Membership) -> Callable[[], None]:
    from exitbid.live_auction import LiveAuction, open_live

    opened = open_live(membership)

    def show() -> None:
        from exitbid.ui.live.screen import LiveScreen

        shell.show_screen(LiveScreen(shell, LiveAuction(opened, shell.worker)))

    return show


def _load_desk(shell: Shell, membership: Membership) -> Callable[[], None]:
    def show() -> None:
        from exitbid.ui.live.desk import open_desk

        open_desk(shell, membership)

    membership.bookmark(membership.credentials.role.capitalize())
    return show


def _with_vault(shell: Shell, then: Callable[[Vault], object]) -> None:
    from exitbid.ui.unlock import with_vault

    with_vault(shell, then)


# Files from outside the window


def load_file(shell: Shell, path: Path) -> Callable[[], None]:
    """Reads a plan or an invitation, on the worker. What it returns shows it."""
    from exitbid.connection.network import read_small_file
    from exitbid.planning.repository import SUFFIX, read_plan_file
    from exitbid_host.actions.invitations import read_invitation

    if path.name.lower().endswith(SUFFIX):
        return partial(_add_plan, shell, read_plan_file(path))
    return partial(join, shell, read_invitation(read_small_file(path)))


def _add_plan(shell: Shell, plan: Plan) -> None:
    def save(vault: Vault) -> None:
        from exitbid.company.work import take_colleagues_plan

        shell.run_with_progress(
            "Opening the plan…",
            partial(take_colleagues_plan, vault, plan),
            lambda saved: open_plan(shell, saved.key),
            "The plan could not be opened",
            lane=Lane.STORAGE,
        )

    _with_vault(shell, save)


# Agreements have a window of their own, and leave the screen that they came from as it is.


def open_agreements(shell: Shell) -> None:
    """Those of the only company, if it is unlocked. Otherwise the window offers the choice."""
    _open_agreements(shell, "", lambda _: None)


def open_auction_agreements(shell: Shell, auction_key: str) -> None:
    """What the company won in one of its auctions or, before the result, what winning would pay."""

    def unlocked(vault: Vault) -> None:
        def load() -> Opening:
            from exitbid.ui.agreements.opening import opening_of_auction

            return opening_of_auction(vault, auction_key)

        _show_agreements(shell, load, lambda _: None)

    _with_vault(shell, unlocked)


def open_awards(
    shell: Shell,
    auction: Auction,
    awards: Iterable[Award],
    price_pence: int,
    mode: Mode,
    company: str = "",
) -> None:
    """Opens the agreements that these awards would be."""
    won = tuple(awards)
    _open_agreements(
        shell, company, lambda screen: screen.take_awards(auction, won, price_pence, mode, company)
    )


def _open_agreements(
    shell: Shell, company: str, then: Callable[[AgreementsScreen], object]
) -> None:
    vault = shell.vault

    def load() -> Opening | None:
        from exitbid.ui.agreements.opening import opening_of_company

        return opening_of_company(vault, company) if vault else None

    _show_agreements(shell, load, then)


def _show_agreements(
    shell: Shell, load: Callable[[], Opening | None], then: Callable[[AgreementsScreen], object]
) -> None:
    def load_all() -> Opening | None:
        from exitbid.files.agreements import periods, rates  # noqa: F401

        rates.load_all()
        return load()

    def show(opening: Opening | None) -> None:
        from exitbid.ui.agreements.window import bring_up

        screen = bring_up(shell).agreements
        if opening:
            screen.open_company(opening, keeps_passing=screen.records.company is None)
        then(screen)

    failure = "Agreements could not be opened"
    shell.run_with_progress("Opening agreements…", load_all, show, failure, lane=Lane.STORAGE)


# Backups and the passphrase


def back_up(shell: Shell, company_key: str) -> None:
    from exitbid.ui import backup

    backup.back_up(shell, company_key)


def restore_backup(shell: Shell, show_company: Callable[[str], object]) -> None:
    from exitbid.ui import backup

    backup.restore(shell, lambda company: show_company(company.key))


def change_passphrase(shell: Shell) -> None:
    from exitbid.ui import unlock

    unlock.change_passphrase(shell)


# Printing and help


def show_printout(
    shell: Shell,
    document: Document,
    done: Callable[[], object] | None = None,
    file_name: str | None = None,
) -> None:
    """`done` is called each time that the whole of it is printed or saved."""
    from exitbid.ui import printout

    printout.show_printout(shell, document, done, file_name)


def check_signed_file(shell: Shell, path: Path | None = None) -> None:
    """With no path, it asks for the receipt or record."""
    from exitbid.ui.help.checker import check_file

    check_file(shell, path)


def show_help(shell: Shell, *, glossary: bool = False) -> None:
    from exitbid.ui.help import window

    window.show_help(shell, glossary=glossary)


def check_computer(shell: Shell) -> None:
    from exitbid.ui.help.doctor import DoctorDialog

    DoctorDialog(shell, shell.worker, shell.show_error).open()


def show_about(shell: Shell) -> None:
    from exitbid.ui.help import about

    about.show_about(shell)
