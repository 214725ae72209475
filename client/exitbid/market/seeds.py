"""One seed, split into independent streams of random numbers."""

from enum import IntEnum

import numpy as np


class Stream(IntEnum):
    """What a stream of random numbers is used for.

    The numbers are part of what a seed means: changing one changes every seeded market.
    """

    MARKET = 1
    STATUSES = 2
    BIDS = 3
    SIMULATION = 4
    ADJUSTMENTS = 5


def generator(seed: int, stream: Stream) -> np.random.Generator:
    return np.random.default_rng([int(stream), int(seed < 0), abs(seed)])
