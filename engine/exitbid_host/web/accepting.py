"""Listens, and takes each new connection whatever became of the last.

On Windows, asyncio's own server stops listening for good when one accept fails.
"""

import asyncio
import errno
import logging
import socket
import ssl
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from exitbid_engine.problems import Problem, Refusal

_RETRY_S = 0.1
_FAILURES_OF_AN_OUTAGE = 3
_ACCEPTS_IN_A_TURN = 100
_CALLER_GONE = {errno.ENOTCONN, errno.EPROTO, errno.ETIMEDOUT, errno.EHOSTUNREACH}
# ERROR_UNEXP_NET_ERR, ERROR_NETNAME_DELETED, ERROR_SEM_TIMEOUT and ERROR_CONNECTION_ABORTED.
_CALLER_GONE_ON_WINDOWS = {59, 64, 121, 1236}
_SHORTAGES = {errno.EMFILE, errno.ENFILE, errno.ENOBUFS, errno.ENOMEM}
_FORBIDDEN = "port-taken", "this computer keeps that port for other programs. Use another port."
_LISTEN_FAILURES = {
    errno.EADDRINUSE: (
        "port-taken",
        "another program is using that port. Close that program, or use another port.",
    ),
    errno.EACCES: _FORBIDDEN,
    10013: _FORBIDDEN,  # WSAEACCES
    errno.EADDRNOTAVAIL: (
        "no-network",
        "this computer does not have that address now. Connect it to that network.",
    ),
}

_log = logging.getLogger(__name__)


def listen(interface: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in interface else socket.AF_INET
    try:
        listener = socket.create_server((interface, port), family=family, backlog=2048)
    except (OSError, OverflowError) as error:
        unusual = "cannot-listen", f"{error}. Choose another."
        code, why = _LISTEN_FAILURES.get(getattr(error, "errno", 0), unusual)
        raise Refusal(Problem(code, f"Cannot listen on {interface}, port {port}: {why}")) from None
    # Connections inherit it. Without it a reply's body waits 40 ms for its header's ACK.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


class Acceptor:
    """Serves one listening socket until it is closed, and replaces the socket if it breaks.

    `on_outage` is called again and again for as long as nobody can connect.
    """

    def __init__(
        self,
        listener: socket.socket,
        make_protocol: Callable[[], asyncio.Protocol],
        tls: ssl.SSLContext | None,
        on_outage: Callable[[], None],
    ) -> None:
        self._listener = listener
        self._interface, self._port = listener.getsockname()[:2]
        self._make_protocol, self._tls, self._on_outage = make_protocol, tls, on_outage
        self._failures = 0
        self._handshakes: set[asyncio.Task[None]] = set()
        self._loop = asyncio.get_running_loop()
        self._loop.set_exception_handler(_log_unless_caller_gone)
        self._task = self._loop.create_task(self._run())

    async def close(self) -> None:
        tasks = [self._task, *self._handshakes]
        for task in tasks:
            task.cancel()
        await asyncio.wait(tasks)
        self._listener.close()

    async def _run(self) -> None:
        while True:
            for _ in range(_ACCEPTS_IN_A_TURN):
                try:
                    await self._accept()
                except Exception as error:
                    if not _is_caller_gone(error):
                        await self._recover(error)
            # An accept that need not wait gives nothing else a turn.
            await asyncio.sleep(0)

    async def _accept(self) -> None:
        self._listener.setblocking(False)
        connection, _ = await self._loop.sock_accept(self._listener)
        if self._failures >= _FAILURES_OF_AN_OUTAGE:
            _log.warning("The server takes connections again.")
        self._failures = 0
        handshake = self._loop.create_task(self._shake_hands(connection))
        self._handshakes.add(handshake)
        handshake.add_done_callback(self._handshakes.discard)

    async def _shake_hands(self, connection: socket.socket) -> None:
        try:
            await self._loop.connect_accepted_socket(self._make_protocol, connection, ssl=self._tls)
        except OSError:
            _log.debug("A connection ended before its handshake did.")

    async def _recover(self, error: Exception) -> None:
        self._failures += 1
        if self._failures == _FAILURES_OF_AN_OUTAGE:
            _log.error("The server cannot take connections, so no round will close: %s", error)
        if self._failures >= _FAILURES_OF_AN_OUTAGE:
            self._on_outage()
            # Not before: a new socket drops everyone who is waiting on the old one.
            if getattr(error, "errno", None) not in _SHORTAGES:
                self._listener.close()
                with suppress(Refusal):
                    self._listener = listen(self._interface, self._port)
        await asyncio.sleep(_RETRY_S)


def _is_caller_gone(error: object) -> bool:
    return isinstance(error, ConnectionError) or (
        isinstance(error, OSError)
        and (
            error.errno in _CALLER_GONE or getattr(error, "winerror", 0) in _CALLER_GONE_ON_WINDOWS
        )
    )


def _log_unless_caller_gone(loop: asyncio.AbstractEventLoop, context: dict[str, Any]) -> None:
    """On Windows, asyncio would print a traceback for each connection that is reset."""
    if not _is_caller_gone(context.get("exception")):
        loop.default_exception_handler(context)
