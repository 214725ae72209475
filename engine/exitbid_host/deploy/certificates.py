"""The TLS certificate of a host: its own, or the operator's."""

import ssl
from datetime import UTC, datetime, timedelta
from ipaddress import ip_address
from pathlib import Path

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.x509.oid import ExtendedKeyUsageOID, NameOID

from exitbid_engine.problems import Problem, Refusal

CERTIFICATE = "certificate.pem"
CERTIFICATE_KEY = "certificate-key.pem"

# Dated well back, for desktops whose clocks are wrong. macOS refuses over 825 days in all.
_BEFORE, _AFTER = timedelta(days=370), timedelta(days=450)
_LOOPBACK = ("localhost", "127.0.0.1", "::1")
_PEM = serialization.Encoding.PEM


def self_signed(host_name: str) -> tuple[bytes, bytes]:
    """A certificate and its key. It is no authority, so trusting it trusts no other site."""
    key = ec.generate_private_key(ec.SECP256R1())
    subject = x509.Name([x509.NameAttribute(NameOID.COMMON_NAME, "Exitbid server")])
    names = map(_alternative_name, dict.fromkeys((host_name, *_LOOPBACK)))
    now = datetime.now(UTC)
    certificate = (
        x509.CertificateBuilder()
        .subject_name(subject)
        .issuer_name(subject)
        .public_key(key.public_key())
        .serial_number(x509.random_serial_number())
        .not_valid_before(now - _BEFORE)
        .not_valid_after(now + _AFTER)
        .add_extension(x509.SubjectAlternativeName(names), critical=False)
        .add_extension(x509.BasicConstraints(ca=False, path_length=None), critical=True)
        .add_extension(x509.ExtendedKeyUsage([ExtendedKeyUsageOID.SERVER_AUTH]), critical=False)
        .sign(key, hashes.SHA256())
    )
    private = serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
    return certificate.public_bytes(_PEM), key.private_bytes(_PEM, *private)


def read_pair(certificate: Path, key: Path) -> tuple[bytes, bytes]:
    """Refuses a pair that the server could not load."""
    pair = certificate.read_bytes(), key.read_bytes()
    try:
        ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER).load_cert_chain(certificate, key, password="")
    except ssl.SSLError:
        message = (
            f"{certificate} and {key} are not a certificate and its key. "
            "Both must be PEM files, and the key must have no passphrase."
        )
        raise Refusal(Problem("bad-certificate", message)) from None
    return pair


def require_fit(chain: bytes, host_name: str) -> None:
    """Refuses a certificate that desktops would: out of date, or for another name."""
    leaf = x509.load_pem_x509_certificates(chain)[0]
    if leaf.not_valid_after_utc < datetime.now(UTC):
        message = f"The certificate expired on {leaf.not_valid_after_utc:%d %B %Y}. Renew it."
        raise Refusal(Problem("bad-certificate", message))
    names = [
        str(name.value).lower()
        for extension in leaf.extensions
        if isinstance(extension.value, x509.SubjectAlternativeName)
        for name in extension.value
    ]
    wanted = str(_alternative_name(host_name).value).lower()
    if wanted not in names and f"*.{wanted.partition('.')[2]}" not in names:
        message = f"The certificate is for {', '.join(names) or 'no name'}, not for {host_name}."
        raise Refusal(Problem("bad-certificate", message))


def leaf_pem(chain: bytes) -> str:
    """The first certificate alone: an operator's file may hold its private key as well."""
    return x509.load_pem_x509_certificates(chain)[0].public_bytes(_PEM).decode()


def _alternative_name(name: str) -> x509.GeneralName:
    try:
        return x509.IPAddress(ip_address(name))
    except ValueError:
        return x509.DNSName(name.encode("idna").decode())
