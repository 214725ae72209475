import csv
from decimal import Decimal

from exitbid.market.past_auctions import PastAuction, past_auctions


def test_february_2024_is_listed_as_published():
    (listed,) = [past for past in past_auctions() if past.name == "T-4 for 2027/28"]
    volumes = (44_000_000, 42_830_829, 43_366_608, 866_608)
    assert listed == PastAuction("T-4", "2027/28", 6500, *volumes)


def test_auctions_are_listed_once_each_in_order_of_delivery():
    years = [past.first_year for past in past_auctions()]
    assert years == sorted(years)
    assert len({past.name for past in past_auctions()}) == len(years)


def test_every_result_matches_nesos_table(real_data):
    with (real_data / "auction-outcomes.csv").open(encoding="utf-8") as file:
        _, *rows = csv.reader(file)
    published = [
        (name.split(")")[0], Decimal(price) * 100, Decimal(target) * 1000, Decimal(awarded) * 1000)
        for name, price, _, target, awarded, *_ in rows
        if price
    ]
    assert published == [
        (f"{p.delivery_year.replace('/', '-')} ({p.kind}", p.price_pence, p.target_kw, p.awarded_kw)
        for p in past_auctions()
    ]
