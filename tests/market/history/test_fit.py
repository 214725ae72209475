import csv
from dataclasses import replace

import pytest

from exitbid.market.history.evidence import held_auctions
from exitbid.market.history.fit import fit
from exitbid.market.history.parameters import (
    SHIPPED,
    RivalGroup,
    history_from,
    history_toml,
    is_top_up,
    shipped_history,
)


def test_the_shipped_parameters_are_what_the_fit_gives():
    """If this fails, run `python -m exitbid.market.refit`."""
    fitted = history_toml(fit(held_auctions()))
    assert fitted == SHIPPED.read_text("utf-8")
    assert history_toml(history_from(fitted)) == fitted


def test_the_fit_recovers_a_model_from_auctions_that_obey_it():
    model = shipped_history()

    def obeying(held, place):
        if not held.entered_kw or held.price_pence == held.auction.price_cap_pence:
            return held
        gone = model.share_gone(held.auction, held.price_pence, year=0.001 * (-1) ** place)
        return replace(held, awarded_kw=round(held.entered_kw * (1 - gone)))

    found = fit([obeying(held, place) for place, held in enumerate(held_auctions())])
    assert found.bid_spread == pytest.approx(model.bid_spread, rel=0.01)
    for got, wanted in ((found.whole_market, model.whole_market), (found.top_up, model.top_up)):
        assert got.middle_prices == pytest.approx(wanted.middle_prices, rel=0.02)
        assert got.year_spread < 0.02


def test_names_and_the_order_of_auctions_count_for_nothing():
    renamed = [
        replace(held, key="x", auction=replace(held.auction, name="X", delivery_year=None))
        for held in reversed(held_auctions())
    ]
    assert history_toml(fit(renamed)) == history_toml(fit(held_auctions()))


def test_every_t1_but_the_early_auction_is_a_top_up():
    top_ups = {held.key for held in held_auctions() if is_top_up(held.auction)}
    assert top_ups == {h.key for h in held_auctions() if h.key.startswith("t-1")} - {"t-1-2017-18"}


def test_the_groups_add_up_to_each_auctions_published_totals():
    complete = [
        held
        for held in held_auctions()
        if held.fates.keys() >= {RivalGroup.EXISTING, RivalGroup.DSR}
    ]
    assert len(complete) == 10
    for held in complete:
        won_mw, left_mw = map(sum, zip(*held.fates.values(), strict=True))
        assert won_mw == pytest.approx(held.awarded_kw / 1000, abs=0.51)
        assert won_mw + left_mw == pytest.approx(held.entered_kw / 1000, abs=0.51)


def test_the_shipped_exits_are_the_published_ones(real_data):
    with (real_data / "awards-by-class.csv").open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if row["exited_mw"]]
    for held in held_auctions():
        name = held.auction.name.replace(" for ", " ")
        published_mw = sum(float(row["exited_mw"]) for row in rows if row["auction"] == name)
        assert sum(fate.left_mw for fate in held.fates.values()) == pytest.approx(published_mw)
