"""The auctioneer's and the monitor's client."""

from exitbid.connection.credentials import Credentials
from exitbid.connection.proxies import ProxySettings
from exitbid.connection.receipts import ReceiptChecker
from exitbid.connection.signed_client import RefusedForGood, SignedClient
from exitbid_host.actions.invitations import USUAL_LIFE_MS
from exitbid_host.protocol import wire
from exitbid_host.protocol.desk_messages import Call, Invitation, Overview, StartPlan
from exitbid_host.protocol.messages import Answer, Debrief, Refused, Role, Standing, Submission

_EXPORT_SILENCE_S = 60.0


class DeskClient:
    """The client of the server's `AuctioneerService`, over HTTPS, from any thread.

    Each blocks, and raises `Refusal` or `NoAnswer`. After `NoAnswer`, look at the overview
    before trying again: an extension that is sent twice is made twice.
    """

    def __init__(self, credentials: Credentials, proxy: ProxySettings | None = None) -> None:
        self._line = SignedClient(credentials, proxy)
        self._checker = ReceiptChecker(credentials)
        self.mode = credentials.mode

    def overview(self) -> Overview:
        """Answers at once. Ask every second or two."""
        return self._line.call(wire.OVERVIEW, None)

    def export_record(self) -> bytes:
        return self._line.call(wire.FULL_RECORD, None, _EXPORT_SILENCE_S)

    def add_person(self, name: str, role: Role, group: str | None = None) -> None:
        self._line.call(wire.ADD_PERSON, wire.AddPersonRequest(name, role, group))

    def invite(self, name: str, life_ms: int = USUAL_LIFE_MS) -> Invitation:
        """Cancels that person's unused invitation. `invitation_file` gives the file to send."""
        return self._line.call(wire.INVITE, wire.InviteRequest(name, life_ms))

    def revoke(self, name: str, desktop_key: str | None = None) -> None:
        """One desktop, or with no key the person, for good."""
        self._line.call(wire.REVOKE, wire.RevokeRequest(name, desktop_key))

    def require_approval(self, group: str, required: bool) -> None:
        self._line.call(wire.SET_APPROVAL, wire.ApprovalRuleRequest(group, required))

    def start(self, plan: StartPlan) -> None:
        self._line.call(wire.START, plan)

    def pause(self) -> None:
        """Stops the clock. An open round goes on taking bids."""
        self._line.call(wire.PAUSE, wire.EmptyReply())

    def resume(self) -> None:
        self._line.call(wire.RESUME, wire.EmptyReply())

    def extend(self, by_ms: int, due_ms: int) -> None:
        self._line.call(wire.EXTEND, wire.ExtendRequest(by_ms, due_ms))

    def change_pace(self, round_ms: int, recess_ms: int) -> None:
        self._line.call(wire.SET_PACE, wire.PaceRequest(round_ms, recess_ms))

    def end_now(self, due_ms: int) -> None:
        self._line.call(wire.END_NOW, wire.EndNowRequest(due_ms))

    def set_line(self, name: str, cut: bool) -> None:
        self._line.call(wire.SET_LINE, wire.LineRequest(name, cut))

    def debrief(self) -> Debrief:
        return self._checker.debrief(self._line.call(wire.DEBRIEF, None))

    def declare(self, standing: Standing, reason: str = "") -> None:
        """One of the overview's `next_standings`. Cancelling and annulling need a reason."""
        self._line.call(wire.DECLARE, wire.DeclareRequest(standing, reason))

    def send_message(self, text: str, group: str | None = None) -> None:
        """With no group, an announcement to every bidder."""
        self._line.call(wire.TELL, wire.DeskMessageRequest(text, group))

    def open_call(self, name: str, code: str) -> Call:
        """Spends the code. If the reply is lost, the call is in the overview."""
        return self._checked(self._line.call(wire.OPEN_CALL, wire.OpenCallRequest(name, code)))

    def call(self, call_id: str) -> Call:
        return self._checked(self._line.call(wire.SEE_CALL, wire.IdRequest(call_id)))

    def enter_bids(self, call_id: str, submission: Submission) -> Answer:
        """Safe to repeat with the same submission."""
        try:
            answer = self._line.call(
                wire.ENTER_BIDS, wire.CallBidsRequest(call_id, submission)
            ).answer
        except RefusedForGood as refusal:
            return Refused(refusal.problems)
        return self._checker.answer_to(submission, answer)

    def approve(self, call_id: str, submission_id: str) -> Answer:
        """The call is the second person's, opened with that person's own code."""
        reply = self._line.call(wire.CALL_APPROVE, wire.CallApprovalRequest(call_id, submission_id))
        return self._checker.answer_about(submission_id, reply.answer)

    def end_call(self, call_id: str) -> None:
        self._line.call(wire.END_CALL, wire.IdRequest(call_id))

    def unblock(self, name: str) -> None:
        self._line.call(wire.UNBLOCK, wire.PersonRequest(name))

    def close(self) -> None:
        self._line.close()

    def _checked(self, call: Call) -> Call:
        self._checker.check_view(call.view)
        return call
