"""The table of the plans on this computer."""

from collections.abc import Callable

from exitbid.common.report import Report, Value, mw
from exitbid.common.runner import Lane
from exitbid.company.work import load_work
from exitbid.planning.changes import basis_changes
from exitbid.planning.entries import verdict
from exitbid.planning.plan import Plan
from exitbid.planning.repository import PlanListing
from exitbid.storage.vault.vault import Vault
from exitbid.ui.shell import Shell
from exitbid.ui.tables import ReportTable
from exitbid.ui.unlock import with_vault

_HEADER = ("Plan", "Auction", "Company", "CMUs", "MW", "State")


def with_listing(shell: Shell, then: Callable[[PlanListing], object]) -> None:
    def read(vault: Vault) -> None:
        shell.run_with_progress(
            "Opening your plans…",
            lambda: load_work(vault).listing(),
            then,
            "Your plans could not be opened",
            # Behind the last save of a plan that has just been closed.
            lane=Lane.STORAGE,
        )

    with_vault(shell, read)


class PlanTable(ReportTable):
    """The table of plans, a row for each."""

    def __init__(self) -> None:
        super().__init__("Plans")
        self._plans: dict[str, Plan] = {}
        self.source.tone_of = _tone

    def show_plans(self, plans: list[Plan]) -> None:
        self._plans = {plan.key: plan for plan in plans}
        self.show_report(Report("Plans", _HEADER, [_row(plan) for plan in plans]))
        self.selectRow(0)

    def selected(self) -> list[Plan]:
        places = sorted(index.row() for index in self.selectionModel().selectedRows())
        return [self._plans[str(self.row_at(place)[-1])] for place in places]


def _row(plan: Plan) -> tuple[Value, ...]:
    """The tone and the key ride past the last column, unseen."""
    state, tone = verdict(plan.checked(), has_changed=bool(basis_changes(plan)))
    size = (len(plan.cmus), mw(sum(cmu.capacity_kw for cmu in plan.cmus)))
    return (plan.name, plan.auction.title, plan.company, *size, state, tone, plan.key)


def _tone(values: tuple[Value, ...], column: int) -> str | None:
    return str(values[-2]) if column == len(_HEADER) - 1 else None
