"""The numbers of the 2013 design."""

from dataclasses import dataclass
from fractions import Fraction

LABEL = "2013 proposal, not in force"


@dataclass(frozen=True, slots=True)
class Design2013Parameters:
    """The 2013 design's numbers. It left the first five open, so what rests on them is assumed."""

    voltage_voll_pence: int
    disconnection_voll_pence: int
    voltage_z: Fraction
    disconnection_z: Fraction
    cone_pence: int
    """The cost of new entry, per kW per year."""
    cap_times_cone: int
    commitment_months: int
    grace_months: int
    reduction_a_month: Fraction
    reduction_months: int
    long_stop_months: int
    extension_months: int
    complete_share: Fraction
    least_share: Fraction
    spot_tests_a_year: int
