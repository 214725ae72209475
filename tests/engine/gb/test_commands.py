"""A running auction: commands, their events, and the state that is their fold."""

from functools import reduce

import pytest
from hypothesis import given, settings

from exitbid_engine import clock
from exitbid_engine.clock import Phase
from exitbid_engine.gb import commands
from exitbid_engine.gb.bids import Bid, PriceField
from exitbid_engine.gb.clearing import clear
from exitbid_engine.gb.state import AuctionState, apply
from exitbid_engine.problems import Refusal
from exitbid_engine.timetable import Window
from tests.builders import T4, maker, taker
from tests.engine.markets import crowded_markets


def on_clock(command):
    return lambda state, *arguments: command(state.clock, *arguments)


def start(state, timetable):
    return clock.start(state.clock, timetable, state.auction.round_count)


pause, resume, extend = map(on_clock, (clock.pause, clock.resume, clock.extend))


class Run:
    """Round N is open from N × 100 ms, for 60 ms."""

    def __init__(self, rules=T4, cmus=None):
        cmus = cmus or [taker(mw=43_000), maker(mw=2000)]
        self.first = self.state = AuctionState(rules, {cmu.cmu_id: cmu for cmu in cmus}, "0")
        self.timetable = tuple(Window(r.number * 100, r.number * 100 + 60) for r in rules.rounds)
        self.events = []

    def do(self, command, *arguments):
        event = command(self.state, *arguments)
        if event:
            self.events.append(event)
            self.state = apply(self.state, event)
        return event

    def until(self, now_ms):
        if self.state.clock.phase is Phase.WAITING:
            self.do(start, self.timetable)
        while self.do(commands.next_due, now_ms):
            pass
        return self

    def refused(self, command, *arguments):
        with pytest.raises(Refusal) as refusal:
            command(self.state, *arguments)
        return [problem.code for problem in refusal.value.problems]

    @property
    def position(self):
        return self.state.clock.phase, self.state.clock.round_number


BID = {"MAKER": Bid(6200)}


def test_the_clock_follows_the_timetable_to_the_millisecond():
    run = Run()
    assert [run.until(at_ms).position for at_ms in (99, 100, 159, 160, 200)] == [
        (Phase.RECESS, 1),
        (Phase.OPEN, 1),
        (Phase.OPEN, 1),
        (Phase.RECESS, 2),
        (Phase.OPEN, 2),
    ]


@pytest.mark.parametrize(
    ("at_ms", "round_number", "code"),
    [
        (99, 1, "round-not-open"),
        (160, 1, "round-closed"),
        (160, 2, "round-not-open"),
        (200, 1, "round-closed"),
        (200, 3, "round-not-open"),
        (9999, 15, "auction-ended"),
    ],
)
def test_bids_are_taken_only_for_the_open_round(at_ms, round_number, code):
    assert Run().until(at_ms).refused(commands.place_bids, at_ms, round_number, BID) == [code]


def test_the_deadline_holds_even_before_the_close_is_recorded():
    run = Run().until(100)
    assert commands.place_bids(run.state, 159, 1, BID).bids == BID
    assert run.refused(commands.place_bids, 160, 1, BID) == ["round-closed"]


def test_a_pause_after_the_deadline_does_not_reopen_the_round():
    run = Run().until(100)
    run.do(pause, 160)
    assert run.refused(commands.place_bids, 170, 1, BID) == ["round-closed"]


def test_one_bad_bid_refuses_the_whole_submission_with_every_reason():
    bids = {**BID, "TAKER": Bid(2501), "NOBODY": Bid(100)}
    refused = Run().until(100).refused(commands.place_bids, 100, 1, bids)
    assert refused == ["above-price-taker-threshold", "unknown-cmu"]


def test_a_proxy_bid_takes_effect_in_its_round_and_each_round_is_announced():
    run = Run().until(100)
    run.do(commands.place_bids, 100, 1, BID)
    assert [told.excess_kw for told in run.until(160).state.announcements] == [None, 2_000_000]
    assert run.until(9999).position == (Phase.ENDED, 3)
    assert [told.round.number for told in run.state.announcements] == [1, 2, 3]
    assert run.state.result.clearing.price_pence == 6000


def test_a_withdrawn_bid_has_no_effect():
    run = Run().until(100)
    run.do(commands.place_bids, 100, 1, BID)
    run.until(359).do(commands.place_bids, 359, 3, {"MAKER": Bid()})
    assert run.until(360).position == (Phase.RECESS, 4)


def test_too_much_supply_at_zero_ends_the_auction_with_no_agreement():
    run = Run(cmus=[taker(mw=46_000)]).until(9999)
    assert run.position == (Phase.ENDED, 15)
    assert (run.state.result.clearing, run.state.result.awards) == (None, ())


def test_a_paused_round_takes_bids_and_resumes_with_the_time_it_had_left():
    run = Run().until(100)
    run.do(pause, 150)
    assert run.until(5000).state.clock.left_ms(5000) == 10
    run.do(commands.place_bids, 5000, 1, BID)
    run.do(resume, 5000)
    assert run.state.clock.timetable[:2] == (Window(100, 5010), Window(5050, 5110))
    assert run.state.bids == BID


def test_a_paused_recess_takes_no_bids_and_shortens_no_round():
    run = Run().until(170)
    run.do(pause, 170)
    assert run.until(500).refused(commands.place_bids, 500, 2, BID) == ["round-not-open"]
    run.do(resume, 500)
    assert run.state.clock.timetable[:2] == (Window(100, 160), Window(530, 590))


def test_an_extension_lengthens_the_open_round_or_the_recess():
    run = Run().until(100)
    run.do(extend, 15)
    assert run.until(174).position == (Phase.OPEN, 1)
    run.until(175).do(extend, 5)
    assert run.state.clock.timetable[:2] == (Window(100, 175), Window(220, 280))


def test_the_auctioneers_commands_are_refused_out_of_turn():
    run = Run()
    assert run.refused(pause, 0) == ["not-running"]
    assert run.refused(start, run.timetable[1:]) == ["bad-timetable"]
    assert run.until(100).refused(start, run.timetable) == ["already-started"]
    assert run.refused(resume, 100) == ["not-paused"]
    assert run.refused(extend, 0) == ["bad-extension"]
    run.do(pause, 100)
    assert run.refused(pause, 101) == ["already-paused"]
    assert Run().until(9999).refused(extend, 5) == ["not-running"]


@settings(max_examples=200)
@given(crowded_markets())
def test_stepping_through_rounds_on_proxy_bids_equals_clear(market):
    rules, cmus, bids = market
    run = Run(rules, cmus).until(100)
    run.do(commands.place_bids, 100, 1, bids)
    assert run.until(9999).state.result == clear(rules, cmus, bids)
    assert reduce(apply, run.events, run.first) == run.state


@settings(max_examples=200)
@given(crowded_markets())
def test_holding_each_exit_back_until_its_own_round_changes_nothing(market):
    rules, cmus, bids = market
    run = Run(rules, cmus)
    for current in rules.rounds:
        now_ms = current.number * 100
        if run.until(now_ms).position[0] is Phase.OPEN:
            so_far = {
                cmu_id: bid
                if bid.is_out_at(current.floor_pence)
                else bid.with_price(PriceField.EXIT, None)
                for cmu_id, bid in bids.items()
            }
            run.do(commands.place_bids, now_ms, current.number, so_far)
    assert run.until(9999).state.result == clear(rules, cmus, bids)
