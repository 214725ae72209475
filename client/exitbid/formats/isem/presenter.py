"""Ireland's I-SEM offers, as typed and in words."""

from collections.abc import Mapping, Sequence

from exitbid.bidding.bid_table import ParsedBid, StyledText, Tone
from exitbid.bidding.position import Position
from exitbid.bidding.presenter import RowText, UnitState
from exitbid.common.report import Report
from exitbid.common.spoken import EURO, POUNDS, Phrase, number_in_words, price_in_words, spelled
from exitbid.formats.base import FormatPresenter, TextTable
from exitbid.formats.isem import IsemView, offer_parsing, offer_text, reports
from exitbid_engine.amounts import megawatts, mw_text
from exitbid_engine.isem.disclosure import IsemClearing
from exitbid_engine.isem.format import ISEM
from exitbid_engine.isem.money import Currency, money
from exitbid_engine.isem.offers import NO_OFFER, IsemOffer
from exitbid_engine.isem.state import IsemState
from exitbid_engine.isem.units import Unit
from exitbid_host.protocol.messages import BidChange


class IsemPresenter(FormatPresenter):
    """Reads and words an offer in Ireland's sealed-bid auction."""

    rules = ISEM
    noun, unit_noun, price_unit = "offer", "unit", "per MW per year"
    final_caution = "It replaces the unit’s whole offer, and is final when the gate closes."
    separator = "; "
    cover_subject, uncovered_fate = "Offers", ""
    example_call = "Unit (spell its id), step 1 (its MW, price and terms), step 2, and so on."
    has_price_columns = False

    def round_name(self, number: int) -> str:
        return "the gate"

    def price_of(self, clearing: IsemClearing) -> str:
        return money(clearing.price_cents)

    def description(self, cmu: Unit) -> str:
        return offer_text.description(cmu)

    def texts(self, bid: IsemOffer) -> Mapping[str, str]:
        return {offer_parsing.FIELD: offer_parsing.steps_text(offer_parsing.typed_steps(bid))}

    def tidy(self, cmu: Unit, field: str, text: str) -> str:
        return offer_parsing.tidy(cmu, text)

    def read(
        self, view: IsemView, cmu: Unit, texts: Mapping[str, str], standing: IsemOffer
    ) -> ParsedBid[IsemOffer]:
        text = {**self.texts(standing), **texts}[offer_parsing.FIELD]
        offer, verdict = offer_parsing.read_offer(view.auction, cmu, text)
        return ParsedBid(offer, verdict.errors, verdict.warnings)

    def lines(self, cmu: Unit, bid: IsemOffer) -> list[str]:
        return offer_text.step_lines(cmu, bid)

    def phrases(self, cmu: Unit, bid: IsemOffer, *replaced: IsemOffer) -> list[Phrase]:
        currency = EURO if cmu.currency is Currency.EURO else POUNDS
        phrases = [
            Phrase(
                f"Step {number}: {line}",
                f"{_megawatts_in_words(step.size_kw)} at "
                + price_in_words(step.price_hundredths, currency),
            )
            for number, (step, line) in enumerate(
                zip(bid.steps, self.lines(cmu, bid), strict=False), 1
            )
        ]
        return phrases or [Phrase("No offer", "withdraw every step")]

    def sentences(self, unit_state: UnitState, bid: IsemOffer) -> list[str]:
        return [
            f"It offers {offer_text.summary(bid)}."
            if bid.steps
            else "It makes no offer of its own."
        ]

    def if_sent(self, unit_state: UnitState, bid: IsemOffer) -> StyledText:
        return StyledText(f"If sent: {offer_text.summary(bid) if bid.steps else 'no offer'}")

    def standing_words(self, unit_state: UnitState) -> RowText:
        offer = unit_state.standing.bid
        deemed = offer_text.deemed_text(unit_state.view.auction, unit_state.cmu, offer)
        if offer.steps:
            state, detail = StyledText("Confirmed", Tone.GOOD), offer_text.summary(offer)
            said = f"The server holds this offer, on receipt {unit_state.standing.receipt_number}."
        else:
            state, detail = StyledText("No offer"), "It will not take part"
            said = "The server holds no offer. Type a step’s MW and price to draft one."
        if deemed is None:
            return RowText(state, StyledText(detail), StyledText(said))
        said += f" It leaves out capacity that it must offer: {deemed}, its cap."
        return RowText(state, StyledText(deemed, Tone.DRAFT), StyledText(said))

    def final_words(self, unit_state: UnitState) -> RowText | None:
        result = unit_state.view.result
        if result is None:
            return None
        if result.is_void:
            return RowText(
                StyledText("No award"),
                StyledText(""),
                StyledText(f"The auction was {result.standing}."),
            )
        awards = [award for award in result.awards if award.cmu_id == unit_state.cmu.cmu_id]
        cleared_kw = sum(award.cleared_kw for award in awards)
        said = StyledText("The Results tab says why each step did or did not clear.")
        if cleared_kw:
            return RowText(
                StyledText("Awarded", Tone.GOOD), StyledText(megawatts(cleared_kw)), said
            )
        return RowText(
            StyledText("No award"),
            StyledText(""),
            said if awards else StyledText("It made no offer."),
        )

    def takes_effect_now(
        self, unit_state: UnitState, old: IsemOffer, new: IsemOffer, round_number: int
    ) -> bool:
        return new != old

    def uncovered(self, position: Position) -> list[str]:
        ids = (unit.cmu_id for unit in position.cmus)
        return [each for each in ids if position.standing(each).bid == NO_OFFER]

    def bids_report(self, position: Position) -> Report:
        return reports.offers_report(position.view)

    def history_report(self, view: IsemView) -> Report:
        return reports.history_report(view)

    def results_report(self, view: IsemView) -> Report:
        return reports.results_report(view)

    def receipt_table(self, changes: Sequence[BidChange[IsemOffer]]) -> TextTable:
        rows = [[c.cmu_id, line] for c in changes for line in offer_text.step_lines(None, c.bid)]
        return TextTable(["Unit", "Step, in the unit's own currency"], rows, "<<")

    def replayed_text(self, state: IsemState) -> str:
        if state.result is None:
            return "It has no result: the gate had not closed."
        cleared = f"{megawatts(state.result.cleared_kw)} at {money(state.result.price_cents)}"
        return f"Replayed, it clears {cleared}, as recorded."


def _megawatts_in_words(size_kw: int) -> str:
    decimals = mw_text(size_kw).partition(".")[2].rstrip("0")
    point = f" point {spelled(decimals).lower()}" if decimals else ""
    return f"{number_in_words(size_kw // 1000)}{point} megawatts"
