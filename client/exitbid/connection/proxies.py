"""Chooses the proxy, if any, that stands between this desktop and an auction's server."""

import time
from dataclasses import dataclass, field
from typing import Literal

import httpx

from exitbid.connection import system_proxy

_HIGHEST_PORT = 65_535
_IN_THE_SYSTEM = "The proxy address in this computer's settings (such as HTTPS_PROXY)"
_SHUNNED_S = 300

_shunned_until: dict[httpx.URL | None, float] = {}


class UnusableSettings(ValueError):
    """The proxy or certificate settings cannot be used.

    No connection was tried. The text is for the user, and never repeats a password.
    """


@dataclass(frozen=True, slots=True)
class Route:
    """One way to a server: through a proxy, or with None directly."""

    proxy: httpx.URL | None = field(default=None, repr=False)
    script_failed: bool = False
    """This computer has a proxy script, which might have named another."""

    @property
    def proxy_name(self) -> str | None:
        """Without any password."""
        return self.proxy.netloc.decode() if self.proxy else None

    def shun(self) -> None:
        """It did not connect, so for a while any other is tried before it."""
        _shunned_until[self.proxy] = time.monotonic() + _SHUNNED_S

    def last_resort_until(self) -> float:
        until = _shunned_until.get(self.proxy, 0.0)
        return until if until > time.monotonic() else 0.0


@dataclass(frozen=True, slots=True)
class ProxySettings:
    """The proxy and the company certificate that this desktop connects with.

    `address` counts only when `mode` is "explicit", and may hold a name and a password.
    """

    mode: Literal["system", "none", "explicit"] = "system"
    address: str = field(default="", repr=False)
    company_certificate_pem: str = field(default="", repr=False)
    """An authority that re-signs the company's traffic, and is not in the system's store."""

    def __post_init__(self) -> None:
        if self.mode == "explicit":
            _read(self.address, "The proxy's address")
        elif self.address:
            raise UnusableSettings("A proxy's address is used only with the mode 'explicit'.")

    def routes_to(self, host: httpx.URL) -> list[Route]:
        """At least one, in the order to try them. Keep it off the GUI thread."""
        if self.mode == "explicit":
            return [Route(_read(self.address, "The proxy's address"))]
        if self.mode == "none":
            return [Route()]
        found = system_proxy.find(host)
        proxies = (_read(each, _IN_THE_SYSTEM) if each else None for each in found.addresses)
        routes = (Route(proxy, found.script_failed) for proxy in proxies)
        return sorted(routes, key=Route.last_resort_until)


def has_host_and_port(url: httpx.URL) -> bool:
    # httpx quotes a space in a name, and takes any number for a port.
    usable_port = url.port is None or 0 < url.port <= _HIGHEST_PORT
    return bool(url.host) and "%" not in url.host and usable_port


def _read(address: str, what: str) -> httpx.URL:
    address = address.strip()
    try:
        url = httpx.URL(address if "://" in address else f"http://{address}")
        usable = has_host_and_port(url) and url.raw_path == b"/" and not url.fragment
    except (httpx.InvalidURL, ValueError):
        usable = False
    if not usable:
        raise UnusableSettings(
            f"{what} cannot be read. Give it as proxy.example:8080 or "
            "http://name:password@proxy.example:8080. In a password, write / as %2F, # as %23 "
            "and ? as %3F."
        )
    if url.scheme not in ("http", "https"):
        raise UnusableSettings(
            f"{what} is not that of an HTTP or HTTPS proxy, the only kinds that Exitbid can use. "
            "Ask your IT department for one, or connect with no proxy."
        )
    return url
