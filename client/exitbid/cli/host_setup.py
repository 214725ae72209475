"""The options of `exitbid host create`: the auction, its units, and who bids for what."""

import re
import secrets
from argparse import ArgumentParser, Namespace
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import nullcontext
from dataclasses import replace
from typing import Any, NamedTuple

from exitbid.cli import inputs, tables
from exitbid.files.cmu_table import Companies
from exitbid.files.design2013 import require_zoned
from exitbid.files.errors import Fault, FileError
from exitbid.files.isem.auctions import is_isem
from exitbid.files.isem.units import UNIT_TABLE
from exitbid.market.assumptions import Market
from exitbid_engine.amounts import quoted
from exitbid_engine.gb.bids import Bid
from exitbid_engine.gb.cmus import Cmu
from exitbid_engine.isem.offers import IsemOffer
from exitbid_engine.isem.units import Unit
from exitbid_engine.problems import Problem, Refusal
from exitbid_host.auction_setup import AUCTIONEER, AnySetup, AuctionSetup, GroupSetup
from exitbid_host.protocol.texts import name_key


def add_options(parser: ArgumentParser) -> None:
    def repeatable(flag: str, metavar: str | tuple[str, str], text: str) -> None:
        nargs = "+" if isinstance(metavar, tuple) else None
        parser.add_argument(
            flag, action="append", nargs=nargs, default=[], metavar=metavar, help=text
        )

    inputs.add_auction(parser)
    inputs.add_cmus(parser, required=False)
    repeatable("--bidders", ("COMPANY", "PERSON"), "a company or group, and up to 4 people for it")
    repeatable("--group", ("NAME", "COMPANY"), "join companies into one bidding group")
    repeatable("--approval", "COMPANY", "a second person must approve its submissions")
    repeatable("--auctioneer", "PERSON", f"default: one, named {AUCTIONEER}")
    repeatable("--monitor", "PERSON", "can see and export, and change nothing")
    text = "the number that bidders call when they are cut off (default: the auction file's)"
    parser.add_argument("--support-phone", metavar="NUMBER", type=_tidy, help=text)
    text = "let simulated rivals bid for every company that is not named"
    parser.add_argument("--simulate-others", action="store_true", help=text)
    text = "how the simulated rivals bid (default: history)"
    parser.add_argument("--market", choices=[market.value for market in Market], help=text)
    text = "draws the simulated bids (default: secret and random)"
    parser.add_argument("--seed", metavar="N", type=inputs.whole_number, help=text)
    text = "show provisional results as the last round closes, not when the auctioneer says"
    parser.add_argument("--results-at-once", action="store_true", help=text)
    text = "mark every window, page and receipt REHEARSAL, and let the desk run drills"
    parser.add_argument("--rehearsal", action="store_true", help=text)


def read_setup(arguments: Namespace) -> AnySetup:
    seed = secrets.randbits(63) if arguments.seed is None else arguments.seed
    entrants = read_entrants(arguments, seed)
    groups = _named_groups(arguments, entrants.companies)
    named = {cmu_id for group in groups for cmu_id in group.cmu_ids}
    others = [cmu for cmu in entrants.units if cmu.cmu_id not in named]
    # Nobody may ring the real auction's number from a rehearsal.
    filed = None if arguments.rehearsal else entrants.auction.support_phone
    phone = arguments.support_phone
    if phone and not re.search("[0-9]", phone):
        raise Refusal(Problem("bad-setup", f"{quoted(phone)} is not a telephone number."))
    setup: AnySetup = AuctionSetup(
        replace(entrants.auction, support_phone=phone or filed),
        tuple(entrants.units),
        tuple(groups),
        auctioneers=_names(arguments.auctioneer) or (AUCTIONEER,),
        monitors=_names(arguments.monitor),
        holds_results=not arguments.results_at_once,
        rehearsal=arguments.rehearsal,
    )
    if not arguments.simulate_others:
        return replace(setup, groups=(*groups, *_by_company(others, entrants.owner)))
    if not groups:
        message = "Simulated rivals would play every company. Name at least one with --bidders."
        raise Refusal(Problem("bad-setup", message))
    rivals, bids = entrants.simulate(others)
    by_id = {cmu.cmu_id: cmu for cmu in (*setup.cmus, *rivals)}
    return replace(setup, cmus=tuple(by_id.values()), simulated_bids=bids)


def _named_groups(arguments: Namespace, owners: Companies[Any]) -> list[GroupSetup]:
    groups: dict[str, GroupSetup] = {}
    for name, *companies in arguments.group:
        if not companies or name_key(name) in groups:
            message = f"Give --group {quoted(name)} once, with its companies after its name."
            raise Refusal(Problem("bad-setup", message))
        cmus = (cmu for company in companies for cmu in owners.units_of(company))
        groups[name_key(name)] = GroupSetup(_tidy(name), _ids(cmus))

    def group_named(name: str) -> GroupSetup:
        if name_key(name) in groups:
            return groups[name_key(name)]
        cmus = owners.units_of(name)
        spelt = (each for each in owners.names() if name_key(each) == name_key(name))
        return GroupSetup(_tidy(next(spelt, name)), _ids(cmus))

    for name, *people in arguments.bidders:
        group = group_named(name)
        groups[name_key(name)] = replace(group, people=(*group.people, *_names(people)))
    for name in arguments.approval:
        groups[name_key(name)] = replace(group_named(name), requires_approval=True)
    return list(groups.values())


def _by_company(cmus: Iterable[Any], owner: Callable[[Any], str]) -> list[GroupSetup]:
    """A CMU with no company bids alone: to pool such CMUs would show each the others' bids."""
    owned: defaultdict[str, list[Any]] = defaultdict(list)
    spellings: dict[str, str] = {}
    for cmu in cmus:
        name = owner(cmu) or cmu.cmu_id
        owned[spellings.setdefault(name_key(name), _tidy(name))].append(cmu)
    return [GroupSetup(name, _ids(each)) for name, each in owned.items()]


def _ids(cmus: Iterable[Any]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(cmu.cmu_id for cmu in cmus))


def _names(names: Iterable[str]) -> tuple[str, ...]:
    return tuple(map(_tidy, names))


def _tidy(name: str) -> str:
    return " ".join(name.split())


class AuctionInputs(NamedTuple):
    """An auction and its units as a command loaded them, in any format."""

    auction: Any
    units: Sequence[Any]
    companies: Companies[Any]
    owner: Callable[[Any], str]
    """A unit's company. Empty if it has none."""
    simulate: Callable[[Sequence[Any]], tuple[Sequence[Any], Mapping[str, Any]]]
    """Those units as simulated rivals enter, and their bids."""


def read_entrants(arguments: Namespace, seed: int) -> AuctionInputs:
    return (_isem if is_isem(arguments.auction) else _gb)(arguments, seed)


def _gb(arguments: Namespace, seed: int) -> AuctionInputs:
    auction = inputs.load_auction(arguments.auction, proposals=True)
    if arguments.cmus is None:
        raise FileError(Fault(arguments.auction, "Name its CMUs with --cmus."))
    table = inputs.load_cmus(arguments, auction)
    require_zoned(auction, table.cmus, table.file)

    def simulate(others: Sequence[Cmu]) -> tuple[Sequence[Cmu], dict[str, Bid]]:
        from exitbid.market.rivals import assume_statuses, draw_market

        market, no_status = inputs.market_of(arguments, auction), table.status_assumed
        rivals = assume_statuses(others, no_status, table.kind_assumed, seed, market=market)
        return draw_market(auction, rivals, market, seed, status_assumed=no_status)

    return AuctionInputs(
        auction, table.cmus, table.owners, lambda cmu: cmu.company or cmu.parent_company, simulate
    )


def _isem(arguments: Namespace, seed: int) -> AuctionInputs:
    from exitbid.rehearsal.isem_scenario import market_for, owners

    tables.use_layout(arguments, "cmus", UNIT_TABLE)
    with tables.table(arguments, "cmus") if arguments.cmus else nullcontext() as source:
        auction, units, offers = market_for(arguments.auction, source, seed)

    def simulate(others: Sequence[Unit]) -> tuple[Sequence[Unit], dict[str, IsemOffer]]:
        return others, {u.cmu_id: offers[u.cmu_id] for u in others if u.cmu_id in offers}

    companies = owners(units, str(arguments.cmus or arguments.auction))
    return AuctionInputs(auction, units, companies, lambda unit: unit.company, simulate)
