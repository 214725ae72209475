"""Runs the application on uvicorn, and keeps the auction's timetable running."""

import asyncio
import gc
import logging
import socket
import sys
import threading
from asyncio import sslproto
from collections.abc import Callable
from contextlib import suppress

import uvicorn

from exitbid_host.actions.invitations import Site
from exitbid_host.deploy.certificates import CERTIFICATE, CERTIFICATE_KEY
from exitbid_host.deploy.heartbeat import Heartbeat
from exitbid_host.journal.database import Unavailable
from exitbid_host.service import Host
from exitbid_host.web.accepting import Acceptor, listen
from exitbid_host.web.app import make_app
from exitbid_host.web.garbage import Collector
from exitbid_host.web.limits import RateLimits
from exitbid_host.web.waiting import WaitingRoom

__all__ = ["Server", "listen", "make_room_for_connections"]

_TLS_BUFFER_BYTES = 32 * 1024
_KEEP_ALIVE_S = 30
_WANTED_OPEN_FILES = 10_000

_log = logging.getLogger(__name__)


def make_room_for_connections() -> None:
    # asyncio gives each TLS connection 256 kB to read into; 2,000 of them would take 500 MB.
    sslproto.SSLProtocol.max_size = _TLS_BUFFER_BYTES
    if sys.platform != "win32":
        import resource

        soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
        most = _WANTED_OPEN_FILES if hard == resource.RLIM_INFINITY else hard
        if soft != resource.RLIM_INFINITY and soft < min(most, _WANTED_OPEN_FILES):
            resource.setrlimit(resource.RLIMIT_NOFILE, (min(most, _WANTED_OPEN_FILES), hard))


class Server(uvicorn.Server):
    """The HTTPS server of one auction.

    `run([listener])` serves until a signal comes or `should_exit` is set.
    """

    def __init__(
        self, host: Host, site: Site, on_ready: Callable[[], None], limits: RateLimits | None = None
    ) -> None:
        self._host = host
        self._on_ready = on_ready
        self._room = WaitingRoom()
        self._pulse = Heartbeat(host)
        self._is_stuck = False
        self._collector: Collector | None = None
        self._acceptors: list[Acceptor] = []
        host.on_change = self._room.wake
        config = uvicorn.Config(
            make_app(host, site, self._room, limits or RateLimits()),
            ssl_certfile=host.folder / CERTIFICATE,
            ssl_keyfile=host.folder / CERTIFICATE_KEY,
            lifespan="off",
            ws="none",
            log_config=None,
            access_log=False,
            proxy_headers=False,
            server_header=False,
            timeout_keep_alive=_KEEP_ALIVE_S,
        )
        super().__init__(config)

    async def startup(self, sockets: list[socket.socket] | None = None) -> None:
        make_room_for_connections()
        if threading.current_thread() is threading.main_thread():
            self._collector = Collector(self._host.now_ms())
            self._collector.take_over()
        await super().startup([])
        self._acceptors = [
            Acceptor(listener, self._make_protocol, self.config.ssl, self._host.note_outage)
            for listener in sockets or ()
        ]
        self._on_ready()

    def _make_protocol(self) -> asyncio.Protocol:
        return self.config.http_protocol_class(  # type: ignore[call-arg]
            config=self.config, server_state=self.server_state, app_state=self.lifespan.state
        )

    async def on_tick(self, counter: int) -> bool:
        try:
            self._host.tick()
        except Unavailable as error:
            if not self._is_stuck:
                _log.error("%s", error)
            self._is_stuck = True
        else:
            if self._is_stuck:
                _log.warning("The server can record bids again.")
            self._is_stuck = False
        self._pulse.beat()
        if self._collector:
            with self._host.transaction(reading=True) as transaction:
                is_due = self._collector.is_due(
                    transaction.host_state.state.clock, transaction.now_ms
                )
            if is_due:
                gc.collect()
        return await super().on_tick(counter)

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        for acceptor in self._acceptors:
            await acceptor.close()
        self._room.close()
        closing = asyncio.ensure_future(super().shutdown(sockets))
        # An idle client never answers TLS's goodbye, for which asyncio would wait 30 s.
        await asyncio.wait([closing], timeout=0.15)
        for connection in list(self.server_state.connections):
            connection.transport.abort()
        with suppress(TimeoutError):
            await asyncio.wait_for(closing, 5)
