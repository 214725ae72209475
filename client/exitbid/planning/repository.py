"""Where plans are kept: in the vault, or as a file for a colleague or a backup."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from exitbid.common.runner import Runner
from exitbid.common.text import counted
from exitbid.files.encodings import decode
from exitbid.files.errors import Fault, FileError, printable
from exitbid.files.exports import write_file
from exitbid.files.sheets import read_bytes
from exitbid.market.assumptions import assumption_problems
from exitbid.planning.entries import HEADINGS
from exitbid.planning.plan import LONGEST_NAME, VERSION, Plan
from exitbid.planning.plan_table import PlanBidTable
from exitbid.storage import recent
from exitbid.storage.documents import Saver
from exitbid.storage.repository import DocumentRepository
from exitbid.storage.vault.vault import VaultSection
from exitbid_engine.amounts import quoted
from exitbid_engine.gb.auction import auction_problems
from exitbid_engine.gb.cmus import cmu_problems
from exitbid_host.protocol.codec import check_json_version, decode_exactly, encode

SUFFIX = ".exitplan"

_MOST_BYTES = 10_000_000
_MOST_KW = 10**13
_TOO_BIG = "It is over 10 MB, far more than a plan needs. Choose a file that Exitbid exported."
_NEWER = "It is from a newer Exitbid. Upgrade to open it."
_NOT_A_PLAN = "It is not a plan as Exitbid exports one, or it has been damaged. Export it again."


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
        return f"{plan.name}  ·  {plan.auction.title}  ·  {plan.company}", counted(
            len(plan.cmus), "CMU"
        )

    def keep_saved(self, bid_table: PlanBidTable, runner: Runner) -> Saver:
        """Saves the table's plan in the background after every change. This call does not wait."""
        saver = self.saver(lambda: bid_table.plan, runner)
        bid_table.changed.add(lambda _: saver.save())
        return saver


def write_plan_file(path: Path, plan: Plan) -> None:
    write_file(path, encode(plan.standalone()))


def read_plan_file(path: Path) -> Plan:
    """A new plan, which replaces none that is in the vault. Raises `FileError`."""
    file = str(path)
    text = decode(file, read_bytes(path, _MOST_BYTES, _TOO_BIG))
    try:
        check_json_version(text, VERSION, if_newer=FileError(Fault(file, _NEWER)))
        plan = decode_exactly(Plan, text)
    except (ValueError, KeyError, TypeError):
        raise FileError(Fault(file, _NOT_A_PLAN)) from None
    if faults := [Fault(file, message) for message in _faults(plan)]:
        raise FileError(faults)
    name = " ".join(printable(plan.name).split())[:LONGEST_NAME] or "Imported plan"
    return plan.standalone().copy(name)


def _faults(plan: Plan) -> Iterator[str]:
    problems = auction_problems(plan.auction)
    for cmu in (*plan.cmus, *(plan.rivals.table.cmus if plan.rivals.table else ())):
        problems += cmu_problems(cmu)
    if plan.rivals.assumptions:
        problems += assumption_problems(plan.rivals.assumptions)
    yield from (problem.message for problem in problems)
    if totals := plan.rivals.totals:
        figures_kw = (totals.total_kw, totals.conditional_kw or 0, *totals.by_kind_kw.values())
        if not all(0 <= each <= _MOST_KW for each in figures_kw):
            yield "Its capacity entered is below zero, or far beyond any auction’s."
    ids = {cmu.cmu_id for cmu in plan.cmus}
    if not ids or len(ids) < len(plan.cmus):
        yield "A plan needs at least one CMU, and lists each once."
    for cmu_id, entry in plan.entries.items():
        if cmu_id not in ids:
            yield f"It has prices for {quoted(cmu_id)}, which is not one of its CMUs."
        yield from (f"{quoted(name)} is not known." for name in entry.texts.keys() - HEADINGS)
