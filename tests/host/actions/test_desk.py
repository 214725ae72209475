"""The auctioneer's calls, in process and over HTTPS alike."""

from exitbid_engine.clock import Phase
from exitbid_engine.timetable import even_timetable
from exitbid_host.actions.overview import SILENCE_MS
from exitbid_host.audit.verification import verify
from exitbid_host.protocol.codec import encode
from exitbid_host.protocol.desk_messages import StartPlan
from exitbid_host.protocol.messages import Receipt, Role, Standing
from tests.builders import auction
from tests.host.helpers import refused
from tests.servers import MONITOR, ROUND_MS, START_MS, codes_of, in_process, small_setup, submission


def test_the_timetable_is_laid_from_now_and_can_be_paused_and_extended(either):
    desk = either.desk()
    for span_ms in (-1, 0, 10**20):
        with refused("bad-timetable"):
            desk.start(StartPlan(round_ms=span_ms))
    desk.start(StartPlan(first_round_in_ms=1000, round_ms=5000, recess_ms=2000))
    assert desk.overview().public.clock.timetable == even_timetable(START_MS + 1000, 15, 5000, 2000)
    either.clock.now_ms += 2000
    desk.pause()
    either.clock.now_ms += ROUND_MS
    assert isinstance(either.gateway("A1").submit(submission("s", A=3000)), Receipt)
    desk.extend(500, START_MS + 6000)
    with refused("bad-extension"):
        desk.extend(10**20, START_MS + 6500)
    desk.resume()
    assert desk.overview().public.clock.left_ms(either.clock()) == 4500


def test_a_repeated_or_delayed_extension_adds_nothing(either):
    desk = either.desk()
    desk.start(StartPlan(first_round_in_ms=0, round_ms=5000, recess_ms=2000))
    desk.extend(500, START_MS + 5000)
    timetable = desk.overview().public.clock.timetable
    with refused("clock-changed"):
        desk.extend(500, START_MS + 5000)
    either.clock.now_ms += 6000
    with refused("clock-changed"):
        desk.extend(500, START_MS + 5500)
    assert desk.overview().public.clock.timetable == timetable


def test_a_published_timetable_is_kept_only_if_it_has_not_begun(tmp_path):
    timetable = even_timetable(START_MS, 15, 5000, 2000)
    with in_process(tmp_path, small_setup(auction=auction(timetable=timetable))) as local:
        local.clock.now_ms += 1
        with refused("bad-timetable"):
            local.desk().start(StartPlan(published=True))
        local.clock.now_ms -= 2
        local.desk().start(StartPlan(published=True))
        assert local.host.auction_state.clock.timetable == timetable


def test_held_results_reach_bidders_as_provisional_and_then_final(tmp_path):
    with in_process(tmp_path, small_setup(holds_results=True)) as local:
        desk, gateway = local.desk(), local.gateway("A1")
        local.open_round_1()
        with refused("out-of-order"):
            desk.declare(Standing.PROVISIONAL)
        local.play_to_the_end()
        assert gateway.watch(None).view.result is desk.overview().public.result is None
        assert {winner.group for winner in desk.overview().winners} == {"Alpha", "Beta", None}
        with refused("out-of-order"):
            desk.declare(Standing.FINAL)
        for standing in (Standing.PROVISIONAL, Standing.FINAL):
            desk.declare(standing)
            assert gateway.watch(None).view.result.standing is standing
        assert desk.overview().public.result.awards == desk.overview().next_standings == ()


def test_cancelling_needs_a_reason_and_ends_the_bidding(either):
    desk, gateway = either.desk(), either.gateway("A1")
    either.open_round_1()
    with refused("bad-text"):
        desk.declare(Standing.CANCELLED)
    desk.declare(Standing.CANCELLED, "Wrong register")
    either.clock.now_ms += 99 * ROUND_MS
    view = gateway.watch(None).view
    assert (view.clock.phase, view.result.reason) == (Phase.ENDED, "Wrong register")
    assert codes_of(gateway.submit(submission("s", A=3000))) == ["auction-ended"]
    assert verify(desk.export_record()).content.state.result is None


def test_annulling_takes_the_awards_away(local):
    local.open_round_1()
    local.play_to_the_end()
    local.desk().declare(Standing.ANNULLED, "The monitor's report")
    result = local.gateway("A1").watch(None).view.result
    assert (result.standing, result.clearing, result.awards) == (Standing.ANNULLED, None, ())


def test_an_auctioneer_sees_no_bid_before_the_end_but_a_monitor_can(either):
    either.open_round_1()
    either.gateway("A1").submit(submission("s", A=3217))
    assert b"exit_pence" not in encode(either.desk().overview())
    with refused("not-ended"):
        either.desk().export_record()
    assert b'"exit_pence": 3217' in either.desk(MONITOR).export_record()


def test_a_group_has_at_most_four_people_and_is_warned_below_two(either):
    desk = either.desk()
    desk.add_person("A3", Role.BIDDER, "Alpha")
    desk.add_person("A4", Role.BIDDER, "Alpha")
    for code, person in {
        "too-many-people": ("A5", Role.BIDDER, "Alpha"),
        "name-in-use": ("beta  ONE", Role.BIDDER, "Beta"),
        "unknown-group": ("G1", Role.BIDDER, "Gamma"),
        "bad-role": ("M2", Role.MONITOR, "Beta"),
        "bad-name": ("Two\nlines", Role.MONITOR),
    }.items():
        with refused(code):
            desk.add_person(*person)
    desk.revoke("A4")
    desk.add_person("A5", Role.BIDDER, "Alpha")
    desk.revoke("Beta Two")
    alpha, beta = desk.overview().groups
    assert (alpha.warning, alpha.cmu_count, alpha.capacity_kw) == (None, 2, 500_000)
    assert "only one" in beta.warning
    with refused("nobody-to-approve"):
        desk.require_approval("Beta", True)
    with refused("own-access"):
        desk.revoke("Auctioneer")


def test_the_desk_sees_who_is_connected_and_what_they_wrote(either):
    desk = either.desk()
    either.gateway("A1").send_message("Hello")
    assert [(each.group, each.message.text) for each in desk.overview().messages] == [
        ("Alpha", "Hello")
    ]
    assert {p.name for p in desk.overview().people if p.connected} == {"Auctioneer", "A1"}
    either.clock.now_ms += SILENCE_MS
    assert {p.name for p in desk.overview().people if p.connected} == {"Auctioneer"}


def test_one_group_cannot_flood_the_desk(local, monkeypatch):
    monkeypatch.setattr("exitbid_host.actions.bidder.MOST_MESSAGES_A_GROUP", 1)
    local.gateway("A1").send_message("One")
    with refused("too-many-messages"):
        local.gateway("A2").send_message("Two")
    local.gateway("Beta One").send_message("Mine")


def test_only_the_hosts_own_pause_is_an_outage_whatever_a_person_is_called(either):
    desk = either.desk()
    desk.add_person("Host", Role.AUCTIONEER)
    either.open_round_1()
    desk.pause()
    either.clock.now_ms += 1000
    either.desk("Host").send_message("Back in five minutes")
    assert not desk.overview().paused_by_outage
