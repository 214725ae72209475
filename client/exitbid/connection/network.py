"""This desktop's proxy and company certificate, and a check that they reach a server."""

import warnings
from contextlib import closing, suppress
from dataclasses import dataclass
from pathlib import Path

import httpx
from cryptography import x509
from cryptography.hazmat.primitives.serialization import Encoding, pkcs7

from exitbid.common.text import counted
from exitbid.connection.credentials import Credentials
from exitbid.connection.https import HttpsGateway, require_invited_host
from exitbid.connection.proxies import ProxySettings
from exitbid.connection.signed_client import as_a_check
from exitbid.files.errors import Fault, FileError, os_fault
from exitbid.storage.documents import Store, load_document
from exitbid.storage.vault.errors import VaultDamaged
from exitbid_host.clocks import wall_ms
from exitbid_host.protocol.codec import encode

CLOCK_TOLERANCE_MS = 5_000

_DOCUMENT = "network"
_VERSION = 1
_LARGEST_BYTES = 1_000_000
_UNITS_MS = (("day", 86_400_000), ("hour", 3_600_000), ("minute", 60_000), ("second", 1_000))


@dataclass(frozen=True, slots=True)
class _Saved:
    settings: ProxySettings
    version: int = _VERSION


def load_settings(store: Store) -> ProxySettings:
    """Damaged settings must not keep a bidder out, and the vault keeps their file."""
    with suppress(VaultDamaged):
        if saved := load_document(store, _DOCUMENT, _Saved, _VERSION):
            return saved.settings
    return ProxySettings()


def save_settings(store: Store, settings: ProxySettings) -> None:
    store.save(_DOCUMENT, encode(_Saved(settings)))


def read_small_file(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(_LARGEST_BYTES + 1)
    except OSError as error:
        raise FileError(os_fault(path, error)) from None
    if len(data) > _LARGEST_BYTES:
        raise FileError(Fault(str(path), "It is over 1 MB. Check that it is the right file."))
    return data


def read_certificates(path: Path) -> str:
    """As PEM, from any of the forms in which Windows, macOS and OpenSSL export them."""
    data = read_small_file(path)
    if data.startswith((b"\xff\xfe", b"\xfe\xff")):
        data = data.decode("utf-16", errors="replace").encode()
    for read in (
        x509.load_pem_x509_certificates,
        lambda der: [x509.load_der_x509_certificate(der)],
        pkcs7.load_pem_pkcs7_certificates,
        pkcs7.load_der_pkcs7_certificates,
    ):
        with suppress(ValueError, x509.InvalidVersion), warnings.catch_warnings(action="ignore"):
            return "".join(each.public_bytes(Encoding.PEM).decode() for each in read(data))
    advice = "Ask your IT department for its authority's certificate, as .pem, .crt, .cer or .p7b."
    raise FileError(Fault(str(path), f"It holds no certificate. {advice}"))


def certificate_names(pem: str) -> list[str]:
    certificates = x509.load_pem_x509_certificates(pem.encode()) if pem else []
    return [each.subject.rfc4514_string() for each in certificates]


def check_connection(credentials: Credentials, settings: ProxySettings) -> str:
    """What was found, in words. `NoAnswer` or `Refusal` names the cause of a failure."""
    with closing(HttpsGateway(credentials, settings)) as gateway:
        public = as_a_check(gateway.public)
        fast_ms = wall_ms() - public.host_time_ms
    require_invited_host(credentials, public)
    proxy = settings.routes_to(httpx.URL(credentials.address.strip()))[0].proxy_name
    route = f"through the proxy {proxy}" if proxy else "with no proxy"
    return f"The auction’s server answered, {route}. {clock_text(fast_ms)}"


def clock_text(fast_ms: int) -> str:
    if abs(fast_ms) < CLOCK_TOLERANCE_MS:
        return "This computer’s clock agrees with the server’s."
    unit, unit_ms = next(each for each in _UNITS_MS if abs(fast_ms) >= 2 * each[1])
    gap = (
        f"{counted(round(abs(fast_ms) / unit_ms), unit)} {'ahead of' if fast_ms > 0 else 'behind'}"
    )
    return f"This computer’s clock is {gap} the server’s, which the countdown follows."
