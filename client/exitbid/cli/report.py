"""An auction's result, as JSON for scripts and as text for people."""

from exitbid.cli.design2013 import ZONE_HEADER, design2013_json, zone_price_json, zone_rows
from exitbid.cli.streams import print_table
from exitbid.common.text import counted
from exitbid.files.errors import printable
from exitbid.formats.registry import gb_presenter_of
from exitbid_engine.amounts import megawatts, mw_text, pounds, price_text
from exitbid_engine.gb.announcements import RoundOutcome
from exitbid_engine.gb.auction import Auction
from exitbid_engine.gb.results import Award, Explanation, Result


def result_json(result: Result) -> dict[str, object]:
    clearing = result.clearing
    return {
        "cleared": clearing is not None,
        "clearing_round": clearing.round_number if clearing else None,
        "method": clearing.method.value if clearing else None,
        "price": price_text(clearing.price_pence) if clearing else None,
        "capacity_mw": mw_text(clearing.capacity_kw if clearing else 0),
        "rounds": [_round_json(outcome) for outcome in result.rounds],
        "awards": [
            {
                "cmu_id": award.cmu_id,
                "capacity_mw": mw_text(award.capacity_kw),
                "years": award.years,
                "pre_refurb": award.pre_refurb,
                **zone_price_json(award),
            }
            for award in result.awards
        ],
        **design2013_json(result),
    }


def print_result(
    auction: Auction, result: Result, *, awards: bool = True, ranking: bool = True
) -> None:
    """The outcome comes last, where a terminal leaves it in view."""
    print(f"{printable(auction.title)}\n")
    if result.zone_rounds:
        print_table(ZONE_HEADER, zone_rows(result), "<<>>>><")
        print("\nThe main auction")
    header = ["Round", "From", "To", "Remaining MW", "Demand MW", "Excess announced"]
    print_table(
        header,
        (_round_row(auction, outcome, result.postponed) for outcome in result.rounds),
        "<>>>>>",
    )
    clearing = result.clearing
    if clearing and awards and result.awards:
        print("\nAgreements")
        _print_awards(result, clearing.price_pence)
    if ranking and result.explanation and result.explanation.ranking:
        _print_ranking(result.explanation)
    told = gb_presenter_of(auction).clearing_story(auction, result)
    print("", *map(printable, told), sep="\n")
    if clearing is None:
        return
    print(
        f"\nCleared in round {clearing.round_number} at {pounds(clearing.price_pence)} per kW "
        f"per year: {megawatts(clearing.capacity_kw)} from {counted(len(result.awards), 'CMU')}."
    )


def _round_json(outcome: RoundOutcome) -> dict[str, object]:
    excess_kw = outcome.announced_excess_kw
    return {
        "round": outcome.round.number,
        "cap": price_text(outcome.round.cap_pence),
        "floor": price_text(outcome.round.floor_pence),
        "remaining_mw": mw_text(outcome.remaining_kw),
        "demand_mw": mw_text(outcome.demand_kw),
        "announced_excess_mw": None if excess_kw is None else mw_text(excess_kw),
    }


def _round_row(auction: Auction, outcome: RoundOutcome, postponed: bool) -> list[str]:
    if outcome.announced_excess_kw is None:
        excess = "postponed" if postponed else "clears"
    elif auction.proposal and auction.proposal.target_range_kw:
        excess = "withheld"
    elif outcome.announced_excess_kw:
        excess = megawatts(outcome.announced_excess_kw)
    else:
        excess = f"below {megawatts(auction.excess_rounding_kw)}"
    return [
        str(outcome.round.number),
        pounds(outcome.round.cap_pence),
        pounds(outcome.round.floor_pence),
        megawatts(outcome.remaining_kw, unit=False),
        megawatts(outcome.demand_kw, unit=False),
        excess.replace(".000", ""),
    ]


def _print_awards(result: Result, price_pence: int) -> None:
    rows = (
        [
            award.cmu_id,
            megawatts(award.capacity_kw, unit=False),
            str(award.years),
            pounds(award.annual_pence(price_pence)),
            _award_note(award),
        ]
        for award in result.awards
    )
    print_table(["CMU", "MW", "Years", "A year", ""], rows, "<>>><")


def _award_note(award: Award) -> str:
    notes = ["pre-refurbishment"] if award.pre_refurb else []
    if award.zone_price_pence is not None:
        notes.append(f"at its zone's {pounds(award.zone_price_pence)}")
    return ", ".join(notes)


def _print_ranking(explanation: Explanation) -> None:
    print("\nThe Clearing Round's bids, in rank order")
    rows = (
        [
            step.cmu_id,
            "switch" if step.is_switch else "exit",
            pounds(step.price_pence),
            megawatts(step.size_kw, unit=False),
            str(step.years),
            str(step.lottery),
            "yes" if rank < explanation.added_back else "no",
        ]
        for rank, step in enumerate(explanation.ranking)
    )
    print_table(["CMU", "Bid", "Price", "MW", "Years", "Lottery", "Added back"], rows, "<<>>>><")
