"""A bid under the 2013 proposal: today's three prices, on the CMU's own clock, and its term."""

import re
from collections.abc import Mapping
from dataclasses import replace

from exitbid.bidding import bid_table
from exitbid.bidding.bid_table import Line, Reading, Tone
from exitbid.bidding.presenter import Facts, Words, open_round
from exitbid.common.spoken import Phrase, number_in_words
from exitbid.common.text import counted
from exitbid.formats.design2013.bid_text import place_in, place_sentence, why_out
from exitbid.formats.gb import bid_text
from exitbid.formats.gb.bid_text import Effect
from exitbid.formats.gb.presenter import GbDialect
from exitbid_engine.amounts import quoted
from exitbid_engine.gb.auction import Auction
from exitbid_engine.gb.bids import TERM, Bid, PriceField
from exitbid_engine.gb.cmus import Cmu
from exitbid_engine.gb.design2013.checks import check_bid, why_locked
from exitbid_engine.gb.design2013.format import PROPOSAL
from exitbid_engine.gb.design2013.parameters import options
from exitbid_engine.gb.design2013.places import Motion, Place
from exitbid_engine.gb.design2013.terms import chosen_term
from exitbid_engine.problems import Problem, Refusal
from exitbid_host.protocol.messages import BidderView

_MOST_DIGITS = 4


class ProposalDialect(GbDialect):
    rules = PROPOSAL

    def texts(self, bid: Bid) -> Mapping[str, str]:
        return {**super().texts(bid), TERM: bid_table.term_text(bid.years)}

    def tidy(self, cmu: Cmu, field: str, text: str) -> str:
        if field != TERM:
            return super().tidy(cmu, field, text)
        try:
            return bid_table.term_text(_typed_term(text))
        except Refusal:
            return text

    def read(self, view: BidderView, cmu: Cmu, texts: Mapping[str, str], standing: Bid) -> Reading:
        bid, unreadable = standing, []
        for field, text in texts.items():
            try:
                bid = _with_text(bid, field, text)
            except Refusal as refusal:
                unreadable.append(replace(refusal.problems[0], cmu_id=cmu.cmu_id, field=str(field)))
        verdict = check_bid(view.auction, cmu, bid, place_in(view, cmu), standing)
        return Reading(bid, (*unreadable, *verdict.errors), () if unreadable else verdict.warnings)

    def phrases(self, cmu: Cmu, bid: Bid, *replaced: Bid) -> list[Phrase]:
        phrases = super().phrases(cmu, bid, *replaced)
        if bid.years is not None:
            words = f"{number_in_words(bid.years)} {'year' if bid.years == 1 else 'years'}"
            phrases.append(Phrase(f"Term {counted(bid.years, 'year')}", words))
        elif any(old.years is not None for old in replaced):
            phrases.append(Phrase("Term: none", "back to its opening term"))
        return phrases

    def effects(self, facts: Facts, bid: Bid) -> list[Effect]:
        found = super().effects(facts, bid)
        if not options(facts.view.auction).zones:
            return found
        place = place_in(facts.view, facts.cmu)
        return [_on_its_clock(facts, bid, effect, place) for effect in found]

    def sentences(self, facts: Facts, bid: Bid) -> list[str]:
        auction, said = facts.view.auction, super().sentences(facts, bid)
        if bid.years != facts.standing.bid.years or bid.years:
            years = counted(chosen_term(auction, facts.cmu, bid), "year")
            said.append(f"It asks for {years}. If the auction goes on, that can be changed.")
        if options(auction).zones:
            said.append(place_sentence(place_in(facts.view, facts.cmu)))
        return said

    def if_sent(self, facts: Facts, bid: Bid) -> Line:
        if bid != replace(facts.standing.bid, years=bid.years):
            return super().if_sent(facts, bid)
        years = chosen_term(facts.view.auction, facts.cmu, bid)
        return Line(f"If sent: asks for {counted(years, 'year')}")

    def standing_words(self, facts: Facts) -> Words:
        words, bid = super().standing_words(facts), facts.standing.bid
        if bid.years and bid == Bid(years=bid.years):
            detail = Line(f"{counted(bid.years, 'year')} · no Exit Bid")
            return Words(Line("Confirmed", Tone.GOOD), detail, words.explanation)
        return words

    def left_words(self, facts: Facts) -> Words:
        view, cmu, bid = facts.view, facts.cmu, facts.standing.bid
        if not options(view.auction).zones:
            return super().left_words(facts)
        # A round's announcement shows what the round before it did.
        places = (place_in(view, cmu, told.round.number) for told in view.announcements)
        left = next(
            each.prices.number - 1 for each in places if bid.is_out_at(each.prices.cap_pence)
        )
        explanation = why_out(cmu, bid, place_in(view, cmu))
        return Words(Line(f"Left in round {left}"), Line(""), Line(explanation))

    def takes_effect_now(self, facts: Facts, old: Bid, new: Bid, round_number: int) -> bool:
        auction, place = facts.view.auction, place_in(facts.view, facts.cmu, round_number)
        if place.motion is not Motion.RUNNING:
            return False
        step = auction.step_of(place.prices)
        terms = {chosen_term(auction, facts.cmu, bid) for bid in (old, new)}
        return len(terms) > 1 or bid_text.takes_effect_now(auction, old, new, step)

    def first_effect(self, auction: Auction, bid: Bid) -> int:
        return 1 if bid.years else super().first_effect(auction, bid)

    def is_out(self, facts: Facts) -> bool:
        return facts.standing.bid.is_out_at(place_in(facts.view, facts.cmu).prices.cap_pence)

    def why_locked(self, facts: Facts, field: str) -> Problem | None:
        place = place_in(facts.view, facts.cmu)
        return why_locked(facts.view.auction, facts.cmu, field, place, facts.standing.bid)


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


def _on_its_clock(facts: Facts, bid: Bid, effect: Effect, place: Place) -> Effect:
    """Nobody knows how many rounds the zones will take, so only the current one has a number."""
    prices, number = place.prices, place.prices.number
    step = facts.view.auction.round(effect.round_number)
    if (bid.price(effect.field) or 0) > prices.cap_pence or step.floor_pence >= prices.cap_pence:
        number, when = 0, "an earlier round"
    elif place.motion is Motion.RUNNING and step.floor_pence == prices.floor_pence:
        when = "THIS round" if open_round(facts.view) else f"round {number}"
    else:
        number, when = number + effect.round_number, "a later round"
    return bid_text.effect(facts.view.auction, facts.cmu, bid, effect.field, number, when)
