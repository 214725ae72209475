"""The proposal's files, and the commands that honour or refuse them."""

import json

import pytest

from exitbid.cli import main
from exitbid.files.auctions import load_auction
from exitbid.files.errors import FileError
from exitbid.rehearsal.design2013 import shipped_design2013
from exitbid_engine.gb.design2013_options import LABEL, Design2013Options
from tests.builders import FIXTURES
from tests.engine.gb.design2013.building import ISLES, NORTH

AUCTION = FIXTURES / "auction-proposal-format-1.toml"
CMUS = """cmu_id,capacity_mw,kind,years,zone
BASE,700,existing,1,
M1,100,new-build,15,
M2,100,new-build,15,
N1,100,new-build,15,north
I1,100,new-build,15,Isles
I2,50,new-build,15,Isles
"""
BIDS = "cmu_id,exit_price,chosen_term\nM1,40,3\nM2,45,\nI1,5,\nI2,12,\n"


@pytest.fixture
def run(tmp_path, capsys):
    def command(name, *more, cmus=CMUS, bids=BIDS, auction=AUCTION):
        options = ["--auction", str(auction)]
        for option, text in (("cmus", cmus), ("bids", bids)):
            (path := tmp_path / f"{option}.csv").write_text(text, encoding="utf-8")
            options += [f"--{option}", str(path)]
        return main([name, *options, *more]), *capsys.readouterr()

    return command


def test_a_format_1_file_gives_every_option():
    auction = load_auction(str(AUCTION), proposals=True)
    assert auction.proposal == Design2013Options(
        *((NORTH, ISLES), True, True, True, 2250, 425, 150_000, False, (950_000, 1_200_500))
    )
    assert (auction.name, auction.price_taker_threshold_pence) == (f"{LABEL}: Every option", 1641)


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("limit_mw = 200", "limit = 200", "Zone 1, limit: This key is not known"),
        ("limit_mw = 200", 'limit_mw = 200\nwithin = "Isles"', "nested in a circle"),
        ('within = "North"', 'within = "North"\nyear_ahead = true', "Options go above"),
        ("[950, 1200.5]", "950", "the lowest and the highest target"),
        ("4.25", "-1", "Write a percentage"),
        ("net_cone = 40", "net_cone = 40\nprice_taker_threshold = 25", "makes this £16.41"),
        ("threshold_formula = true", "", "price_taker_threshold"),
        ("term_each_round", "term_every_round", "Did you mean “term_each_round”"),
    ],
)
def test_a_bad_option_is_named(tmp_path, old, new, said):
    (path := tmp_path / "bad.toml").write_text(AUCTION.read_text().replace(old, new))
    with pytest.raises(FileError, match=said):
        load_auction(str(path), proposals=True)


def test_clear_honours_the_options(run):
    status, out, _ = run("clear", "--json")
    result = json.loads(out)
    awards = {a["cmu_id"]: (a["years"], a.get("zone_price")) for a in result["awards"]}
    assert (status, result["rules"], result["price"]) == (0, LABEL, "45.00")
    assert awards == {"BASE": (1, None), "I1": (10, "12.00"), "M1": (3, None), "N1": (10, None)}
    out = run("clear")[1]
    assert out.startswith(LABEL)
    assert "Isles cleared at £12.00, and keeps that price." in out


def test_check_refuses_a_term_by_its_row(run):
    status, out, err = run("check", bids=BIDS.replace("40,3", "40,11"))
    assert (status, out.startswith(LABEL)) == (1, True)
    assert "row 2" in err
    assert "from 1 to 10 years" in err
    assert "states no term" in run("check", auction="t-4-2027-28")[2]


@pytest.mark.parametrize(
    ("cmus", "said"),
    [
        (CMUS.replace("north", "Nroth"), "N1 is in an unknown zone"),
        (CMUS.replace(",zone", ",region"), "no CMU is in one"),
    ],
)
def test_a_table_with_wrong_zones_is_refused(run, cmus, said):
    status, _, err = run("clear", cmus=cmus)
    assert status == 2
    assert said in err


def test_the_simulation_says_that_it_does_not_cover_a_proposal(run):
    status, _, err = run("simulate")
    assert status == 2
    assert "only the rules in force" in err


def test_host_create_takes_a_proposal(tmp_path, capsys):
    (cmus := tmp_path / "cmus.csv").write_text(CMUS)
    options = ["--auction", str(AUCTION), "--cmus", str(cmus)]
    assert main(["host", "create", str(tmp_path / "day"), *options]) == 0
    assert f"Created {LABEL}: Every option" in capsys.readouterr().out


def test_the_window_lists_every_proposal_that_ships():
    with pytest.raises(FileError) as unknown:
        load_auction("none", proposals=True)
    assert str(unknown.value).count("proposal-") == len(shipped_design2013())


def test_the_shipped_zonal_rehearsal_puts_the_sample_company_in_its_zones(capsys):
    assert main(["rehearse", "--auction", "proposal-zones", "--headless"]) == 0
    (line,) = (each for each in capsys.readouterr().out.splitlines() if each.startswith("GLEN03"))
    assert "Far North" in line
