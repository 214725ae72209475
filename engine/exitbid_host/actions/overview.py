"""What the auctioneer and the monitor see of an auction."""

from collections.abc import Mapping
from typing import Any

from exitbid_host.actions.declarations import next_standings
from exitbid_host.actions.telephone import callers
from exitbid_host.actions.views import public_view
from exitbid_host.auction_setup import staffing_warning
from exitbid_host.protocol.desk_messages import (
    CallSummary,
    DeskMessage,
    DesktopSummary,
    GroupSummary,
    Overview,
    PersonSummary,
    Winner,
)
from exitbid_host.state import Group, HostState, Person
from exitbid_host.transaction import Transaction

SILENCE_MS = 15_000


def overview(
    transaction: Transaction, viewer: Person, last_seen_ms: Mapping[str, int]
) -> Overview[Any, Any, Any]:
    host_state = transaction.host_state
    rules, result = host_state.rules, host_state.state.result
    winners = rules.winners(result) if result else ()
    owners = {cmu_id: group.name for group in host_state.groups.values() for cmu_id in group.cmus}
    people = host_state.people.values()
    return Overview(
        public=public_view(host_state, transaction.now_ms),
        person=viewer.name,
        role=viewer.role,
        groups=tuple(_group(host_state, group) for group in host_state.groups.values()),
        people=tuple(_person(transaction, each, last_seen_ms.get(each.name)) for each in people),
        messages=tuple(DeskMessage(*sent) for sent in host_state.messages),
        calls=tuple(
            CallSummary(key, who.name) for key, who in callers(transaction, viewer.name).items()
        ),
        next_standings=next_standings(host_state),
        clearing=rules.desk_clearing(result) if result else None,
        winners=tuple(Winner(owners.get(award.cmu_id), award) for award in winners),
        paused_by_outage=host_state.paused_by_outage,
        restoration=host_state.restoration if host_state.restoration_is_news else None,
        trouble=transaction.trouble,
    )


def _group(host_state: HostState, group: Group) -> GroupSummary:
    cmus = group.cmus.values()
    return GroupSummary(
        name=group.name,
        companies=tuple(sorted({cmu.company for cmu in cmus if cmu.company})),
        cmu_count=len(cmus),
        capacity_kw=sum(map(host_state.rules.capacity_kw, cmus)),
        requires_approval=group.requires_approval,
        warning=staffing_warning(group.name, len(group.active_people)),
    )


def _person(transaction: Transaction, person: Person, last_seen_ms: int | None) -> PersonSummary:
    now_ms, is_cut_off = transaction.now_ms, transaction.host_state.is_cut_off(person)
    heard_lately = last_seen_ms is not None and now_ms - last_seen_ms < SILENCE_MS
    return PersonSummary(
        name=person.name,
        role=person.role,
        group=person.group,
        revoked=person.revoked,
        connected=heard_lately and not (person.revoked or is_cut_off),
        last_seen_ms=last_seen_ms,
        invitation_expires_ms=person.invitation.expires_at_ms if person.invitation else None,
        desktops=tuple(
            DesktopSummary(key, each.label, each.enrolled_at_ms, each.revoked or person.revoked)
            for key, each in person.desktops.items()
        ),
        sheet=person.sheet_status,
        codes_unchecked=person.codes_unchecked,
        line_cut=is_cut_off and not person.revoked,
    )
