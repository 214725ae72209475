"""`exitbid backtest`: tries the `history` market on each past auction, fitted without it."""

import sys
from argparse import ArgumentParser, Namespace

from exitbid.cli import DONE, inputs
from exitbid.cli.streams import print_table
from exitbid.market.backtest import RUNS, SEED, Backtest, backtest
from exitbid.market.history.record import RangeAndOutcome, Record
from exitbid.market.simulation import percent_of
from exitbid_engine.amounts import mw_text, pounds, price_text

_METHODS = {
    "history": "The history market",
    "past_prices": "The other auctions’ prices",
    "surplus_line": "A line on the surplus",
}
_ABOUT = """\
Each range runs from the 10th to the 90th percentile. Its score is its width in pounds plus 10 times
the distance by which it misses, so lower is better."""


def configure(parser: ArgumentParser) -> None:
    text = f"markets for each auction (default: {RUNS})"
    parser.add_argument("--runs", metavar="N", type=inputs.whole_number, default=RUNS, help=text)
    text = f"draws the markets (default: {SEED})"
    parser.add_argument("--seed", metavar="N", type=inputs.whole_number, default=SEED, help=text)
    text = "do not tell the model what entered, as before prequalification"
    parser.add_argument("--without-volume", dest="with_volume", action="store_false", help=text)
    inputs.add_json(parser)
    parser.epilog = f"{_ABOUT}\n\nexample:\n  exitbid backtest --json"


def run(arguments: Namespace) -> int:
    found = backtest(
        arguments.runs, arguments.seed, with_volume=arguments.with_volume, progress=_show_progress
    )
    if arguments.json:
        inputs.print_json(_backtest_json(found, arguments))
    else:
        _print_backtest(found)
    return DONE


def _show_progress(done: int, total: int) -> None:
    end = "\r" if sys.stderr.isatty() and done < total else "\n"
    print(f"Tried {done} of {total} auctions.", end=end, file=sys.stderr, flush=True)


def _backtest_json(found: Backtest, arguments: Namespace) -> dict[str, object]:
    baselines = {"past_prices": found.past_prices, "surplus_line": found.surplus_line}
    return {
        "market": "history",
        "runs": arguments.runs,
        "seed": arguments.seed,
        "with_volume": arguments.with_volume,
        **_summary_json(found.history),
        "baselines": {name: _summary_json(record) for name, record in baselines.items()},
        "auctions": [_verdict_json(verdict) for verdict in found.history.auctions],
    }


def _summary_json(record: Record) -> dict[str, object]:
    count = len(record.auctions)
    return {
        "count": count,
        "held": record.held,
        "held_share": record.held / count,
        "mean_score": round(record.mean_score, 2),
    }


def _verdict_json(verdict: RangeAndOutcome) -> dict[str, object]:
    prices = {"p10": verdict.low_pence, "p50": verdict.middle_pence, "p90": verdict.high_pence}
    return {
        "auction": verdict.key,
        "name": verdict.name,
        "entered_mw": mw_text(verdict.entered_kw),
        "price": {name: price_text(price_pence) for name, price_pence in prices.items()},
        "real_price": price_text(verdict.real_pence),
        "not_cleared_share": verdict.not_cleared_share,
        "held": verdict.held,
        "verdict": verdict.verdict,
        "score": round(verdict.score, 2),
    }


def _print_backtest(found: Backtest) -> None:
    rows = (
        [
            each.name,
            f"{each.entered_kw / 1000:,.0f}",
            *map(pounds, (each.low_pence, each.high_pence, each.real_pence)),
            each.verdict,
            f"{each.score:.1f}",
            f"{percent_of(each.not_cleared_share)}%",
        ]
        for each in found.history.auctions
    )
    header = ["Auction", "Entered MW", "Low", "High", "Real", "Range", "Score", "Not cleared"]
    print_table(header, rows, "<>>>><>>")
    print()
    summaries = (
        [
            _METHODS[name],
            f"{record.held} of {len(record.auctions)} ({record.held / len(record.auctions):.0%})",
            f"{record.mean_score:.1f}",
        ]
        for name, record in found._asdict().items()
    )
    print_table(["Each left out of the fit", "Held", "Mean score"], summaries, "<>>")
    print(f"\n{_ABOUT}")
