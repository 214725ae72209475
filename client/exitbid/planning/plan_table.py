"""A plan as it is being edited, and the words in each of its rows."""

from collections.abc import Collection, Iterable
from dataclasses import replace

from exitbid.bidding.bid_table import BidRow, Cell, Edit, StyledText, Tone
from exitbid.common.listeners import Listeners
from exitbid.common.undo import UndoableMap
from exitbid.formats.gb.bid_text import effects, sentences
from exitbid.planning.entries import (
    HEADINGS,
    NO_ENTRY,
    REASON,
    CheckedEntry,
    PlanEntry,
    check_entry,
)
from exitbid.planning.plan import Plan, Rivals
from exitbid_engine.gb.auction import Auction
from exitbid_engine.gb.bids import PriceField
from exitbid_engine.gb.checks import why_locked
from exitbid_engine.gb.cmus import Cmu


class PlanBidTable:
    """The `BidTable` of a plan.

    `changed` is told no CMUs when only the rest of the plan changes.
    """

    def __init__(self, plan: Plan) -> None:
        self.changed: Listeners[[Collection[str] | None]] = Listeners()
        self._plan = plan
        self._entries = UndoableMap(plan.entries)
        self._cmus = {cmu.cmu_id: cmu for cmu in plan.cmus}
        self.checked = {each.cmu.cmu_id: each for each in plan.checked()}
        self._rows: dict[str, BidRow] = {}

    @property
    def plan(self) -> Plan:
        return replace(self._plan, entries=dict(self._entries.values))

    @property
    def auction(self) -> Auction:
        return self._plan.auction

    @property
    def cmus(self) -> tuple[Cmu, ...]:
        return self._plan.cmus

    def row(self, cmu_id: str) -> BidRow:
        if cmu_id not in self._rows:
            self._rows[cmu_id] = plan_row(self.auction, self.checked[cmu_id])
        return self._rows[cmu_id]

    def preview(self, edit: Edit, *more: Edit) -> BidRow:
        entry = self._edited([edit, *more])[edit.cmu_id] or NO_ENTRY
        return plan_row(self.auction, self._check(edit.cmu_id, entry))

    def edit(self, edits: Iterable[Edit]) -> None:
        changes = self._edited(edits)
        self._entries.change(changes)
        self._refresh(changes)

    def undo(self) -> None:
        self._refresh(self._entries.undo())

    def redo(self) -> None:
        self._refresh(self._entries.redo())

    def news_in(self, edits: Iterable[Edit]) -> list[Edit]:
        """The imported edits that change one of this plan's cells.

        So a reason that comes back unchanged does not excuse the new price beside it.
        """
        own = (edit for edit in edits if edit.cmu_id in self.checked)
        return [
            e
            for e in own
            if (entry := self.checked[e.cmu_id].entry).with_text(e.field, e.text) != entry
        ]

    def rename(self, name: str) -> None:
        self._amend(replace(self._plan, name=name))

    def set_notes(self, notes: str) -> None:
        self._amend(replace(self._plan, notes=notes))

    def set_rivals(self, rivals: Rivals) -> None:
        self._amend(replace(self._plan, rivals=rivals))

    def accept_changes(self) -> None:
        self._amend(replace(self._plan, checked_on=None))

    def note_printed(self, paper: Plan, at_ms: int, *, with_pack: bool) -> None:
        self._amend(self._plan.printed(paper, at_ms, with_pack=with_pack))

    def _amend(self, plan: Plan) -> None:
        self._plan = plan
        self.changed.notify(())

    def _check(self, cmu_id: str, entry: PlanEntry) -> CheckedEntry:
        return check_entry(self.auction, self._cmus[cmu_id], entry)

    def _edited(self, edits: Iterable[Edit]) -> dict[str, PlanEntry | None]:
        entries: dict[str, PlanEntry] = {}
        explained = set()
        for cmu_id, name, text in edits:
            entries[cmu_id] = entries.get(cmu_id, self.checked[cmu_id].entry).with_text(name, text)
            if name == REASON:
                explained.add(cmu_id)
        for cmu_id in explained:
            breach_key = self._check(cmu_id, entries[cmu_id]).breach_key
            entries[cmu_id] = replace(entries[cmu_id], excused=breach_key)
        return {cmu_id: entry if entry.texts else None for cmu_id, entry in entries.items()}

    def _refresh(self, cmu_ids: Collection[str]) -> None:
        for cmu_id in cmu_ids:
            self._rows.pop(cmu_id, None)
            self.checked[cmu_id] = self._check(cmu_id, self._entries.values.get(cmu_id, NO_ENTRY))
        if cmu_ids:
            self.changed.notify(cmu_ids)


def plan_row(auction: Auction, checked: CheckedEntry) -> BidRow:
    cells = {name: _cell(auction, checked, name) for name in HEADINGS}
    return BidRow(checked.cmu, cells, *_words(auction, checked))


def _cell(auction: Auction, checked: CheckedEntry, name: str) -> Cell:
    text, tone, locked = checked.entry.text(name), Tone.PLAIN, None
    if any(problem.field == name for problem in checked.errors):
        tone = Tone.BAD
    elif checked.breach and checked.breach.field == name:
        tone = Tone.DRAFT
    # A price that an import put where none applies must stay open, to be cleared.
    if name in list(PriceField) and not text:
        problem = why_locked(auction, checked.cmu, PriceField(name))
        locked = problem.message if problem else None
    return Cell(text, tone, locked=locked)


def _words(auction: Auction, checked: CheckedEntry) -> tuple[StyledText, StyledText, StyledText]:
    if checked.errors:
        first, said = checked.errors[0], " ".join(each.message for each in checked.errors)
        return _trouble("Needs correcting", first.brief or first.message, said)
    cmu, bid, breach = checked.cmu, checked.bid, checked.breach
    said = " ".join([*sentences(auction, cmu, bid), *(each.message for each in checked.warnings)])
    if breach and checked.needs_reason:
        remedy = "Change the price, or give a reason."
        return _trouble("Needs a reason", breach.brief or "", f"{breach.message} {remedy}")
    if breach:
        reason = f"Reason: {checked.reason}"
        state = StyledText("Outside your limits", Tone.DRAFT)
        return state, StyledText(reason), StyledText(f"{said} {breach.message} {reason}")
    if not bid.exit_pence:
        state, detail = StyledText("No Exit Bid"), StyledText("Stays in at any price")
    else:
        state, detail = (
            StyledText("Planned", Tone.PLAIN),
            StyledText(effects(auction, cmu, bid)[0].brief),
        )
    if checked.warnings:
        detail = StyledText(checked.warnings[0].brief or "", Tone.DRAFT)
    return state, detail, StyledText(said)


def _trouble(
    state: str, detail: str, explanation: str
) -> tuple[StyledText, StyledText, StyledText]:
    return (
        StyledText(state, Tone.BAD),
        StyledText(detail, Tone.BAD),
        StyledText(explanation, Tone.BAD),
    )
