"""The parts of the 2013 design that an auction can take, each on its own or together."""

from dataclasses import dataclass

LABEL = "Proposal, not the rules in force"


@dataclass(frozen=True, slots=True)
class Zone:
    name: str
    limit_kw: int
    """The most that it can supply to the zone around it, or to the main auction."""
    within: str | None = None


@dataclass(frozen=True, slots=True)
class Design2013Options:
    zones: tuple[Zone, ...] = ()
    """70 to 75."""
    term_each_round: bool = False
    """54 and 55."""
    cheapest_loser_sets_price: bool = False
    """40, with its tie-break."""
    threshold_formula: bool = False
    """48."""
    last_new_entry_pence: int | None = None
    """The last clearing price that new entry set, if it ever has."""
    inflation_basis_points: int = 0
    """Since that price."""
    postpone_short_by_kw: int | None = None
    """63: the auction is postponed if supply is more than this below the target."""
    year_ahead: bool = False
    """67."""
    target_range_kw: tuple[int, int] | None = None
    """14: all that bidders are told of the target."""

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
