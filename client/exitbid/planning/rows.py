"""Puts one CMU's part of a plan into words."""

from exitbid.bidding.bid_table import BidRow, Cell, StyledText, Tone
from exitbid.formats.gb.bid_text import effects, sentences
from exitbid.planning.entries import HEADINGS, CheckedEntry
from exitbid_engine.gb.auction import Auction
from exitbid_engine.gb.bids import PriceField
from exitbid_engine.gb.checks import why_locked


def plan_row(auction: Auction, checked: CheckedEntry) -> BidRow:
    cells = {name: _cell(auction, checked, name) for name in HEADINGS}
    return BidRow(checked.cmu, cells, *_words(auction, checked))


def _cell(auction: Auction, checked: CheckedEntry, name: str) -> Cell:
    text, tone, locked = checked.entry.text(name), Tone.PLAIN, None
    if any(problem.field == name for problem in checked.errors):
        tone = Tone.BAD
    elif checked.breach and checked.breach.field == name:
        tone = Tone.DRAFT
    # A price that an import put where none applies must stay open, to be cleared.
    if name in list(PriceField) and not text:
        problem = why_locked(auction, checked.cmu, PriceField(name))
        locked = problem.message if problem else None
    return Cell(text, tone, locked=locked)


def _words(auction: Auction, checked: CheckedEntry) -> tuple[StyledText, StyledText, StyledText]:
    if checked.errors:
        first, said = checked.errors[0], " ".join(each.message for each in checked.errors)
        return _trouble("Needs correcting", first.brief or first.message, said)
    cmu, bid, breach = checked.cmu, checked.bid, checked.breach
    said = " ".join([*sentences(auction, cmu, bid), *(each.message for each in checked.warnings)])
    if breach and checked.needs_reason:
        remedy = "Change the price, or give a reason."
        return _trouble("Needs a reason", breach.brief or "", f"{breach.message} {remedy}")
    if breach:
        reason = f"Reason: {checked.reason}"
        state = StyledText("Outside your limits", Tone.DRAFT)
        return state, StyledText(reason), StyledText(f"{said} {breach.message} {reason}")
    if not bid.exit_pence:
        state, detail = StyledText("No Exit Bid"), StyledText("Stays in at any price")
    else:
        state, detail = (
            StyledText("Planned", Tone.PLAIN),
            StyledText(effects(auction, cmu, bid)[0].brief),
        )
    if checked.warnings:
        detail = StyledText(checked.warnings[0].brief or "", Tone.DRAFT)
    return state, detail, StyledText(said)


def _trouble(
    state: str, detail: str, explanation: str
) -> tuple[StyledText, StyledText, StyledText]:
    return (
        StyledText(state, Tone.BAD),
        StyledText(detail, Tone.BAD),
        StyledText(explanation, Tone.BAD),
    )
