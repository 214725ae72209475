"""What a plan holds for one CMU, the engine's verdict on it, and those verdicts summed up."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace

from exitbid.bidding.bid_table import read_typed, tidy, typed_price
from exitbid.common.text import counted, named
from exitbid.formats.gb.bid_text import PRICE_HEADINGS
from exitbid_engine.amounts import PER_KW_HINT, megawatts, pounds, price_text
from exitbid_engine.gb.auction import Auction
from exitbid_engine.gb.bids import Bid, PriceField
from exitbid_engine.gb.cmus import Cmu
from exitbid_engine.gb.limits import NO_REASON, BreachReason, Limits, breach
from exitbid_engine.problems import Problem, Refusal

LOWEST, HIGHEST, NOTE, REASON = "lowest_exit", "highest_exit", "note", "reason"
HEADINGS: Mapping[str, str] = {
    **{price.value: heading for price, heading in PRICE_HEADINGS.items()},
    LOWEST: "Lowest £",
    HIGHEST: "Highest £",
    NOTE: "Note",
    REASON: "Reason",
}
"""Every field, by its column in a plan's table."""
WORDS = (NOTE, REASON)

READY = "Nothing to correct"
PASSES = "Passes every check"


@dataclass(frozen=True, slots=True)
class PlanEntry:
    """What a plan holds for one CMU, as typed: its prices, limits and notes."""

    texts: Mapping[str, str] = field(default_factory=dict)
    """As typed, so that a price that needs correcting is kept too. No text is empty."""
    excused: str = ""
    """The key of the breach that the reason was given for. Another breach needs its own."""

    def text(self, name: str) -> str:
        return self.texts.get(name, "")

    def with_text(self, name: str, typed: str) -> "PlanEntry":
        text = " ".join(typed.split()) if name in WORDS else tidy(typed)
        texts = {**self.texts, str(name): text}
        return replace(self, texts={key: value for key, value in texts.items() if value})


NO_ENTRY = PlanEntry()


@dataclass(frozen=True, slots=True)
class CheckedEntry:
    """A plan's entry for one CMU, read into a bid and limits, with its errors and warnings."""

    cmu: Cmu
    entry: PlanEntry
    bid: Bid
    limits: Limits
    errors: tuple[Problem, ...]
    warnings: tuple[Problem, ...]

    @property
    def breach(self) -> Problem | None:
        return None if self.errors else breach(self.cmu.cmu_id, self.limits, self.bid)

    @property
    def breach_key(self) -> str:
        """Tells one breach from another by its figures, since its wording may change."""
        if self.breach is None:
            return ""
        exit_pence, lowest_pence = self.bid.exit_pence or 0, self.limits.lowest_pence or 0
        limit_pence = lowest_pence if exit_pence < lowest_pence else self.limits.highest_pence
        return f"{exit_pence}/{limit_pence}"

    @property
    def given(self) -> BreachReason:
        """A plan stores it as typed text and a key, so that it lapses if a limit moves too."""
        if self.breach is None or self.breach_key != self.entry.excused:
            return NO_REASON
        return BreachReason(self.bid.exit_pence, self.entry.text(REASON))

    @property
    def reason(self) -> str:
        """The one given for this very breach."""
        return self.given.text

    @property
    def needs_reason(self) -> bool:
        return self.breach is not None and not self.reason

    @property
    def needs_look(self) -> bool:
        """Allowed or not, it would stay in to £0, has a warning, or is outside the limits."""
        return bool(self.errors or self.warnings or self.breach or not self.bid.exit_pence)


def check_entry(auction: Auction, cmu: Cmu, entry: PlanEntry) -> CheckedEntry:
    reading = read_typed(auction, cmu, {price: entry.text(price) for price in PriceField})
    limits, faults = _read_limits(auction, entry)
    errors = (*reading.errors, *(replace(fault, cmu_id=cmu.cmu_id) for fault in faults))
    return CheckedEntry(cmu, entry, reading.bid, limits, errors, reading.warnings)


def _read_limits(auction: Auction, entry: PlanEntry) -> tuple[Limits, list[Problem]]:
    found, faults = {}, []
    for name in (LOWEST, HIGHEST):
        try:
            found[name] = _read_limit(auction, entry.text(name))
        except Refusal as refusal:
            faults.append(replace(refusal.problems[0], field=name))
    lowest, highest = found.get(LOWEST), found.get(HIGHEST)
    if lowest is not None and highest is not None and highest < lowest:
        message = f"The highest exit price must be at least the lowest, {pounds(lowest)}."
        faults.append(Problem("limits-crossed", message, None, HIGHEST, "Highest is below lowest"))
    return Limits(lowest, highest), faults


def _read_limit(auction: Auction, text: str) -> int | None:
    limit_pence, cap_pence = typed_price(text), auction.price_cap_pence
    if limit_pence is not None and limit_pence > cap_pence:
        message = f"A limit cannot be above the Price Cap, {pounds(cap_pence)}. {PER_KW_HINT}"
        brief = f"Limits: {price_text(cap_pence)} or less"
        raise Refusal(Problem("limit-above-cap", message, brief=brief))
    return limit_pence


def readiness(rows: Collection[CheckedEntry]) -> str:
    """What stops a plan from being signed, rehearsed or followed, or else `READY`."""
    faulty = sum(bool(row.errors) for row in rows)
    unexplained = sum(row.needs_reason for row in rows)
    parts = (
        (faulty, f"{counted(faulty, 'CMU')} to correct"),
        (unexplained, f"{counted(unexplained, 'breach needs', 'breaches need')} a reason"),
    )
    return ", ".join(text for count, text in parts if count) or READY


def verdict(rows: Collection[CheckedEntry], *, has_changed: bool = False) -> tuple[str, str]:
    """The plan's state and its tone, which is good only when nothing needs a look."""
    if (state := readiness(rows)) != READY:
        return state, "bad"
    if looks := sum(row.needs_look for row in rows):
        return f"{counted(looks, 'CMU needs', 'CMUs need')} a look", "draft"
    if not rows:
        return "No CMUs yet", "draft"
    return ("Look at what changed", "draft") if has_changed else (PASSES, "good")


def exposure(rows: Collection[CheckedEntry]) -> str:
    """The CMUs that would be bound at any price."""
    bound = [row.cmu for row in rows if not row.errors and not row.bid.exit_pence]
    if not bound:
        return ""
    size = megawatts(sum(cmu.capacity_kw for cmu in bound))
    have = counted(len(bound), "CMU has", "CMUs have")
    return f"{have} no Exit Bid: {size} stays in at any price, down to £0."


def left_out_text(cmu_ids: Sequence[str]) -> str:
    return f"Not in this plan, being unfinished or not eligible: {named(cmu_ids)}."
