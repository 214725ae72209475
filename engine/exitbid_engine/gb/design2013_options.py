"""The parts of the 2013 design that an auction can take, each on its own or together."""

from dataclasses import dataclass

LABEL = "Proposal, not the rules in force"


@dataclass(frozen=True, slots=True)
class Zone:
    """A part of the network that can export only so much capacity."""

    name: str
    limit_kw: int
    """The most that it can supply to the zone around it, or to the main auction."""
    within: str | None = None


@dataclass(frozen=True, slots=True)
class Design2013Options:
    """The parts of the 2013 design that an auction takes. Paragraph numbers are the design's."""

    zones: tuple[Zone, ...] = ()
    """The zones that hold auctions of their own before the main one (paragraphs 70 to 75)."""
    term_each_round: bool = False
    """Whether a CMU chooses its term again in each round (paragraphs 54 and 55)."""
    cheapest_loser_sets_price: bool = False
    """Whether the cheapest losing bid sets the price (paragraph 40, with its tie-break)."""
    threshold_formula: bool = False
    """Whether a formula sets the Price Taker threshold (paragraph 48)."""
    last_new_entry_pence: int | None = None
    """The last clearing price that new entry set, if it ever has."""
    inflation_basis_points: int = 0
    """The inflation since new entry set that price."""
    postpone_short_by_kw: int | None = None
    """How far supply may fall below the target before the auction is postponed (paragraph 63)."""
    year_ahead: bool = False
    """Whether it is the year-ahead auction (paragraph 67)."""
    target_range_kw: tuple[int, int] | None = None
    """The range that is all that bidders are told of the target (paragraph 14)."""

    def zones_around(self, name: str | None) -> tuple[Zone, ...]:
        """That zone and each that holds it, the innermost first. A circle ends it."""
        by_name = {zone.name.casefold(): zone for zone in self.zones}
        found = []
        while name is not None and name.casefold() in by_name:
            found.append(by_name.pop(name.casefold()))
            name = found[-1].within
        return tuple(found)

    @property
    def most_clocks(self) -> int:
        """One after another: each depth of zone, and then the main auction."""
        return 1 + max((len(self.zones_around(zone.name)) for zone in self.zones), default=0)
