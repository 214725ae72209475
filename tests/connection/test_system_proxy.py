"""The proxy is found as a browser on Windows finds it. Windows' answers are stood in for."""

import sys
import threading
from dataclasses import replace

import httpx
import pytest

from exitbid.connection import proxies, system_proxy, windows_proxy
from exitbid.connection.proxies import ProxySettings, UnusableSettings
from exitbid.connection.windows_proxy import BrowserSettings, ScriptFailed
from tests.connection.network import Site, certify, proxy_to
from tests.connection.test_transport import NAME, fetch, through
from tests.connection.test_transport import company as company
from tests.connection.test_transport import deaf as deaf
from tests.connection.test_transport import serve as serve
from tests.servers import wait_until

SCRIPT = "http://127.0.0.1/proxy.pac"
RUN_SCRIPT = windows_proxy.run_script


class Windows:
    def __init__(self):
        self.settings = BrowserSettings()
        self.scripts = {}
        """What each script answers, by its address. None is the one found on the network."""
        self.may_answer = threading.Event()
        self.may_answer.set()

    def set(self, **settings):
        self.settings = replace(self.settings, **settings)

    def run_script(self, script, url):
        self.may_answer.wait()
        if script not in self.scripts:
            raise ScriptFailed
        return self.scripts[script]


@pytest.fixture(autouse=True)
def windows(monkeypatch):
    system = Windows()
    monkeypatch.setattr(windows_proxy, "browser_settings", lambda: system.settings)
    monkeypatch.setattr(windows_proxy, "run_script", system.run_script)
    monkeypatch.setattr(system_proxy, "ask_system", system_proxy.ask_windows)
    monkeypatch.setattr(system_proxy, "_look_ups", {})
    monkeypatch.setattr(system_proxy, "FRESH_S", 0)
    monkeypatch.setattr(system_proxy, "FIRST_ANSWER_S", 60)
    monkeypatch.setattr(proxies, "_shunned_until", {})
    yield system
    system.may_answer.set()


def routes(name=NAME):
    found = ProxySettings().routes_to(httpx.URL(f"https://{name}:8443"))
    return [route.proxy_name for route in found]


@pytest.mark.parametrize(
    ("variable", "value", "route"),
    [
        ("NO_PROXY", "localhost", "fixed:81"),
        ("HTTP_PROXY", "plain:82", "fixed:81"),
        ("NO_PROXY", NAME, None),
        ("HTTPS_PROXY", "secure:83", "secure:83"),
    ],
)
def test_only_a_variable_that_bears_on_the_server_overrules_the_system(
    windows, monkeypatch, variable, value, route
):
    windows.set(proxies="fixed:81")
    monkeypatch.setenv(variable, value)
    assert routes() == [route]


@pytest.mark.parametrize(
    ("listed", "exceptions", "name", "route"),
    [
        ("http=a:81;https=b:82;socks=c:83", "", NAME, "b:82"),
        ("HTTPS=http://b:82 ftp=c:83", "", NAME, "b:82"),
        ("http=a:81", "", NAME, None),
        ("a:81", "<local>", NAME, "a:81"),
        ("a:81", "<local>", "auction", None),
        ("a:81", "<local>", "[fd00::7]", "a:81"),
        ("a:81", "other.test; *.TEST", NAME, None),
        ("a:81", f"https://{NAME}:8443", NAME, None),
        ("a:81", f"{NAME}:443;tion.test;", NAME, "a:81"),
        ("a:81", "192.0.2.*", "192.0.2.7", None),
        ("a:81", "", "127.0.0.1", None),
    ],
)
def test_a_fixed_proxy_and_its_exceptions(windows, listed, exceptions, name, route):
    windows.set(proxies=listed, exceptions=exceptions)
    assert routes(name) == [route]


def test_a_socks_proxy_is_not_passed_over_in_silence(windows):
    windows.set(proxies="socks=c:1080")
    with pytest.raises(UnusableSettings, match="not that of an HTTP or HTTPS proxy"):
        routes()


@pytest.mark.parametrize(
    ("scripts", "found"),
    [
        ({None: "found:81", SCRIPT: "named:82"}, ["found:81"]),
        ({SCRIPT: "named:82;spare:82"}, ["named:82", "spare:82"]),
        ({SCRIPT: ""}, [None]),
        ({}, ["fixed:83"]),
    ],
)
def test_a_script_comes_before_a_fixed_proxy(windows, scripts, found):
    windows.set(detects=True, script=SCRIPT, proxies="fixed:83")
    windows.scripts = scripts
    assert routes() == found


def test_a_dead_proxy_gives_way_to_the_scripts_next(windows, serve, deaf):
    host, asked = certify(NAME), []
    live = f"127.0.0.1:{serve(proxy_to(serve(Site, host), asked=asked))}"
    dead = f"127.0.0.1:{deaf.getsockname()[1]}"
    windows.set(script=SCRIPT)
    windows.scripts[SCRIPT] = f"{dead};{live}"
    assert fetch(f"https://{NAME}:8443", host.pem) == "round 1"
    assert asked == [f"{NAME}:8443"]
    assert routes() == [live, dead]


def test_a_script_that_fails_is_named_as_a_cause(windows):
    windows.set(script=SCRIPT)
    assert "proxy script could not be fetched or run" in fetch(f"https://{NAME}")


def test_a_script_that_hangs_or_fails_later_holds_up_no_request(windows):
    windows.set(script=SCRIPT)
    windows.scripts[SCRIPT] = "named:82"
    assert routes() == ["named:82"]
    windows.may_answer.clear()
    assert routes() == routes() == ["named:82"]
    windows.scripts.clear()
    windows.may_answer.set()
    wait_until(lambda: routes() == ["named:82", None])
    windows.scripts[SCRIPT] = "moved:82"
    wait_until(lambda: routes() == ["moved:82"])


def test_a_first_answer_is_not_awaited_for_ever(windows, monkeypatch):
    monkeypatch.setattr(system_proxy, "FIRST_ANSWER_S", 0.01)
    windows.set(script=SCRIPT)
    windows.may_answer.clear()
    assert routes() == [None]


@pytest.mark.parametrize(
    ("offers", "wanted"),
    [
        (["NTLM"], "a Windows sign-in (NTLM)"),
        (["Negotiate", "NTLM"], "a Windows sign-in (Kerberos or NTLM)"),
        (['Digest realm="a, b", nonce="c"'], "a Digest sign-in"),
        (["S3cret"], "a kind of sign-in"),
    ],
)
def test_a_sign_in_that_cannot_be_given_says_what_to_ask_for(serve, offers, wanted):
    proxy = serve(proxy_to(None, asked=[], login="a:b", offers=offers))
    assert fetch(f"https://{NAME}:8443", None, through(proxy)).startswith(
        f"The proxy wants {wanted}, which Exitbid cannot give. "
        f"Ask your IT department to allow {NAME}, port 8443,"
    )


def test_a_password_is_asked_for_if_the_proxy_takes_one_too(serve):
    proxy = serve(proxy_to(None, asked=[], login="a:b", offers=['NTLM, Basic realm="x"']))
    assert "wants a name and password" in fetch(f"https://{NAME}", None, through(proxy))


@pytest.mark.skipif(sys.platform != "win32", reason="It is Windows that runs the script")
def test_windows_runs_a_real_script(serve):
    class Script(Site):
        def do_GET(self):
            rule = f'host == "{NAME}" ? "PROXY 127.0.0.1:3128" : "DIRECT"'
            text = f"function FindProxyForURL(url, host) {{ return {rule}; }}"
            self._answer(text.encode() if self.path == "/proxy.pac" else b"<html>Sign in")

    site = f"http://127.0.0.1:{serve(Script)}"
    assert RUN_SCRIPT(f"{site}/proxy.pac", f"https://{NAME}:8443/") == "127.0.0.1:3128"
    assert RUN_SCRIPT(f"{site}/proxy.pac", "https://other.test/") == ""
    with pytest.raises(ScriptFailed):
        RUN_SCRIPT(f"{site}/other.pac", f"https://{NAME}/")
