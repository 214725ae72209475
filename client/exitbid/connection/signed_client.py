"""Signed requests to a server, which wait for a slow line and not for a dead connection."""

import secrets
import threading
import time
from collections import Counter
from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, Future, wait
from dataclasses import dataclass, field
from http import HTTPStatus
from typing import Any, TypeVar, cast

import httpx

from exitbid.connection.credentials import Credentials
from exitbid.connection.failures import explain
from exitbid.connection.gateway import AccessDenied, NoAnswer
from exitbid.connection.proxies import ProxySettings, UnusableSettings
from exitbid.connection.transport import make_client
from exitbid_engine.problems import Problem, Refusal
from exitbid_host.protocol import wire
from exitbid_host.protocol.codec import decode, encode
from exitbid_host.protocol.signing import Signer
from exitbid_host.protocol.wire import Ask, Failure, Operation, Reply

T = TypeVar("T")

PROMPT_S = 4.0

_DOWNLOAD_S = 120.0
_ROUND_TRIPS = 4
"""The most that a request takes: TCP, TLS, a stale ticket, and itself."""
_CLOSED = "The connection to the auction has been closed."
_NOT_UNICODE = Problem("bad-text", "The text holds a character that cannot be sent. Retype it.")


@dataclass(frozen=True, slots=True)
class Patience:
    """How long a request waits for the server, in seconds."""

    first_s: float = 30.0
    """The silence that ends a request. It doubles after each that it ends."""
    longest_s: float = 60.0
    prompt_s: float = PROMPT_S
    """After this much silence, new connections test whether the request's own is dead."""
    probe_every_s: float = 1.5
    check_s: float = 8.0
    """All that a check of the connection may take."""


PATIENCE = Patience()


class RefusedForGood(Refusal):
    """This submission can never be accepted, whichever copy of it arrives."""


@dataclass(slots=True)
class _Request:
    operation: Operation[Any, Any]
    body: bytes
    timeout: httpx.Timeout
    began: float = field(default_factory=time.monotonic)
    moved: float = field(default_factory=time.monotonic)
    """When its present step began."""
    is_arriving: bool = False
    is_given_up: bool = False

    def trace(self, event: str, _: object) -> None:
        self.moved = time.monotonic()
        self.is_arriving = event.endswith("receive_response_body.started")
        # Once its caller has been told that it failed, what has not yet left must never leave.
        if self.is_given_up and event.endswith("send_request_headers.started"):
            raise TimeoutError


class SignedClient:
    """Makes one person's signed requests to a server.

    Raises `NoAnswer` when the outcome is unknown or passing, and `Refusal` when it is no.

    Each request has a client to itself, since truststore locks a client for a whole handshake.
    """

    def __init__(self, credentials: Credentials, proxy: ProxySettings | None = None) -> None:
        self._credentials = credentials
        self._proxy = proxy or ProxySettings()
        self._patience = PATIENCE
        self._signer = Signer(credentials.private_key)
        self._ticket = "none"
        self._lock = threading.Lock()
        self._idle: list[httpx.Client] = []
        self._closed: Future[Any] = Future()
        self._limit_s = self._patience.first_s
        self._overtaken: Counter[str] = Counter()
        self._next_probe = 0.0
        self._proven = (0.0, 0.0)
        """When the newest probe that was answered began and ended."""

    def call(
        self, operation: Operation[Ask, Reply], ask: Ask, silence_s: float | None = None
    ) -> Reply:
        """`silence_s` is how long the server may rightly take, as over a poll or a download."""
        if isinstance(ask, wire.WatchRequest) and ask.after_revision is None:
            silence_s = None
        limit_s = self._limit_s
        timeout = httpx.Timeout(limit_s, read=limit_s + (silence_s or 0))
        request = _Request(operation, _body(ask), timeout)
        if self._closed.done():
            raise NoAnswer(_CLOSED)
        try:
            response = self._wait_for(request, limit_s, silence_s)
        except (httpx.HTTPError, OSError, UnusableSettings) as error:
            request.is_given_up = True
            # What broke this connection has probably broken the others.
            self._close_idle()
            if isinstance(error, httpx.TimeoutException):
                self._limit_s = min(2 * limit_s, self._patience.longest_s)
            raise NoAnswer(explain(error)) from error
        if time.monotonic() - request.began < self._patience.prompt_s:
            self._limit_s = self._patience.first_s
            self._overtaken[operation.name] = 0
        return _read(operation, response)

    def close(self) -> None:
        with self._lock:
            if not self._closed.done():
                self._closed.set_result(None)
        self._close_idle()

    def _wait_for(
        self, request: _Request, limit_s: float, silence_s: float | None
    ) -> httpx.Response:
        patience, name = self._patience, request.operation.name
        # httpx times each step alone, never a name's look-up, and cannot be interrupted.
        response = _begin(lambda: self._exchange(request, self._borrow()))
        deadline = request.began + _ROUND_TRIPS * limit_s + (_DOWNLOAD_S if silence_s else 0)
        overdue_s = (silence_s or patience.prompt_s) * 2 ** self._overtaken[name]
        while True:
            wait([response, self._closed], patience.probe_every_s / 10, FIRST_COMPLETED)
            if response.done():
                return response.result()
            if self._closed.done():
                raise NoAnswer(_CLOSED)
            now, overdue = time.monotonic(), request.moved + overdue_s
            if now > deadline:
                raise httpx.TimeoutException("The request took too long.")
            if now < overdue or request.is_arriving:
                continue
            probe_began, probe_ended = self._proven
            if probe_began < overdue:
                self._probe(limit_s)
            elif now > probe_ended + patience.probe_every_s / 2:
                # The server may only be slow over this kind, so the next is given longer.
                self._overtaken[name] += 1
                raise TimeoutError

    def _probe(self, limit_s: float) -> None:
        request = _Request(wire.PUBLIC, b"", httpx.Timeout(limit_s))
        with self._lock:
            if request.began < self._next_probe:
                return
            began, ended = self._proven
            # A slow line is not to be crowded.
            pause_s = max(self._patience.probe_every_s, (ended - began) / _ROUND_TRIPS)
            self._next_probe = request.began + pause_s

        def probe() -> None:
            with self._new_client() as client:
                if wire.TICKET in self._send(request, client).headers:
                    self._proven = max(self._proven, (request.began, time.monotonic()))

        _begin(probe)

    def _exchange(self, request: _Request, client: httpx.Client) -> httpx.Response:
        try:
            response = self._send(request, client)
            if _failure(response) == Failure((wire.STALE_TICKET,)):
                response = self._send(request, client)
        except BaseException:
            client.close()
            raise
        with self._lock:
            self._idle.append(client)
        if self._closed.done():
            self._close_idle()
        return response

    def _send(self, request: _Request, client: httpx.Client) -> httpx.Response:
        operation, ticket, nonce = request.operation, self._ticket, secrets.token_hex(16)
        auction_id = self._credentials.auction_id
        data = wire.signed_data(auction_id, ticket, nonce, operation.path, request.body)
        headers = {
            wire.KEY: self._signer.public_key,
            wire.TICKET: ticket,
            wire.NONCE: nonce,
            wire.SIGNATURE: self._signer.sign("request", data),
            "Content-Type": "application/json",
        }
        response = client.request(
            operation.method,
            operation.path,
            content=request.body,
            headers=headers,
            timeout=request.timeout,
            extensions={"trace": request.trace},
        )
        fresh = response.headers.get(wire.TICKET, "")
        if fresh and fresh.isascii():
            self._ticket = fresh
        return response

    def _borrow(self) -> httpx.Client:
        with self._lock:
            if self._idle:
                return self._idle.pop()
        return self._new_client()

    def _new_client(self) -> httpx.Client:
        credentials = self._credentials
        return make_client(credentials.address, credentials.certificate_pem, self._proxy)

    def _close_idle(self) -> None:
        with self._lock:
            idle, self._idle = self._idle, []
        for client in idle:
            client.close()


def as_a_check(call: Callable[[], T]) -> T:
    """Gives up soon on a call to the server, since someone is waiting to hear how the line is."""
    outcome = _begin(call)
    if not wait([outcome], PATIENCE.check_s).done:
        raise NoAnswer(explain(TimeoutError()))
    return outcome.result()


def _begin(job: Callable[[], T]) -> Future[T]:
    """An executor's threads would keep the program from ending."""
    outcome: Future[T] = Future()

    def run() -> None:
        try:
            outcome.set_result(job())
        except BaseException as error:
            outcome.set_exception(error)

    threading.Thread(target=run, name="request", daemon=True).start()
    return outcome


def _body(ask: object) -> bytes:
    try:
        body = b"" if ask is None else encode(ask)
    except ValueError:
        raise RefusedForGood(_NOT_UNICODE) from None
    if len(body) > wire.LARGEST_REQUEST_BYTES:
        raise RefusedForGood(wire.TOO_LARGE)
    return body


def _read(operation: Operation[Any, Reply], response: httpx.Response) -> Reply:
    if failure := _failure(response):
        raise _error(response.status_code, failure)
    try:
        if response.status_code != HTTPStatus.OK or wire.TICKET not in response.headers:
            raise ValueError
        if operation.reply is bytes:
            return cast(Reply, response.content)
        return decode(operation.reply, response.content)
    except ValueError:
        raise NoAnswer(
            f"The reply (status {response.status_code}) was not one that the auction's server "
            "gives. Something on the network may be in the way, such as a sign-in page."
        ) from None


def _failure(response: httpx.Response) -> Failure | None:
    try:
        return None if response.is_success else decode(Failure, response.content)
    except ValueError:
        return None


def _error(status: int, failure: Failure) -> Exception:
    refusal = Refusal(failure.problems)
    codes = {problem.code for problem in failure.problems}
    if status == HTTPStatus.CONFLICT:
        return RefusedForGood(failure.problems) if failure.final else refusal
    if status == HTTPStatus.FORBIDDEN or "bad-signature" in codes:
        return AccessDenied(str(refusal))
    return NoAnswer(str(refusal))
