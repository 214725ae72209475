"""A named set of prices for my CMUs, with the company's limits and notes."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from uuid import uuid4

from exitbid.bidding.local_state import PlanSnapshot
from exitbid.common.text import counted
from exitbid.files.cmu_table import CmuTable
from exitbid.market.assumptions import Assumptions, Market
from exitbid.market.field_totals import FieldTotals
from exitbid.planning.entries import NO_ENTRY, CheckedEntry, PlanEntry, check_entry
from exitbid_engine.gb.auction import Auction
from exitbid_engine.gb.cmus import Cmu, Kind
from exitbid_engine.problems import Problem, Refusal
from exitbid_engine.stored import added

VERSION = 1
LONGEST_NAME = 80
FIRST_NAME = "Base case"

_FAULTS_NAMED = 3


def new_key() -> str:
    return uuid4().hex


@dataclass(frozen=True, slots=True)
class Rivals:
    """What a simulation or a rehearsal assumes of everybody else."""

    table: CmuTable | None = None
    """Their CMUs. None generates them."""
    market: Market | None = Market.HISTORY
    """None mixes the three named markets."""
    assumptions: Assumptions | None = None
    """None is the shipped ones."""
    entered_kw: int | None = added(None)
    """The capacity entered or prequalified, mine included. It sizes generated rivals."""
    by_kind_kw: Mapping[Kind, int] | None = added(None)
    conditional_kw: int | None = added(None)
    """These two are parts of `entered_kw`, which only the view of the field shows."""

    @property
    def totals(self) -> FieldTotals | None:
        if not self.entered_kw:
            return None
        return FieldTotals(self.entered_kw, self.by_kind_kw or {}, self.conditional_kw)

    def with_field(self, given: CmuTable | FieldTotals | None) -> "Rivals":
        """A field has one source, so a file and typed totals replace each other."""
        totals = given if isinstance(given, FieldTotals) else None
        return replace(
            self,
            table=given if isinstance(given, CmuTable) else None,
            entered_kw=totals.total_kw if totals else None,
            by_kind_kw=(totals.by_kind_kw or None) if totals else None,
            conditional_kw=totals.conditional_kw if totals else None,
        )


@dataclass(frozen=True, slots=True)
class PlanState:
    """A plan as it stood at one time, kept to show what has changed since."""

    auction: Auction
    cmus: tuple[Cmu, ...]
    entries: Mapping[str, PlanEntry] = field(default_factory=dict)
    notes: str = ""
    at_ms: int = 0


@dataclass(frozen=True, slots=True)
class Plan:
    """A named set of prices for a company's CMUs in one auction, with its limits and notes."""

    name: str
    company: str
    auction: Auction
    cmus: tuple[Cmu, ...]
    entries: Mapping[str, PlanEntry] = field(default_factory=dict)
    """A CMU that has gone keeps its entry, in case it comes back."""
    notes: str = ""
    rivals: Rivals = Rivals()
    key: str = field(default_factory=new_key)
    """Names it in the vault."""
    version: int = VERSION
    auction_key: str = added("")
    """The company's auction that it is for."""
    checked_on: PlanState | None = added(None)
    """The figures and CMUs that its prices were set on, until the user has seen what changed."""
    sheet_printed: PlanState | None = added(None)
    pack_printed: PlanState | None = added(None)

    def entry(self, cmu_id: str) -> PlanEntry:
        return self.entries.get(cmu_id, NO_ENTRY)

    def checked(self) -> list[CheckedEntry]:
        return [check_entry(self.auction, cmu, self.entry(cmu.cmu_id)) for cmu in self.cmus]

    def snapshot(self) -> PlanSnapshot:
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

    def on(self, company: str, auction: Auction, cmus: tuple[Cmu, ...]) -> "Plan":
        """The same prices, on the company's figures and CMUs as they are now."""
        before = self.checked_on or PlanState(self.auction, self.cmus)
        is_news = bool(self.entries) and (before.auction, before.cmus) != (auction, cmus)
        return replace(
            self,
            company=company,
            auction=auction,
            cmus=cmus,
            checked_on=before if is_news else None,
        )

    def printed(self, paper: "Plan", at_ms: int, *, with_pack: bool) -> "Plan":
        """Notes that `paper` went to the printer. A pack holds the signature sheet too."""
        state = PlanState(paper.auction, paper.cmus, paper.entries, paper.notes, at_ms)
        pack = state if with_pack else self.pack_printed
        return replace(self, sheet_printed=state, pack_printed=pack)

    def copy(self, name: str) -> "Plan":
        return replace(self, name=name, key=new_key(), sheet_printed=None, pack_printed=None)

    def standalone(self) -> "Plan":
        """With nothing that means something only on this computer, as a plan file holds it."""
        ids = {cmu.cmu_id for cmu in self.cmus}
        return replace(
            self,
            entries={cmu_id: entry for cmu_id, entry in self.entries.items() if cmu_id in ids},
            auction_key="",
            checked_on=None,
            sheet_printed=None,
            pack_printed=None,
        )
