"""The guide's worked example: its CMUs as the page lists them, and its chart."""

import re
from pathlib import Path

from exitbid_engine.gb.auction import Auction
from exitbid_engine.gb.bids import Bid
from exitbid_engine.gb.clearing import clear
from tests.builders import maker

GUIDE = Path(__file__).parents[2] / "docs" / "guide"
PAGE = (GUIDE / "auction.md").read_text(encoding="utf-8")


def table(first_heading):
    lines = re.search(rf"(?ms)^\| {first_heading} \|.*?\n\n", PAGE)[0].strip().splitlines()
    return [[cell.strip() for cell in line.strip("|").split("|")] for line in lines[2:]]


AUCTION = Auction("Example", 7500, 5000, 2500, 1500, 1_000_000, 900_000, 1_200_000)
CMUS = {name: maker(name, int(mw), years=1) for name, mw, *_ in table("CMU")}
BIDS = {name: Bid(int(bid[1:]) * 100) for name, _, bid, _ in table("CMU") if bid != "None"}
RESULT = clear(AUCTION, CMUS.values(), BIDS)
WINNERS = {award.cmu_id for award in RESULT.awards}


def draw(canvas):
    cap, clearing = AUCTION.price_cap_pence / 100, RESULT.clearing
    last, left, right = AUCTION.round(clearing.round_number), 380, 1420
    canvas.axes((left, right), (0, cap), lambda mw: f"{mw:,.0f} MW")
    floor, top = last.floor_pence / 100, last.cap_pence / 100
    canvas.block((left, right), (floor, top), "selection")
    canvas.text(left, top, f"Round {last.number}, the Clearing Round", "muted", (0, 0))

    at_cap, at_zero = AUCTION.volume_at_cap_kw / 1000, AUCTION.volume_at_zero_kw / 1000
    canvas.line((at_cap, at_zero), (cap, 0), "accent")
    canvas.text(at_zero, 4, "Demand: what is wanted", "accent")

    mw = sum(cmu.capacity_kw for cmu in CMUS.values()) / 1000
    canvas.text(mw, cap - 3, "Capacity still in ", "plain", (1, 0.5))
    corners = [(mw, cap)]
    for name, bid in sorted(BIDS.items(), key=lambda each: -each[1].exit_pence):
        price, size = bid.exit_pence / 100, CMUS[name].capacity_kw / 1000
        corners += [(mw, price), (mw - size, price)]
        # On the outer side of its step, clear of the demand curve.
        x, anchor = (mw - size, (1, 0.6)) if name in WINNERS else (mw, (0, 0.4))
        canvas.text(x, price, f"{name} £{price:.0f}", "plain", anchor)
        mw -= size
    canvas.line(*zip(*corners, (mw, 0), strict=True), "plain")

    mw, price = clearing.capacity_kw / 1000, clearing.price_pence / 100
    canvas.dots([mw], [price], "good", 14)
    canvas.text(mw, price - 1, f"Clears at £{price:.0f}", "good", (0.5, 0))
