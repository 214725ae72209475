"""Great Britain's three prices, as typed and in words."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import lru_cache

from exitbid.bidding import bid_table
from exitbid.bidding.bid_table import ParsedBid, StyledText, Tone
from exitbid.bidding.position import Position
from exitbid.bidding.presenter import RowText, UnitState, open_round
from exitbid.common.report import Report
from exitbid.common.spoken import Phrase, price_in_digits, price_in_words
from exitbid.common.text import counted
from exitbid.formats.base import FormatPresenter, TextTable
from exitbid.formats.gb import bid_text, reports
from exitbid.formats.gb.bid_text import Effect, prices_text
from exitbid.formats.gb.clearing_text import story
from exitbid.formats.gb.outcomes import CmuOutcome, award_of, explain
from exitbid.formats.gb.outlook import Outlook, outlook
from exitbid_engine.amounts import megawatts, pounds, price_text
from exitbid_engine.clock import Clock
from exitbid_engine.format import Format
from exitbid_engine.gb.announcements import Announcement
from exitbid_engine.gb.auction import Auction, Round
from exitbid_engine.gb.bids import NO_BID, PRICE_FIELDS, Bid, PriceField, effect_round
from exitbid_engine.gb.checks import why_locked
from exitbid_engine.gb.cmus import Cmu
from exitbid_engine.gb.demand import demand_kw
from exitbid_engine.gb.format import GB
from exitbid_engine.gb.limits import NO_LIMITS, breach
from exitbid_engine.gb.results import Clearing, Result
from exitbid_engine.gb.state import AuctionState
from exitbid_engine.problems import Problem
from exitbid_host.protocol.messages import BidChange, BidderView, GroupResult, StandingBid


class GbPresenter(FormatPresenter):
    """Reads and words a bid in Great Britain's descending clock."""

    rules: Format = GB
    noun, unit_noun, price_unit = "bid", "CMU", "per kW per year"
    final_caution = "Takes effect in THIS round, and is final when it closes."
    separator = ", "
    cover_subject = "Exit Bids"
    uncovered_fate = ", and will stay in at any price if you are cut off"
    example_call = "CMU (spell its id), Exit Bid (say the price, then each digit)."
    has_price_columns = True

    def round_name(self, number: int) -> str:
        return f"round {number}"

    def price_of(self, clearing: Clearing) -> str:
        return pounds(clearing.price_pence)

    def description(self, cmu: Cmu) -> str:
        return bid_text.description(cmu)

    def texts(self, bid: Bid) -> Mapping[str, str]:
        return _texts(bid)

    def tidy(self, cmu: Cmu, field: str, text: str) -> str:
        return bid_table.tidy(text)

    def read(
        self, view: BidderView, cmu: Cmu, texts: Mapping[str, str], standing: Bid
    ) -> ParsedBid:
        prices = {PriceField(field): text for field, text in texts.items()}
        return bid_table.read_typed(view.auction, cmu, prices, view.clock.round_number, standing)

    def lines(self, cmu: Cmu, bid: Bid) -> list[str]:
        return bid_text.price_lines(bid)

    def phrases(self, cmu: Cmu, bid: Bid, *replaced: Bid) -> list[Phrase]:
        return bid_in_words(bid, *replaced)

    def effects(self, unit_state: UnitState, bid: Bid) -> list[Effect]:
        return bid_text.effects(
            unit_state.view.auction, unit_state.cmu, bid, open_round(unit_state.view)
        )

    def sentences(self, unit_state: UnitState, bid: Bid) -> list[str]:
        return bid_text.sentences_of(bid, self.effects(unit_state, bid))

    def if_sent(self, unit_state: UnitState, bid: Bid) -> StyledText:
        return _next_effect(unit_state, bid, self.effects(unit_state, bid), "If sent: ")

    def standing_words(self, unit_state: UnitState) -> RowText:
        bid = unit_state.standing.bid
        said = unit_state.sentences(bid)
        if found := self.effects(unit_state, bid):
            state, detail = (
                StyledText("Confirmed", Tone.GOOD),
                _next_effect(unit_state, bid, found, ""),
            )
        else:
            state, detail = StyledText("No Exit Bid"), StyledText("Stays in at any price")
        if unit_state.plan and unit_state.plan.bids.get(unit_state.cmu.cmu_id, NO_BID) != bid:
            planned = prices_text(unit_state.plan.bids.get(unit_state.cmu.cmu_id, NO_BID))
            said.append(f"This differs from the plan, which has {planned}.")
            if detail.tone is not Tone.BAD:
                detail = StyledText(f"Differs from plan: {planned}", Tone.DRAFT)
        return RowText(state, detail, StyledText(" ".join(said)))

    def final_words(self, unit_state: UnitState) -> RowText | None:
        view = unit_state.view
        if unit_state.is_out:
            return self.left_words(unit_state)
        if view.result:
            outcome = self.outcome(view, view.result, unit_state.cmu)
            state = (
                StyledText("Agreement", Tone.GOOD) if outcome.award else StyledText("No agreement")
            )
            return RowText(state, StyledText(outcome.terms), StyledText(outcome.why))
        return None

    def left_words(self, unit_state: UnitState) -> RowText:
        left = unit_state.view.auction.round_number_of(unit_state.standing.bid.exit_pence or 0)
        explanation = f"It left in round {left}, and an exit cannot be undone."
        return RowText(StyledText(f"Left in round {left}"), StyledText(""), StyledText(explanation))

    def takes_effect_now(
        self, unit_state: UnitState, old: Bid, new: Bid, round_number: int
    ) -> bool:
        return bid_text.takes_effect_now(unit_state.view.auction, old, new, round_number)

    def first_effect(self, auction: Auction, bid: Bid) -> int:
        rounds = (effect_round(auction, bid, field) for field in PriceField)
        return min(filter(None, rounds), default=auction.round_count)

    def view_at(self, view: BidderView, clock: Clock) -> BidderView:
        told = list(view.announcements)
        while told[-1].round.number < clock.round_number:
            told.append(_unheard_announcement(view.auction, told[-1]))
        return replace(view, clock=clock, announcements=tuple(told))

    def is_out(self, unit_state: UnitState) -> bool:
        view = unit_state.view
        bid: Bid = unit_state.standing.bid
        return bid.is_out_at(view.auction.round(view.clock.round_number).cap_pence)

    def why_locked(self, unit_state: UnitState, field: str) -> Problem | None:
        view, standing = unit_state.view, unit_state.standing.bid
        number = view.clock.round_number
        return why_locked(view.auction, unit_state.cmu, PriceField(field), number, standing)

    def breach(self, unit_state: UnitState, bid: Bid) -> Problem | None:
        cmu_id = unit_state.cmu.cmu_id
        limits = unit_state.plan.limits.get(cmu_id, NO_LIMITS) if unit_state.plan else NO_LIMITS
        return breach(cmu_id, limits, bid)

    def confirmed_outlook(self, view: BidderView) -> Outlook:
        """What the confirmed bids would do if the round closed now."""
        bids = {cmu_id: standing.bid for cmu_id, standing in view.bids.items()}
        return outlook(view.auction, view.cmus, bids, view.clock.round_number)

    def clearing_story(self, auction: Auction, result: Result) -> list[str]:
        """How the price was set, a paragraph a step."""
        return story(result)

    def outcomes(self, view: BidderView) -> list[CmuOutcome]:
        """Why each CMU won or lost. Empty until the results are published."""
        return [self.outcome(view, view.result, cmu) for cmu in view.cmus] if view.result else []

    def outcome(self, view: BidderView, result: GroupResult, cmu: Cmu) -> CmuOutcome:
        bid = view.bids.get(cmu.cmu_id, StandingBid()).bid
        if result.is_void:
            return CmuOutcome(cmu, bid, None, 0, f"The auction was {result.standing}.")
        return self._explain(view, result, cmu, bid)

    def _explain(self, view: BidderView, result: GroupResult, cmu: Cmu, bid: Bid) -> CmuOutcome:
        return explain(view.auction, cmu, bid, result.clearing, award_of(result, cmu))

    def uncovered(self, position: Position) -> Sequence[str]:
        return self.confirmed_outlook(position.view).unprotected

    def bids_report(self, position: Position) -> Report:
        return reports.bids_report(position)

    def history_report(self, view: BidderView) -> Report:
        return reports.history_report(view)

    def results_report(self, view: BidderView) -> Report:
        return reports.results_report(view, self.outcomes(view))

    def has_ladder(self, auction: Auction) -> bool:
        return True

    def harmless_change(self, bid: Bid) -> Bid | None:
        # Lower, so that the colleague never takes a CMU out sooner than the bidder would.
        return replace(bid, exit_pence=bid.exit_pence * 9 // 10) if bid.exit_pence else None

    def receipt_table(self, changes: Sequence[BidChange]) -> TextTable:
        headings = [PRICE_FIELDS[field].verify_heading for field in PriceField]
        rows = [_receipt_row(change) for change in changes]
        return TextTable(["CMU", *headings, "Reason given"], rows, f"<{'>' * len(headings)}<")

    def replayed_text(self, state: AuctionState) -> str:
        if state.result is None:
            return f"It has no result: {counted(len(state.outcomes), 'round')} had closed."
        if clearing := state.result.clearing:
            cleared = f"{megawatts(clearing.capacity_kw)} at {pounds(clearing.price_pence)}"
            return f"Replayed, it clears {cleared} in round {clearing.round_number}, as recorded."
        if state.result.postponed:
            return "Replayed, it is postponed for too little supply, as recorded."
        return "Replayed, it does not clear, as recorded."


def _receipt_row(change: BidChange) -> list[str]:
    prices = (change.bid.price(field) for field in PriceField)
    cells = ("none" if pence is None else price_text(pence) for pence in prices)
    term = "" if change.bid.years is None else f" (term {counted(change.bid.years, 'year')})"
    return [change.cmu_id + term, *cells, change.acknowledgement or ""]


def _unheard_announcement(auction: Auction, last: Announcement) -> Announcement:
    """The next round's prices on the same clock, with no figure that only the server knows."""
    cap_pence = last.round.floor_pence or last.round.cap_pence
    floor_pence = max(0, cap_pence - auction.decrement_pence)
    stage = last.stage and replace(
        last.stage,
        running=tuple(replace(news, excess_kw=None) for news in last.stage.running),
        supply_kw=None,
    )
    coming = Round(last.round.number + 1, cap_pence, floor_pence)
    return Announcement(coming, demand_kw(auction, floor_pence), None, stage)


@lru_cache(maxsize=64)
def _texts(bid: Bid) -> Mapping[str, str]:
    """Every key that is typed asks for the standing bid's several times."""
    return {field: bid_table.cell_text(bid.price(field)) for field in PriceField}


def bid_in_words(bid: Bid, *replaced: Bid) -> list[Phrase]:
    """The whole bid, since it replaces the whole of the last, and each price that it withdraws."""
    phrases = []
    for field in PriceField:
        name, pence = PRICE_FIELDS[field].name, bid.price(field)
        name = name[0].upper() + name[1:]
        if pence is not None:
            words = f"{price_in_words(pence)} ({price_in_digits(pence)})"
            phrases.append(Phrase(f"{name} {pounds(pence)}", words))
        elif any(old.price(field) is not None for old in replaced):
            phrases.append(Phrase(f"{name}: none", "withdraw it"))
        elif field is PriceField.EXIT:
            phrases.append(Phrase(f"{name}: none", "it stays in at any price"))
    return phrases


def _next_effect(unit_state: UnitState, bid: Bid, found: list[Effect], prefix: str) -> StyledText:
    view, now = unit_state.view, open_round(unit_state.view)
    coming = [effect for effect in found if effect.round_number >= view.clock.round_number]
    leaving = [e for e in coming if e.field is PriceField.EXIT and e.round_number == now]
    drafted = [e for e in coming if unit_state.draft and e.field in unit_state.draft.texts]
    if not found:
        return StyledText("If sent: stays in at any price")
    effect = (leaving or drafted or coming or found[-1:])[0]
    if effect.round_number == now:
        tone = Tone.BAD
    else:
        tone = Tone.MUTED
        if not prefix and effect.field is PriceField.EXIT:
            prefix = "Proxy: "
    brief = effect.brief[0].lower() + effect.brief[1:] if prefix else effect.brief
    return StyledText(prefix + brief + ("" if bid.exit_pence else " · no Exit Bid"), tone)
