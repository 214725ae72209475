"""The table of the plans on this computer."""

from collections.abc import Callable

from exitbid.common.report import Report, Value, mw
from exitbid.common.runner import Lane
from exitbid.common.text import counted
from exitbid.planning.entries import READY, readiness
from exitbid.planning.plan import Plan
from exitbid.planning.repository import PlanListing, PlanRepository
from exitbid.storage.vault.vault import Vault
from exitbid.ui.shell import Shell
from exitbid.ui.tables import ReportTable
from exitbid.ui.unlock import with_vault

_HEADER = ("Plan", "Auction", "Company", "CMUs", "MW", "State")


def with_listing(shell: Shell, then: Callable[[PlanRepository, PlanListing], object]) -> None:
    def read(vault: Vault) -> None:
        repository = PlanRepository(vault)
        shell.run_with_progress(
            "Opening your plans…",
            repository.listing,
            lambda listing: then(repository, listing),
            "Your plans could not be opened",
            # Behind the last save of a plan that has just been closed.
            lane=Lane.STORAGE,
        )

    with_vault(shell, read)


def unreadable_text(listing: PlanListing) -> str:
    if not listing.unreadable:
        return ""
    return f"{counted(len(listing.unreadable), 'plan')} cannot be read. {listing.unreadable[0]}"


class PlanTable(ReportTable):
    """The table of plans, a row for each."""

    def __init__(self) -> None:
        super().__init__("Plans")
        self._plans: dict[str, Plan] = {}
        self.source.tone_of = _tone

    def show_plans(self, plans: list[Plan], chosen_key: str | None = None) -> None:
        self._plans = {plan.key: plan for plan in plans}
        self.show_report(Report("Plans", _HEADER, [_row(plan) for plan in plans]))
        keys = [each[-1] for each in self.shown_rows()]
        self.selectRow(keys.index(chosen_key) if chosen_key in keys else 0)

    def selected(self) -> list[Plan]:
        places = sorted(index.row() for index in self.selectionModel().selectedRows())
        return [self._plans[str(self.row_at(place)[-1])] for place in places]


def _row(plan: Plan) -> tuple[Value, ...]:
    """The key rides past the last column, unseen."""
    size = (len(plan.cmus), mw(sum(cmu.capacity_kw for cmu in plan.cmus)))
    return (plan.name, plan.auction.title, plan.company, *size, readiness(plan.checked()), plan.key)


def _tone(values: tuple[Value, ...], column: int) -> str | None:
    return "bad" if column == len(_HEADER) - 1 and values[column] != READY else None
