"""`exitbid simulate`: tries a plan on many simulated markets."""

import sys
from argparse import Action, ArgumentParser, Namespace
from collections.abc import Sequence
from pathlib import Path

from exitbid.cli import DONE, inputs
from exitbid.cli.design2013 import label_json
from exitbid.cli.streams import print_table
from exitbid.common.text import counted
from exitbid.files.bids import BadBids
from exitbid.market.assumptions import Assumptions, Market
from exitbid.market.assumptions_file import assumptions_toml, default_assumptions, read_assumptions
from exitbid.market.history.record import shipped_record
from exitbid.market.simulation import (
    Findings,
    RivalField,
    Spread,
    Trial,
    percent_of,
    simulate,
    with_real_volume,
)
from exitbid.market.volumes import real_volume_kw, volume_problem
from exitbid_engine.amounts import (
    megawatts,
    mw_text,
    parse_capacity,
    parse_price,
    pounds,
    price_text,
)
from exitbid_engine.gb.announcements import announce
from exitbid_engine.gb.auction import Auction
from exitbid_engine.gb.bids import NO_BID
from exitbid_engine.gb.cmus import Cmu
from exitbid_engine.problems import Problem, Refusal

_MIXED = "mixed"
_PERCENTILES = (10, 50, 90)
_EXAMPLE = """\
Without --company, every CMU in the file is yours; without --cmus, an invented company's are.
Where that leaves no rivals, they are generated.

example:
  exitbid simulate --auction t-4-2028-29 --cmus register.csv --company "My Company Ltd" \\
      --bids plan.csv --runs 10000 --limit MYCMU1=22.50"""


def configure(parser: ArgumentParser) -> None:
    add, capacity, limit = parser.add_argument, inputs.typed(parse_capacity), inputs.typed(_limit)
    inputs.add_auction(parser)
    inputs.add_cmus(parser, required=False)
    add("--company", metavar="NAME", help="your applicant or parent company in that file")
    inputs.add_bids(parser, required=False)
    text = "markets to try (default: 10000)"
    add("--runs", metavar="N", type=inputs.whole_number, default=10_000, help=text)
    text = "draws the markets (default: 0)"
    add("--seed", metavar="N", type=inputs.whole_number, default=0, help=text)
    markets = [*(market.value for market in Market), _MIXED]
    text = "(default: history, or typical with assumptions of your own)"
    add("--market", choices=markets, help=text)
    add("--assumptions", metavar="F", type=Path, help="your own assumptions about rivals: TOML")
    text = "print the shipped assumptions, to save and edit, and exit"
    add("--print-assumptions", action=_PrintAssumptions, nargs=0, help=text)
    text = "the lowest price you would accept for a CMU; repeat for others"
    add("--limit", metavar="CMU=PRICE", type=limit, action="append", default=[], help=text)
    text = "each excess announced so far, from round 2; every market then fits them"
    add("--excess-mw", metavar="MW", type=capacity, nargs="+", default=[], help=text)
    text = "the capacity entered or prequalified, yours included, to size a generated market"
    add("--entered-mw", metavar="MW", type=capacity, help=text)
    inputs.add_json(parser)
    parser.epilog = _EXAMPLE


def run(arguments: Namespace) -> int:
    auction = inputs.load_auction(arguments.auction)
    mine, rivals = _mine_and_rivals(arguments, auction)
    path, excesses_kw = arguments.assumptions, arguments.excess_mw
    if len(excesses_kw) >= auction.round_count:
        raise _refusal(f"Give --excess-mw at most {counted(auction.round_count - 1, 'figure')}.")
    entered_kw = arguments.entered_mw
    if entered_kw is not None and (problem := volume_problem(auction, mine, entered_kw)):
        raise _refusal(problem.message.replace("The capacity entered", "--entered-mw"))
    assumptions = read_assumptions(path) if path else default_assumptions()
    try:
        bids = inputs.load_bids(arguments, auction, mine)
    except BadBids as bad:
        return inputs.refuse_bids(arguments, bad)
    trial = Trial(
        auction,
        mine,
        bids,
        rivals,
        _market(arguments.market, assumptions),
        assumptions,
        _limits(arguments.limit, mine),
        [announce(auction, number, kw) for number, kw in enumerate(excesses_kw, 2)],
        entered_kw,
    )
    trial = with_real_volume(trial)
    findings = simulate(trial, arguments.runs, arguments.seed)
    if arguments.json:
        inputs.print_json(_findings_json(trial, findings) | label_json(auction), arguments)
    else:
        _print_findings(trial, findings)
    return DONE


class _PrintAssumptions(Action):
    def __call__(self, parser: ArgumentParser, *_: object, **__: object) -> None:
        print(assumptions_toml(default_assumptions()), end="")
        parser.exit()


def _market(chosen: str | None, assumptions: Assumptions) -> Market | None:
    """`history` has its own prices, and would pass over most of a user's assumptions."""
    are_own = assumptions != default_assumptions()
    if chosen is None:
        return Market.TYPICAL if are_own else Market.HISTORY
    if chosen == Market.HISTORY and are_own:
        print("The history market does not use your assumptions’ prices.", file=sys.stderr)
    return None if chosen == _MIXED else Market(chosen)


def _limit(text: str) -> tuple[str, int]:
    cmu_id, _, price = text.rpartition("=")
    if not cmu_id:
        raise _refusal("Write a CMU and a price, such as HARB01=22.50.")
    return cmu_id, parse_price(price)


def _refusal(message: str) -> Refusal:
    return Refusal(Problem("bad-option", message))


def _limits(given: Sequence[tuple[str, int]], mine: Sequence[Cmu]) -> dict[str, int]:
    ids = {cmu.cmu_id.casefold(): cmu.cmu_id for cmu in mine}
    ids |= {cmu.cmu_id: cmu.cmu_id for cmu in mine}
    limits = {}
    for typed_id, price_pence in given:
        cmu_id = ids.get(typed_id) or ids.get(typed_id.casefold())
        if cmu_id is None or cmu_id in limits:
            raise _refusal(f"--limit {typed_id}: name one of your own CMUs, and each only once.")
        limits[cmu_id] = price_pence
    return limits


def _mine_and_rivals(
    arguments: Namespace, auction: Auction
) -> tuple[Sequence[Cmu], RivalField | None]:
    if arguments.cmus is None:
        if arguments.company:
            raise _refusal("--company chooses from a file. Name the file with --cmus.")
        return inputs.invented_cmus(arguments, auction), None
    table = inputs.load_cmus(arguments, auction)
    mine = table.cmus if arguments.company is None else table.of_company(arguments.company)
    my_ids = {cmu.cmu_id for cmu in mine}
    others = [cmu for cmu in table.cmus if cmu.cmu_id not in my_ids]
    if others and arguments.entered_mw:
        raise _refusal("--entered-mw sizes generated rivals, but the file has its own. Omit it.")
    return mine, RivalField(others, table.status_assumed, table.kind_assumed) if others else None


def _findings_json(trial: Trial, findings: Findings) -> dict[str, object]:
    def spread_json(spread: Spread | None) -> dict[str, str | None]:
        return {f"p{p}": price_text(spread.percentile(p)) if spread else None for p in _PERCENTILES}

    return {
        "runs": findings.runs,
        "market": trial.market or _MIXED,
        "rivals": "file" if trial.rivals else "generated",
        "entered_mw": mw_text(trial.entered_kw) if trial.entered_kw else None,
        "kept": findings.kept,
        "adjusted": findings.adjusted,
        "too_few": findings.too_few,
        "not_cleared_share": findings.not_cleared_share,
        "price": spread_json(findings.price),
        "annual_revenue": spread_json(findings.revenue),
        "cmus": [
            {
                "cmu_id": cmu.cmu_id,
                "win_share": cmu.win_share,
                "below_limit_share": cmu.below_limit_share,
                "mean_annual_revenue": price_text(cmu.mean_revenue_pence),
            }
            for cmu in findings.cmus
        ],
    }


def _print_findings(trial: Trial, findings: Findings) -> None:
    """The prices come last, where a terminal leaves them in view."""
    rivals = counted(len(trial.rivals.cmus), "rival CMU") if trial.rivals else None
    markets = counted(findings.runs, f"{trial.market or _MIXED} market")
    print(f"{trial.auction.title}: {markets}, with {rivals or 'generated rivals'}.")
    if volume := _volume_text(trial):
        print(volume)
    if trial.announcements and findings.kept:
        print(findings.account)
    if findings.kept:
        print()
        _print_cmus(findings)
        print()
        spreads = {"Price per kW per year": findings.price, "Your revenue a year": findings.revenue}
        rows = (
            [name, *(pounds(spread.percentile(percent)) for percent in _PERCENTILES)]
            for name, spread in spreads.items()
            if spread
        )
        print_table(["", "Low (10%)", "Middle", "High (90%)"], rows, "<>>>")
    if findings.not_cleared:
        print(f"\nMarkets that did not clear: {_percent(findings.not_cleared_share)}.")
        staying = (cmu for cmu in trial.mine if not trial.bids.get(cmu.cmu_id, NO_BID).exit_pence)
        if sum(cmu.capacity_kw for cmu in staying) > trial.auction.volume_at_zero_kw:
            print("Your own CMUs with no Exit Bid are more than the auction wants at £0.")
    if findings.caution:
        print(f"\n{findings.caution}")
    print("\nA scenario, not a forecast: rivals' prices are simulated.")
    if trial.market is Market.HISTORY:
        print(f"Given the capacity entered, the range {shipped_record().sentence}.")


def _volume_text(trial: Trial) -> str | None:
    if trial.entered_kw:
        is_real = trial.entered_kw == real_volume_kw(trial.auction)
        return f"{megawatts(trial.entered_kw)} entered{', as in the real auction' * is_real}."
    if trial.market is Market.HISTORY and not (trial.rivals or trial.announcements):
        return "The capacity entered is drawn from past auctions. Give --entered-mw if you know it."
    return None


def _print_cmus(findings: Findings) -> None:
    rows = (
        [
            cmu.cmu_id,
            _percent(cmu.win_share),
            "no limit" if cmu.below_limit_share is None else _percent(cmu.below_limit_share),
            pounds(cmu.mean_revenue_pence),
        ]
        for cmu in findings.cmus
    )
    print_table(["CMU", "Wins", "Bound below its limit", "Mean revenue a year"], rows, "<>>>")


def _percent(share: float) -> str:
    return f"{percent_of(share)}%"
