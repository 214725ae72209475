"""What the rules let a bidder, and the public, know."""

from typing import Any

from exitbid_host.protocol.messages import (
    AnyView,
    BidderView,
    Colleague,
    GroupResult,
    PublicView,
    Standing,
    StandingBid,
)
from exitbid_host.state import Group, HostState, Person


def bidder_view(host_state: HostState, person: Person) -> AnyView:
    group, state = host_state.group_of(person), host_state.state
    nothing = StandingBid(host_state.rules.no_bid)
    colleagues = (other for other in group.active_people if other is not person)
    return BidderView(
        auction_id=host_state.created.auction_id,
        revision=host_state.revision(person),
        auction=host_state.rules.published(state.auction),
        group=group.name,
        person=person.name,
        cmus=tuple(group.cmus.values()),
        bids={cmu_id: group.bids.get(cmu_id, nothing) for cmu_id in group.cmus},
        clock=state.clock,
        announcements=host_state.rules.told(state, group.cmus),
        receipts=tuple(group.receipts),
        awaiting_approval=tuple(group.waiting.values()),
        messages=tuple(group.messages),
        result=published_result(host_state, group),
        requires_approval=group.requires_approval,
        colleagues=tuple(Colleague(other.name, other.enrolled) for other in colleagues),
        sheet=person.sheet_status,
        lottery_seed_hash=host_state.created.lottery_seed_hash,
        lottery_seed=published_seed(host_state),
        host_key=host_state.created.host_key,
        restoration=host_state.restoration,
    )


def public_view(host_state: HostState, now_ms: int) -> PublicView[Any, Any]:
    return PublicView(
        auction_id=host_state.created.auction_id,
        host_key=host_state.created.host_key,
        host_time_ms=now_ms,
        auction=host_state.rules.published(host_state.state.auction),
        clock=host_state.state.clock,
        announcements=host_state.rules.told(host_state.state, ()),
        lottery_seed_hash=host_state.created.lottery_seed_hash,
        lottery_seed=published_seed(host_state),
        result=published_result(host_state, None),
        rehearsal=host_state.is_rehearsal,
    )


def published_result(host_state: HostState, group: Group | None) -> GroupResult[Any, Any] | None:
    """With that group's awards, or with none for the public."""
    if host_state.declared is None:
        return None
    standing = host_state.declared.standing
    if standing in (Standing.CANCELLED, Standing.ANNULLED):
        return GroupResult(standing, reason=host_state.declared.reason)
    if (result := host_state.state.result) is None:
        return GroupResult(standing)
    own = tuple(award for award in result.awards if award.cmu_id in group.cmus) if group else ()
    return GroupResult(
        standing, host_state.rules.clearing(result), own, host_state.rules.why_no_award(result)
    )


def published_seed(host_state: HostState) -> str | None:
    return None if host_state.declared is None else host_state.state.lottery_seed
