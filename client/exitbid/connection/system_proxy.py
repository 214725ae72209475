"""Finds the proxies that this computer's settings name for a server, as a browser would."""

import ipaddress
import re
import sys
import threading
import time
import urllib.request
from contextlib import suppress
from dataclasses import dataclass, field
from fnmatch import fnmatchcase

import httpx

from exitbid.connection import windows_proxy
from exitbid.connection.windows_proxy import ScriptFailed

DIRECT = ""

FIRST_ANSWER_S = 5.0
FRESH_S = 5.0


@dataclass(frozen=True, slots=True)
class Found:
    """The addresses of the proxies to try, in order. `DIRECT` stands for none."""

    addresses: tuple[str, ...] = field(default=(DIRECT,), repr=False)
    script_failed: bool = False


def find(host: httpx.URL) -> Found:
    """HTTPS_PROXY or ALL_PROXY if one is set, or else the system's settings.

    Only the first call for a server can wait, and not for long: no bid waits for a script.
    """
    # httpx's own reading of the environment raises if NO_PROXY holds [::1] or fd00::/8.
    variables = urllib.request.getproxies_environment()
    if _is_loopback(host.host) or _is_excepted(host, variables.get("no", "")):
        return Found()
    if address := variables.get("https") or variables.get("all"):
        return Found((address,))
    return _look_ups.setdefault(host.netloc, _LookUp(host)).latest()


class _LookUp:
    """What the system last said of one server. A thread asks it again when that is stale."""

    def __init__(self, host: httpx.URL) -> None:
        self._host = host
        self._lock = threading.Lock()
        self._found: Found | None = None
        self._answered = threading.Event()
        self._stale_at: float | None = 0.0
        """None while the system is being asked."""
        self._wait_until = time.monotonic() + FIRST_ANSWER_S

    def latest(self) -> Found:
        with self._lock:
            if self._stale_at is not None and time.monotonic() >= self._stale_at:
                self._stale_at = None
                threading.Thread(target=self._ask, name="proxy", daemon=True).start()
        self._answered.wait(max(0.0, self._wait_until - time.monotonic()))
        return self._found or Found(script_failed=True)

    def _ask(self) -> None:
        try:
            found = ask_system(self._host)
            if found.script_failed and self._found:
                # The proxy that it named before may well be there still.
                addresses = dict.fromkeys((*self._found.addresses, *found.addresses))
                found = Found(tuple(addresses), script_failed=True)
            self._found = found
        finally:
            self._stale_at = time.monotonic() + FRESH_S
            self._answered.set()


_look_ups: dict[bytes, _LookUp] = {}


def ask_windows(host: httpx.URL) -> Found:
    """In a browser's order: a script found on the network, a named script, then a fixed proxy."""
    settings, url = windows_proxy.browser_settings(), f"https://{host.netloc.decode()}/"
    if settings.detects:
        # It is on by default, and most networks have no script.
        with suppress(ScriptFailed):
            return Found(_for_https(windows_proxy.run_script(None, url)))
    if settings.script:
        with suppress(ScriptFailed):
            return Found(_for_https(windows_proxy.run_script(settings.script, url)))
    is_excepted = _is_excepted_on_windows(host, settings.exceptions)
    return Found(_for_https("" if is_excepted else settings.proxies), bool(settings.script))


def ask_system(host: httpx.URL) -> Found:
    if sys.platform == "win32":
        return ask_windows(host)
    elif sys.platform == "darwin":  # noqa: RET505 (mypy needs the chain to pick a platform)
        # `getproxies` would pass these over if any variable were set, even NO_PROXY alone.
        settings = vars(urllib.request)
        if settings["proxy_bypass_macosx_sysconf"](host.host):
            return Found()
        return Found((settings["getproxies_macosx_sysconf"]().get("https", DIRECT),))
    else:
        return Found()


def _for_https(listed: str) -> tuple[str, ...]:
    """From "a:80;b:80", or from "http=a:80;https=b:80;socks=c:1080"."""
    entries = [entry.rpartition("=") for entry in re.split(r"[;\s]+", listed) if entry]
    usable = [address for scheme, _, address in entries if scheme.lower() in ("", "https")]
    socks = [f"socks://{address}" for scheme, _, address in entries if scheme.lower() == "socks"]
    return tuple(usable or socks or [DIRECT])


def _is_excepted_on_windows(host: httpx.URL, exceptions: str) -> bool:
    names = host.host, f"{host.host}:{host.port or 443}"
    entries = (entry.removeprefix("https://") for entry in re.split(r"[;,\s]+", exceptions.lower()))
    return any(
        (entry == "<local>" and not set(host.host) & set(".:"))
        or any(fnmatchcase(name, entry.replace("[", "[[]")) for name in names)
        or _matches(host.host, entry)
        for entry in entries
    )


def _is_loopback(name: str) -> bool:
    name = name.rstrip(".")
    is_address = _matches(name, "127.0.0.0/8") or _matches(name, "::1")
    return is_address or name.rpartition(".")[2] == "localhost"


def _is_excepted(host: httpx.URL, no_proxy: str) -> bool:
    names = host.host, f"{host.host}:{host.port or 443}"
    entries = (entry.strip().lower().lstrip(".") for entry in no_proxy.split(","))
    return any(
        _matches(host.host, entry) or any(f".{name}".endswith(f".{entry}") for name in names)
        for entry in entries
        if entry
    )


def _matches(name: str, entry: str) -> bool:
    """The entry is a network, an [address] or a *.domain."""
    if entry.startswith("*"):
        return name.endswith(entry[1:])
    try:
        return ipaddress.ip_address(name) in ipaddress.ip_network(entry.strip("[]"), strict=False)
    except ValueError:
        return False
