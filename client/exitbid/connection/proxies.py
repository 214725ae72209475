"""Chooses the proxy, if any, that stands between this desktop and an auction's server."""

import ipaddress
import urllib.request
from dataclasses import dataclass, field
from typing import Literal

import httpx

_HIGHEST_PORT = 65_535


class UnusableSettings(ValueError):
    """The proxy or certificate settings cannot be used.

    No connection was tried. The text is for the user, and never repeats a password.
    """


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

    def proxy_for(self, host: httpx.URL) -> httpx.URL | None:
        if self.mode == "explicit":
            return _read(self.address, "The proxy's address")
        if self.mode == "none" or _is_loopback(host.host):
            return None
        return _system_proxy(host)


def has_host_and_port(url: httpx.URL) -> bool:
    # httpx quotes a space in a name, and takes any number for a port.
    usable_port = url.port is None or 0 < url.port <= _HIGHEST_PORT
    return bool(url.host) and "%" not in url.host and usable_port


def _system_proxy(host: httpx.URL) -> httpx.URL | None:
    # httpx's own reading of the environment raises if NO_PROXY holds [::1] or fd00::/8.
    proxies = urllib.request.getproxies()
    address = proxies.get("https") or proxies.get("all")
    if not address or _is_listed(host.host, proxies.get("no", "")):
        return None
    if urllib.request.proxy_bypass(f"{host.host}:{host.port or 443}"):
        return None
    return _read(address, "The proxy address in this computer's settings (such as HTTPS_PROXY)")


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


def _is_loopback(name: str) -> bool:
    name = name.rstrip(".")
    return name.rpartition(".")[2] == "localhost" or _is_listed(name, "127.0.0.0/8,::1")


def _is_listed(name: str, no_proxy: str) -> bool:
    """The entries that urllib does not understand: networks, [addresses] and *.domains."""
    return any(_matches(name, entry.strip().lower()) for entry in no_proxy.split(","))


def _matches(name: str, entry: str) -> bool:
    if entry.startswith("*"):
        return name.endswith(entry[1:])
    try:
        return ipaddress.ip_address(name) in ipaddress.ip_network(entry.strip("[]"), strict=False)
    except ValueError:
        return False
