"""A bid under the 2013 design: today's three prices, on the CMU's own clock, and its term."""

import re
from collections.abc import Mapping
from dataclasses import replace

from exitbid.bidding import bid_table
from exitbid.bidding.bid_table import ParsedBid, StyledText, Tone
from exitbid.bidding.position import Position
from exitbid.bidding.presenter import RowText, UnitState, open_round
from exitbid.common.report import Report
from exitbid.common.spoken import Phrase, number_in_words
from exitbid.common.text import counted
from exitbid.formats.design2013 import reports
from exitbid.formats.design2013.bid_text import place_in, place_sentence, why, why_out
from exitbid.formats.design2013.clearing_text import design2013_story
from exitbid.formats.gb import bid_text
from exitbid.formats.gb.bid_text import Effect
from exitbid.formats.gb.outcomes import CmuOutcome, award_of
from exitbid.formats.gb.outlook import Outlook, outlook_at
from exitbid.formats.gb.presenter import GbPresenter
from exitbid_engine.amounts import quoted
from exitbid_engine.gb.auction import Auction
from exitbid_engine.gb.bids import TERM, Bid, PriceField
from exitbid_engine.gb.cmus import Cmu
from exitbid_engine.gb.design2013.checks import check_bid, why_locked
from exitbid_engine.gb.design2013.format import DESIGN_2013
from exitbid_engine.gb.design2013.parameters import options
from exitbid_engine.gb.design2013.places import Motion, Place
from exitbid_engine.gb.design2013.terms import chosen_term
from exitbid_engine.gb.results import Result
from exitbid_engine.problems import Problem, Refusal
from exitbid_host.protocol.messages import BidderView, GroupResult

_MOST_DIGITS = 4


class Design2013Presenter(GbPresenter):
    """Reads and words a bid under the 2013 design: GB's prices, and a term."""

    rules = DESIGN_2013
    has_price_columns = False

    def has_ladder(self, auction: Auction) -> bool:
        return not options(auction).zones

    def texts(self, bid: Bid) -> Mapping[str, str]:
        return {**super().texts(bid), TERM: bid_table.term_text(bid.years)}

    def tidy(self, cmu: Cmu, field: str, text: str) -> str:
        if field != TERM:
            return super().tidy(cmu, field, text)
        try:
            return bid_table.term_text(_typed_term(text))
        except Refusal:
            return text

    def read(
        self, view: BidderView, cmu: Cmu, texts: Mapping[str, str], standing: Bid
    ) -> ParsedBid:
        bid, unreadable = standing, []
        for field, text in texts.items():
            try:
                bid = _with_text(bid, field, text)
            except Refusal as refusal:
                unreadable.append(replace(refusal.problems[0], cmu_id=cmu.cmu_id, field=str(field)))
        verdict = check_bid(view.auction, cmu, bid, place_in(view, cmu), standing)
        return ParsedBid(
            bid, (*unreadable, *verdict.errors), () if unreadable else verdict.warnings
        )

    def phrases(self, cmu: Cmu, bid: Bid, *replaced: Bid) -> list[Phrase]:
        phrases = super().phrases(cmu, bid, *replaced)
        if bid.years is not None:
            words = f"{number_in_words(bid.years)} {'year' if bid.years == 1 else 'years'}"
            phrases.append(Phrase(f"Term {counted(bid.years, 'year')}", words))
        elif any(old.years is not None for old in replaced):
            phrases.append(Phrase("Term: none", "back to its opening term"))
        return phrases

    def effects(self, unit_state: UnitState, bid: Bid) -> list[Effect]:
        found = super().effects(unit_state, bid)
        if not options(unit_state.view.auction).zones:
            return found
        place = place_in(unit_state.view, unit_state.cmu)
        return [_on_its_clock(unit_state, bid, effect, place) for effect in found]

    def sentences(self, unit_state: UnitState, bid: Bid) -> list[str]:
        auction, said = unit_state.view.auction, super().sentences(unit_state, bid)
        if bid.years != unit_state.standing.bid.years or bid.years:
            years = counted(chosen_term(auction, unit_state.cmu, bid), "year")
            said.append(f"It asks for {years}. If the auction goes on, that can be changed.")
        if options(auction).zones:
            said.append(place_sentence(place_in(unit_state.view, unit_state.cmu)))
        return said

    def if_sent(self, unit_state: UnitState, bid: Bid) -> StyledText:
        if bid != replace(unit_state.standing.bid, years=bid.years):
            return super().if_sent(unit_state, bid)
        years = chosen_term(unit_state.view.auction, unit_state.cmu, bid)
        return StyledText(f"If sent: asks for {counted(years, 'year')}")

    def standing_words(self, unit_state: UnitState) -> RowText:
        words, bid = super().standing_words(unit_state), unit_state.standing.bid
        if bid.years and bid == Bid(years=bid.years):
            detail = StyledText(f"{counted(bid.years, 'year')} · no Exit Bid")
            return RowText(StyledText("Confirmed", Tone.GOOD), detail, words.explanation)
        return words

    def left_words(self, unit_state: UnitState) -> RowText:
        view, cmu, bid = unit_state.view, unit_state.cmu, unit_state.standing.bid
        if not options(view.auction).zones:
            return super().left_words(unit_state)
        # A round's announcement shows what the round before it did.
        places = (place_in(view, cmu, told.round.number) for told in view.announcements)
        left = next(
            each.prices.number - 1 for each in places if bid.is_out_at(each.prices.cap_pence)
        )
        explanation = why_out(cmu, bid, place_in(view, cmu))
        return RowText(StyledText(f"Left in round {left}"), StyledText(""), StyledText(explanation))

    def takes_effect_now(
        self, unit_state: UnitState, old: Bid, new: Bid, round_number: int
    ) -> bool:
        auction, place = (
            unit_state.view.auction,
            place_in(unit_state.view, unit_state.cmu, round_number),
        )
        if place.motion is not Motion.RUNNING:
            return False
        step = auction.step_of(place.prices)
        terms = {chosen_term(auction, unit_state.cmu, bid) for bid in (old, new)}
        return len(terms) > 1 or bid_text.takes_effect_now(auction, old, new, step)

    def first_effect(self, auction: Auction, bid: Bid) -> int:
        return 1 if bid.years else super().first_effect(auction, bid)

    def is_out(self, unit_state: UnitState) -> bool:
        bid: Bid = unit_state.standing.bid
        return bid.is_out_at(place_in(unit_state.view, unit_state.cmu).prices.cap_pence)

    def why_locked(self, unit_state: UnitState, field: str) -> Problem | None:
        place = place_in(unit_state.view, unit_state.cmu)
        return why_locked(
            unit_state.view.auction, unit_state.cmu, field, place, unit_state.standing.bid
        )

    def confirmed_outlook(self, view: BidderView) -> Outlook:
        bids = {cmu_id: standing.bid for cmu_id, standing in view.bids.items()}
        covered = ((cmu, place_in(view, cmu).prices) for cmu in view.cmus)
        return outlook_at(view.auction, covered, bids)

    def clearing_story(self, auction: Auction, result: Result) -> list[str]:
        return design2013_story(auction, result)

    def _explain(self, view: BidderView, result: GroupResult, cmu: Cmu, bid: Bid) -> CmuOutcome:
        if result.is_postponed:
            return CmuOutcome(cmu, bid, None, 0, "The auction is postponed.")
        if (clearing := result.clearing) is None:
            return super()._explain(view, result, cmu, bid)
        award = award_of(result, cmu)
        annual_pence = award.annual_pence(clearing.price_pence) if award else 0
        return CmuOutcome(cmu, bid, award, annual_pence, why(view, cmu, bid, clearing, award))

    def bids_report(self, position: Position) -> Report:
        return reports.bids_with_terms(position)

    def history_report(self, view: BidderView) -> Report:
        return reports.history_with_terms(view)


def _with_text(bid: Bid, field: str, text: str) -> Bid:
    if field == TERM:
        return replace(bid, years=_typed_term(text))
    return bid.with_price(PriceField(field), bid_table.typed_price(text))


def _typed_term(text: str) -> int | None:
    digits = re.sub(r"(?i)(?<=[0-9])\s*(years?|yrs?|y)$", "", text.strip())
    if not digits:
        return None
    if not (digits.isascii() and digits.isdigit() and len(digits) <= _MOST_DIGITS):
        message = f"{quoted(digits)} is not a term. Write a whole number of years, such as 5."
        raise Refusal(Problem("not-a-term", message, brief="Not a term: write it like 5"))
    return int(digits)


def _on_its_clock(unit_state: UnitState, bid: Bid, effect: Effect, place: Place) -> Effect:
    """Nobody knows how many rounds the zones will take, so only the current one has a number."""
    prices, number = place.prices, place.prices.number
    step = unit_state.view.auction.round(effect.round_number)
    if (bid.price(effect.field) or 0) > prices.cap_pence or step.floor_pence >= prices.cap_pence:
        number, when = 0, "an earlier round"
    elif place.motion is Motion.RUNNING and step.floor_pence == prices.floor_pence:
        when = "THIS round" if open_round(unit_state.view) else f"round {number}"
    else:
        number, when = number + effect.round_number, "a later round"
    return bid_text.effect(unit_state.view.auction, unit_state.cmu, bid, effect.field, number, when)
