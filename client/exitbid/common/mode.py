"""Whether bids are real. The banner, the window's title and every printed page say so."""

from enum import Enum


class Mode(Enum):
    """What a screen is for: a rehearsal, a live auction, following the official one, or a plan."""

    REHEARSAL = ("#4d2d86", "Rivals are simulated. Nothing here is a real bid")
    SHARED_REHEARSAL = ("#4d2d86", "Nothing here is a real bid")
    """On a server that other people use too."""
    LIVE = ("#0c5c48", "Bids go to this auction’s server")
    FOLLOWING = ("#7a4308", "Exitbid sends nothing. Bid on the official site")
    PLAN = ("#36465c", "A plan only. Nothing here is a bid")

    def __init__(self, colour: str, caution: str) -> None:
        self.colour, self.caution = colour, caution

    @property
    def word(self) -> str:
        return self.name.removeprefix("SHARED_")
