"""Real TLS servers, certificates and a CONNECT proxy, all on loopback."""

import base64
import ipaddress
import select
import socket
import ssl
import threading
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from cryptography import x509
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.hazmat.primitives.serialization import Encoding, NoEncryption, PrivateFormat


@dataclass
class Identity:
    key: ec.EllipticCurvePrivateKey
    certificate: x509.Certificate

    @property
    def pem(self):
        return self.certificate.public_bytes(Encoding.PEM).decode()


def certify(name="127.0.0.1", *, signer=None, authority=False, days=(-1, 1)):
    key = ec.generate_private_key(ec.SECP256R1())
    subject = x509.Name.from_rfc4514_string(f"CN={name}")
    try:
        alternative = x509.IPAddress(ipaddress.ip_address(name))
    except ValueError:
        alternative = x509.DNSName(name)
    now = datetime.now(UTC)
    builder = (
        x509.CertificateBuilder()
        .subject_name(subject)
        .issuer_name(signer.certificate.subject if signer else subject)
        .public_key(key.public_key())
        .serial_number(x509.random_serial_number())
        .not_valid_before(now + timedelta(days[0]))
        .not_valid_after(now + timedelta(days[1]))
        .add_extension(x509.SubjectAlternativeName([alternative]), critical=False)
        .add_extension(x509.BasicConstraints(ca=authority, path_length=None), critical=True)
    )
    return Identity(key, builder.sign(signer.key if signer else key, hashes.SHA256()))


class _Handler(BaseHTTPRequestHandler):
    def log_message(self, *_):
        pass


class Site(_Handler):
    def do_GET(self):
        if self.path != "/cut":
            self._answer(b"round 1")

    def do_POST(self):
        self._answer(self.rfile.read(int(self.headers["Content-Length"])))

    def _answer(self, body):
        self.send_response(200)
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body)


def proxy_to(port, *, asked, login=None, status=200, offers=()):
    """Whatever name it is asked for, it tunnels to `port` on loopback."""
    wanted = login and f"Basic {base64.b64encode(login.encode()).decode()}"

    class Proxy(_Handler):
        def do_CONNECT(self):
            asked.append(self.path)
            answer = status if self.headers["Proxy-Authorization"] == wanted else 407
            self.send_response(answer)
            for offer in offers if answer == 407 else ():
                self.send_header("Proxy-Authenticate", offer)
            self.end_headers()
            if answer == 200:
                with socket.create_connection(("127.0.0.1", port)) as onward, suppress(OSError):
                    _relay(self.connection, onward)

    return Proxy


def _relay(one, other):
    while ready := select.select([one, other], [], [], 30)[0]:
        if not (data := ready[0].recv(65_536)):
            return
        (other if ready[0] is one else one).sendall(data)


@contextmanager
def serving(handler, identity, folder):
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        if identity:
            file = folder / f"{server.server_port}.pem"
            key = identity.key.private_bytes(Encoding.PEM, PrivateFormat.PKCS8, NoEncryption())
            file.write_bytes(key + identity.pem.encode())
            context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
            context.load_cert_chain(file)
            server.socket = context.wrap_socket(server.socket, server_side=True)
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield server.server_port
        finally:
            server.shutdown()
