from dataclasses import replace
from datetime import date
from fractions import Fraction

import pytest

from exitbid.common.london import LONDON
from exitbid.files.agreements.book import Applicant, Book, Holding, decode
from exitbid.files.agreements.results import metered_units
from exitbid_engine.agreements.agreement import Holder, Terms
from exitbid_engine.agreements.derating import DeratingTable, Factor
from exitbid_engine.agreements.entry import Application, Evidence
from exitbid_engine.agreements.indexation import Cpi
from exitbid_engine.agreements.interim import AwardedPosition, AwardedStep, Notice, UnitOutage
from exitbid_engine.agreements.months import Month
from exitbid_engine.agreements.periods import Energy, Period
from exitbid_engine.agreements.statement import Events, in_force
from exitbid_engine.agreements.stress import Control, Signal, SystemPeriod, classify
from exitbid_engine.agreements.transfers import Transfer, TransfereeStatus
from exitbid_engine.gb.cmus import Kind
from tests.builders import FIXTURES
from tests.engine.agreements.examples import AGREEMENT, BASIS, DAY, half_hours, refusal

TRANSFER = Transfer(
    "TAKER", TransfereeStatus.VERIFIED, 4000, DAY, date(2024, 1, 31), date(2023, 12, 1)
)
HOLDING = Holding(
    replace(
        AGREEMENT,
        terms=Terms("T-1 for 2023/24", None, (500_000,)),
        holder=Holder("Example Énergie"),
        works=(("First fire", date(2023, 6, 1)),),
    ),
    transfers=(TRANSFER,),
)
BOOK = Book(
    (
        Applicant(
            Application("FLEX", "DSR", 2000, Kind.DSR, evidence=(Evidence.DSR_TEST,)),
            "t-4-2027-28",
            DeratingTable("factors.csv", (Factor("DSR", Fraction("0.85")),)),
        ),
    ),
    (HOLDING,),
    (
        AwardedPosition(
            "ERNE",
            2024,
            (AwardedStep(1000, 4_000_000),),
            (Notice(DAY, Month(2024, 10), reduction_kw=500),),
            (UnitOutage(date(2025, 5, 1), date(2025, 5, 9)),),
            Fraction("0.85"),
        ),
    ),
    BASIS.weights,
    Cpi("cpi.csv", ((Month(2023, 10), Fraction("101.1")),)),
    Fraction(3, 100),
)


def test_the_first_format_still_opens():
    assert decode((FIXTURES / "agreements-1.json").read_bytes()) == BOOK


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b'{"format": 2}', "newer"),
        (b'{"format": 1, "holdings": [7]}', "damaged"),
        (b"[", "damaged"),
    ],
)
def test_a_document_that_cannot_be_used_says_why(data, cause):
    assert cause in refusal(decode, data)


def test_joining_loses_nothing_and_doubles_nothing():
    other = Holding(replace(AGREEMENT, price_pence=1))
    joined = BOOK.joined(
        Book(holdings=(replace(HOLDING, transfers=()), other), inflation=Fraction(0))
    )
    assert joined == replace(BOOK, holdings=(HOLDING, other), inflation=0)


def test_a_taker_owes_what_it_took_and_pays_its_own_penalty():
    whole = {"demand_mw": Fraction(1), "non_cm_mw": 0, "obligations_mw": 1}
    system = [
        SystemPeriod(Period(DAY, 1), warning=Signal.ISSUED),
        SystemPeriod(Period(DAY, 20), Control.VOLTAGE, **whole),
    ]
    found = [half_hours([(DAY, 20, 0)], (Energy.OUTPUT,), name) for name in ("GAS", "TAKER")]
    events = Events(classify(system, LONDON), LONDON, None)
    statement = in_force(metered_units(BOOK, HOLDING, found), events)
    assert [each.plain for each in statement.named_charges] == ["8125.00", "5416.67"]


def test_a_unit_is_never_settled_against_a_guess():
    data, rival = half_hours([(DAY, 1, 5, 0)]), Holding(replace(AGREEMENT, cmu_id="OTHER"))
    rehearsed = Book(holdings=(rival, replace(HOLDING, origin="REHEARSAL")))
    assert "“GAS” has no agreement" in refusal(metered_units, rehearsed, rival, [data])
    twice = Book(holdings=(rival, HOLDING, Holding(AGREEMENT)))
    assert "several agreements" in refusal(metered_units, twice, rival, [data])
