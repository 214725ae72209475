"""The ways into plans from the start screen."""

from exitbid.common.runner import Lane
from exitbid.storage.vault.vault import Vault
from exitbid.ui.shell import Shell
from exitbid.ui.unlock import with_vault


def show_plans(shell: Shell) -> None:
    from exitbid.ui.plans.list_screen import PlansScreen
    from exitbid.ui.plans.listing import with_listing

    with_listing(shell, lambda *found: shell.show_screen(PlansScreen(shell, *found)))


def open_plan(shell: Shell, key: str) -> None:
    def load(vault: Vault) -> None:
        from exitbid.planning.repository import PlanRepository
        from exitbid.ui.plans.screen import show_plan

        repository = PlanRepository(vault)
        shell.run_with_progress(
            "Opening the plan…",
            lambda: repository.load(key),
            lambda plan: show_plan(shell, repository, plan),
            "The plan could not be opened",
            lane=Lane.STORAGE,
        )

    with_vault(shell, load)
