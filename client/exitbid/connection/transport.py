"""Makes the HTTPS client that reaches an auction's server."""

import ssl
from contextlib import suppress
from typing import Any

import httpx
import truststore

from exitbid.connection.failures import (
    ROUTE_MARK,
    SIGN_IN_MARK,
    is_certificate_refusal,
    most_telling,
)
from exitbid.connection.proxies import ProxySettings, Route, UnusableSettings, has_host_and_port

_SYSTEM_SETTINGS = ProxySettings()
_BAD_INVITATION = (
    "The certificate in the invitation cannot be read. Ask the auctioneer for a new invitation."
)
_BAD_COMPANY_CERTIFICATE = "Your company's certificate cannot be read. Choose its file again."


def make_client(
    address: str, pinned_certificate_pem: str | None, proxy: ProxySettings = _SYSTEM_SETTINGS
) -> httpx.Client:
    """A client whose paths are relative to `address`. Raises `UnusableSettings`.

    It trusts the invitation's certificate and, so that a company's proxy may re-sign TLS, the
    system's and any that the user has added. Nothing turns verification off. Its handshakes
    wait for each other, so use it for one request at a time.
    """
    host = _read_address(address)
    given = (
        (pinned_certificate_pem, _BAD_INVITATION),
        (proxy.company_certificate_pem, _BAD_COMPANY_CERTIFICATE),
    )
    pinned = [_pinned_trust(pem, unreadable) for pem, unreadable in given if pem]
    trusts = (*pinned, _system_trust())
    routes = {
        route: _EitherTrust([_transport(trust, route.proxy, proxy) for trust in trusts])
        for route in proxy.routes_to(host)
    }
    return httpx.Client(base_url=host, transport=_AnyRoute(routes), trust_env=False)


def _read_address(address: str) -> httpx.URL:
    try:
        url = httpx.URL(address.strip())
        if url.scheme == "https" and has_host_and_port(url) and not url.userinfo:
            return url
    except (httpx.InvalidURL, ValueError):
        pass
    raise UnusableSettings(
        "The auction's address must be like https://auction.example:8443. "
        "Ask the auctioneer for a new invitation."
    )


def _system_trust() -> ssl.SSLContext:
    context = truststore.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    context.minimum_version = ssl.TLSVersion.TLSv1_2
    return context


def _pinned_trust(certificate_pem: str, unreadable: str) -> ssl.SSLContext:
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    # An operator's own certificate comes without the private authority that signed it.
    context.verify_flags |= ssl.VERIFY_X509_PARTIAL_CHAIN
    try:
        context.load_verify_locations(cadata=certificate_pem)
    except (ssl.SSLError, TypeError, ValueError):
        raise UnusableSettings(unreadable) from None
    return context


def _transport(
    trust: ssl.SSLContext, proxy_url: httpx.URL | None, settings: ProxySettings
) -> httpx.HTTPTransport:
    proxy = None
    if proxy_url:
        proxy_trust = _system_trust() if proxy_url.scheme == "https" else None
        if proxy_trust and settings.company_certificate_pem:
            proxy_trust.load_verify_locations(cadata=settings.company_certificate_pem)
        proxy = httpx.Proxy(proxy_url, ssl_context=proxy_trust)
    # A tunnel whose handshake failed keeps its place in the pool, so a cap would be used up.
    limits = httpx.Limits(max_connections=None, max_keepalive_connections=None)
    return httpx.HTTPTransport(verify=trust, proxy=proxy, limits=limits)


class _EitherTrust(httpx.BaseTransport):
    """Tries each trust, starting with the one that worked last.

    They cannot share a context: on Windows and macOS, truststore ignores an added certificate
    that is not an authority's. A refused handshake has sent nothing, so another try is safe.
    """

    def __init__(self, transports: list[httpx.HTTPTransport]) -> None:
        self._transports = transports
        self._last_good = transports[0]

    def handle_request(self, request: httpx.Request) -> httpx.Response:
        refusals = []
        for transport in sorted(self._transports, key=lambda each: each is not self._last_good):
            try:
                response = transport.handle_request(request)
            except httpx.ConnectError as error:
                if not is_certificate_refusal(error):
                    raise
                refusals.append(error)
            else:
                self._last_good = transport
                return response
        raise most_telling(refusals)

    def close(self) -> None:
        for transport in self._transports:
            transport.close()


class _AnyRoute(httpx.BaseTransport):
    """Tries each route until one connects. One that did not connect has sent nothing."""

    def __init__(self, routes: dict[Route, _EitherTrust]) -> None:
        self._routes = routes

    def handle_request(self, request: httpx.Request) -> httpx.Response:
        _note_sign_ins(request)
        *others, last = sorted(self._routes, key=Route.last_resort_until)
        for route in others:
            with suppress(httpx.ConnectError, httpx.ConnectTimeout):
                return self._send(request, route)
        return self._send(request, last)

    def _send(self, request: httpx.Request, route: Route) -> httpx.Response:
        # httpx raises the same error whether it was the proxy or the server that did not answer.
        request.extensions[ROUTE_MARK] = route
        try:
            return self._routes[route].handle_request(request)
        except (httpx.ConnectError, httpx.TimeoutException):
            route.shun()
            raise

    def close(self) -> None:
        for transport in self._routes.values():
            transport.close()


def _note_sign_ins(request: httpx.Request) -> None:
    """Keeps the kinds of sign-in that a proxy offers, which httpx leaves out of its error."""
    onward = request.extensions.get("trace")

    def trace(event: str, details: dict[str, Any]) -> None:
        if event == "http11.receive_response_headers.complete":
            headers = httpx.Headers(details["return_value"][-1])
            offers = headers.get_list("Proxy-Authenticate", split_commas=True)
            request.extensions[SIGN_IN_MARK] = {each.partition(" ")[0].lower() for each in offers}
        if onward:
            onward(event, details)

    request.extensions["trace"] = trace
