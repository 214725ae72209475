"""What only a rehearsal allows: ending a round early, cutting a line, and the debrief."""

from collections.abc import Iterator, Mapping, Sequence

from exitbid_engine import clock
from exitbid_engine.clock import Paused, Phase, Resumed
from exitbid_engine.problems import Problem, Refusal
from exitbid_host.actions.views import bidder_view
from exitbid_host.journal.events import (
    Accepted,
    JournalEntry,
    LineCut,
    LineRestored,
    Rejected,
    read_entry,
)
from exitbid_host.protocol.codec import parse
from exitbid_host.protocol.formats import Closed
from exitbid_host.protocol.messages import Debrief, Outage, Role
from exitbid_host.service import Host
from exitbid_host.state import HostState, Person

LINE_CUT = Problem("line-cut", "This is a drill: the desk has cut your line. Bid by telephone.")


def require_rehearsal(host_state: HostState) -> None:
    if not host_state.is_rehearsal:
        message = "This auction is live. Only a rehearsal allows that."
        raise Refusal(Problem("not-a-rehearsal", message))


def cut_short(host_state: HostState, now_ms: int) -> clock.CutShort:
    require_rehearsal(host_state)
    return clock.cut_short(host_state.state.clock, now_ms)


def set_line(host_state: HostState, person: Person, cut: bool) -> list[LineCut | LineRestored]:
    """Safe to repeat."""
    require_rehearsal(host_state)
    if person.role is not Role.BIDDER:
        raise Refusal(Problem("bad-role", "Only a bidder's line can be cut."))
    if host_state.state.clock.phase is Phase.ENDED:
        raise Refusal(Problem("not-running", "Bidding has ended, and every line is back."))
    if cut == person.line_cut:
        return []
    return [LineCut(person.name) if cut else LineRestored(person.name)]


def debrief(host: Host, name: str) -> Debrief:
    """A bidder is shown no other group: companies that rehearse together may use real prices."""
    with host.transaction(name, reading=True) as transaction:
        viewer, host_state = transaction.caller(*Role), transaction.host_state
        require_rehearsal(host_state)
        if host_state.declared is None:
            raise Refusal(Problem("not-ended", "The debrief follows the result."))
        groups = [g for g in host_state.groups.values() if viewer.group in (None, g.name)]
        people = [viewer] if viewer.group else [g.people[0] for g in groups if g.people]
        views = tuple(bidder_view(host_state, person) for person in people)
        shown = {person.name: group.name for group in groups for person in group.people}
        links, has_result = host.links(), host_state.state.result is not None
        declared = host_state.declared
    entries = [read_entry(parse(link.body)) for link in links[1:]]
    if has_result:
        ended_ms = max(each.at_ms for each in entries if isinstance(each.event, Closed))
    else:
        ended_ms = next(each.at_ms for each in entries if each.event == declared)
    return Debrief(views, tuple(_outages(entries, shown, ended_ms)))


def _outages(
    entries: Sequence[JournalEntry], groups: Mapping[str, str], ended_ms: int
) -> Iterator[Outage]:
    for index, entry in enumerate(entries):
        match entry.event:
            case LineCut(person) if person in groups:
                later = entries[index + 1 :]
                back = (each.at_ms for each in later if each.event == LineRestored(person))
                to_ms, lost = next(back, ended_ms), _sends_lost(later, person)
                yield Outage(person, groups[person], entry.at_ms, to_ms, lost)
            case Paused(since_ms) if entry.by is None:
                back = (each.at_ms for each in entries[index:] if isinstance(each.event, Resumed))
                yield Outage(None, None, since_ms, next(back, ended_ms))


def _sends_lost(later: Sequence[JournalEntry], person: str) -> int:
    """A desktop settles what it had in doubt before it sends anything new."""
    lost = 0
    for entry in later:
        if entry.event == LineCut(person) or (
            entry.by == person and isinstance(entry.event, Accepted)
        ):
            break
        lost += entry.by == person and isinstance(entry.event, Rejected)
    return lost
