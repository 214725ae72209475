from dataclasses import replace

import pytest

from exitbid.files.auctions import shipped_auctions
from exitbid.following.form import caution, read_parameters, read_timetable, texts_of
from exitbid.following.typed import TypedWindow, typed_window
from tests.following.february import AUCTION


def read(**typed):
    return read_parameters(AUCTION, texts_of(AUCTION) | typed)


@pytest.mark.parametrize("shipped", shipped_auctions().values(), ids=lambda each: each.name)
def test_an_untouched_form_gives_back_its_auction(shipped):
    untyped = ("amendments", "net_welfare", "provisional", "assumed")
    base = replace(AUCTION, **{name: getattr(shipped, name) for name in untyped})
    auction, faults = read_parameters(base, texts_of(shipped))
    timetable, late = read_timetable([typed_window(each) for each in shipped.timetable])
    assert (replace(auction, timetable=timetable), faults, late) == (shipped, {}, {})


@pytest.mark.parametrize(
    ("name", "text", "said"),
    [
        ("price_taker_threshold", "80", "up to the Price Cap, £75.00"),
        ("net_cone", "75", "below the Price Cap"),
        ("volume_at_cap_mw", "44.1 GW", "up to the target"),
        ("volume_at_zero_mw", "43999", "at least the target"),
        ("decrement", "0", "above £0"),
        ("decrement", "0.01", "at most 200 rounds"),
        ("price_cap", "75,000", "per kW, not per MW"),
        ("target_mw", "44,00", "not a volume"),
        ("target_mw", " ", "needed"),
        ("name", " ", "needs a name"),
        ("longest_term_years", "0", "at least 1 year"),
    ],
)
def test_an_impossible_parameter_is_explained_at_its_own_field_alone(name, text, said):
    faults = read(**{name: text})[1]
    assert list(faults) == [name]
    assert said in faults[name]


def test_volumes_may_be_in_gw_and_a_bare_one_that_looks_so_is_queried():
    assert read(target_mw="43.7gw")[0].target_kw == 43_700_000
    assert "Write GW" in caution("target_mw", "43.7")
    assert caution("target_mw", "43700") == caution("price_cap", "75") == ""


@pytest.mark.parametrize(
    ("second", "said"),
    [
        (("", "09:59", "10:45"), "cannot overlap"),
        (("26/02/2024", "10:15", "10:45"), "cannot overlap"),
        (("", "10:45", "10:15"), "must close after it opens"),
        (("", "10:15", "24:00"), "not a time"),
        (("", "10:15", ""), "Give the time"),
        (("02/27/2024", "10:15", "10:45"), "not a date"),
        (("31 March 2024", "01:15", "03:00"), "clocks change"),
    ],
)
def test_an_impossible_round_is_explained_at_its_row(second, said):
    faults = read_timetable([TypedWindow("2024-02-27", "9.00", "10:00"), TypedWindow(*second)])[1]
    assert list(faults) == [2]
    assert said in faults[2]
