"""Slow, dead and stalled connections, with every time cut to a fraction of the real one."""

import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import replace

import pytest

from exitbid.connection import signed_client
from exitbid.connection.gateway import NoAnswer
from exitbid.connection.https import HttpsGateway
from exitbid.connection.network import check_connection
from exitbid.contingency import readiness
from exitbid_host.deploy import admin
from exitbid_host.protocol import wire
from exitbid_host.protocol.messages import Receipt
from tests.relay import relay_to
from tests.servers import DIRECT, PATIENCE_S, serving, submission, wait_until

FOR_EVER = 10 * PATIENCE_S


@pytest.fixture
def live(tmp_path):
    with serving(tmp_path) as live:
        live.open_round_1()
        yield live


@pytest.fixture
def relay(live):
    with relay_to(live) as relay:
        relay.credentials("A1")
        yield relay


@pytest.fixture
def patience(monkeypatch):
    """Whatever a test does not shorten never comes, so it cannot be what ends a request."""

    def use(**times):
        never = dict.fromkeys(("first_s", "longest_s", "prompt_s", "check_s"), FOR_EVER)
        chosen = signed_client.Patience(**never | {"probe_every_s": 0.1} | times)
        monkeypatch.setattr(signed_client, "PATIENCE", chosen)

    return use


@pytest.fixture
def begin(relay):
    with ThreadPoolExecutor() as pool:
        yield pool.submit
        relay.close()


def standing(live):
    return live.host.auction_state.bids.get("A")


def test_a_line_far_slower_than_prompt_delivers_a_first_send_and_a_poll(relay, patience):
    patience(prompt_s=0.1)
    gateway = relay.gateway("A1")
    relay.delay(0.125)
    assert isinstance(gateway.submit(submission("s", A=3000)), Receipt)
    assert relay.delivered.count(wire.SUBMIT.path) == 2, "The first had no ticket."
    assert gateway.watch(None).view.bids["A"].bid.exit_pence == 3000


def test_the_first_try_outlasts_a_round_trip_of_10_s():
    assert (
        signed_client.PATIENCE.longest_s
        > signed_client.PATIENCE.first_s
        > 10
        > signed_client.PATIENCE.check_s
    )


def test_tries_lengthen_until_one_gets_through(relay, patience):
    patience(first_s=0.1)
    gateway = relay.gateway("A1")
    relay.delay(0.075)
    for _ in range(2):
        with pytest.raises(NoAnswer, match="did not answer in time"):
            gateway.submit(submission("s", A=3000))

    def answer():
        try:
            return gateway.submit(submission("s", A=3000))
        except NoAnswer:
            return None

    assert isinstance(wait_until(answer), Receipt)


def test_tries_lengthen_no_further_than_the_limit(relay, patience):
    patience(first_s=0.02, longest_s=0.04)
    gateway = relay.gateway("A1")
    relay.delay(0.1)
    for _ in range(8):
        with pytest.raises(NoAnswer, match="did not answer in time"):
            gateway.watch(None)


def test_a_request_lost_in_a_black_hole_ends_when_the_line_is_back(live, relay, patience, begin):
    patience(prompt_s=0.5)
    gateway = relay.gateway("A1")
    gateway.watch(None)
    relay.hold(wire.LOOK_UP)
    warming = [begin(gateway.look_up, "s") for _ in range(3)]
    wait_until(lambda: len(relay.held) == 3)
    relay.release()
    for each in warming:
        each.exception()
    relay.black_hole()
    before = relay.connections
    lost = begin(gateway.submit, submission("s", A=3000))
    wait_until(lambda: relay.connections > before + 1)
    assert not lost.done()
    relay.mend()
    assert isinstance(lost.exception(PATIENCE_S), NoAnswer)
    assert standing(live) is None
    assert isinstance(gateway.submit(submission("s", A=3000)), Receipt), "It took a dead one."


def test_a_held_send_reaches_the_server_after_the_desktop_gave_up(live, relay, patience):
    patience(prompt_s=0.5)
    gateway = relay.gateway("A1")
    gateway.watch(None)
    relay.hold(wire.SUBMIT)
    with pytest.raises(NoAnswer):
        gateway.submit(submission("s", A=430))
    assert gateway.look_up("s") is None
    relay.cut()
    assert [reply.status for reply in relay.release()] == [200]
    assert standing(live).exit_pence == 430


def test_a_send_that_was_given_up_is_not_signed_again_for_a_fresh_ticket(live, relay, patience):
    patience(prompt_s=0.3)
    gateway = relay.gateway("A1")
    relay.hold(wire.SUBMIT)
    with pytest.raises(NoAnswer):
        gateway.submit(submission("s", A=430))
    waiting = [each for each in threading.enumerate() if each.name == "request"]
    assert [reply.status for reply in relay.release()] == [401]
    wait_until(lambda: len([each for each in waiting if each.is_alive()]) < len(waiting))
    assert relay.asked.count(wire.SUBMIT.path) == 1
    assert standing(live) is None


def test_a_send_whose_reply_is_lost_has_counted(live, relay):
    gateway = relay.gateway("A1")
    relay.drop_replies(wire.SUBMIT)
    with pytest.raises(NoAnswer, match="cut"):
        gateway.submit(submission("s", A=3100))
    assert standing(live).exit_pence == 3100


@pytest.mark.skipif(sys.platform != "linux", reason="SSL_CERT_FILE stands for the system's store")
def test_a_stalled_handshake_delays_no_other_request(live, relay, begin, monkeypatch, patience):
    patience()
    monkeypatch.setenv("SSL_CERT_FILE", str(live.host.folder / admin.CERTIFICATE))
    by_system_trust = replace(relay.credentials("A1"), certificate_pem=None)
    with closing(HttpsGateway(by_system_trust, DIRECT)) as gateway:
        relay.black_hole()
        before = relay.connections
        poll = begin(gateway.watch, None)
        wait_until(lambda: relay.connections > before)
        relay.mend()
        send = begin(gateway.submit, submission("s", A=3000))
        assert isinstance(send.result(PATIENCE_S), Receipt)
        assert not poll.done()


def test_checks_give_up_soon(relay, patience):
    patience(check_s=0.05)
    relay.black_hole()
    with pytest.raises(NoAnswer, match="did not answer in time"):
        check_connection(relay.credentials("A1"), DIRECT)
    connection, _ = readiness.probe_host(relay.gateway("A1"), is_rehearsal=False)
    assert "did not answer in time" in connection.text
