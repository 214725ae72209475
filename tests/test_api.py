import dataclasses
import inspect
import json
from importlib import import_module
from pathlib import Path

import pytest

from exitbid import api
from exitbid_resources import FOLDER

RELEASED_CLASSES = json.loads((Path(__file__).parent / "fixtures" / "api-1.json").read_bytes())
NO_BID = "Bid(exit_pence=None, one_year_pence=None, pre_refurb_pence=None, years=None)"
RELEASED_PARAMETERS = {
    "Bid": ["exit_pence=None", "one_year_pence=None", "pre_refurb_pence=None", "years=None"],
    "FileError": ["faults"],
    "Refusal": ["problems"],
    "check_bid": ["auction", "cmu", "bid", "round_number=1", f"standing={NO_BID}"],
    "checked_bids": ["path", "auction", "cmus", "data=None"],
    "clear": ["auction", "cmus", "bids", "seed='0'"],
    "load_auction": ["name_or_path", "*proposals=False"],
    "read_cmus": ["path", "auction_name=None"],
}


def released_class(name):
    module, _, short = name.rpartition(".")
    return getattr(import_module(module), short)


def described(parameter):
    mark = {parameter.POSITIONAL_OR_KEYWORD: "", parameter.KEYWORD_ONLY: "*"}[parameter.kind]
    default = "" if parameter.default is parameter.empty else f"={parameter.default!r}"
    return f"{mark}{parameter.name}{default}"


@pytest.fixture
def files(tmp_path):
    cmus, bids = tmp_path / "cmus.csv", tmp_path / "bids.csv"
    cmus.write_text("cmu_id,capacity_mw,kind\nA,100,existing\n")
    bids.write_text("cmu_id,exit_price\nA,12.50\n")
    return max((FOLDER / "auctions").glob("*.toml")), cmus, bids


@pytest.mark.parametrize(("name", "released"), RELEASED_PARAMETERS.items())
def test_a_released_call_still_binds_as_it_did(name, released):
    now = [described(each) for each in inspect.signature(getattr(api, name)).parameters.values()]
    assert name in api.__all__
    assert now[: len(released)] == released
    assert all("=" in added for added in now[len(released) :])


@pytest.mark.parametrize(("name", "released"), RELEASED_CLASSES.items())
def test_a_released_class_keeps_its_place_its_fields_in_order_and_its_attributes(name, released):
    kind = released_class(name)
    if fields := released["fields"]:
        is_dataclass = dataclasses.is_dataclass(kind)
        now = [each.name for each in dataclasses.fields(kind)] if is_dataclass else kind._fields
        assert list(now[: len(fields)]) == fields
    assert [each for each in released["others"] if not hasattr(kind, each)] == []


@pytest.mark.parametrize("spelt", [str, Path])
def test_a_path_is_a_str_or_a_path_and_the_answers_are_the_released_classes(files, spelt):
    auction_file, cmus_file, bids_file = map(spelt, files)
    auction = api.load_auction(auction_file)
    table = api.read_cmus(cmus_file)
    read = api.checked_bids(bids_file, auction, table.cmus)
    assert auction == api.load_auction(files[0].stem)
    assert read.bids == {"A": api.Bid(1250)}
    checked = api.check_bid(auction, table.cmus[0], read.bids["A"])
    answers = [auction, table, read, checked, api.clear(auction, table.cmus, read.bids)]
    assert {type(each) for each in answers} <= set(map(released_class, RELEASED_CLASSES))


@pytest.mark.parametrize("spelt", [str, Path])
def test_a_missing_file_is_a_file_error_with_its_faults(tmp_path, spelt):
    for read in (api.load_auction, api.read_cmus):
        with pytest.raises(api.FileError) as raised:
            read(spelt(tmp_path / "absent.csv"))
        assert raised.value.faults[0].file.endswith("absent.csv")


def test_a_round_that_does_not_exist_is_refused(files):
    auction, (cmu,) = api.load_auction(files[0]), api.read_cmus(files[1]).cmus
    for number in (1, auction.round_count):
        assert not api.check_bid(auction, cmu, api.Bid(100), number).errors
    for number in (-1, 0, 1.5, "1", auction.round_count + 1):
        with pytest.raises(api.Refusal, match=f"rounds are 1 to {auction.round_count}") as raised:
            api.check_bid(auction, cmu, api.Bid(100), number)
        assert [problem.code for problem in raised.value.problems] == ["no-such-round"]
