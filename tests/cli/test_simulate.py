import json
import subprocess
import sys

import pytest

from exitbid.cli import main
from tests.builders import FIXTURES

CMUS = """\
cmu_id,company,kind,capacity_mw,price_maker
BASE,Rival Ltd,existing,43700,no
EDGE,Rival Ltd,new-build,200,yes
STAYS,Mine Ltd,existing,100,no
LEAVES,Mine Ltd,new-build,2000,yes
"""
T4 = ["simulate", "--auction", "t-4-2027-28", "--runs", "120"]


@pytest.fixture
def certain(tmp_path):
    """Arguments under which every market clears at £49.00, the one rival bid."""
    (tmp_path / "cmus.csv").write_text(CMUS)
    (tmp_path / "bids.csv").write_text("cmu_id,exit_price\nLEAVES,62\n")
    files = ["--cmus", str(tmp_path / "cmus.csv"), "--bids", str(tmp_path / "bids.csv")]
    assumptions = ["--assumptions", str(FIXTURES / "assumptions-1.toml")]
    return [*T4, *files, *assumptions, "--company", "mine ltd"]


def as_json(capsys, *words):
    assert main([*words, "--json"]) == 0
    return json.loads(capsys.readouterr().out)


def test_json_gives_the_prices_the_revenue_and_each_cmus_chances(certain, capsys):
    printed = as_json(capsys, *certain, "--limit", "STAYS=49.01")
    assert (printed["runs"], printed["rivals"], printed["not_cleared_share"]) == (120, "file", 0)
    assert printed["price"] == {"p10": "49.00", "p50": "49.00", "p90": "49.00"}
    assert printed["annual_revenue"]["p50"] == "4900000.00"
    chances = [(c["cmu_id"], c["win_share"], c["below_limit_share"]) for c in printed["cmus"]]
    assert chances == [("STAYS", 1, 1), ("LEAVES", 0, None)]


def test_the_text_calls_it_a_scenario(certain, capsys):
    assert main(certain) == 0
    printed = capsys.readouterr().out
    assert "120 typical markets, with 2 rival CMUs" in printed
    assert "£4,900,000.00" in printed
    assert "A scenario, not a forecast" in printed


def test_announcements_keep_the_markets_that_fit_and_it_says_when_none_do(certain, capsys):
    assert as_json(capsys, *certain, "--excess-mw", "3000", "3000", "1000")["kept"] == 120
    none = as_json(capsys, *certain, "--excess-mw", "3000", "2000")
    assert (none["kept"], none["too_few"], none["price"]["p50"]) == (0, True, None)
    assert main([*certain, "--excess-mw", "3000", "9000"]) == 0
    assert "Too few markets fit the announcements: 0 of 120" in capsys.readouterr().out


def test_a_file_of_my_own_cmus_alone_meets_generated_rivals(certain, tmp_path, capsys):
    (tmp_path / "cmus.csv").write_text(CMUS.replace("Rival", "Mine").replace("43700", "437"))
    printed = as_json(capsys, *certain)
    assert (printed["rivals"], len(printed["cmus"])) == ("generated", 4)


def test_the_market_and_its_published_volume_move_the_price(capsys):
    named = (["--market", market] for market in ("oversupplied", "typical", "tight"))
    options = (*named, ["--entered-mw", "40000"])
    prices = [float(as_json(capsys, *T4, *words)["price"]["p50"]) for words in options]
    assert prices[0] < prices[1] < prices[2] < prices[3] == 75


def test_history_is_the_default_and_a_past_auction_takes_its_real_volume(capsys):
    printed = as_json(capsys, *T4)
    assert (printed["market"], printed["entered_mw"]) == ("history", "43366.608")
    assert float(printed["price"]["p10"]) < 65 < float(printed["price"]["p90"])


def test_the_text_gives_the_record_and_asks_for_a_volume_that_it_had_to_draw(capsys):
    assert main(["simulate", "--auction", "t-1-2027-28", "--runs", "12"]) == 0
    printed = capsys.readouterr().out
    assert "Give --entered-mw if you know it" in printed
    assert "of 17 past auctions, each left out of the fit" in printed


def test_it_says_when_my_own_cmus_keep_an_auction_from_clearing(tmp_path, capsys):
    (tmp_path / "cmus.csv").write_text("cmu_id,capacity_mw\nMINE,400\n")
    words = ["simulate", "--auction", "t-1-2020-21", "--cmus", str(tmp_path / "cmus.csv")]
    assert main([*words, "--runs", "12"]) == 0
    assert "no Exit Bid are more than the auction wants" in capsys.readouterr().out


def test_it_says_that_history_passes_over_my_assumed_prices(certain, capsys):
    assert main([*certain, "--market", "history"]) == 0
    assert "does not use your assumptions’ prices" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("volume", "said"),
    [("43.4", "includes your own 1,229.255 MW"), ("43366608", "over ten times the target")],
)
def test_an_impossible_volume_is_refused(capsys, volume, said):
    assert main([*T4, "--entered-mw", volume]) == 2
    assert said in capsys.readouterr().err


def test_the_printed_assumptions_are_the_ones_used(tmp_path, capsys):
    with pytest.raises(SystemExit, match="0"):
        main(["simulate", "--print-assumptions"])
    path = tmp_path / "mine.toml"
    path.write_text(capsys.readouterr().out)
    assert as_json(capsys, *T4, "--assumptions", str(path)) == as_json(capsys, *T4)


@pytest.mark.parametrize(
    ("bid", "said"), [("STAYS,25.01", "£25.00 or less"), ("EDGE,30", "EDGE")], ids=["rule", "rival"]
)
def test_a_plan_that_fails_its_check_is_not_simulated(certain, tmp_path, capsys, bid, said):
    (tmp_path / "bids.csv").write_text(f"cmu_id,exit_price\n{bid}\n")
    assert main(certain) == 1
    printed = capsys.readouterr()
    assert (printed.out, said in printed.err) == ("", True)


@pytest.mark.parametrize(
    ("words", "said"),
    [
        (["--runs", "0"], "from 1 to 1,000,000"),
        (["--company", "Mien Ltd"], "Did you mean"),
        (["--limit", "EDGE=10"], "your own CMUs"),
        (["--excess-mw", "2"], "multiple of 1,000.000 MW"),
        (["--excess-mw", *["0"] * 15], "at most 14 figures"),
        (["--entered-mw", "45000"], "the file has its own"),
        (["--assumptions", "absent.toml"], "no such file"),
    ],
)
def test_a_call_that_cannot_be_used_says_why(certain, capsys, words, said):
    assert main([*certain, *words]) == 2
    assert said in capsys.readouterr().err


def test_it_loads_neither_qt_nor_the_host():
    script = f"import sys, exitbid.cli; exitbid.cli.main({T4!r}); print(*sys.modules)"
    printed = subprocess.check_output([sys.executable, "-X", "utf8", "-c", script]).decode().split()
    assert {"PySide6", "pydantic", "exitbid_host", "numpy"} & set(printed) == {"numpy"}


def test_the_real_field_clears_lower_as_the_market_loosens(real_data, capsys):
    words = ["simulate", "--auction", "t-4-2028-29", "--runs", "600"]
    words += ["--cmus", str(real_data / "field-t-4-2028-29.csv")]
    words += ["--company", "SSE GENERATION LIMITED", "--market"]
    printed = [as_json(capsys, *words, market) for market in ("tight", "typical", "oversupplied")]
    assert {(len(each["cmus"]), each["not_cleared_share"]) for each in printed} == {(61, 0)}
    tight, typical, oversupplied = (float(each["price"]["p50"]) for each in printed)
    assert 75 > tight > 55 > typical > 30 > oversupplied > 10
