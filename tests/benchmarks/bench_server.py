"""1,600 desktops wait for updates while 400 groups bid in a round's last five seconds.

The baseline is a bare Starlette application on the same TLS and uvicorn. It holds the same polls,
wakes none of them, and makes one SQLite commit for a bid. Connections are opened beforehand, so
that no handshake hides the difference. Memory is read from /proc, so this runs on Linux.
"""

import asyncio
import json
import random
import re
import secrets
import sqlite3
import ssl
import subprocess
import sys
import tempfile
import time
from contextlib import closing
from pathlib import Path
from statistics import median, quantiles

from exitbid_host.auction_setup import AUCTIONEER, AuctionSetup, GroupSetup
from exitbid_host.deploy import admin
from exitbid_host.deploy.certificates import CERTIFICATE, CERTIFICATE_KEY
from exitbid_host.deploy.heartbeat import open_live
from exitbid_host.journal.events import Enrolled
from exitbid_host.protocol import wire
from exitbid_host.protocol.codec import encode
from exitbid_host.protocol.desk_messages import StartPlan
from exitbid_host.protocol.signing import Signer, new_secret
from exitbid_host.web.server import listen, make_room_for_connections
from tests.benchmarks.figures import Figure
from tests.builders import T4, maker
from tests.servers import submission

CMUS, GROUPS, PEOPLE_A_GROUP = 1_400, 400, 4
ROUND_S, RUSH_S, LAST_SEND_S = 15, 5, 0.25
RUNS = 3


def measure():
    make_room_for_connections()
    runs = [(one_run(bare=False), one_run(bare=True)) for _ in range(RUNS)]
    ours, bare = (median(run[side]["p99_ms"] for run in runs) for side in (0, 1))
    each = ", ".join(f"{a['p99_ms']:.1f}/{b['p99_ms']:.1f}" for a, b in runs)
    detail = f"{ours:.1f} ms against {bare:.1f} ms, the medians of {each}"
    yield Figure("Time to a receipt, 99th percentile", ours / bare, "× bare", 3, detail=detail)
    for name, key, unit, most in (
        ("Bids lost in the rush", "lost", "bids", 0),
        ("Desktops woken by another group's bid", "stray", "wakings", 0),
        ("Desktops that missed their own group's bid", "unwoken", "desktops", 0),
        ("The server's peak memory", "peak_mb", "MB", 500),
    ):
        yield Figure(name, max(run[key] for run, _ in runs), unit, at_most=most)


def one_run(*, bare):
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch) / "auction"
        auction_id, groups, signers = prepare(folder)
        ours = ["exitbid", "host", "serve", str(folder), "--port", "0"]
        command = [sys.executable, "-m", *([__name__, str(folder)] if bare else ours)]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
            try:
                port = int(re.search(r":(\d+)$", server.stdout.readline())[1])
                trust = ssl.create_default_context(cafile=folder / CERTIFICATE)
                desktops = {n: Desktop(auction_id, s, port, trust) for n, s in signers.items()}
                figures = asyncio.run(rush(groups, desktops))
                status = Path(f"/proc/{server.pid}/status").read_text()
            finally:
                server.kill()
        with closing(open_live(folder)) as host:
            placed = host.auction_state.bids
        lost = sum(not placed.keys() >= set(group.cmu_ids) for group in groups)
    peak_mb = int(re.search(r"VmHWM:\s*(\d+)", status)[1]) / 1000
    return figures | {"peak_mb": peak_mb, "lost": max(lost, figures["refused"])}


def prepare(folder):
    cmus = tuple(maker(f"CMU{number}", 40) for number in range(CMUS))
    groups = tuple(
        GroupSetup(
            f"Group {number}",
            tuple(cmu.cmu_id for cmu in cmus[number::GROUPS]),
            tuple(f"Bidder {number}.{seat}" for seat in range(PEOPLE_A_GROUP)),
        )
        for number in range(GROUPS)
    )
    names = [AUCTIONEER, *(name for group in groups for name in group.people)]
    signers = {name: Signer(new_secret()) for name in names}
    with (
        closing(admin.create(folder, AuctionSetup(T4, cmus, groups))) as host,
        host.transaction() as t,
    ):
        t.record(*(Enrolled(name, each.public_key, "Desktop") for name, each in signers.items()))
    return host.auction_id, groups, signers


class Desktop:
    """HTTP by hand: httpx would cost the load generator more than the server spends."""

    def __init__(self, auction_id, signer, port, trust):
        self.auction_id, self.signer, self.port, self.trust = auction_id, signer, port, trust
        self.ticket, self.views, self.saw_receipt = "none", 0, False

    async def connect(self):
        return await asyncio.open_connection("127.0.0.1", self.port, ssl=self.trust)

    def signed(self, operation, ask):
        body, nonce, path = encode(ask), secrets.token_hex(8), operation.path
        data = wire.signed_data(self.auction_id, self.ticket, nonce, path, body)
        return (
            f"POST {path} HTTP/1.1\r\nHost: localhost\r\nContent-Length: {len(body)}\r\n"
            f"{wire.KEY}: {self.signer.public_key}\r\n{wire.TICKET}: {self.ticket}\r\n"
            f"{wire.NONCE}: {nonce}\r\n"
            f"{wire.SIGNATURE}: {self.signer.sign('request', data)}\r\n\r\n"
        ).encode() + body

    async def exchange(self, connection, request):
        reader, writer = connection
        writer.write(request)
        head = (await reader.readuntil(b"\r\n\r\n")).decode()
        if ticket := re.search(r"exitbid-ticket: (\S+)", head):
            self.ticket = ticket[1]
        return await reader.readexactly(int(re.search(r"content-length: (\d+)", head)[1]))

    async def call(self, connection, operation, ask):
        return json.loads(await self.exchange(connection, self.signed(operation, ask)))

    async def watch(self, connection):
        revision = None
        while True:
            if view := (await self.call(connection, wire.WATCH, wire.WatchRequest(revision))).get(
                "view"
            ):
                revision = view["revision"]
                self.views += view["clock"]["phase"] == "open"
                self.saw_receipt |= bool(view["receipts"])

    async def bid(self, connection, group, at_s):
        await asyncio.sleep(at_s - time.monotonic())
        request = self.signed(wire.SUBMIT, submission("s", **dict.fromkeys(group.cmu_ids, 3000)))
        started = time.perf_counter()
        reply = await self.exchange(connection, request)
        return (time.perf_counter() - started) * 1000, b'"signature"' in reply


async def rush(groups, desktops):
    desk = desktops.pop(AUCTIONEER)
    connections, polls = [], []
    for desktop in desktops.values():
        connections.append(await desktop.connect())
        polls.append(asyncio.create_task(desktop.watch(connections[-1])))
    lines = [await desktops[group.people[0]].connect() for group in groups]
    connections += [*lines, await desk.connect()]
    await desk.call(connections[-1], wire.SAY, wire.MessageRequest("This fetches a ticket."))
    closes_s = time.monotonic() + ROUND_S
    await desk.call(connections[-1], wire.START, StartPlan(0, ROUND_S * 1000))
    chance = random.Random(1)
    results = await asyncio.gather(
        *(
            desktops[g.people[0]].bid(line, g, closes_s - chance.uniform(LAST_SEND_S, RUSH_S))
            for g, line in zip(groups, lines, strict=True)
        )
    )
    await asyncio.sleep(closes_s + 2 - time.monotonic())
    assert not any(poll.done() for poll in polls), "A desktop lost its connection."
    for poll in polls:
        poll.cancel()
    for _, writer in connections:
        writer.transport.abort()
    return {
        "p99_ms": quantiles([taken_ms for taken_ms, _ in results], n=100)[98],
        "refused": sum(not accepted for _, accepted in results),
        # While the round is open a desktop is due two views: the opening, and its group's bid.
        "stray": sum(max(0, desktop.views - 2) for desktop in desktops.values()),
        "unwoken": sum(not desktop.saw_receipt for desktop in desktops.values()),
    }


def serve_bare(folder):
    import uvicorn
    from starlette.applications import Starlette
    from starlette.responses import JSONResponse

    app = Starlette()
    database = sqlite3.connect(folder / "bare.sqlite")
    database.executescript(
        "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; CREATE TABLE bids (body)"
    )

    async def submit(request):
        body = await request.body()
        with database:
            database.execute("INSERT INTO bids VALUES (?)", (body,))
        return JSONResponse({"signature": ""})

    async def watch(_request):
        await asyncio.sleep(wire.LONG_POLL_S * random.uniform(0.5, 1))
        return JSONResponse({})

    app.add_route(wire.SUBMIT.path, submit, methods=["POST"])
    app.add_route(wire.WATCH.path, watch, methods=["POST"])
    app.add_route("/{desk:path}", lambda _request: JSONResponse({}), methods=["POST"])
    make_room_for_connections()
    listener = listen(admin.LOOPBACK, 0)
    print(f"Serving at :{listener.getsockname()[1]}", flush=True)
    tls = {"ssl_certfile": folder / CERTIFICATE, "ssl_keyfile": folder / CERTIFICATE_KEY}
    config = uvicorn.Config(app, log_config=None, access_log=False, timeout_keep_alive=30, **tls)
    uvicorn.Server(config).run([listener])


if __name__ == "__main__":
    serve_bare(Path(sys.argv[1]))
