"""Says when the plan has moved on since following began. Nothing changes unless the user asks."""

from functools import partial

from exitbid.common.runner import Lane
from exitbid.company.work import load_work
from exitbid.following.record import FollowedAuction
from exitbid.following.repository import FollowedRepository
from exitbid.following.updates import begun_again, has_begun, plan_changes
from exitbid.planning.changes import changes_report, summary
from exitbid.planning.plan import Plan
from exitbid.storage.vault.vault import Vault
from exitbid.ui.following.screen import FollowingScreen
from exitbid.ui.kit import dialogs
from exitbid.ui.kit.screen import is_alive
from exitbid.ui.shell import Shell
from exitbid.ui.tables import ReportDialog
from exitbid_engine.problems import Refusal
from exitbid_host import clocks

_KEY = "plan changed"
_REVISED = "The prices that you have revised on this screen will give way to the plan’s."


def compare_with_plan(shell: Shell, vault: Vault, screen: FollowingScreen) -> None:
    record = screen.follower.record

    def find() -> Plan | None:
        work = load_work(vault).auctions.get(record.auction_key)
        return work.plan if work else None

    def compare(plan: Plan | None) -> None:
        if plan and is_alive(screen):
            _show(shell, vault, screen, plan)

    if record.auction_key and not record.ending:
        failed = partial(shell.show_error_aside, "It could not be compared with your plan")
        shell.worker.run(Lane.STORAGE, find, compare, failed)


def _show(shell: Shell, vault: Vault, screen: FollowingScreen, plan: Plan) -> None:
    changes = plan_changes(screen.follower.record, plan)
    if not changes:
        return

    def take() -> None:
        try:
            record = begun_again(screen.follower.record, plan, clocks.wall_ms())
        except Refusal as refusal:
            dialogs.show_message(screen, "Nothing here has changed", str(refusal))
        else:
            _save(shell, vault, record)

    def ask() -> None:
        if screen.follower.record.revised:
            dialogs.ask(screen, "Take the plan as it is now?", _REVISED, "Take it", take)
        else:
            take()

    title = f"{summary(changes)} changed in “{plan.name}”."
    text = "This screen keeps the figures, CMUs and prices that it began with."
    listed = ("What changed…", lambda: ReportDialog(shell, changes_report(changes)).open())
    other = ("Take the changes", ask)
    if has_begun(screen.follower.record, clocks.wall_ms()):
        other = ("Dismiss", partial(screen.notices.remove, _KEY))
    # Below every alarm, which it must never hide.
    screen.notices.put(_KEY, title, text, "draft", listed, rank=-1, other=other)


def _save(shell: Shell, vault: Vault, record: FollowedAuction) -> None:
    repository = FollowedRepository(vault)

    def show(saved: FollowedAuction) -> None:
        # The old screen saves as it leaves if its last write failed, so this one saves after it.
        fresh = FollowingScreen(shell, repository, saved)
        shell.show_screen(fresh)
        fresh.saver.save()

    save = partial(repository.save, record)
    shell.run_with_progress("Saving…", save, show, "It was not saved", lane=Lane.STORAGE)
