"""A server outlives a failed accept, and no round closes while nobody can connect."""

import asyncio
import errno
import os
import socket
import struct
import sys

import pytest

from exitbid_engine.clock import Phase
from tests.servers import ROUND_MS, serving, submission, wait_until

LOOP = asyncio.ProactorEventLoop if sys.platform == "win32" else asyncio.SelectorEventLoop


def windows_error(number):
    error = OSError(errno.EINVAL, "gone")
    error.winerror = number
    return error


@pytest.fixture
def failures(monkeypatch):
    """Errors that the coming accepts raise, one each."""
    coming, accept = [], LOOP.sock_accept

    async def fail_or_accept(loop, listener):
        if coming:
            raise coming.pop()
        return await accept(loop, listener)

    monkeypatch.setattr(LOOP, "sock_accept", fail_or_accept)
    return coming


@pytest.fixture
def live(tmp_path, failures):
    with serving(tmp_path / "auction") as served:
        served.host.go_live()
        served.open_round_1()
        yield served


def reset_a_connection(live):
    port = int(live.site.address.rpartition(":")[2])
    with socket.create_connection(("127.0.0.1", port)) as caller:
        linger = struct.pack("HH" if sys.platform == "win32" else "ii", 1, 0)
        caller.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, linger)


def test_fifty_reset_connections_neither_stop_nor_pause_it(live, failures, caplog):
    # While this holds the server still, each is reset before it can be accepted.
    with live.host.transaction():
        for _ in range(50):
            reset_a_connection(live)
    failures += [windows_error(59), windows_error(64), ConnectionAbortedError()] * 25
    assert live.gateway("A1").submit(submission("x", A=3000)).submission.id == "x"
    assert not failures
    assert live.host.auction_state.clock.paused_at_ms is None
    assert not caplog.records


def test_a_passing_fault_of_an_unknown_kind_drops_nobody_who_is_waiting(live, failures):
    with live.host.transaction():
        failures += [windows_error(31)] * 2
        reset_a_connection(live)
    assert live.gateway("A1").submit(submission("x", A=3000)).submission.id == "x"
    assert not failures
    assert live.host.auction_state.clock.paused_at_ms is None


@pytest.mark.parametrize("cause", [errno.EMFILE, errno.EBADF], ids=["no files", "broken socket"])
def test_no_round_closes_while_nobody_can_connect(live, failures, cause, caplog):
    failures += [OSError(cause, os.strerror(cause))] * 10_000
    wait_until(lambda: len(failures) < 10_000 or reset_a_connection(live))
    wait_until(lambda: live.host.auction_state.clock.paused_at_ms)
    assert "cannot take connections" in caplog.text
    live.clock.now_ms += 2 * ROUND_MS
    assert live.host.auction_state.clock.phase is Phase.OPEN

    failures.clear()
    view = live.gateway("A1").watch(None).view
    assert "out of service" in view.messages[-1].text
    assert view.clock.left_ms(live.clock.now_ms) == ROUND_MS
