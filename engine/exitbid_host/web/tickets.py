"""Replay protection that needs no desktop's clock.

Every reply carries a ticket that names this run of the server and its age. A request is signed
with a recent ticket and a nonce, so a nonce need only be remembered while its ticket is good.
"""

import secrets
import time
from collections import OrderedDict
from collections.abc import Callable

LIFE_S = 120


class Tickets:
    """The tickets that this run of the server issues, and the nonces spent with them."""

    def __init__(self, seconds: Callable[[], float] = time.monotonic) -> None:
        self._seconds = seconds
        self._started = seconds()
        self._run = secrets.token_hex(8)
        self._spent: OrderedDict[tuple[str, str], int] = OrderedDict()

    def issue(self) -> str:
        return f"{self._run}.{self._age_s()}"

    def is_fresh(self, ticket: str) -> bool:
        run, _, issued = ticket.partition(".")
        is_ours = run == self._run and issued.isdecimal() and len(issued) < 12
        return is_ours and 0 <= self._age_s() - int(issued) <= LIFE_S

    def is_spent(self, key: str, nonce: str) -> bool:
        return (key, nonce) in self._spent

    def spend(self, key: str, nonce: str) -> None:
        age_s = self._age_s()
        self._spent[key, nonce] = age_s
        while next(iter(self._spent.values())) < age_s - LIFE_S:
            self._spent.popitem(last=False)

    def _age_s(self) -> int:
        return int(self._seconds() - self._started)
