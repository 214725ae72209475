"""The guide is short, uses the window's words, and its example is what the engine gives."""

import re
from functools import cache

import pytest

from tests.pictures.example import AUCTION, BIDS, CMUS, GUIDE, PAGE, RESULT, WINNERS, table

PAGES = sorted(GUIDE.glob("*.md"))
ROOT = GUIDE.parents[1]
DEFINING = ("auction.md", "glossary.md")
"""In these, bold is a term. Elsewhere it is the window's own words, or a whole sentence."""


def text_of(page):
    return " ".join(page.read_text(encoding="utf-8").split())


def test_the_examples_tables_are_the_engines():
    assert [(name, fate) for name, _, _, fate in table("CMU")] == [
        (name, "Wins" if name in WINNERS else "Loses") for name in CMUS
    ]
    rows = []
    for outcome in RESULT.rounds:
        held = outcome.round
        leaving = ", ".join(name for name, bid in BIDS.items() if held.covers(bid.exit_pence))
        sizes = (f"{kw // 1000:,}" for kw in (outcome.remaining_kw, outcome.demand_kw))
        rows.append([f"{held.number}", f"£{held.floor_pence // 100}", leaving or "Nobody", *sizes])
    assert table("Round") == rows


def test_the_examples_sentences_are_the_engines():
    clearing, working = RESULT.clearing, RESULT.explanation
    price, cap = clearing.price_pence // 100, AUCTION.price_cap_pence // 100
    (cedar,) = (each for each in RESULT.awards if each.cmu_id == "Cedar")
    for said in (
        f"offer {sum(cmu.capacity_kw for cmu in CMUS.values()) // 1000:,} MW",
        f"from £{cap}, by £{AUCTION.decrement_pence // 100} a round",
        f"from {AUCTION.volume_at_cap_kw // 1000} MW at £{cap} to "
        f"{AUCTION.volume_at_zero_kw // 1000:,} MW at £0",
        f"the total to {clearing.capacity_kw // 1000:,} MW",
        f"is worth £{float(working.benefit_pence) / 1e8:g} million",
        f"to £{working.high.price_pence // 100}, and the bill by £{working.cost_pence / 1e8:g} m",
        f"clears at **£{price}**",
        f"You bid £{BIDS['Cedar'].exit_pence // 100} and are paid £{price}",
        f"earns **£{cedar.annual_pence(clearing.price_pence) // 100:,} a year**",
    ):
        assert said in " ".join(PAGE.split())


@cache
def window_words():
    paths = (path for folder in ("client", "engine") for path in (ROOT / folder).rglob("*.py"))
    sources = (path.read_text(encoding="utf-8") for path in paths)
    literals = (each for source in sources for each in re.findall(r'"([^"\n]+)"', source))
    return "\n".join(literals).replace("&", "")


@pytest.mark.parametrize(
    "page",
    [*(each for each in PAGES if each.name not in DEFINING), ROOT / "docs/reference/window.md"],
    ids=lambda page: page.name,
)
def test_what_is_in_bold_is_in_the_window(page):
    named = [each for each in re.findall(r"\*\*(.+?)\*\*", text_of(page)) if each[-1] != "."]
    parts = [part for each in named for part in re.split(" > | … ", each)]
    assert [part for part in parts if part not in window_words()] == []


def test_it_can_be_read_in_20_minutes():
    read = " ".join(text_of(page) for page in PAGES if page.name != "glossary.md")
    assert len(re.findall(r"\w\S*", read)) < 20 * 200


def test_each_picture_is_used_small_and_in_both_themes():
    used = {name for page in PAGES for name in re.findall(r"pictures/(\w+)\.png", text_of(page))}
    pictures = {path.stem: path.read_bytes() for path in (GUIDE / "pictures").iterdir()}
    assert set(pictures) == used | {f"{name}-dark" for name in used}
    colour_type, palette = 25, 3
    assert {picture[colour_type] for picture in pictures.values()} == {palette}
    assert max(map(len, pictures.values())) < 120_000
