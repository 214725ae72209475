"""The rehearsals of the 2013 design: those that ship, and one from a user's own files."""

import tomllib
from dataclasses import dataclass, field, replace
from pathlib import Path

from exitbid.files.auctions import load_auction
from exitbid.files.cmus import CmuTable, read_cmus
from exitbid.files.design2013 import require_zoned
from exitbid.files.errors import Fault, FileError
from exitbid.files.sources import Source
from exitbid.market.assumptions import Market
from exitbid.market.invented_field import generate_rivals
from exitbid.market.seeds import Stream, generator
from exitbid.rehearsal.sample_company import sample_cmus
from exitbid.rehearsal.scenario import Scenario, owner_of
from exitbid_engine.gb.auction import Auction
from exitbid_engine.gb.design2013.parameters import options, with_target
from exitbid_resources import FOLDER


@dataclass(frozen=True, slots=True)
class Shipped:
    """A rehearsal of the 2013 design that ships with Exitbid."""

    auction: str
    title: str
    paragraphs: str
    about: str
    zones: dict[str, str] = field(default_factory=dict)
    """Of the sample company's CMUs, by id."""
    entered_percent: int | None = None
    """Of the target. None is a typical market."""


def shipped_design2013() -> list[Shipped]:
    listed = tomllib.loads((FOLDER / "proposals" / "rehearsals.toml").read_text("utf-8"))
    return [Shipped(**each) for each in listed["rehearsals"]]


def shipped_scenario(shipped: Shipped, seed: int) -> Scenario:
    auction = _with_a_fresh_target(load_auction(shipped.auction, proposals=True), seed)
    mine = tuple(replace(cmu, zone=shipped.zones.get(cmu.cmu_id)) for cmu in sample_cmus())
    table = None
    if shipped.entered_percent:
        entered_kw = auction.target_kw * shipped.entered_percent // 100
        table = CmuTable(generate_rivals(auction, mine, Market.TYPICAL, seed, None, entered_kw))
    return Scenario(auction, mine=mine, table=table, seed=seed)


def own_scenario(auction_file: Path, cmu_file: Path | Source, seed: int) -> Scenario:
    """The table holds one company's CMUs. Its rivals are invented."""
    auction, table = load_auction(str(auction_file), proposals=True), read_cmus(cmu_file)
    if auction.proposal is None:
        message = "It takes up no part of the proposal. Open it with “Set up with my CMUs”."
        raise FileError(Fault(str(auction_file), message))
    if (company := owner_of(table.cmus)) is None:
        raise FileError(Fault(table.file, "It has several companies. Keep only your own CMUs."))
    if any(cmu.zone for cmu in table.cmus):
        require_zoned(auction, table.cmus, table.file)
    return Scenario(auction, company, table.cmus, seed=seed)


def _with_a_fresh_target(auction: Auction, seed: int) -> Auction:
    """A shipped file is there for anyone to read, so its own target is no secret."""
    if (range_kw := options(auction).target_range_kw) is None:
        return auction
    random = generator(seed, Stream.SIMULATION)
    return with_target(auction, int(random.integers(*range_kw)) // 1000 * 1000)
