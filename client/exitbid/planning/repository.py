"""Keeps plans in the vault."""

from typing import NamedTuple

from exitbid.common.runner import Runner
from exitbid.common.text import counted
from exitbid.planning.plan import VERSION, Plan
from exitbid.planning.plan_table import PlanBidTable
from exitbid.storage import recent
from exitbid.storage.documents import Saver
from exitbid.storage.repository import DocumentRepository
from exitbid.storage.vault.vault import VaultSection


class PlanListing(NamedTuple):
    """The plans in the vault, and what could not be read."""

    plans: list[Plan]
    """In order of name."""
    unreadable: list[str]
    """Why each of the others could not be read."""


class PlanRepository(DocumentRepository[Plan]):
    """The plans in the vault."""

    shape, version, kind, noun = Plan, VERSION, recent.BookmarkKind.PLAN, "plan"

    def __init__(self, vault: VaultSection) -> None:
        super().__init__(vault.section("plans"))

    def describe(self, plan: Plan) -> tuple[str, str]:
        return f"{plan.name}  ·  {plan.auction.name}", counted(len(plan.cmus), "CMU")

    def listing(self) -> PlanListing:
        plans, unreadable = self.load_all()
        return PlanListing(sorted(plans, key=lambda plan: plan.name.casefold()), unreadable)

    def keep_saved(self, sheet: PlanBidTable, runner: Runner) -> Saver:
        """Saves the table's plan in the background after every change. This call does not wait."""
        saver = self.saver(lambda: sheet.plan, runner)
        sheet.changed.add(lambda _: saver.save())
        return saver
