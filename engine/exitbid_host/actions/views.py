"""What the rules let a bidder, and the public, know."""

from typing import Any

from exitbid_host.accounts import Person
from exitbid_host.protocol.messages import (
    AnyView,
    BidderView,
    Colleague,
    GroupResult,
    PublicView,
    Standing,
    StandingBid,
)
from exitbid_host.state import Group, Ledger


def bidder_view(ledger: Ledger, person: Person) -> AnyView:
    group, state = ledger.group_of(person), ledger.state
    nothing = StandingBid(ledger.rules.no_bid)
    colleagues = (other for other in group.active_people if other is not person)
    return BidderView(
        auction_id=ledger.created.auction_id,
        revision=ledger.revision(person),
        auction=ledger.rules.published(state.auction),
        group=group.name,
        person=person.name,
        cmus=tuple(group.cmus.values()),
        bids={cmu_id: group.bids.get(cmu_id, nothing) for cmu_id in group.cmus},
        clock=state.clock,
        announcements=ledger.rules.told(state, group.cmus),
        receipts=tuple(group.receipts),
        awaiting_approval=tuple(group.waiting.values()),
        messages=tuple(group.messages),
        result=published_result(ledger, group),
        requires_approval=group.requires_approval,
        colleagues=tuple(Colleague(other.name, other.enrolled) for other in colleagues),
        sheet=person.sheet_status,
        lottery_seed_hash=ledger.created.lottery_seed_hash,
        lottery_seed=published_seed(ledger),
        host_key=ledger.created.host_key,
        restoration=ledger.restoration,
    )


def public_view(ledger: Ledger, now_ms: int) -> PublicView[Any, Any]:
    return PublicView(
        auction_id=ledger.created.auction_id,
        host_key=ledger.created.host_key,
        host_time_ms=now_ms,
        auction=ledger.rules.published(ledger.state.auction),
        clock=ledger.state.clock,
        announcements=ledger.rules.told(ledger.state, ()),
        lottery_seed_hash=ledger.created.lottery_seed_hash,
        lottery_seed=published_seed(ledger),
        result=published_result(ledger, None),
    )


def published_result(ledger: Ledger, group: Group | None) -> GroupResult[Any, Any] | None:
    """With that group's awards, or with none for the public."""
    if ledger.declared is None:
        return None
    standing = ledger.declared.standing
    if standing in (Standing.CANCELLED, Standing.ANNULLED):
        return GroupResult(standing, reason=ledger.declared.reason)
    if (result := ledger.state.result) is None:
        return GroupResult(standing)
    own = tuple(award for award in result.awards if award.cmu_id in group.cmus) if group else ()
    return GroupResult(
        standing, ledger.rules.clearing(result), own, ledger.rules.why_no_award(result)
    )


def published_seed(ledger: Ledger) -> str | None:
    return None if ledger.declared is None else ledger.state.lottery_seed
