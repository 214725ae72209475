"""The Starlette application: a request in, and a reply or a specific failure out."""

import json
from collections.abc import Awaitable, Callable, Mapping
from functools import cache
from http import HTTPStatus
from inspect import isawaitable
from typing import Any

from pydantic import ValidationError
from starlette.applications import Starlette
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route

from exitbid_engine.problems import Problem, Refusal
from exitbid_host.actions.invitations import Site
from exitbid_host.journal.database import Unavailable
from exitbid_host.protocol import wire
from exitbid_host.protocol.codec import decode_exactly, encode
from exitbid_host.protocol.wire import Failure, Operation
from exitbid_host.service import Host
from exitbid_host.transaction import Denied
from exitbid_host.web.gate import Gate, TurnedAway
from exitbid_host.web.limits import RateLimits
from exitbid_host.web.openapi import describe
from exitbid_host.web.routes import Handler, Routes, SubmissionRefused
from exitbid_host.web.waiting import WaitingRoom

_NO_ROUTE = Problem(
    "no-route", f"This server speaks version {wire.VERSION} of the protocol: see /openapi.json."
)
_LONGEST_DETAIL = 200


def make_app(host: Host, site: Site, room: WaitingRoom, limits: RateLimits) -> Starlette:
    gate = Gate(host, limits)
    handlers = Routes(host, site, gate, room, limits.long_poll_s).handlers

    @cache
    def description() -> bytes:
        return json.dumps(describe(handlers)).encode()

    async def openapi(_request: Request) -> Response:
        return _response(gate, HTTPStatus.OK, description())

    async def no_route(_request: Request, error: Exception) -> Response:
        assert isinstance(error, HTTPException)
        return _response(gate, error.status_code, Failure((_NO_ROUTE,)), error.headers)

    routes = [
        Route(operation.path, _endpoint(gate, operation, handler), methods=[operation.method])
        for operation, handler in handlers.items()
    ]
    routes.append(Route("/openapi.json", openapi))
    app = Starlette(routes=routes, exception_handlers={HTTPException: no_route})
    app.router.redirect_slashes = False
    return app


def _endpoint(
    gate: Gate, operation: Operation[Any, Any], handler: Handler
) -> Callable[[Request], Awaitable[Response]]:
    async def endpoint(request: Request) -> Response:
        try:
            caller, body = await gate.admit(request, operation)
            reply = handler(caller, _read(operation, body))
            if isawaitable(reply):
                reply = await reply
        except (TurnedAway, SubmissionRefused, Refusal, Unavailable) as error:
            if isinstance(error, Denied) and operation is wire.ENROL:
                error = gate.failed(request, error.problems[0], HTTPStatus.FORBIDDEN)
            return _response(gate, *_failure(error))
        return _response(gate, HTTPStatus.OK, wire.EmptyReply() if reply is None else reply)

    return endpoint


def _read(operation: Operation[Any, Any], body: bytes) -> Any:
    """The request's body, read strictly: `"25"` or `true` is not a price."""
    if operation.method == "GET":
        return None
    try:
        return decode_exactly(operation.ask, body)
    except ValidationError as error:
        first = error.errors(include_input=False)[0]
        detail = f"{'.'.join(map(str, first['loc'])) or 'body'}: {first['msg']}."
    except ValueError as error:
        detail = str(error)
    message = f"The request is malformed. {detail[:_LONGEST_DETAIL]}"
    raise TurnedAway(HTTPStatus.BAD_REQUEST, Problem("malformed", message))


def _failure(error: TurnedAway | SubmissionRefused | Refusal | Unavailable) -> tuple[int, Failure]:
    match error:
        case TurnedAway():
            return error.status, Failure((error.problem,))
        case SubmissionRefused():
            return HTTPStatus.CONFLICT, Failure(error.problems, final=True)
        case Denied():
            return HTTPStatus.FORBIDDEN, Failure(error.problems)
        case Refusal():
            return HTTPStatus.CONFLICT, Failure(error.problems)
        case Unavailable():
            return HTTPStatus.SERVICE_UNAVAILABLE, Failure((Problem("unavailable", str(error)),))


def _response(
    gate: Gate, status: int, content: object, more_headers: Mapping[str, str] | None = None
) -> Response:
    headers = {wire.TICKET: gate.tickets.issue(), "Cache-Control": "no-store"}
    body = content if isinstance(content, bytes) else encode(content)
    return Response(body, status, {**headers, **(more_headers or {})}, "application/json")
