"""Holds long polls, and wakes those of one group at a time."""

import asyncio
from collections import defaultdict


class WaitingRoom:
    """Where long polls wait until their group's view may have changed."""

    def __init__(self) -> None:
        self.is_open = True
        self._door = asyncio.Lock()
        self._loop: asyncio.AbstractEventLoop | None = None
        self._bells: defaultdict[str | None, asyncio.Event] = defaultdict(asyncio.Event)

    def bell(self, group: str | None) -> asyncio.Event:
        """Take it before looking for a change, so that none can slip between."""
        self._loop = asyncio.get_running_loop()
        return self._bells[group]

    def wake(self, group: str | None) -> None:
        """From any thread. None wakes everyone."""
        if self._loop is not None and self.is_open:
            self._loop.call_soon_threadsafe(self._ring, group)

    async def leave(self) -> None:
        """One at a time, so that a busy host is late with its news and never with a bid."""
        async with self._door:
            await asyncio.sleep(0)

    def close(self) -> None:
        self.is_open = False
        self._ring(None)

    def _ring(self, group: str | None) -> None:
        for each in list(self._bells) if group is None else [group]:
            if bell := self._bells.pop(each, None):
                bell.set()
