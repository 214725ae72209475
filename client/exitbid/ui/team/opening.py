"""The ways into a rehearsal with colleagues: setting one up, and resuming one."""

from functools import partial
from pathlib import Path

from exitbid.common.places import home
from exitbid.common.runner import Lane
from exitbid.planning.plan import Plan
from exitbid.planning.trials import scenario_of
from exitbid.rehearsal.team import organising
from exitbid.rehearsal.team.organising import RunningTeam
from exitbid.storage.vault.vault import Vault
from exitbid.ui.kit import dialogs
from exitbid.ui.plans.screen import load_into
from exitbid.ui.rehearsal.outcome import note_outcome
from exitbid.ui.shell import Shell
from exitbid.ui.team.screen import TeamScreen
from exitbid.ui.team.setup import TeamSetupScreen
from exitbid_engine.problems import Refusal
from exitbid_host.storing import remove_folder, writing_to

_STARTING, _NOT_STARTED = "Starting the rehearsal’s server…", "The rehearsal could not be started"
_MOVING = "Moving keeps every bid, but each colleague must join again with a new invitation."


def set_up(shell: Shell, plan: Plan, vault: Vault) -> None:
    def create(names: list[str], minutes: int, ip: str) -> None:
        def make() -> RunningTeam:
            with writing_to(home()):
                folder = organising.create(vault, scenario_of(plan), names, minutes, ip)
            try:
                return organising.start_first(vault, folder)
            except BaseException:
                remove_folder(folder)
                raise

        def show(running: RunningTeam) -> None:
            load_into(plan, _show(shell, vault, running).bidder)

        def discard(running: RunningTeam) -> None:
            running.server.stop()
            remove_folder(running.folder)

        shell.run_with_progress(
            _STARTING, make, show, _NOT_STARTED, unwanted=discard, lane=Lane.STORAGE
        )

    shell.show_screen(TeamSetupScreen(shell, plan, create))


def resume(shell: Shell, folder: Path, vault: Vault, *, moves: bool = False) -> None:
    """`moves` gives it another port or address first."""

    def start() -> RunningTeam | Refusal:
        try:
            if moves:
                organising.move(vault, folder)
            return organising.start(vault, folder)
        except Refusal as refusal:
            if refusal.problems[0].code in organising.CURED_BY_MOVING:
                return refusal
            raise

    def show(outcome: RunningTeam | Refusal) -> None:
        if isinstance(outcome, Refusal):
            move = partial(resume, shell, folder, vault, moves=True)
            dialogs.ask(shell, _NOT_STARTED, f"{outcome}\n\n{_MOVING}", "Move the server", move)
        else:
            screen = _show(shell, vault, outcome)
            if moves:
                screen.turn_to(screen.invitations)

    def stop(outcome: RunningTeam | Refusal) -> None:
        if isinstance(outcome, RunningTeam):
            outcome.server.stop()

    # Behind the stopping of a server that has just been closed.
    shell.run_with_progress(_STARTING, start, show, _NOT_STARTED, unwanted=stop, lane=Lane.STORAGE)


def _show(shell: Shell, vault: Vault, running: RunningTeam) -> TeamScreen:
    def restart() -> None:
        # The old screen's last saves go first.
        shell.show_start()
        resume(shell, running.folder, vault)

    try:
        screen = TeamScreen(shell, running, restart)
    except BaseException:
        running.server.ask_to_stop()
        raise
    shell.show_screen(screen)
    note_outcome(shell, screen.bidder.position, running.saved.auction_key)
    return screen
