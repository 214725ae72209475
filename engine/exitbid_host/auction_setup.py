"""What an auction is made from: its parameters, its CMUs and who bids for them."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, Generic, TypeAlias

from exitbid_engine.amounts import quoted
from exitbid_engine.format import unknown_cmu
from exitbid_engine.problems import Problem
from exitbid_engine.stored import added
from exitbid_host.protocol.formats import A, ABid, AnAuction, AUnit, B, U, format_of
from exitbid_host.protocol.texts import name_key, name_problems

AUCTIONEER = "Auctioneer"
MOST_PEOPLE = 4
FEWEST_PEOPLE_ADVISED = 2


@dataclass(frozen=True, slots=True)
class GroupSetup:
    """A bidding group as it is set up: its CMUs and its people."""

    name: str
    cmu_ids: tuple[str, ...]
    people: tuple[str, ...] = ()
    """Its Authorised Individuals. No two people in an auction share a name."""
    requires_approval: bool = False


@dataclass(frozen=True, slots=True)
class AuctionSetup(Generic[A, U, B]):
    """All that is needed to create an auction on a server."""

    auction: AnAuction[A]
    cmus: tuple[AUnit[U], ...]
    groups: tuple[GroupSetup, ...]
    simulated_bids: Mapping[str, ABid[B]] = field(default_factory=dict)
    """The bids of CMUs in no group. They are placed as round 1 opens."""
    lottery_seed: str | None = None
    """The seed that breaks ties. With None, one is drawn at random."""
    auctioneers: tuple[str, ...] = (AUCTIONEER,)
    monitors: tuple[str, ...] = ()
    holds_results: bool = False
    """Whether provisional results wait for the auctioneer to publish them."""
    rehearsal: bool = added(False)
    """Whether it is practice. Its id then says so, and its desk can run drills."""


AnySetup: TypeAlias = AuctionSetup[Any, Any, Any]


def setup_problems(setup: AnySetup) -> list[Problem]:
    problems = list(format_of(setup.auction).entry_problems(setup.auction, setup.cmus))
    problems += _repeats((cmu.cmu_id for cmu in setup.cmus), "The CMU {} is listed twice.")
    return problems or [*_group_problems(setup), *_people_problems(setup), *_rival_problems(setup)]


def too_many_people(group: str) -> Problem:
    message = f"{quoted(group)} can have at most {MOST_PEOPLE} Authorised Individuals."
    return Problem("too-many-people", message)


def nobody_to_approve(group: str) -> Problem:
    message = f"{quoted(group)} needs two Authorised Individuals before it can require approval."
    return Problem("nobody-to-approve", message)


def staffing_warning(group: str, people_count: int) -> str | None:
    if people_count >= FEWEST_PEOPLE_ADVISED:
        return None
    has = "only one Authorised Individual" if people_count else "nobody to bid for it"
    return f"{group} has {has}. At least {FEWEST_PEOPLE_ADVISED} people are advised."


def _group_problems(setup: AuctionSetup) -> Iterator[Problem]:
    known = {cmu.cmu_id for cmu in setup.cmus}
    grouped = [cmu_id for group in setup.groups for cmu_id in group.cmu_ids]
    yield from (unknown_cmu(cmu_id) for cmu_id in grouped if cmu_id not in known)
    yield from _repeats(grouped, "The CMU {} is in two groups.")
    yield from _repeats((name_key(g.name) for g in setup.groups), "Two groups are named {}.")
    for group in setup.groups:
        yield from name_problems(group.name, "A group's name")
        if len(group.people) > MOST_PEOPLE:
            yield too_many_people(group.name)
        if group.requires_approval and len(group.people) < 2:
            yield nobody_to_approve(group.name)


def _people_problems(setup: AuctionSetup) -> Iterator[Problem]:
    bidders = (name for group in setup.groups for name in group.people)
    names = [*setup.auctioneers, *setup.monitors, *bidders]
    for name in names:
        yield from name_problems(name, "A person's name")
    yield from _repeats(map(name_key, names), "Two people are named {}. Tell them apart.")
    if not setup.auctioneers:
        yield Problem("bad-setup", "An auction needs an auctioneer.")


def _rival_problems(setup: AnySetup) -> Iterator[Problem]:
    rules = format_of(setup.auction)
    cmus = {cmu.cmu_id: cmu for cmu in setup.cmus}
    grouped = {cmu_id for group in setup.groups for cmu_id in group.cmu_ids}
    for cmu_id, bid in setup.simulated_bids.items():
        if cmu_id not in cmus:
            yield unknown_cmu(cmu_id)
        elif cmu_id in grouped:
            message = f"{quoted(cmu_id)} belongs to a group, so it cannot have a simulated bid."
            yield Problem("bad-setup", message, cmu_id)
        else:
            yield from rules.bid_problems(setup.auction, cmus[cmu_id], bid, 1, rules.no_bid, ())


def _repeats(names: Iterable[str], sentence: str) -> list[Problem]:
    repeated = (name for name, count in Counter(names).items() if count > 1)
    return [Problem("bad-setup", sentence.format(quoted(name))) for name in repeated]
