"""Signed requests to a host, each of which ends by its deadline or when the line is closed."""

import secrets
import threading
from concurrent.futures import FIRST_COMPLETED, Future, wait
from http import HTTPStatus
from typing import Any, cast

import httpx

from exitbid.bidding.credentials import Credentials
from exitbid.bidding.gateway import AccessDenied, NoAnswer
from exitbid.bidding.transport import ProxySettings, UnusableSettings, explain, make_client
from exitbid_engine.problems import Problem, Refusal
from exitbid_host import wire
from exitbid_host.codec import decode, encode
from exitbid_host.signing import Signer
from exitbid_host.wire import Ask, Failure, Operation, Reply

PROMPT_S = 4.0

_DOWNLOAD_S = 120.0
_CLOSED = "The connection to the auction has been closed."
_NOT_UNICODE = Problem("bad-text", "The text holds a character that cannot be sent. Retype it.")


class RefusedForGood(Refusal):
    """This submission can never be accepted, whichever copy of it arrives."""


class Line:
    """Raises `NoAnswer` when the outcome is unknown or passing, and `Refusal` when it is no."""

    def __init__(self, credentials: Credentials, proxy: ProxySettings | None = None) -> None:
        self._credentials = credentials
        self._proxy = proxy or ProxySettings()
        self._signer = Signer(credentials.private_key)
        self._ticket = "none"
        self._lock = threading.Lock()
        self._client: httpx.Client | None = None
        self._in_flight = 0
        self._closed: Future[Any] = Future()

    def call(
        self, operation: Operation[Ask, Reply], ask: Ask, silence_s: float | None = None
    ) -> Reply:
        """Gives up after 4 s in all or, for a poll or a download, after that long a silence."""
        body = _body(ask)
        response: Future[httpx.Response] = Future()
        with self._lock:
            if self._closed.done():
                raise NoAnswer(_CLOSED)
            self._in_flight += 1
        # httpx times each step alone, never a name's look-up, and cannot be interrupted.
        job = (operation, body, silence_s or PROMPT_S, response)
        threading.Thread(target=self._run, args=job, name="exitbid-request", daemon=True).start()
        wait([response, self._closed], _DOWNLOAD_S if silence_s else PROMPT_S, FIRST_COMPLETED)
        if not response.done():
            raise NoAnswer(_CLOSED if self._closed.done() else explain(TimeoutError()))
        try:
            return _read(operation, response.result())
        except (httpx.HTTPError, OSError, UnusableSettings) as error:
            raise NoAnswer(explain(error)) from error

    def close(self) -> None:
        with self._lock:
            if not self._closed.done():
                self._closed.set_result(None)
            self._release_if_idle()

    def _run(
        self,
        operation: Operation[Any, Any],
        body: bytes,
        timeout_s: float,
        outcome: Future[httpx.Response],
    ) -> None:
        try:
            response = self._send(operation, body, timeout_s)
            if _failure(response) == Failure((wire.STALE_TICKET,)):
                response = self._send(operation, body, timeout_s)
            outcome.set_result(response)
        except Exception as error:
            outcome.set_exception(error)
        with self._lock:
            self._in_flight -= 1
            self._release_if_idle()

    def _send(self, operation: Operation[Any, Any], body: bytes, seconds: float) -> httpx.Response:
        credentials, ticket, nonce = self._credentials, self._ticket, secrets.token_hex(16)
        with self._lock:
            if self._client is None:
                pinned = credentials.certificate_pem
                self._client = make_client(credentials.address, pinned, self._proxy)
            client = self._client
        data = wire.signed_data(credentials.auction_id, ticket, nonce, operation.path, body)
        headers = {
            wire.KEY: self._signer.public_key,
            wire.TICKET: ticket,
            wire.NONCE: nonce,
            wire.SIGNATURE: self._signer.sign("request", data),
            "Content-Type": "application/json",
        }
        timeout = httpx.Timeout(PROMPT_S, read=seconds)
        response = client.request(
            operation.method, operation.path, content=body, headers=headers, timeout=timeout
        )
        fresh = response.headers.get(wire.TICKET, "")
        if fresh and fresh.isascii():
            self._ticket = fresh
        return response

    def _release_if_idle(self) -> None:
        if self._closed.done() and not self._in_flight and self._client is not None:
            self._client.close()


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
