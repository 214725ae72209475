"""Joins each operation of the protocol to the service that does it."""

import asyncio
import random
from collections.abc import Awaitable, Callable
from contextlib import suppress
from typing import Any

from exitbid_engine.problems import Problem
from exitbid_host.actions import invitations, rehearsing
from exitbid_host.actions.bidder import BidderService
from exitbid_host.actions.desk import AuctioneerService
from exitbid_host.actions.invitations import Site
from exitbid_host.actions.views import public_view
from exitbid_host.protocol import wire
from exitbid_host.protocol.messages import Answer, PublicView, Refused, Update
from exitbid_host.protocol.wire import AnswerReply, Ask, LookUpReply, Operation, Reply
from exitbid_host.service import Host
from exitbid_host.web.gate import Caller, Gate
from exitbid_host.web.waiting import WaitingRoom

Handler = Callable[[Caller, Any], Any]


class SubmissionRefused(Exception):
    """A submission's final refusal, on its way to becoming an HTTP reply."""

    def __init__(self, refused: Refused) -> None:
        super().__init__(refused)
        self.problems = refused.problems


class Routes:
    """The handler of each operation.

    Handlers run on the event loop: each is one short commit, and they take turns anyway.
    """

    def __init__(
        self, host: Host, site: Site, gate: Gate, room: WaitingRoom, long_poll_s: float
    ) -> None:
        self.handlers: dict[Operation[Any, Any], Handler] = {}
        self._host = host
        self._site = site
        self._gate = gate
        self._room = room
        self._long_poll_s = long_poll_s
        self._told_trouble: dict[str, Problem | None] = {}
        """By desktop, so that a change between two of its polls ends the second at once."""
        self.handlers |= {wire.PUBLIC: self._public, wire.ENROL: self._enrol}
        self.handlers[wire.DEBRIEF] = lambda who, _: asyncio.to_thread(
            rehearsing.debrief, host, who.name
        )
        self._add_bidder()
        self._add_desk()

    def _add_bidder(self) -> None:
        def add(
            operation: Operation[Ask, Reply],
            act: Callable[[BidderService, Ask], Reply | Awaitable[Reply] | None],
        ) -> None:
            self.handlers[operation] = lambda who, ask: act(
                BidderService(self._host, who.name), ask
            )

        self.handlers[wire.WATCH] = self._watch
        add(wire.SUBMIT, lambda bidder, ask: _unless_refused(bidder.submit(ask)))
        add(wire.LOOK_UP, lambda bidder, ask: LookUpReply(bidder.look_up(ask.id)))
        add(wire.ABANDON, lambda bidder, ask: AnswerReply(bidder.abandon(ask.id)))
        add(wire.APPROVE, lambda bidder, ask: AnswerReply(bidder.approve(ask.id)))
        add(wire.DECLINE, lambda bidder, ask: AnswerReply(bidder.decline(ask.id, ask.reason)))
        add(wire.SAY, lambda bidder, ask: bidder.send_message(ask.text))
        add(wire.NEW_SHEET, lambda bidder, _: bidder.new_code_sheet())
        add(wire.REPORT_CODES, lambda bidder, ask: bidder.report_codes(ask))
        add(wire.GROUP_RECORD, lambda bidder, _: bidder.export_record())

    def _add_desk(self) -> None:
        def add(
            operation: Operation[Ask, Reply],
            act: Callable[[AuctioneerService, Ask], Reply | Awaitable[Reply] | None],
        ) -> None:
            self.handlers[operation] = lambda who, ask: act(
                AuctioneerService(self._host, who.name, self._site), ask
            )

        add(wire.OVERVIEW, lambda desk, _: desk.overview())
        add(wire.FULL_RECORD, lambda desk, _: asyncio.to_thread(desk.export_record))
        add(wire.ADD_PERSON, lambda desk, ask: desk.add_person(ask.person, ask.role, ask.group))
        add(wire.INVITE, lambda desk, ask: desk.invite(ask.person, ask.life_ms))
        add(wire.REVOKE, lambda desk, ask: desk.revoke(ask.person, ask.desktop_key))
        add(wire.SET_APPROVAL, lambda desk, ask: desk.require_approval(ask.group, ask.required))
        add(wire.START, lambda desk, ask: desk.start(ask))
        add(wire.PAUSE, lambda desk, _: desk.pause())
        add(wire.RESUME, lambda desk, _: desk.resume())
        add(wire.EXTEND, lambda desk, ask: desk.extend(ask.by_ms, ask.due_ms))
        add(wire.SET_PACE, lambda desk, ask: desk.change_pace(ask.round_ms, ask.recess_ms))
        add(wire.END_NOW, lambda desk, ask: desk.end_now(ask.due_ms))
        add(wire.SET_LINE, lambda desk, ask: desk.set_line(ask.person, ask.cut))
        add(wire.DECLARE, lambda desk, ask: desk.declare(ask.standing, ask.reason))
        add(wire.TELL, lambda desk, ask: desk.send_message(ask.text, ask.group))
        add(wire.OPEN_CALL, lambda desk, ask: desk.open_call(ask.person, ask.code))
        add(wire.SEE_CALL, lambda desk, ask: desk.call(ask.id))
        add(
            wire.ENTER_BIDS,
            lambda desk, ask: _unless_refused(desk.enter_bids(ask.call_id, ask.submission)),
        )
        add(
            wire.CALL_APPROVE,
            lambda desk, ask: AnswerReply(desk.approve(ask.call_id, ask.submission_id)),
        )
        add(wire.END_CALL, lambda desk, ask: desk.end_call(ask.id))
        add(wire.UNBLOCK, lambda desk, ask: desk.unblock(ask.person))

    def _public(self, _caller: Caller, _ask: None) -> PublicView:
        with self._host.transaction(reading=True) as transaction:
            return public_view(transaction.host_state, transaction.now_ms)

    def _enrol(self, caller: Caller, ask: wire.EnrolRequest) -> None:
        with self._host.transaction(ask.person) as transaction:
            invitations.enrol(transaction, ask.person, ask.token, caller.key, ask.label)

    async def _watch(self, caller: Caller, ask: wire.WatchRequest) -> Update:
        bidder = BidderService(self._host, caller.name)
        loop = asyncio.get_running_loop()
        # A round's opening wakes everyone together. Uneven waits stop them staying in step.
        deadline = loop.time() + self._long_poll_s * random.uniform(0.5, 1)
        told = self._told_trouble.get(caller.key)
        while True:
            bell = self._room.bell(caller.group)
            update = bidder.watch(ask.after_revision)
            is_news = update.view is not None or update.trouble != told
            if is_news or loop.time() >= deadline or not self._room.is_open:
                self._told_trouble[caller.key] = update.trouble
                return update
            with suppress(TimeoutError):
                async with asyncio.timeout_at(deadline):
                    await bell.wait()
            await self._room.leave()
            self._gate.identify(
                caller.key
            )  # It may have been revoked, or cut off, while it waited.


def _unless_refused(answer: Answer) -> AnswerReply:
    if isinstance(answer, Refused):
        raise SubmissionRefused(answer)
    return AnswerReply(answer)
