from dataclasses import replace
from datetime import date, timedelta
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from exitbid.files.agreements import rates
from exitbid_engine.agreements import interim
from exitbid_engine.agreements.interim import (
    AwardedPosition,
    AwardedStep,
    Notice,
    OutageKind,
    UnitOutage,
)
from exitbid_engine.agreements.months import Month
from exitbid_engine.agreements.payments import Basis
from exitbid_engine.agreements.statement import failure_costs
from exitbid_engine.agreements.transfers import (
    Transfer,
    TransfereeStatus,
    divide,
    obligation_on,
    standing_among,
    transfer_problems,
)
from exitbid_engine.agreements.weights import weights_from
from tests.engine.agreements.examples import AGREEMENT, BASIS, refusal, schedule

TRANSFER = Transfer(
    "TAKER",
    TransfereeStatus.UNSUCCESSFUL,
    4000,
    date(2024, 6, 1),
    date(2024, 6, 15),
    date(2023, 9, 1),
)
IRISH = rates.irish_working_days()
POSITION = AwardedPosition(
    "UNIT",
    2024,
    (AwardedStep(300_000, 4_000_000), AwardedStep(100_000, 8_000_000, existing=False)),
    (Notice(date(2025, 2, 10), Month(2025, 3), reduction_kw=200_000),),
    (UnitOutage(date(2025, 2, 20), date(2025, 3, 10)),),
)


def test_payments_move_by_days_and_the_obligation_with_them():
    """Paragraph 105: 4 MW × £65 × June's 7% × 15 of 30 days."""
    assert [f.plain for f in divide(AGREEMENT, [TRANSFER], BASIS).figures] == [
        *("640900.00", "9100.00", "650000.00")
    ]
    days = TRANSFER.last, TRANSFER.last + timedelta(1)
    assert [obligation_on(AGREEMENT, [TRANSFER], "GAS", day).exact for day in days] == [
        6000,
        10_000,
    ]


def test_giving_all_away_leaves_nothing_to_be_paid_or_to_fail():
    rounded = Basis(weights_from(dict.fromkeys(range(1, 13), Fraction("8.33"))))
    whole = replace(
        TRANSFER, capacity_kw=10_000, first=AGREEMENT.first_day, last=AGREEMENT.last_day
    )
    kept = divide(AGREEMENT, [whole], rounded).kept
    assert kept.total.exact == 0
    assert {cost.exact for cost in failure_costs(kept, kept.years[0], [whole])} == {0}


@st.composite
def transfers(draw):
    ends = sorted(AGREEMENT.first_day + timedelta(draw(st.integers(0, 365))) for _ in range(2))
    taker, size_kw = draw(st.sampled_from("AB")), draw(st.integers(1, 3333))
    return replace(TRANSFER, to_cmu_id=taker, capacity_kw=size_kw, first=ends[0], last=ends[1])


@settings(max_examples=25)
@given(st.lists(transfers(), min_size=1, max_size=3), st.integers(0, 365))
def test_a_transfer_conserves_mw_and_money(made, offset):
    division, whole = divide(AGREEMENT, made, BASIS), schedule()
    parties, day = (division.kept, *division.taken), AGREEMENT.first_day + timedelta(offset)
    held = (obligation_on(AGREEMENT, made, each.agreement.cmu_id, day).exact for each in parties)
    assert sum(held) == AGREEMENT.capacity_kw
    assert sum(each.total.exact for each in parties) == whole.total.exact
    for month in whole.months:
        assert sum(each.payment(month.month).exact for each in parties) == month.payment.exact


def test_who_may_take_an_obligation():
    """Paragraphs 103, 104 and 107."""
    allowed = {
        s
        for s in TransfereeStatus
        if not transfer_problems(AGREEMENT, replace(TRANSFER, standing=s))
    }
    assert allowed == {
        TransfereeStatus.UNSUCCESSFUL,
        TransfereeStatus.COMMISSIONED_EARLY,
        TransfereeStatus.VERIFIED,
    }
    own = replace(AGREEMENT, cmu_id="TAKER")
    assert standing_among(TRANSFER, [own]) is TransfereeStatus.HOLDS_OBLIGATION
    assert (
        standing_among(TRANSFER, [replace(own, delivery_year=2024)])
        is TransfereeStatus.UNSUCCESSFUL
    )


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"consented": False}, "must consent"),
        ({"traded_on": date(2022, 9, 30)}, "from 1 Oct 2022"),
        ({"traded_on": TRANSFER.first}, "before its first day"),
        ({"last": date(2024, 10, 1)}, "within the agreement"),
        ({"to_cmu_id": "GAS"}, "another CMU"),
        ({"capacity_kw": 6001}, "above the 10.000 MW that the agreement holds"),
        ({"taker_kw": 7999}, "that TAKER can deliver"),
        ({"operational_kw": 7999}, "that is operational"),
    ],
)
def test_a_second_transfer_is_refused_with_its_reason(change, cause):
    assert cause in refusal(divide, AGREEMENT, [TRANSFER, replace(TRANSFER, **change)], BASIS)


@pytest.mark.parametrize(
    ("sent", "month", "start"),
    [
        (date(2025, 2, 14), 3, date(2025, 3, 1)),
        (date(2025, 2, 17), 3, date(2025, 4, 1)),
        (date(2025, 2, 14), 6, date(2025, 6, 1)),
        (date(2025, 3, 14), 4, date(2025, 4, 1)),
        (date(2025, 4, 16), 5, date(2025, 6, 1)),
    ],
)
def test_an_irish_notice_starts_with_the_first_month_after_10_working_days(sent, month, start):
    assert interim.notice_start(Notice(sent, Month(2025, month)), IRISH).value == start


def test_a_planned_outage_is_bought_back_at_the_weighted_price_once_the_notice_runs():
    position = replace(POSITION, sterling_per_euro=Fraction("0.9"))
    (trade,) = interim.offsetting_trades(position, IRISH)
    assert (trade.first, trade.last) == (date(2025, 3, 1), date(2025, 3, 10))
    assert [each.text for each in trade.figures] == [
        *("200.000 MW", "€50,000.00/MW/year", "€273,972.60", "£246,575.34")
    ]


@pytest.mark.parametrize(
    "change",
    [
        {"notices": ()},
        {"notices": (*POSITION.notices, Notice(date(2025, 2, 11), Month(2025, 3), active=False))},
        {"outages": (replace(POSITION.outages[0], kind=OutageKind.UNPLANNED),)},
    ],
)
def test_there_is_no_trade_without_a_notice_in_force_and_a_planned_outage(change):
    assert interim.offsetting_trades(replace(POSITION, **change), IRISH) == ()


def test_only_existing_capacity_can_be_given_up():
    position = replace(POSITION, notices=(replace(POSITION.notices[0], reduction_kw=300_001),))
    assert "300.000 MW of existing" in refusal(interim.offsetting_trades, position, IRISH)
