"""The six steps from CMUs to agreements. Each one's state is worked out from what is stored."""

from dataclasses import dataclass, replace

from exitbid.common.london import in_london
from exitbid.common.text import counted
from exitbid.company.agreements import recorded_in
from exitbid.company.work import AuctionWork
from exitbid.files.auctions import provisional_text, when_text
from exitbid.following.follower import Follower
from exitbid.following.form import FIELDS
from exitbid.following.record import FollowedAuction
from exitbid.following.results import ExpectedOutcome, expect
from exitbid.following.updates import has_begun, plan_changes
from exitbid.planning.changes import basis_changes, printed_changes, summary
from exitbid.planning.entries import READY, readiness
from exitbid_engine.amounts import megawatts, pounds
from exitbid_engine.clock import Phase
from exitbid_engine.gb.results import Award

FOLLOW, AGREEMENTS = 4, 5
"""Their places among the six."""
_CERTAIN = (ExpectedOutcome.WINS, ExpectedOutcome.LOSES)


@dataclass(frozen=True, slots=True)
class StepStatus:
    """Where one step stands, in words."""

    state: str
    detail: str
    verb: str
    """What opening it does."""
    tone: str = "muted"
    """Good once it is done, draft if it needs a look, and bad if something must be corrected."""
    is_urgent: bool = False
    """It comes next, even if later steps are done."""


@dataclass(frozen=True, slots=True)
class Progress:
    """One auction as Home shows it."""

    work: AuctionWork
    figures: str
    provisional: str
    when: str
    steps: tuple[StepStatus, ...]
    next_step: int


def progress_of(work: AuctionWork, now_ms: int) -> Progress:
    auction, record = work.entered.auction, next(iter(work.followed), None)
    steps = (
        _cmus(work),
        _prices(work),
        _rehearsal(work),
        _print(work),
        _following(work, record, now_ms),
        _recorded(work, record) or _agreements(record, now_ms),
    )
    if record and has_begun(record, now_ms):
        next_step = AGREEMENTS if steps[FOLLOW].tone == "good" else FOLLOW
    elif steps[AGREEMENTS].tone == "good":
        next_step = AGREEMENTS
    else:
        next_step = _next(steps)
    figures = (
        f"Target {FIELDS['target_mw'].write(auction.target_kw)}. "
        f"Price Cap {pounds(auction.price_cap_pence)}. "
        f"Price Takers may exit at {pounds(auction.price_taker_threshold_pence)} or below."
    )
    return Progress(work, figures, provisional_text(auction), when_text(auction), steps, next_step)


def awards_of(record: FollowedAuction, now_ms: int) -> tuple[list[Award], int]:
    """Those that are certain, and how many CMUs are in doubt."""
    if record.ending is None:
        return [], 0
    found = [expect(item, record.ending) for item in Follower(record, lambda: now_ms).items()]
    in_doubt = sum(each.verdict not in _CERTAIN for each in found)
    return [each.award for each in found if each.award], in_doubt


def _next(steps: tuple[StepStatus, ...]) -> int:
    """A user who has gone past a step that needs only a look is not sent back to it."""
    for place, step in enumerate(steps):
        is_passed = any(later.tone not in ("muted", "waiting") for later in steps[place + 1 :])
        if step.is_urgent or not (step.tone == "good" or is_passed):
            return min(place, FOLLOW)
    return FOLLOW


def _cmus(work: AuctionWork) -> StepStatus:
    cmus = work.entered.cmus
    left_out = len(work.entered.left_out)
    state, size = counted(len(cmus), "CMU"), megawatts(sum(cmu.capacity_kw for cmu in cmus))
    if left_out:
        detail = f"{counted(left_out, 'row')} left out"
        return StepStatus(state, detail, "Check CMUs", "draft", is_urgent=not cmus)
    if not cmus:
        return StepStatus("None yet", "Your batteries or plants", "Add CMUs", is_urgent=True)
    return StepStatus(state, size, "Edit CMUs", "good")


def _prices(work: AuctionWork) -> StepStatus:
    plan = work.plan
    if not (plan and plan.cmus and plan.entries):
        return StepStatus("Not yet", "An exit price for each CMU", "Set prices")
    rows = plan.checked()
    state = f"{sum(bool(row.bid.exit_pence) for row in rows):,} of {len(rows):,} priced"
    if (blocked := readiness(rows)) != READY:
        return StepStatus("Needs correcting", blocked, "Correct prices", "bad", is_urgent=True)
    if changes := basis_changes(plan):
        return StepStatus(
            state, f"{summary(changes)} changed", "Check prices", "draft", is_urgent=True
        )
    if bare := sum(not row.bid.exit_pence for row in rows):
        return StepStatus(state, f"{bare:,} would stay in to £0", "Set prices", "draft")
    if looks := sum(row.needs_look for row in rows):
        return StepStatus(
            state, f"{counted(looks, 'needs', 'need')} a look", "Check prices", "draft"
        )
    others = len(work.plans) - 1
    detail = f"{plan.name}, and {others:,} more" if others else plan.name
    return StepStatus(state, detail, "Open prices", "good")


def _rehearsal(work: AuctionWork) -> StepStatus:
    result, latest = work.entered.rehearsed, next(iter(work.rehearsals), None)
    if result:
        price_pence = result.price_pence
        state = "Did not clear" if price_pence is None else f"Cleared at {pounds(price_pence)}"
        detail = f"{result.won:,} of {result.entered:,} won, on {_day(result.at_ms)}"
        return StepStatus(state, detail, "Rehearse again", "good")
    if latest:
        detail = f"On {_day(latest.used_at_ms)}"
        if latest.progress == "Not started":
            return StepStatus(latest.progress, detail, "Rehearse")
        return StepStatus(latest.progress, detail, "Rehearse again", "good")
    return StepStatus("Not yet", "Against simulated rivals", "Rehearse")


def _print(work: AuctionWork) -> StepStatus:
    plan, verb = work.plan, "Print the pack"
    if plan and (changes := printed_changes(plan)):
        detail = f"{summary(changes)} changed"
        return StepStatus("Out of date", detail, verb, "draft", is_urgent=True)
    if plan and plan.pack_printed:
        detail = f"On {_day(plan.pack_printed.at_ms)}"
        detail += "" if plan.auction.timetable else ", with no dates"
        return StepStatus("Printed", detail, "Print again", "good")
    if other := next((each for each in work.plans if each.pack_printed), None):
        return StepStatus("Out of date", f"It is of “{other.name}”", verb, "draft", is_urgent=True)
    if plan and plan.sheet_printed:
        return StepStatus("Not yet", "Only the signature sheet", verb)
    return StepStatus("Not yet", "Pack and signature sheet", verb)


def _following(work: AuctionWork, record: FollowedAuction | None, now_ms: int) -> StepStatus:
    if record is None:
        has_dates = bool(work.entered.auction.timetable)
        detail = "Beside the official site" if has_dates else "It needs the real dates"
        return StepStatus("Not started", detail, "Follow")
    if ending := record.ending:
        ended = StepStatus("Did not clear", "As you entered it", "See the result", "good")
        if not ending.cleared:
            return ended
        if ending.price_pence is None:
            return StepStatus(
                "Cleared", f"In round {ending.round_number}", "Enter the price", "draft"
            )
        return replace(ended, state=f"Cleared at {pounds(ending.price_pence)}")
    clock = Follower(record, lambda: now_ms).clock
    if clock.phase is Phase.ENDED:
        return StepStatus("Over", "By its timetable", "Enter the result", "draft")
    if has_begun(record, now_ms):
        return StepStatus(f"Round {clock.round_number}", "By its timetable", "Follow", "waiting")
    if work.plan and (changes := plan_changes(record, work.plan)):
        return StepStatus("Out of date", f"{summary(changes)} changed", "Follow", "draft")
    return StepStatus(
        "Ready", f"Round 1 is on {_day(clock.timetable[0].opens_ms)}", "Follow", "waiting"
    )


def _recorded(work: AuctionWork, record: FollowedAuction | None) -> StepStatus | None:
    """Agreements that were entered by hand, for an auction that was not followed."""
    held = [each.agreement for each in recorded_in(work.company.book, work.entered)]
    if record or not held:
        return None
    total_pence = sum(each.capacity_kw * each.price_pence for each in held)
    return _won(len(held), total_pence)


def _won(agreements: int, total_pence: int) -> StepStatus:
    detail = f"{pounds(total_pence).removesuffix('.00')} a year, unindexed"
    return StepStatus(counted(agreements, "agreement"), detail, "See payments", "good")


def _agreements(record: FollowedAuction | None, now_ms: int) -> StepStatus:
    ending = record.ending if record else None
    if not (record and ending) or (ending.cleared and ending.price_pence is None):
        return StepStatus("No result yet", "What winning would pay", "Open")
    awards, in_doubt = awards_of(record, now_ms)
    state = counted(len(awards), "agreement") if awards else "No agreement"
    if in_doubt:
        return StepStatus(state, f"{counted(in_doubt, 'CMU')} in doubt", "See payments", "draft")
    if not awards:
        return StepStatus(state, "By the result that you entered", "Open", "plain")
    return _won(len(awards), sum(award.annual_pence(ending.price_pence or 0) for award in awards))


def _day(at_ms: int) -> str:
    moment = in_london(at_ms)
    return f"{moment.day} {moment:%b}"
