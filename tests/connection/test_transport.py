import os
import socket
import sys
from contextlib import ExitStack

import httpx
import pytest

from exitbid.connection.failures import explain
from exitbid.connection.proxies import ProxySettings, Route, UnusableSettings
from exitbid.connection.transport import make_client
from tests.connection.network import Site, certify, proxy_to, serving

SYSTEM = ProxySettings()
NAME = "auction.test"


@pytest.fixture(autouse=True)
def company(monkeypatch, tmp_path):
    """A desktop with no proxy and no name server, which trusts one company's authority."""
    for variable in [name for name in os.environ if name.lower().endswith("_proxy")]:
        monkeypatch.delenv(variable)
    look_up = socket.getaddrinfo

    def loopback_only(host, *arguments, **options):
        if host != "127.0.0.1":
            raise socket.gaierror(socket.EAI_NONAME, "Name or service not known")
        return look_up(host, *arguments, **options)

    monkeypatch.setattr(socket, "getaddrinfo", loopback_only)
    authority = certify("company.test", authority=True)
    (tmp_path / "system.pem").write_text(authority.pem)
    monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "system.pem"))
    return authority


@pytest.fixture
def serve(tmp_path):
    with ExitStack() as stack:
        yield lambda handler, tls=None: stack.enter_context(serving(handler, tls, tmp_path))


@pytest.fixture
def deaf():
    """A port of ours that refuses connections, until `listen` makes it ignore them."""
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        yield held


def fetch(address, pem=None, proxy=SYSTEM, path="/", **options):
    with make_client(address, pem, proxy) as client:
        try:
            return client.get(path, **{"timeout": 30, **options}).text
        except httpx.HTTPError as error:
            return explain(error)


def local(port):
    return f"https://127.0.0.1:{port}"


def through(port, login=""):
    return ProxySettings("explicit", f"{login}127.0.0.1:{port}")


@pytest.mark.parametrize("signer", [None, certify("private.test", authority=True)])
def test_the_invitations_certificate_is_trusted_whoever_signed_it(serve, signer):
    host = certify(signer=signer)
    assert fetch(local(serve(Site, host)), host.pem) == "round 1"


@pytest.mark.parametrize("pinned", [None, certify().pem], ids=["none", "another"])
def test_any_other_certificate_is_not_trusted(serve, pinned):
    assert "not trusted" in fetch(local(serve(Site, certify())), pinned)


@pytest.mark.parametrize(
    ("host", "cause"),
    [
        (certify(days=(-3, -2)), "expired"),
        (certify(days=(2, 3)), "date and time"),
        (certify("other.test"), "another name"),
    ],
)
def test_even_the_invitations_certificate_must_be_in_date_and_for_the_address(serve, host, cause):
    assert cause in fetch(local(serve(Site, host)), host.pem)


@pytest.mark.skipif(sys.platform != "linux", reason="SSL_CERT_FILE stands for the system's store")
@pytest.mark.parametrize("scheme", ["http", "https"])
def test_a_system_proxy_that_re_signs_tls_works(serve, company, monkeypatch, scheme):
    asked = []
    re_signed = serve(Site, certify(NAME, signer=company))
    tls = certify(signer=company) if scheme == "https" else None
    proxy = serve(proxy_to(re_signed, asked=asked), tls)
    monkeypatch.setenv("HTTPS_PROXY", f"{scheme}://127.0.0.1:{proxy}")
    monkeypatch.setenv("NO_PROXY", "localhost,[::1],fd00::/8")
    with make_client(f"https://{NAME}:8443", certify(NAME).pem) as client:
        assert client.post("/", content="24.50", timeout=30).text == "24.50"
        assert set(asked) == {f"{NAME}:8443"}
        asked.clear()
        assert client.get("/", timeout=30).text == "round 1"
    assert len(asked) == 1, "The trust that worked is tried first"


@pytest.mark.skipif(sys.platform != "linux", reason="SSL_CERT_FILE stands for the system's store")
def test_a_fault_in_a_re_signed_certificate_is_named(serve, company):
    port = serve(Site, certify("other.test", signer=company))
    assert "another name" in fetch(local(port), certify().pem)


def test_a_proxy_gets_its_password_and_no_message_shows_it(serve):
    host = certify(NAME)
    proxy = serve(proxy_to(serve(Site, host), asked=[], login="bidder:s3cret/@"))
    assert fetch(f"https://{NAME}", host.pem, through(proxy, "bidder:s3cret%2F@@")) == "round 1"
    for settings in (through(proxy), through(proxy, "bidder:s3cret@")):
        message = fetch(f"https://{NAME}", host.pem, settings)
        assert "wants a name and password" in message
        assert "s3cret" not in message + repr(settings)


@pytest.mark.parametrize(("status", "cause"), [(403, "proxy refused"), (502, "could not reach")])
def test_a_proxys_refusal_is_named(serve, status, cause):
    proxy = serve(proxy_to(None, asked=[], status=status))
    assert cause in fetch(f"https://{NAME}", None, through(proxy))


def test_a_dead_proxy_is_told_from_a_dead_server(deaf):
    port = deaf.getsockname()[1]
    assert fetch(local(port)).startswith("The auction's server refused")
    message = fetch(f"https://{NAME}", None, through(port, "bidder:s3cret@"))
    assert message.startswith(f"The proxy 127.0.0.1:{port} refused")


def test_a_name_that_is_not_found_is_named():
    assert "server was not found by its name" in fetch(f"https://{NAME}")
    proxy = ProxySettings("explicit", "proxy.test:3128")
    assert "proxy proxy.test:3128 was not found" in fetch(f"https://{NAME}", None, proxy)


def test_silence_is_a_time_out(deaf):
    deaf.listen()
    assert "did not answer in time" in fetch(local(deaf.getsockname()[1]), timeout=0.05)


def test_a_server_without_tls_and_a_cut_connection_are_named(serve):
    host = certify()
    assert "was cut" in fetch(local(serve(Site, host)), host.pem, path="/cut")

    class Plain(Site):
        def handle(self):
            self.wfile.write(b"HTTP/1.0 400 Bad Request\r\n\r\n")

    assert "secure connection could not" in fetch(local(serve(Plain)))


def test_an_unknown_error_is_not_quoted():
    assert "s3cret" not in explain(httpx.DecodingError("http://bidder:s3cret@proxy.test"))


@pytest.mark.parametrize(
    ("host", "no_proxy", "direct"),
    [
        ("127.0.0.2", "", True),
        ("LocalHost", "", True),
        ("[::1]", "", True),
        (NAME, "[::1], fd00::/8,,nonsense/99", False),
        ("[fd00::7]", "[::1], fd00::/8", True),
        ("192.0.2.7", "192.0.2.0/24", True),
        (NAME, ".test", True),
        (NAME, "*.TEST", True),
        (NAME, f"{NAME}:443", True),
        (NAME, "tion.test", False),
        (NAME, "localhost,*", True),
    ],
)
def test_which_hosts_bypass_the_system_proxy(monkeypatch, host, no_proxy, direct):
    monkeypatch.setenv("HTTPS_PROXY", "127.0.0.1:3128")
    monkeypatch.setenv("NO_PROXY", no_proxy)
    url = httpx.URL(f"https://{host}")
    assert SYSTEM.routes_to(url) == [Route(None if direct else httpx.URL("http://127.0.0.1:3128"))]
    assert ProxySettings("none").routes_to(url) == [Route()]


@pytest.mark.parametrize(
    "address",
    ["", "a b", "p.test:70000", "me:s3cret/x@p.test", "me:12#s3cret@p.test", "socks5://p.test"],
)
def test_an_unusable_proxy_address_is_refused_without_repeating_it(address):
    with pytest.raises(UnusableSettings, match="The proxy's address") as caught:
        ProxySettings("explicit", address)
    assert "s3cret" not in explain(caught.value)
    assert caught.value.__context__ is None


@pytest.mark.parametrize(
    ("address", "pem"),
    [
        ("http://127.0.0.1", None),
        ("https://", None),
        ("https://[::1", None),
        ("https://127.0.0.1", "not a certificate"),
        ("https://127.0.0.1", "£"),
    ],
)
def test_an_unusable_invitation_is_refused(address, pem):
    with pytest.raises(UnusableSettings, match="new invitation"):
        make_client(address, pem)
