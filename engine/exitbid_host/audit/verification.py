"""Checks a receipt or a record, and names the first thing in it that fails."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from exitbid_engine.problems import Problem, Refusal
from exitbid_host.actions.records import VERSION, RecordKind, receipt_file, sealed_data
from exitbid_host.audit import replay
from exitbid_host.audit.replay import require
from exitbid_host.journal.database import BEFORE_FIRST, chain_hash
from exitbid_host.journal.events import read_entry
from exitbid_host.protocol.codec import canonical, decode, parse, plain
from exitbid_host.protocol.formats import format_of
from exitbid_host.protocol.messages import BidderView, Receipt, StandingBid
from exitbid_host.protocol.signing import is_signed, receipt_is_signed
from exitbid_host.state import HostState
from exitbid_host.storing import check_version

_HEADING_BYTES = 200


class Unsound(Exception):
    """A file that is one of Exitbid's, and fails its check."""

    def __init__(self, reason: str, entry: int | None = None) -> None:
        super().__init__(reason if entry is None else f"Entry {entry} fails. {reason}")
        self.entry = entry


@dataclass(frozen=True, slots=True)
class Verified:
    """A receipt or record that passed its check, and what it holds."""

    format: RecordKind
    host_key: str
    content: Receipt | BidderView | HostState
    entry_count: int = 0


def verify(data: bytes, expected_key: str | None = None) -> Verified:
    """Raises `Unsound`, or `Refusal` for a file that this Exitbid cannot check at all."""
    document = _document(data)
    with _checking():
        host_key, kind = document["host_key"], RecordKind(document["format"])
        require(expected_key in (None, host_key), "It names another key than the one expected.")
        reason = "It says that a newer Exitbid wrote it, so this one cannot vouch for it."
        newer = Unsound(f"{reason} Update Exitbid and check it again.")
        newest = 1 if kind is RecordKind.RECEIPT else VERSION
        check_version(document["version"], newest, if_newer=newer)
        if kind is RecordKind.RECEIPT:
            return Verified(kind, host_key, _receipt(document))
        if kind is RecordKind.GROUP_RECORD:
            return Verified(kind, host_key, _group_record(document))
        return Verified(kind, host_key, _full_record(document), document["entry_count"])


def _document(data: bytes) -> dict[str, Any]:
    try:
        document = parse(data)
    except ValueError as error:
        if b'"exitbid-' in data[:_HEADING_BYTES]:
            raise Unsound(f"It is cut off or damaged: {error}") from None
        document = None
    if isinstance(document, dict) and document.keys() & {"host_key", "receipt", "entries", "view"}:
        return document
    raise Refusal(Problem("not-a-record", "It is not an Exitbid receipt or record."))


@contextmanager
def _checking(entry: int | None = None) -> Iterator[None]:
    """The file may be of any shape, so whatever cannot be read from it is a failure too."""
    try:
        yield
    except Refusal as refusal:
        raise Unsound(str(refusal), entry) from None
    except (ArithmeticError, AttributeError, LookupError, RecursionError, TypeError, ValueError):
        raise Unsound("Part of it is missing or not as Exitbid writes it.", entry) from None


def _receipt(document: dict[str, Any]) -> Receipt:
    host_key, receipt = document["host_key"], decode(Receipt, canonical(document["receipt"]))
    is_whole = canonical(document) == canonical(parse(receipt_file(receipt, host_key)))
    require(is_whole and receipt_is_signed(host_key, receipt), "It is not what the server signed.")
    return receipt


def _require_seal(document: dict[str, Any]) -> None:
    sealed = is_signed(document["host_key"], document["signature"], "record", sealed_data(document))
    require(sealed, "It is not what the server signed.")


def _group_record(document: dict[str, Any]) -> BidderView:
    view = decode(BidderView, canonical(document["view"]))
    cmus = {cmu.cmu_id: cmu for cmu in view.cmus}
    rules = format_of(view.auction)
    bids = dict.fromkeys(cmus, StandingBid(rules.no_bid))
    for number, receipt in enumerate(view.receipts, 1):
        with _checking(number):
            require(receipt.number == number, "A receipt is missing here.")
            require(receipt_is_signed(document["host_key"], receipt), "Its signature is wrong.")
            for change in receipt.submission.changes:
                cmu, standing = cmus[change.cmu_id], bids[change.cmu_id]
                round_number = receipt.submission.round_number
                bid = change.bid
                if problems := rules.bid_problems(
                    view.auction, cmu, bid, round_number, standing.bid, view.announcements
                ):
                    raise Refusal(problems)
                version = change.replaces_version if view.restoration else standing.version
                bids[cmu.cmu_id] = StandingBid(bid, version + 1, number)
    require(bids == view.bids, "Its standing bids are not what its receipts give.")
    if view.lottery_seed is not None:
        replay.require_committed_seed(view.lottery_seed, view.lottery_seed_hash)
    _require_seal(document)
    return view


def _full_record(document: dict[str, Any]) -> HostState:
    host_key, links = document["host_key"], document["entries"]
    head, host_state = BEFORE_FIRST, None
    for number, link in enumerate(links, 1):
        with _checking(number):
            require(link["number"] == number, "It is missing or out of order.")
            head = chain_hash(head, canonical(link["body"]))
            require(link["hash"] == head, "It was changed after it was written.")
            signed = is_signed(host_key, link["signature"], "entry", head.encode())
            require(signed, "It is not signed with the record's key.")
            entry = read_entry(link["body"])
            if host_state is None:
                host_state = replay.begin(entry, host_key)
            else:
                replay.advance(host_state, entry)
    if host_state is None or len(links) < document["entry_count"]:
        raise Unsound("It is missing: the record's end has been cut off.", len(links) + 1)
    result = None if host_state.state.result is None else plain(host_state.state.result)
    require(document["result"] == result, "Its result is not the one that its bids give.")
    _require_seal(document)
    return host_state
