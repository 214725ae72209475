import json
from dataclasses import replace
from pathlib import Path

import pytest

from exitbid.cli import main
from exitbid.market import backtest
from exitbid.market.history.record import RangeAndOutcome, shipped_record

HELD = {each.key: each for each in backtest.known_volumes()}
SHIPPED = {each.key: each for each in shipped_record().auctions}


@pytest.mark.parametrize(
    ("real_pence", "verdict", "score"),
    [(2000, "held", 10), (3000, "held", 10), (3150, "too low", 25), (1900, "too high", 20)],
)
def test_a_score_is_the_width_and_ten_times_the_miss(real_pence, verdict, score):
    found = RangeAndOutcome("key", "Name", 1, 2000, 2500, 3000, real_pence)
    assert (found.verdict, found.score) == (verdict, score)


def test_the_shipped_record_meets_its_targets():
    record = shipped_record()
    assert 12 <= record.held <= 16
    assert record.mean_score < 40
    assert max(each.not_cleared_share for each in record.auctions) <= 0.1


def test_the_manual_gives_the_shipped_record():
    root, record = Path(__file__).parents[2], shipped_record()
    manual = (root / "docs/reference/rivals.md").read_text("utf-8")
    assert f"{record.held} of {len(record.auctions)}" in (root / "README.md").read_text("utf-8")
    assert f"| {record.held} of {len(record.auctions)} | {record.mean_score:.1f} |" in manual
    for each in record.auctions:
        assert f"| {each.low_pence / 100:.2f}–{each.high_pence / 100:.2f} |" in manual


@pytest.mark.parametrize("key", ["t-4-2026-27", "t-1-2021-22"])
def test_the_shipped_record_is_what_the_back_test_gives(key):
    """If this fails, run `python -m exitbid.market.refit`. Another NumPy may draw differently."""
    found, shipped = backtest.left_out(HELD[key], backtest.RUNS, backtest.SEED), SHIPPED[key]
    for name in ("low_pence", "middle_pence", "high_pence"):
        assert getattr(found, name) == pytest.approx(getattr(shipped, name), abs=100)
    assert found.verdict == shipped.verdict


def test_an_auctions_own_result_does_not_move_its_range(monkeypatch):
    real = HELD["t-1-2023-24"]
    before = backtest.left_out(real, 48, 0)
    altered = replace(real, price_pence=100, awarded_kw=1_000_000, fates={})
    everything = [altered if each is real else each for each in backtest.held_auctions()]
    monkeypatch.setattr(backtest, "held_auctions", lambda: everything)
    assert backtest.left_out(altered, 48, 0) == replace(before, real_pence=100)


def test_a_range_is_nothing_if_too_many_markets_do_not_clear():
    # With ten times the target in, a T-4's interconnectors alone are more than it wants.
    real = HELD["t-4-2026-27"]
    found = backtest.left_out(replace(real, entered_kw=10 * real.auction.target_kw), 1, 0)
    assert (found.not_cleared_share, found.low_pence, found.high_pence) == (1, 0, 0)


def test_the_command_gives_every_auction_near_its_record_beside_the_baselines(capsys):
    assert main(["backtest", "--runs", "600", "--json"]) == 0
    printed = capsys.readouterr()
    found = json.loads(printed.out)
    assert "Tried 17 of 17" in printed.err
    assert [each["auction"] for each in found["auctions"]] == list(SHIPPED)
    for each in found["auctions"]:
        shipped = SHIPPED[each["auction"]]
        assert float(each["real_price"]) == shipped.real_pence / 100
        assert float(each["entered_mw"]) == shipped.entered_kw / 1000
        assert float(each["price"]["p10"]) == pytest.approx(shipped.low_pence / 100, abs=5)
        assert float(each["price"]["p90"]) == pytest.approx(shipped.high_pence / 100, abs=5)
    scores = [found["baselines"][name]["mean_score"] for name in ("surplus_line", "past_prices")]
    assert scores == pytest.approx([54.2, 76.7], abs=0.05)
    assert found["mean_score"] == pytest.approx(shipped_record().mean_score, abs=4)


def test_the_text_gives_each_verdict_and_the_volume_can_be_withheld(capsys, monkeypatch):
    monkeypatch.setattr(
        backtest, "known_volumes", lambda: [HELD[k] for k in HELD if "t-1" in k][1:]
    )
    rows = []
    for words in ([], ["--without-volume"]):
        assert main(["backtest", "--runs", "12", *words]) == 0
        printed = capsys.readouterr().out
        rows += [line.split() for line in printed.splitlines() if "2022/23" in line]
    assert rows[0][4:8] == ["£75.00", "£75.00", "£75.00", "held"]
    assert rows[1][4] != "£75.00"
    assert "A line on the surplus" in printed
