"""A proxy on loopback that stands for the office's line, and can be pulled out."""

import socket
from contextlib import contextmanager, suppress

from exitbid.bidding.proxies import ProxySettings
from tests.bidding.network import proxy_to, serving


class Cable:
    def __init__(self):
        self.is_cut, self.connections, self.settings = False, [], None

    def cut(self):
        """Breaks every open connection, the waiting poll included, and each new one."""
        self.is_cut = True
        for connection in list(self.connections):
            with suppress(OSError):
                connection.shutdown(socket.SHUT_RDWR)

    def mend(self):
        self.is_cut = False


@contextmanager
def cable_to(port):
    cable = Cable()

    class Line(proxy_to(port, asked=[])):
        def handle(self):
            cable.connections.append(self.connection)
            if not cable.is_cut:
                with suppress(OSError):
                    super().handle()

    with serving(Line, None, None) as own_port:
        cable.settings = ProxySettings("explicit", f"127.0.0.1:{own_port}")
        try:
            yield cable
        finally:
            cable.cut()
