"""The ways into a rehearsal. The heavy imports happen on the worker, with the rest of the work."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from exitbid.common.places import home
from exitbid.common.runner import Lane
from exitbid.storage.store import writing_to
from exitbid.ui.shell import Shell

if TYPE_CHECKING:
    from exitbid.rehearsal.embedded import EmbeddedAuction
    from exitbid.rehearsal.isem_scenario import IsemScenario
    from exitbid.rehearsal.scenario import Scenario
    from exitbid.ui.rehearsal.screen import RehearsalScreen

Prepare = Callable[["RehearsalScreen"], object]
"""Runs once the rehearsal's screen is up."""


def rehearse(shell: Shell) -> None:
    def scenario() -> "Scenario":
        from exitbid.rehearsal.scenario import Scenario

        return Scenario()

    start(shell, scenario)


def rehearse_guided(shell: Shell) -> None:
    def scenario() -> "Scenario":
        from exitbid.rehearsal.lesson import guided_scenario

        return guided_scenario()

    start(shell, scenario)


def start(
    shell: Shell, scenario: Callable[[], "Scenario | IsemScenario"], prepare: Prepare | None = None
) -> None:
    def create() -> "EmbeddedAuction":
        from exitbid.rehearsal import embedded

        return embedded.create(scenario())

    begin(shell, create, prepare)


def begin(
    shell: Shell, create: Callable[[], "EmbeddedAuction"], prepare: Prepare | None = None
) -> None:
    """Shows a rehearsal that `create` makes on the worker, with its clock running."""

    def discard(made: "EmbeddedAuction") -> None:
        from exitbid.rehearsal import embedded

        embedded.discard(made)

    def create_here() -> "EmbeddedAuction":
        with writing_to(home()):
            return create()

    shell.run_with_progress(
        "Setting up the rehearsal…",
        create_here,
        lambda made: show(shell, made, paused=made.saved.guided, prepare=prepare),
        "The rehearsal could not be started",
        unwanted=discard,
    )


def resume_rehearsal(shell: Shell, folder: Path) -> None:
    def resume() -> "EmbeddedAuction":
        from exitbid.rehearsal import embedded

        return embedded.resume(folder)

    shell.run_with_progress(
        "Opening the rehearsal…",
        resume,
        lambda opened: show(shell, opened, paused=True),
        "The rehearsal could not be opened",
        unwanted=lambda opened: opened.host.close(),
        # Behind the last writes of a rehearsal that has just been closed.
        lane=Lane.STORAGE,
    )


def show(
    shell: Shell, embedded: "EmbeddedAuction", *, paused: bool, prepare: Prepare | None = None
) -> None:
    from exitbid.rehearsal.play import Rehearsal
    from exitbid.ui.rehearsal.screen import RehearsalScreen

    rehearsal = Rehearsal(embedded, shell.worker)
    rehearsal.set_pace(embedded.clock.speed, paused)
    screen = RehearsalScreen(shell, rehearsal)
    shell.show_screen(screen)
    if prepare:
        prepare(screen)
