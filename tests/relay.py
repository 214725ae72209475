"""A faulty line on loopback between a desktop and its server.

    with serving(folder) as live, relay_to(live) as relay:
        join(user, relay.invitation("A1"))    # or relay.gateway("A1"), relay.desk()
        relay.hold(wire.SUBMIT)               # polls still pass
        ...
        wait_until(lambda: relay.held)
        relay.cut()                           # now they fail, and the send is still held
        relay.release()                       # it reaches the server, though the desktop has gone
        relay.mend()

`cut`, `black_hole` and `delay` act on the bytes of TCP. To tell one request from another, the
relay then ends TLS with the test server's own certificate.
"""

import http.client
import socket
import ssl
import threading
import time
from contextlib import ExitStack, closing, contextmanager, suppress
from dataclasses import replace
from http.server import BaseHTTPRequestHandler
from queue import SimpleQueue
from urllib.parse import urlsplit

from exitbid_host.deploy import admin
from tests.servers import PATIENCE_S, Enrolments, ServerProcess


class Relay(Enrolments):
    """A method that takes `wire`'s operations acts on every request if it is given none."""

    def __init__(self, server, listener, stack):
        super().__init__(stack)
        is_process = isinstance(server, ServerProcess)
        folder = server.folder if is_process else server.host.folder
        self.server_port = urlsplit(server.address if is_process else server.site.address).port
        """Set it to go on to a server that has started again on another port."""
        self.address = f"https://127.0.0.1:{listener.getsockname()[1]}"
        self.held = []
        """The requests that wait for `release`."""
        self.asked, self.delivered = [], []
        """The path of each request that reached the relay, and of each that the server answered."""
        self.connections = 0
        self._server, self._listener = server, listener
        self._lock = threading.RLock()
        self._links, self._rules = set(), {}
        self._is_cut = self._is_black_hole = self._is_closed = False
        self._delay_s = 0
        self._inward = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        self._inward.load_cert_chain(folder / admin.CERTIFICATE, folder / admin.CERTIFICATE_KEY)
        self._onward = ssl.create_default_context(cafile=folder / admin.CERTIFICATE)
        self._onward.verify_flags = ssl.VERIFY_X509_PARTIAL_CHAIN
        _start(self._accept)

    def invitation(self, name):
        return replace(self._server.invitation(name), address=self.address)

    def cut(self):
        """Breaks every connection, and each new one."""
        with self._lock:
            self._is_cut = True
            for link in list(self._links):
                link.cut()

    def black_hole(self):
        """Every connection goes silent for good, as does each that is made before `mend`."""
        with self._lock:
            self._is_black_hole = True
            for link in self._links:
                link.is_dead = True

    def delay(self, seconds):
        """Each direction takes that long, and a new connection a round trip more."""
        self._delay_s = seconds

    def hold(self, *operations):
        """Keeps them from the server until `release`."""
        self._rule("hold", operations)

    def drop(self, *operations):
        """They never reach the server, and their connections break."""
        self._rule("drop", operations)

    def drop_replies(self, *operations, then_cut=False):
        """The server acts on them, and their connections break; or, with `then_cut`, all do."""
        self._rule("drop reply and cut" if then_cut else "drop reply", operations)

    def mend(self):
        """Ends every fault for what comes next. What is held stays held."""
        with self._lock:
            self._is_cut = self._is_black_hole = False
            self._delay_s, self._rules = 0, {}

    def release(self):
        """Stops holding, and returns the server's replies to what was held, once it has them."""
        with self._lock:
            held, self.held = self.held, []
            self._rules = {path: rule for path, rule in self._rules.items() if rule != "hold"}
        for request in held:
            try:
                request.reply = self._deliver(request)
            finally:
                request.released.set()
        return [request.reply for request in held]

    def close(self):
        self._is_closed = True
        self.cut()
        for request in self.held:
            request.released.set()
        socket.create_connection(self._listener.getsockname()).close()

    def _rule(self, rule, operations):
        with self._lock:
            self._rules.update(dict.fromkeys([each.path for each in operations] or [None], rule))

    def _accept(self):
        with suppress(OSError):
            while not self._is_closed:
                outer, _ = self._listener.accept()
                with self._lock:
                    if self._is_cut:
                        outer.close()
                        continue
                    self.connections += 1
                    link = _Link(outer, lambda: self._delay_s, self._is_black_hole)
                    self._links.add(link)
                _start(self._serve, link)

    def _serve(self, link):
        with suppress(OSError), self._inward.wrap_socket(link.inner, server_side=True) as secure:
            _Requests(secure, ("127.0.0.1", 0), self)
        link.wait_until_ended()
        with self._lock:
            self._links.discard(link)
            link.close()

    def carry(self, request):
        """The reply, or None to break the connection."""
        with self._lock:
            self.asked.append(request.path)
            rule = self._rules.get(request.path) or self._rules.get(None)
            if rule == "hold":
                self.held.append(request)
        if rule == "hold":
            request.released.wait()
            return request.reply
        if rule == "drop":
            return None
        reply = self._deliver(request)
        # A stale ticket is turned away before the server acts, and the desktop must hear of it.
        if rule is None or reply.status == 401:
            return reply
        if rule == "drop reply and cut":
            self.cut()
        return None

    def _deliver(self, request):
        onward = http.client.HTTPSConnection(
            "127.0.0.1", self.server_port, timeout=PATIENCE_S, context=self._onward
        )
        with closing(onward):
            onward.request(request.method, request.path, request.body, request.headers)
            reply = onward.getresponse()
            reply.body = reply.read()
        self.delivered.append(request.path)
        return reply


class _Request:
    def __init__(self, method, path, headers, body):
        self.method, self.path, self.headers, self.body = method, path, headers, body
        self.released, self.reply = threading.Event(), None


class _Requests(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"

    def do_POST(self):
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        reply = self.server.carry(_Request(self.command, self.path, dict(self.headers), body))
        if reply is None:
            self.close_connection = True
            return
        self.send_response_only(reply.status)
        for name, value in reply.getheaders():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(reply.body)

    do_GET = do_POST


class _Link:
    """One TCP connection, whose bytes come out at `inner`."""

    def __init__(self, outer, delay_s, is_dead):
        outer.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.is_dead, self._delay_s = is_dead, delay_s
        near, self.inner = socket.socketpair()
        self._ends, self._threads = (outer, near), []
        opens_at = time.monotonic() + 2 * delay_s()
        for source, target in ((outer, near), (near, outer)):
            on_the_way = SimpleQueue()
            self._threads.append(_start(self._read, source, on_the_way, opens_at))
            self._threads.append(_start(self._write, target, on_the_way))

    def cut(self):
        for end in self._ends:
            with suppress(OSError):
                end.shutdown(socket.SHUT_RDWR)

    def wait_until_ended(self):
        for thread in self._threads:
            thread.join()

    def close(self):
        for end in self._ends:
            end.close()

    def _read(self, source, on_the_way, opens_at):
        data = True
        while data:
            try:
                data = source.recv(65_536)
            except OSError:
                data = b""
            on_the_way.put((max(time.monotonic(), opens_at) + self._delay_s(), data))

    def _write(self, target, on_the_way):
        data = True
        while data:
            due, data = on_the_way.get()
            time.sleep(max(0, due - time.monotonic()))
            with suppress(OSError):
                if self.is_dead:
                    continue
                if data:
                    target.sendall(data)
                else:
                    target.shutdown(socket.SHUT_WR)


def _start(job, *arguments):
    thread = threading.Thread(target=job, args=arguments, name="relay", daemon=True)
    thread.start()
    return thread


@contextmanager
def relay_to(server):
    """`server` is what `serving` or `server_process` gives."""
    with socket.create_server(("127.0.0.1", 0)) as listener, ExitStack() as stack:
        yield stack.enter_context(closing(Relay(server, listener, stack)))
