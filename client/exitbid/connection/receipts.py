"""Lets through only receipts that the server really signed, for what was really sent."""

from exitbid.connection.credentials import Credentials
from exitbid.connection.gateway import NoAnswer
from exitbid_host.protocol.formats import format_of
from exitbid_host.protocol.messages import (
    Answer,
    BidderView,
    Debrief,
    Receipt,
    Refused,
    StandingBid,
    Submission,
)
from exitbid_host.protocol.signing import receipt_is_signed

_ADVICE = "It is not shown as confirmed. Tell the auctioneer."


def in_groups(hexadecimal: str) -> str:
    """A key or signature, spaced so that it can be read out. `exitbid verify` ignores spaces."""
    return " ".join(hexadecimal[start : start + 8] for start in range(0, len(hexadecimal), 8))


class ReceiptChecker:
    """Checks that each receipt is signed by the server and is for what was sent.

    A reply that fails is `NoAnswer`: nobody knows what the server holds.
    """

    def __init__(self, credentials: Credentials) -> None:
        self._credentials = credentials
        self._checked: set[Receipt] = set()

    def answer_to(self, sent: Submission, answer: Answer) -> Answer:
        if not isinstance(answer, Refused) and answer.submission != sent:
            raise NoAnswer(f"The server's answer is for other bids than those sent. {_ADVICE}")
        return self.answer_about(sent.id, answer)

    def answer_about(self, submission_id: str, answer: Answer) -> Answer:
        if not isinstance(answer, Refused) and answer.submission.id != submission_id:
            raise NoAnswer(f"The server's answer is about another submission. {_ADVICE}")
        if isinstance(answer, Receipt):
            self._check(answer, self._credentials.group)
        return answer

    def check_view(self, view: BidderView) -> None:
        """The standing bids must be the ones that the signed receipts give."""
        credentials = self._credentials
        bids: dict[str, StandingBid] = {}
        for receipt in view.receipts:
            self._check(receipt, view.group)
            for change in receipt.submission.changes:
                version = change.replaces_version + 1
                bids[change.cmu_id] = StandingBid(change.bid, version, receipt.number)
        nothing = StandingBid(format_of(view.auction).no_bid)
        shown = {cmu_id: each for cmu_id, each in view.bids.items() if each != nothing}
        is_ours = (view.auction_id, view.host_key) == (credentials.auction_id, credentials.host_key)
        if not is_ours or credentials.group not in (None, view.group) or shown != bids:
            raise NoAnswer(f"The server's list of bids does not match its receipts. {_ADVICE}")

    def debrief(self, debrief: Debrief) -> Debrief:
        for view in debrief.views:
            self.check_view(view)
        return debrief

    def _check(self, receipt: Receipt, group: str | None) -> None:
        is_ours = receipt.auction_id == self._credentials.auction_id
        if not is_ours or group not in (None, receipt.group):
            raise NoAnswer(f"A receipt is for another auction or group. {_ADVICE}")
        if receipt not in self._checked:
            if not receipt_is_signed(self._credentials.host_key, receipt):
                raise NoAnswer(f"A receipt does not bear the server's signature. {_ADVICE}")
            self._checked.add(receipt)
