"""A named set of prices for my CMUs, with the company's limits and notes."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from uuid import uuid4

from exitbid.bidding.local_state import PlanSnapshot
from exitbid.common.text import counted
from exitbid.files.cmu_table import CmuTable
from exitbid.market.assumptions import Assumptions, Market
from exitbid.planning.entries import NO_ENTRY, CheckedEntry, PlanEntry, check_entry
from exitbid_engine.gb.auction import Auction
from exitbid_engine.gb.cmus import Cmu
from exitbid_engine.problems import Problem, Refusal
from exitbid_engine.stored import added

VERSION = 1
LONGEST_NAME = 80

_FAULTS_NAMED = 3


def new_key() -> str:
    return uuid4().hex


@dataclass(frozen=True, slots=True)
class Rivals:
    """What a simulation or a rehearsal assumes of everybody else."""

    table: CmuTable | None = None
    """Their CMUs. None generates them."""
    market: Market | None = Market.TYPICAL
    """None mixes the three."""
    assumptions: Assumptions | None = None
    """None is the shipped ones."""


@dataclass(frozen=True, slots=True)
class Plan:
    """A named set of prices for a company's CMUs in one auction, with its limits and notes."""

    name: str
    company: str
    auction: Auction
    cmus: tuple[Cmu, ...]
    entries: Mapping[str, PlanEntry] = field(default_factory=dict)
    notes: str = ""
    rivals: Rivals = Rivals()
    key: str = field(default_factory=new_key)
    """Names it in the vault."""
    version: int = VERSION
    auction_key: str = added("")
    """The company's auction that it is for."""

    def entry(self, cmu_id: str) -> PlanEntry:
        return self.entries.get(cmu_id, NO_ENTRY)

    def checked(self) -> list[CheckedEntry]:
        return [check_entry(self.auction, cmu, self.entry(cmu.cmu_id)) for cmu in self.cmus]

    def guide(self) -> PlanSnapshot:
        """Its bids and limits. Raises `Refusal` rather than pass off a faulty price as no bid."""
        rows = self.checked()
        if faulty := [row for row in rows if row.errors]:
            named = (f"{row.cmu.cmu_id}: {row.errors[0].message}" for row in faulty[:_FAULTS_NAMED])
            first = f"Correct {counted(len(faulty), 'CMU')} in the plan “{self.name}” first."
            raise Refusal(Problem("faulty-plan", "\n".join([first, *named])))
        bids = {row.cmu.cmu_id: row.bid for row in rows}
        return PlanSnapshot(
            self.name, self.cmus, bids, {row.cmu.cmu_id: row.limits for row in rows}
        )

    def copy(self, name: str) -> "Plan":
        return replace(self, name=name, key=new_key())
