"""Decides whether a request gets in: its size, signature, freshness, rate and role."""

import asyncio
from dataclasses import dataclass
from http import HTTPStatus
from typing import Any

from starlette.requests import ClientDisconnect, Request

from exitbid_engine.problems import Problem
from exitbid_host.actions.rehearsing import LINE_CUT
from exitbid_host.protocol import wire
from exitbid_host.protocol.messages import Role
from exitbid_host.protocol.signing import is_signed
from exitbid_host.service import Host
from exitbid_host.transaction import REVOKED, WRONG_ROLE, Denied
from exitbid_host.web.limits import Buckets, RateLimits
from exitbid_host.web.tickets import Tickets

_LONGEST_HEADER = 128

_UNSIGNED = Problem("unsigned", "The request is not signed. Join with an invitation first.")
_BAD_SIGNATURE = Problem(
    "bad-signature", "The server does not know this computer. Ask the auctioneer for an invitation."
)
_REPLAYED = Problem("replayed", "That very request was received before.")
_TOO_FAST = Problem("rate-limited", "The server had too many requests from here. Wait a moment.")
_UNFINISHED = Problem("unfinished", "The request did not arrive whole in time.")


class TurnedAway(Exception):
    """A request that did not get in, with the HTTP status to answer it."""

    def __init__(self, status: HTTPStatus, problem: Problem) -> None:
        super().__init__(problem.message)
        self.status = status
        self.problem = problem


@dataclass(frozen=True, slots=True)
class Caller:
    """Whoever signed a request that got in."""

    key: str = ""
    name: str = ""
    group: str | None = None
    role: Role | None = None


class Gate:
    """The checks that every request passes before its handler runs."""

    def __init__(self, host: Host, limits: RateLimits) -> None:
        self.tickets = Tickets()
        self._host = host
        self._body_s = limits.body_s
        self._desktops = Buckets(limits.desktop)
        self._failures = Buckets(limits.failures)
        self._public = Buckets(limits.public)

    async def admit(
        self, request: Request, operation: wire.Operation[Any, Any]
    ) -> tuple[Caller, bytes]:
        if operation is wire.PUBLIC:
            if not self._public.take(_address(request)):
                raise TurnedAway(HTTPStatus.TOO_MANY_REQUESTS, _TOO_FAST)
            return Caller(), b""
        body = await self._body(request)
        key, ticket, nonce = self._signed_by(request, operation.path, body)
        if operation is wire.ENROL:
            return Caller(key), body  # Repeating an enrolment changes nothing.
        caller = self.identify(key)
        if caller is None:
            raise self.failed(request, _BAD_SIGNATURE)
        if not self.tickets.is_fresh(ticket):
            raise TurnedAway(HTTPStatus.UNAUTHORIZED, wire.STALE_TICKET)
        # Before the rate, so that copies of a desktop's requests cannot use up its allowance.
        if self.tickets.is_spent(key, nonce):
            raise self.failed(request, _REPLAYED)
        if not self._desktops.take(key):
            raise TurnedAway(HTTPStatus.TOO_MANY_REQUESTS, _TOO_FAST)
        self.tickets.spend(key, nonce)
        if caller.role not in operation.roles:
            raise Denied(WRONG_ROLE)
        return caller, body

    def identify(self, key: str) -> Caller | None:
        """Raises `Denied` once it or its person is revoked, and `TurnedAway` in a drill."""
        with self._host.transaction(reading=True) as transaction:
            person = transaction.host_state.desktop_owners.get(key)
            if person is None:
                return None
            if person.revoked or person.desktops[key].revoked:
                raise Denied(REVOKED)
            if transaction.host_state.is_cut_off(person):
                raise TurnedAway(HTTPStatus.SERVICE_UNAVAILABLE, LINE_CUT)
            return Caller(key, person.name, person.group, person.role)

    def failed(
        self, request: Request, problem: Problem, status: HTTPStatus = HTTPStatus.UNAUTHORIZED
    ) -> TurnedAway:
        if self._failures.take(_address(request)):
            return TurnedAway(status, problem)
        return TurnedAway(HTTPStatus.TOO_MANY_REQUESTS, _TOO_FAST)

    def _signed_by(self, request: Request, path: str, body: bytes) -> tuple[str, str, str]:
        names = wire.KEY, wire.TICKET, wire.NONCE, wire.SIGNATURE
        key, ticket, nonce, signature = values = [request.headers.get(n, "") for n in names]
        if not all(0 < len(value) <= _LONGEST_HEADER for value in values):
            raise self.failed(request, _UNSIGNED)
        data = wire.signed_data(self._host.auction_id, ticket, nonce, path, body)
        if not is_signed(key, signature, "request", data):
            raise self.failed(request, _BAD_SIGNATURE)
        return key, ticket, nonce

    async def _body(self, request: Request) -> bytes:
        too_large = TurnedAway(HTTPStatus.REQUEST_ENTITY_TOO_LARGE, wire.TOO_LARGE)
        if int(request.headers.get("content-length", 0)) > wire.LARGEST_REQUEST_BYTES:
            raise too_large
        body = bytearray()
        try:
            async with asyncio.timeout(self._body_s):
                async for chunk in request.stream():
                    body += chunk
                    if len(body) > wire.LARGEST_REQUEST_BYTES:
                        raise too_large
        except (TimeoutError, ClientDisconnect):
            raise TurnedAway(HTTPStatus.REQUEST_TIMEOUT, _UNFINISHED) from None
        return bytes(body)


def _address(request: Request) -> str:
    return request.client.host if request.client else ""
