"""Who may be added to an auction or revoked, and what a group needs to require approval."""

from exitbid_engine.amounts import quoted
from exitbid_engine.problems import Problem, Refusal
from exitbid_host.auction_setup import MOST_PEOPLE, nobody_to_approve, too_many_people
from exitbid_host.journal.events import ApprovalRuleSet, PersonAdded, Revoked
from exitbid_host.protocol.messages import Role
from exitbid_host.protocol.texts import name_key, name_problems
from exitbid_host.state import Group, HostState, Person


def find_person(host_state: HostState, name: str) -> Person:
    if person := host_state.people.get(name) or _namesake(host_state, name):
        return person
    raise Refusal(Problem("unknown-person", f"Nobody in this auction is named {quoted(name)}."))


def find_group(host_state: HostState, name: str) -> Group:
    if group := host_state.groups.get(name):
        return group
    raise Refusal(Problem("unknown-group", f"No bidding group is named {quoted(name)}."))


def add_person(host_state: HostState, name: str, role: Role, group: str | None) -> PersonAdded:
    name = name.strip()
    if problems := name_problems(name, "A person's name"):
        raise Refusal(problems)
    if _namesake(host_state, name):
        message = f"Somebody is already named {quoted(name)}. Add something to tell them apart."
        raise Refusal(Problem("name-in-use", message))
    if (role is Role.BIDDER) != (group is not None):
        raise Refusal(Problem("bad-role", "A bidder belongs to a group, and nobody else does."))
    if group is not None and len(find_group(host_state, group).active_people) >= MOST_PEOPLE:
        raise Refusal(too_many_people(group))
    return PersonAdded(name, role, group)


def revoke(host_state: HostState, by: Person, name: str, desktop_key: str | None) -> Revoked:
    person = find_person(host_state, name)
    if desktop_key is not None and desktop_key not in person.desktops:
        raise Refusal(Problem("unknown-desktop", f"{person.name} has no such computer."))
    working = {key for key, desktop in person.desktops.items() if not desktop.revoked}
    if person is by and (desktop_key is None or working == {desktop_key}):
        message = "That would lock you out. Another auctioneer must do it."
        raise Refusal(Problem("own-access", message))
    return Revoked(person.name, desktop_key)


def set_approval_rule(host_state: HostState, name: str, required: bool) -> list[ApprovalRuleSet]:
    group = find_group(host_state, name)
    if required and len(group.active_people) < 2:
        raise Refusal(nobody_to_approve(name))
    return [] if required == group.requires_approval else [ApprovalRuleSet(name, required)]


def _namesake(host_state: HostState, name: str) -> Person | None:
    key = name_key(name)
    return next((each for each in host_state.people.values() if name_key(each.name) == key), None)
