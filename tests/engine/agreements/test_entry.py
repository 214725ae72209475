from dataclasses import replace
from datetime import date

import pytest

from exitbid.files import shipped
from exitbid.files.agreements import rates
from exitbid_engine.agreements.derating import derated
from exitbid_engine.agreements.entry import Application, Evidence, Intention, Support, assess_entry
from exitbid_engine.agreements.workdays import easter
from exitbid_engine.gb.cmus import Kind, PreRefurbStatus
from tests.engine.agreements.examples import refusal

TABLE = shipped.derating("t-4-2027-28")
UNIT = Application("UNIT", "Nuclear", 100_000, evidence=tuple(Evidence))
DE_RATED_KW = 78_000


def entry(auction="t-4-2027-28", **changes):
    return assess_entry(replace(UNIT, **changes), TABLE, shipped.entry_rules(auction))


@pytest.mark.parametrize(
    ("technology", "mw"),
    [
        ("CCGT", "91.590"),
        ("Storage 2h", "15.390"),
        ("storage, 2.4 hours", "15.390"),
        ("Storage 12h", "94.370"),
        ("NSL", "83.000"),
        ("IFA", "59.000"),
    ],
)
def test_100_mw_is_de_rated_by_table_3(technology, mw):
    assert derated(TABLE, technology, 100_000).plain == mw


@pytest.mark.parametrize(
    ("technology", "cause"),
    [("Wind", "fits several"), ("Fusion", "not a technology"), ("Storage 0.2h", "as short as")],
)
def test_a_technology_is_never_guessed(technology, cause):
    assert cause in refusal(derated, TABLE, technology, 1000)


@pytest.mark.parametrize(
    ("pounds_per_kw", "less_pence", "years"), [(165, 1, 1), (165, 0, 3), (325, 1, 3), (325, 0, 15)]
)
def test_the_term_follows_spending_per_de_rated_kw(pounds_per_kw, less_pence, years):
    spending = pounds_per_kw * 100 * DE_RATED_KW - less_pence
    assert entry(kind=Kind.NEW_BUILD, spending_pence=spending).cmu.years == years


def test_an_existing_unit_and_a_t_1_get_one_year_and_other_years_thresholds_are_assumed():
    rich = {"spending_pence": 10**11}
    assert entry(**rich).cmu.years == 1
    assert entry("t-1-2027-28", kind=Kind.NEW_BUILD, **rich).cmu.years == 1
    assert entry("t-4-2030-31", kind=Kind.NEW_BUILD, **rich).term.assumed
    assert not entry("t-4-2029-30", kind=Kind.NEW_BUILD, **rich).term.assumed


@pytest.mark.parametrize(
    ("auction", "kind", "pence_per_kw", "ordinary", "low_carbon"),
    [
        ("t-4-2029-30", Kind.NEW_BUILD, 0, 1, 3),
        ("t-4-2029-30", Kind.REFURBISHING, 204_99, 3, 3),
        ("t-4-2029-30", Kind.NEW_BUILD, 205_00, 3, 9),
        ("t-4-2030-31", Kind.DSR, 349_99, 3, 9),
        ("t-4-2030-31", Kind.NEW_BUILD, 350_00, 15, 15),
        ("t-4-2030-31", Kind.EXISTING, 205_00, 1, 1),
        ("t-1-2027-28", Kind.NEW_BUILD, 205_00, 1, 1),
        ("t-4-2028-29", Kind.NEW_BUILD, 0, 1, 1),
    ],
)
def test_only_a_low_carbon_unit_gets_nine_years_or_three_for_nothing(
    auction, kind, pence_per_kw, ordinary, low_carbon
):
    unit = {"kind": kind, "spending_pence": pence_per_kw * DE_RATED_KW}
    assert entry(auction, **unit).cmu.years == ordinary
    assert entry(auction, **unit, low_carbon=True).cmu.years == low_carbon


def test_status_follows_the_kind_or_a_memorandum():
    """Paragraphs 48 to 57."""
    makers = {kind for kind in Kind if entry(kind=kind).status.text == "Price Maker"}
    assert makers == {Kind.NEW_BUILD, Kind.REFURBISHING, Kind.DSR}
    assert entry(memorandum=True).cmu.price_maker
    cmu = entry(kind=Kind.REFURBISHING, pre_refurb_connection_kw=50_000).cmu
    assert (cmu.pre_refurb_kw, cmu.pre_refurb_status) == (39_000, PreRefurbStatus.TAKER)


@pytest.mark.parametrize(
    ("change", "codes"),
    [
        ({"connection_kw": 1000}, []),
        ({"connection_kw": 999}, ["too-small"]),
        ({"support": Support.CFD}, ["supported"]),
        ({"support": Support.RO, "intention": Intention.OPT_OUT}, ["supported", "opted-out"]),
        ({"intention": Intention.RETIRE}, ["retiring"]),
        ({"barred": True}, ["barred"]),
        ({"evidence": ()}, ["missing-evidence"] * 4),
        ({"kind": Kind.DSR, "evidence": (Evidence.DSR_TEST,)}, []),
        ({"kind": Kind.DSR, "evidence": (Evidence.DSR_PLAN, Evidence.BID_BOND)}, []),
        ({"kind": Kind.DSR, "evidence": (Evidence.DSR_PLAN,)}, ["missing-evidence"]),
    ],
)
def test_every_reason_that_it_could_not_enter_is_given(change, codes):
    """Paragraphs 44 to 62, 78 to 82, 146 and 190."""
    assert [reason.code for reason in entry(**change).reasons] == codes


@pytest.mark.parametrize(
    ("kind", "lacking"),
    [(Kind.REFURBISHING, Evidence.REFURBISHMENT_PLAN), (Kind.NEW_BUILD, Evidence.PLANNING)],
)
def test_new_and_refurbishing_units_need_more_evidence(kind, lacking):
    evidence = tuple(each for each in Evidence if each is not lacking)
    assert entry(evidence=evidence).reasons == ()
    assert lacking in entry(kind=kind, evidence=evidence).reasons[0].message


def test_the_usual_gaps_are_those_of_the_published_calendar():
    published, later = rates.milestones(date(2024, 2, 27)), rates.milestones(date(2026, 3, 10))
    assert [(m.key, m.working_days) for m in published] == [(m.key, m.working_days) for m in later]
    days = {each.key: each for each in later}
    assert days["entry-closes"].day == date(2026, 2, 24)
    assert days["notices"].day == date(2026, 4, 22)
    assert (days["entry-closes"].figure.assumed, days["mock-auction"].figure.assumed) == (
        False,
        True,
    )
    assert "working day" in refusal(rates.milestones, date(2026, 3, 8))


def test_bank_holidays_are_not_working_days():
    gb, irish = rates.gb_working_days(), rates.irish_working_days()
    assert [easter(year) for year in (2024, 2025, 2038)] == [
        *(date(2024, 3, 31), date(2025, 4, 20), date(2038, 4, 25))
    ]
    assert gb.shift(date(2021, 12, 24), 1) == date(2021, 12, 29)
    assert gb.shift(date(2022, 12, 23), 1) == date(2022, 12, 28)
    assert gb.shift(date(2022, 6, 1), 1) == date(2022, 6, 6)
    assert (gb.includes(date(2025, 3, 17)), irish.includes(date(2025, 3, 17))) == (True, False)
