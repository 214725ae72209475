"""Keeps plans in the vault. Every call waits for the disk, so keep it off the GUI thread."""

from contextlib import suppress
from typing import NamedTuple

from exitbid import recent
from exitbid.bidding.documents import Saver, load_document
from exitbid.bidding.meaning import counted
from exitbid.bidding.runner import Runner
from exitbid.bidding.vault import Section
from exitbid.bidding.vault_errors import VaultDamaged, VaultTooNew
from exitbid.planning.plan import VERSION, Plan
from exitbid.planning.sheet import PlanSheet
from exitbid_engine.problems import Problem, Refusal
from exitbid_host.codec import encode


class Listing(NamedTuple):
    plans: list[Plan]
    """In order of name."""
    unreadable: list[str]
    """Why each of the others could not be read."""


class Shelf:
    def __init__(self, vault: Section) -> None:
        self._section = vault.section("plans")

    def load(self, key: str) -> Plan:
        plan = load_document(self._section, key, Plan, VERSION)
        if plan is None:
            recent.forget(recent.Kind.PLAN, key)
            raise Refusal(Problem("no-such-plan", "That plan is no longer on this computer."))
        return plan

    def listing(self) -> Listing:
        found = Listing([], [])
        for key in self._section.names():
            try:
                found.plans.append(self.load(key))
            except (Refusal, VaultDamaged, VaultTooNew) as error:
                found.unreadable.append(str(error))
        found.plans.sort(key=lambda plan: plan.name.casefold())
        return found

    def save(self, plan: Plan) -> Plan:
        self._section.save(plan.key, encode(plan))
        self.bookmark(plan)
        return plan

    def bookmark(self, plan: Plan) -> None:
        title, size = f"{plan.name}  ·  {plan.auction.name}", counted(len(plan.cmus), "CMU")
        with suppress(OSError):  # The plan is safe without it.
            recent.remember(recent.Bookmark(recent.Kind.PLAN, plan.key, title, size))

    def delete(self, key: str) -> None:
        self._section.delete(key)
        recent.forget(recent.Kind.PLAN, key)

    def keep_saved(self, sheet: PlanSheet, runner: Runner) -> Saver:
        """Saves the sheet's plan in the background after every change. This call does not wait."""
        saver = Saver(self._section, sheet.plan.key, runner, lambda: sheet.plan)
        sheet.changed.add(lambda _: saver.save())
        return saver
