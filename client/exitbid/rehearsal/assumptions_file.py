"""The rivals' assumptions, to and from a TOML file."""

import tomllib
from pathlib import Path

from exitbid.rehearsal.assumptions import Assumptions, Market, MarketRow, RivalRow, Role
from exitbid.rehearsal.technologies import Technology
from exitbid_engine.amounts import parse_price


def read_assumptions(path: Path) -> Assumptions:
    table = tomllib.loads(path.read_text("utf-8"), parse_float=str)
    rivals = tuple(
        RivalRow(
            Technology(row["technology"]),
            Role(row["role"]),
            row["bid_percent"],
            parse_price(str(row["lowest"])),
            parse_price(str(row["highest"])),
            row.get("share_percent"),
        )
        for row in table["rivals"]
    )
    markets = tuple(
        MarketRow(
            Market(row["market"]),
            row["level_percent"],
            row["spread_percent"],
            row["volume_percent"],
        )
        for row in table["markets"]
    )
    return Assumptions(
        rivals,
        markets,
        parse_price(str(table["reference_price_cap"])),
        table["round_price_percent"],
        table["one_year_percent"],
        table["pre_refurb_percent"],
    )
