"""The options of `exitbid host create` that say who bids for what."""

import re
import secrets
from argparse import ArgumentParser, Namespace
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

from exitbid.cli import inputs
from exitbid.cli.entrants import read_entrants
from exitbid.files.companies import Companies
from exitbid.market.assumptions import Market
from exitbid_engine.amounts import quoted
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
    markets, text = [market.value for market in Market], "how dear the simulated rivals are"
    parser.add_argument("--market", choices=markets, default=Market.TYPICAL.value, help=text)
    text = "draws the simulated bids (default: secret and random)"
    parser.add_argument("--seed", metavar="N", type=inputs.whole_number, help=text)
    text = "show provisional results as the last round closes, not when the auctioneer says"
    parser.add_argument("--results-at-once", action="store_true", help=text)


def read_setup(arguments: Namespace) -> AnySetup:
    seed = secrets.randbits(63) if arguments.seed is None else arguments.seed
    entrants = read_entrants(arguments, seed)
    groups = _named_groups(arguments, entrants.companies)
    named = {cmu_id for group in groups for cmu_id in group.cmu_ids}
    others = [cmu for cmu in entrants.units if cmu.cmu_id not in named]
    phone = arguments.support_phone or entrants.auction.support_phone
    if arguments.support_phone and not re.search("[0-9]", phone):
        raise Refusal(Problem("bad-setup", f"{quoted(phone)} is not a telephone number."))
    setup: AnySetup = AuctionSetup(
        replace(entrants.auction, support_phone=phone),
        tuple(entrants.units),
        tuple(groups),
        auctioneers=_names(arguments.auctioneer) or (AUCTIONEER,),
        monitors=_names(arguments.monitor),
        holds_results=not arguments.results_at_once,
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
