"""February 2024's auction with a small plan, on a clock that the test moves."""

from datetime import datetime

from exitbid.common.london import LONDON
from exitbid.files.auctions import load_auction
from exitbid.following.follower import Follower
from exitbid.following.record import begin
from tests.builders import maker, refurbishing, taker
from tests.planning.plans import table_with

AUCTION = load_auction("t-4-2027-28")
CMUS = (
    *(taker("OLD", 400), taker("BARE", 20), maker("EARLY", 50), maker("DEAR", 60)),
    *(maker("FLOOR", 70), maker("CHEAP", 80), refurbishing("REFURB", 180, 150)),
)
PRICES = (
    ("OLD", "exit_price", "18"),
    ("EARLY", "exit_price", "72"),
    ("DEAR", "exit_price", "67.50"),
    ("FLOOR", "exit_price", "65"),
    ("CHEAP", "exit_price", "40"),
    ("CHEAP", "one_year_price", "66"),
    ("CHEAP", "lowest_exit", "35"),
    ("REFURB", "pre_refurb_price", "68"),
)


def at(time, day=27):
    return (
        int(datetime.fromisoformat(f"2024-02-{day} {time}").replace(tzinfo=LONDON).timestamp())
        * 1000
    )


def plan(*prices, **changes):
    return table_with(*(prices or PRICES), **{"auction": AUCTION, "cmus": CMUS} | changes).plan


class Desktop:
    def __init__(self, time="09:05"):
        self.now_ms = at(time)

    def __call__(self):
        return self.now_ms


class Day(Follower):
    def __init__(self, time="09:05", record=None):
        self.desktop = Desktop(time)
        super().__init__(record or begin(plan(), AUCTION), self.desktop)

    def go_to(self, time, day=27):
        self.desktop.now_ms = at(time, day)
        self.keep_time()

    def state(self, cmu_id):
        return self.item(cmu_id).state
