"""Says why a connection to an auction's server failed, and what to do about it."""

import errno
import socket
import ssl
from collections.abc import Iterator

import httpx

from exitbid.connection.proxies import Route, UnusableSettings

# The keys, in a request's extensions, of the way that it went and of its proxy's kinds of sign-in.
ROUTE_MARK, SIGN_IN_MARK = "exitbid_route", "exitbid_sign_in"

_OTHER_SIGN_INS = {
    "negotiate": "a Windows sign-in (Kerberos or NTLM)",
    "kerberos": "a Windows sign-in (Kerberos)",
    "ntlm": "a Windows sign-in (NTLM)",
    "digest": "a Digest sign-in",
}
_SCRIPT_FAILED = (
    " This computer's proxy script could not be fetched or run. If you are on your company's "
    "network, ask your IT department for the proxy's address and enter it in the connection "
    "settings."
)

# OpenSSL's numbers, then Windows' and macOS's, which truststore passes on.
_OUT_OF_DATE = {9, 10, 0x800B0101, -67818, -67819}
_FOR_ANOTHER_NAME = {62, 64, 0x800B010F, -67602}

_NO_NETWORK = {errno.ENETDOWN, errno.ENETUNREACH}

_ASK_WHO_RUNS_IT = "Ask the auctioneer whether it is running"


def explain(error: Exception) -> str:
    """The cause and the remedy, for any role. It never quotes an error, which may hold a secret."""
    if isinstance(error, UnusableSettings):
        return str(error)
    request = _request_of(error)
    if request and isinstance(error, httpx.ProxyError):
        return _proxy_refusal(str(error).partition(" ")[0], request)
    if (code := _verify_code(error)) is not None:
        return _certificate_problem(code)
    route: Route = request.extensions.get(ROUTE_MARK, Route()) if request else Route()
    return _line_problem(error, route.proxy_name) + (_SCRIPT_FAILED if route.script_failed else "")


def _line_problem(error: Exception, proxy: str | None) -> str:
    if isinstance(error, httpx.TimeoutException | TimeoutError):
        through = f" through the proxy {proxy}" if proxy else ""
        return (
            f"The auction's server did not answer in time{through}. "
            "Check your network, or try another, such as a phone's hotspot."
        )
    if isinstance(error, httpx.ConnectError | OSError):
        return _connection_problem(error, proxy)
    if isinstance(error, httpx.NetworkError | httpx.RemoteProtocolError):
        return "The connection was cut before the answer came. Check your network and try again."
    return (
        f"The connection to the auction's server failed ({type(error).__name__}). "
        "Try again, and tell the auctioneer if this goes on."
    )


def is_certificate_refusal(error: Exception) -> bool:
    return _verify_code(error) is not None


def most_telling(refusals: list[httpx.ConnectError]) -> httpx.ConnectError:
    """A trust that knew the certificate has more to say than one that did not."""
    return max(refusals, key=lambda each: _verify_code(each) in _OUT_OF_DATE | _FOR_ANOTHER_NAME)


def _verify_code(error: Exception) -> int | None:
    """Why a certificate was refused, or None if the error is of another kind."""
    for cause in _causes(error):
        if isinstance(cause, ssl.SSLCertVerificationError):
            return getattr(cause, "verify_code", 0)
    return None


def _request_of(error: Exception) -> httpx.Request | None:
    if not isinstance(error, httpx.RequestError):
        return None
    try:
        return error.request
    except RuntimeError:  # The error belongs to no request.
        return None


def _causes(error: BaseException | None) -> Iterator[BaseException]:
    while error:
        yield error
        error = error.__cause__ or error.__context__


def _proxy_refusal(status: str, request: httpx.Request) -> str:
    name, port = request.url.host, request.url.port or 443
    ask_it = f"Ask your IT department to allow {name}, port {port}"
    if status == "407":
        offered = request.extensions.get(SIGN_IN_MARK)
        if not offered or "basic" in offered:
            return (
                "The proxy wants a name and password, or did not accept those given. "
                "Enter its address as http://name:password@proxy.example:8080."
            )
        known = (words for kind, words in _OTHER_SIGN_INS.items() if kind in offered)
        return (
            f"The proxy wants {next(known, 'a kind of sign-in')}, which Exitbid cannot give. "
            f"{ask_it}, through the proxy with no sign-in. Or try a phone's hotspot."
        )
    if status in ("502", "503", "504"):
        return (
            f"The proxy could not reach the auction's server (status {status}). {_ASK_WHO_RUNS_IT}."
        )
    detail = f" (status {status})" if status.isdecimal() else ""
    return f"The proxy refused to connect to the auction's server{detail}. {ask_it}."


def _certificate_problem(code: int) -> str:
    if code in _OUT_OF_DATE:
        return (
            "The server's certificate has expired or is not valid yet. Check this computer's "
            "date and time; if they are right, the auctioneer must renew it."
        )
    if code in _FOR_ANOTHER_NAME:
        return (
            "The server's certificate is for another name than the auction's address. "
            "Ask the auctioneer to check the address and send a new invitation."
        )
    return (
        "The server's certificate is not trusted: it is not the one in your invitation, and this "
        "computer does not know who signed it. If your company inspects secure traffic, ask your "
        "IT department to install its certificate, or add it in the connection settings; "
        "otherwise ask the auctioneer for a new invitation."
    )


def _connection_problem(error: Exception, proxy: str | None) -> str:
    def caused_by(*kinds: type[BaseException]) -> bool:
        return any(isinstance(cause, kinds) for cause in _causes(error))

    if caused_by(ssl.SSLError, ConnectionResetError):
        return (
            "A secure connection could not be set up. Check the address and port with the "
            "auctioneer, and that this network does not want you to sign in first."
        )
    if any(getattr(cause, "errno", None) in _NO_NETWORK for cause in _causes(error)):
        return (
            "This computer has no network that leads to the auction's server. Connect its cable, "
            "Wi-Fi or VPN, or try another network, such as a phone's hotspot."
        )
    who = f"The proxy {proxy}" if proxy else "The auction's server"
    if caused_by(socket.gaierror):
        remedy = "the proxy settings" if proxy else "whether this network needs a proxy"
        return f"{who} was not found by its name. Check that you are online, and {remedy}."
    if caused_by(ConnectionRefusedError):
        remedy = "Check the proxy settings" if proxy else _ASK_WHO_RUNS_IT
        return f"{who} refused the connection. {remedy}."
    return (
        f"{who} cannot be reached. Check your network, or try another, such as a phone's hotspot."
    )
