"""An agreement of 10 MW at £65 for 2023/24, and half-hours to set against it."""

from dataclasses import replace
from datetime import date
from fractions import Fraction

import pytest

from exitbid_engine.agreements.agreement import Agreement
from exitbid_engine.agreements.months import MONTH_NAMES
from exitbid_engine.agreements.payments import Basis, payment_schedule
from exitbid_engine.agreements.periods import Energy, HalfHours
from exitbid_engine.agreements.weights import weights_from
from exitbid_engine.problems import Refusal

AGREEMENT = Agreement("GAS", 10_000, 6500, 2023)
DAY = date(2024, 1, 17)
# January's is EMR Settlement's for 2024. The others are invented, and sum with it to 100.
PER_CENT = ["10.053927678", "8.946072322", "9", "8", "7", "7", "7", "7", "8", "9", "9", "10"]
BASIS = Basis(weights_from(dict(enumerate(map(Fraction, PER_CENT), 1))))


def schedule(**changes):
    return payment_schedule(replace(AGREEMENT, **changes), BASIS)


def half_hours(rows, energies=(Energy.OBLIGATION, Energy.OUTPUT), cmu_id="GAS"):
    """Each row is a day, a period, and MWh for each of the energies."""
    days, numbers, *values = zip(*sorted(rows), strict=True)
    kwh = ([int(Fraction(mwh) * 1000) for mwh in column] for column in values)
    return HalfHours(cmu_id, days, numbers, dict(zip(energies, kwh, strict=True)), 1000)


def refusal(call, *arguments, **options):
    with pytest.raises(Refusal) as caught:
        call(*arguments, **options)
    return str(caught.value)


def weights_csv():
    rows = "".join(f"{name},{each}\n" for name, each in zip(MONTH_NAMES, PER_CENT, strict=True))
    return f"Month,Weighting Factor (%)\n{rows}"


def shortfall_csv(periods):
    """Owing 5 MWh and delivering 3."""
    rows = "".join(f"17/01/2024,{number},5,3\n" for number in range(1, periods + 1))
    return f"date,period,obligation_mwh,output_mwh\n{rows}"
