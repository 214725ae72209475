"""The options of `exitbid host create` that say who bids for what."""

import secrets
from argparse import ArgumentParser, Namespace
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace

from exitbid.cli import inputs
from exitbid.files.auctions import load_auction
from exitbid.files.cmus import CmuTable
from exitbid.rehearsal.assumptions import Market
from exitbid_engine.amounts import quoted
from exitbid_engine.gb.cmus import Cmu
from exitbid_engine.problems import Problem, Refusal
from exitbid_host.setup import AUCTIONEER, AuctionSetup, GroupSetup
from exitbid_host.texts import name_key


def add_options(parser: ArgumentParser) -> None:
    def repeatable(flag: str, metavar: str | tuple[str, str], text: str) -> None:
        nargs = "+" if isinstance(metavar, tuple) else None
        parser.add_argument(
            flag, action="append", nargs=nargs, default=[], metavar=metavar, help=text
        )

    inputs.add_auction(parser)
    inputs.add_cmus(parser)
    repeatable("--bidders", ("COMPANY", "PERSON"), "a company or group, and up to 4 people for it")
    repeatable("--group", ("NAME", "COMPANY"), "join companies into one bidding group")
    repeatable("--approval", "COMPANY", "a second person must approve its submissions")
    repeatable("--auctioneer", "PERSON", f"default: one, named {AUCTIONEER}")
    repeatable("--monitor", "PERSON", "can see and export, and change nothing")
    text = "let simulated rivals bid for every company that is not named"
    parser.add_argument("--simulate-others", action="store_true", help=text)
    markets, text = [market.value for market in Market], "how dear the simulated rivals are"
    parser.add_argument("--market", choices=markets, default=Market.TYPICAL.value, help=text)
    text = "draws the simulated bids (default: secret and random)"
    parser.add_argument("--seed", metavar="N", type=int, help=text)
    text = "show provisional results as the last round closes, not when the auctioneer says"
    parser.add_argument("--results-at-once", action="store_true", help=text)


def read_setup(arguments: Namespace) -> AuctionSetup:
    auction, table = load_auction(arguments.auction), inputs.load_cmus(arguments)
    groups = _named_groups(arguments, table)
    named = {cmu_id for group in groups for cmu_id in group.cmu_ids}
    others = [cmu for cmu in table.cmus if cmu.cmu_id not in named]
    setup = AuctionSetup(
        auction,
        table.cmus,
        tuple(groups),
        auctioneers=_names(arguments.auctioneer) or (AUCTIONEER,),
        monitors=_names(arguments.monitor),
        holds_results=not arguments.results_at_once,
    )
    if not arguments.simulate_others:
        return replace(setup, groups=(*groups, *_by_company(others)))
    if not groups:
        message = "Simulated rivals would play every company. Name at least one with --bidders."
        raise Refusal(Problem("bad-setup", message))
    return _with_rivals(setup, table, others, arguments)


def _named_groups(arguments: Namespace, table: CmuTable) -> list[GroupSetup]:
    groups: dict[str, GroupSetup] = {}
    for name, *companies in arguments.group:
        if not companies or name_key(name) in groups:
            message = f"Give --group {quoted(name)} once, with its companies after its name."
            raise Refusal(Problem("bad-setup", message))
        cmus = (cmu for company in companies for cmu in table.of_company(company))
        groups[name_key(name)] = GroupSetup(_tidy(name), _ids(cmus))

    def group_named(name: str) -> GroupSetup:
        if name_key(name) in groups:
            return groups[name_key(name)]
        cmus = table.of_company(name)
        spelt = (each for each in table.companies() if name_key(each) == name_key(name))
        return GroupSetup(_tidy(next(spelt, name)), _ids(cmus))

    for name, *people in arguments.bidders:
        group = group_named(name)
        groups[name_key(name)] = replace(group, people=(*group.people, *_names(people)))
    for name in arguments.approval:
        groups[name_key(name)] = replace(group_named(name), requires_approval=True)
    return list(groups.values())


def _by_company(cmus: Iterable[Cmu]) -> list[GroupSetup]:
    """A CMU with no company bids alone: to pool such CMUs would show each the others' bids."""
    owned: defaultdict[str, list[Cmu]] = defaultdict(list)
    for cmu in cmus:
        owned[name_key(_owner(cmu))].append(cmu)
    return [GroupSetup(_tidy(_owner(each[0])), _ids(each)) for each in owned.values()]


def _with_rivals(
    setup: AuctionSetup, table: CmuTable, others: Sequence[Cmu], arguments: Namespace
) -> AuctionSetup:
    from exitbid.rehearsal.rivals import assume_statuses, draw_bids

    seed = secrets.randbits(63) if arguments.seed is None else arguments.seed
    rivals = assume_statuses(others, table.status_assumed, table.kind_assumed, seed)
    by_id = {cmu.cmu_id: cmu for cmu in (*setup.cmus, *rivals)}
    bids = draw_bids(setup.auction, rivals, Market(arguments.market), seed) if rivals else {}
    return replace(setup, cmus=tuple(by_id.values()), simulated_bids=bids)


def _owner(cmu: Cmu) -> str:
    return cmu.company or cmu.parent_company or cmu.cmu_id


def _ids(cmus: Iterable[Cmu]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(cmu.cmu_id for cmu in cmus))


def _names(names: Iterable[str]) -> tuple[str, ...]:
    return tuple(map(_tidy, names))


def _tidy(name: str) -> str:
    return " ".join(name.split())
