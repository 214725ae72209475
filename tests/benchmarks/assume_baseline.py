"""Times assume-framework's `PayAsClearRole.clear`. It runs in whichever Python has that package.

Reads `{"offers": [[price, MW], ...], "demand_mw": N}`, and prints the seconds and the winners.
"""

import json
import sys
import time
from datetime import UTC, datetime, timedelta

from assume.common.market_objects import MarketConfig, MarketProduct
from assume.markets.clearing_algorithms.simple import PayAsClearRole
from dateutil import rrule

START = datetime(2027, 10, 1, tzinfo=UTC)
END = START + timedelta(hours=1)

market = json.load(sys.stdin)
role = PayAsClearRole(
    MarketConfig(
        market_id="capacity",
        opening_hours=rrule.rrule(rrule.HOURLY, dtstart=START, until=END),
        market_products=[MarketProduct(END - START, 1)],
    )
)
product = {"start_time": START, "end_time": END, "only_hours": None}
orders = [
    {**product, "bid_id": str(number), "price": price, "volume": mw}
    for number, (price, mw) in enumerate([*market["offers"], (75, -market["demand_mw"])])
]
started = time.perf_counter()
accepted, *_ = role.clear(orders, [(START, END, None)])
seconds = time.perf_counter() - started
print(json.dumps({"seconds": seconds, "winners": sum(order["volume"] > 0 for order in accepted)}))
