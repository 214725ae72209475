"""Makes the HTTPS client that reaches an auction's host, and says why a connection failed."""

import socket
import ssl
from collections.abc import Iterator

import httpx
import truststore

from exitbid.bidding.proxies import ProxySettings, UnusableSettings, has_host_and_port

__all__ = ["ProxySettings", "UnusableSettings", "explain", "make_client"]

_SYSTEM_SETTINGS = ProxySettings()
_PROXY_MARK = "exitbid_proxy"
# A bidder must hear of a failed send within 5 s. A long poll passes its own timeout.
_TIMEOUT_S = 4.0

# OpenSSL's numbers, then Windows' and macOS's, which truststore passes on.
_OUT_OF_DATE = {9, 10, 0x800B0101, -67818, -67819}
_FOR_ANOTHER_NAME = {62, 64, 0x800B010F, -67602}


def make_client(
    address: str, pinned_certificate_pem: str | None, proxy: ProxySettings = _SYSTEM_SETTINGS
) -> httpx.Client:
    """A client whose paths are relative to `address`. Raises `UnusableSettings`.

    It trusts the system's certificates, so that a company's proxy may re-sign TLS, and the one
    from the invitation. Nothing turns verification off.
    """
    host = _read_address(address)
    proxy_url = proxy.proxy_for(host)

    def mark(request: httpx.Request) -> None:
        # httpx raises the same error whether it was the proxy or the host that did not answer.
        if proxy_url:
            request.extensions[_PROXY_MARK] = proxy_url.netloc.decode()

    transport = httpx.HTTPTransport(
        verify=_trusting(pinned_certificate_pem),
        proxy=_proxy(proxy_url) if proxy_url else None,
        # A tunnel whose handshake failed keeps its place in the pool, so a cap would be used up.
        limits=httpx.Limits(max_connections=None, max_keepalive_connections=None),
    )
    return httpx.Client(
        base_url=host,
        transport=transport,
        trust_env=False,
        timeout=_TIMEOUT_S,
        event_hooks={"request": [mark]},
    )


def explain(error: Exception) -> str:
    """The cause and the remedy, for a bidder. It never quotes an error, which may hold a secret."""
    if isinstance(error, UnusableSettings):
        return str(error)
    if isinstance(error, httpx.ProxyError):
        return _proxy_refusal(str(error).partition(" ")[0])
    proxy = _proxy_of(error)
    causes = list(_causes(error))
    for cause in causes:
        if isinstance(cause, ssl.SSLCertVerificationError):
            return _certificate_problem(cause)
    if isinstance(error, httpx.TimeoutException | TimeoutError):
        through = f" through the proxy {proxy}" if proxy else ""
        return (
            f"The auction's server did not answer in time{through}. "
            "Check your network, or try another, such as a phone's hotspot."
        )
    if isinstance(error, httpx.ConnectError | OSError):
        return _connection_problem(causes, proxy)
    if isinstance(error, httpx.NetworkError | httpx.RemoteProtocolError):
        return "The connection was cut before the answer came. Check your network and try again."
    return (
        f"The connection to the auction's server failed ({type(error).__name__}). "
        "Try again, and tell the auctioneer if it goes on."
    )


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


def _trusting(certificate_pem: str | None) -> ssl.SSLContext:
    context = truststore.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    context.minimum_version = ssl.TLSVersion.TLSv1_2
    if certificate_pem:
        # An operator's own certificate comes without the private authority that signed it.
        context.verify_flags |= ssl.VERIFY_X509_PARTIAL_CHAIN
        try:
            context.load_verify_locations(cadata=certificate_pem)
        except (ssl.SSLError, TypeError, ValueError):
            raise UnusableSettings(
                "The certificate in the invitation cannot be read. "
                "Ask the auctioneer for a new invitation."
            ) from None
    return context


def _proxy(url: httpx.URL) -> httpx.Proxy:
    return httpx.Proxy(url, ssl_context=_trusting(None) if url.scheme == "https" else None)


def _proxy_of(error: Exception) -> str | None:
    if not isinstance(error, httpx.RequestError):
        return None
    try:
        return error.request.extensions.get(_PROXY_MARK)
    except RuntimeError:  # The error belongs to no request.
        return None


def _causes(error: BaseException | None) -> Iterator[BaseException]:
    while error:
        yield error
        error = error.__cause__ or error.__context__


def _proxy_refusal(status: str) -> str:
    if status == "407":
        return (
            "The proxy wants a name and password, or did not accept those given. "
            "Enter its address as http://name:password@proxy.example:8080."
        )
    if status in ("502", "503", "504"):
        return (
            f"The proxy could not reach the auction's server (status {status}). "
            "Ask the auctioneer whether it is running."
        )
    detail = f" (status {status})" if status.isdecimal() else ""
    return (
        f"The proxy refused to connect to the auction's server{detail}. "
        "Ask your IT department to allow the auction's address and port."
    )


def _certificate_problem(error: ssl.SSLCertVerificationError) -> str:
    code = getattr(error, "verify_code", None)
    if code in _OUT_OF_DATE:
        return (
            "The server's certificate has expired or is not valid yet. Check this computer's "
            "date and time; if they are right, ask the auctioneer to renew the certificate."
        )
    if code in _FOR_ANOTHER_NAME:
        return (
            "The server's certificate is for another name than the auction's address. "
            "Ask the auctioneer to check the address and send a new invitation."
        )
    return (
        "The server's certificate is not trusted: it is not the one in your invitation, and this "
        "computer does not know who signed it. If your company inspects secure traffic, ask your "
        "IT department to install its certificate; otherwise ask the auctioneer for a new "
        "invitation."
    )


def _connection_problem(causes: list[BaseException], proxy: str | None) -> str:
    def caused_by(*kinds: type[BaseException]) -> bool:
        return any(isinstance(cause, kinds) for cause in causes)

    if caused_by(ssl.SSLError, ConnectionResetError):
        return (
            "A secure connection could not be set up. Check the address and port with the "
            "auctioneer, and that this network does not want you to sign in first."
        )
    who = f"The proxy {proxy}" if proxy else "The auction's server"
    if caused_by(socket.gaierror):
        remedy = "the proxy settings" if proxy else "whether this network needs a proxy"
        return f"{who} was not found by its name. Check that you are online, and {remedy}."
    if caused_by(ConnectionRefusedError):
        remedy = "Check the proxy settings" if proxy else "Ask the auctioneer whether it is running"
        return f"{who} refused the connection. {remedy}."
    return (
        f"{who} cannot be reached. Check your network, or try another, such as a phone's hotspot."
    )
