"""Checks a receipt or a record, and names the first thing in it that fails."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from json import JSONDecodeError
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
_HEADING = re.compile(rb'"exitbid-|"accepted_at_ms"|"auction_id":\s*"[\w-]*",\s*"number"')
_NOT_SIGNED = "It is not what the server signed."
_OTHER_KEY = "It names another key than the one expected."
_NEWER = (
    "It says that a newer Exitbid wrote it, so this one cannot vouch for it. "
    "Update Exitbid and check it again."
)


class Unsound(Exception):
    """A file that is one of Exitbid's, and fails its check."""

    def __init__(self, reason: str, entry: int | None = None) -> None:
        super().__init__(reason if entry is None else f"Entry {entry} fails. {reason}")
        self.entry = entry


class KeyNeeded(Exception):
    """A receipt as the protocol returns it, with no key to check it against."""

    def __init__(self) -> None:
        super().__init__("This receipt is as the server sent it, so it names no key.")


@dataclass(frozen=True, slots=True)
class Verified:
    """A receipt or record that passed its check, and what it holds."""

    format: RecordKind
    host_key: str
    content: Receipt | BidderView | HostState
    entry_count: int = 0

    @property
    def auction_id(self) -> str:
        content = self.content
        return content.created.auction_id if isinstance(content, HostState) else content.auction_id


def verify(
    data: bytes, expected_key: str | None = None, known_keys: Mapping[str, str] | None = None
) -> Verified:
    """Raises `Unsound`, `KeyNeeded`, or `Refusal` for a file that this Exitbid cannot check at all.

    With no `expected_key`, a file of an auction whose id is in `known_keys` must bear that key.
    """
    document, known = _document(data), known_keys or {}
    with _checking():
        if "submission" in document:
            return _bare_receipt(document, expected_key or known.get(document["auction_id"]))
        require(expected_key in (None, document["host_key"]), _OTHER_KEY)
        verified = _saved_file(document)
        expected_key = expected_key or known.get(verified.auction_id)
        require(expected_key in (None, verified.host_key), _OTHER_KEY)
        return verified


def _bare_receipt(received: dict[str, Any], host_key: str | None) -> Verified:
    if host_key is None:
        raise KeyNeeded
    receipt = _receipt(received, host_key, "It was changed, or another key signed it.")
    return Verified(RecordKind.RECEIPT, host_key, receipt)


def _saved_file(document: dict[str, Any]) -> Verified:
    host_key, kind = document["host_key"], RecordKind(document["format"])
    newest = 1 if kind is RecordKind.RECEIPT else VERSION
    check_version(document["version"], newest, if_newer=Unsound(_NEWER))
    if kind is RecordKind.RECEIPT:
        receipt = _receipt(document["receipt"], host_key, _NOT_SIGNED)
        is_whole = canonical(document) == canonical(parse(receipt_file(receipt, host_key)))
        require(is_whole, _NOT_SIGNED)
        return Verified(kind, host_key, receipt)
    if kind is RecordKind.GROUP_RECORD:
        return Verified(kind, host_key, _group_record(document))
    return Verified(kind, host_key, _full_record(document), document["entry_count"])


def _document(data: bytes) -> dict[str, Any]:
    """A saved file, or a bare receipt, which is taken out of the reply that holds it."""
    document = _parsed(data)
    if isinstance(document, dict) and document.keys() == {"answer"}:
        document = document["answer"]
    keys = document.keys() if isinstance(document, dict) else set[str]()
    is_saved = "host_key" in keys and not keys.isdisjoint(("format", "receipt", "signature"))
    is_bare = "submission" in keys and not keys.isdisjoint(("accepted_at_ms", "signature"))
    if is_saved or is_bare or ("format" in keys and document["format"] in tuple(RecordKind)):
        return dict(document)
    message = "It is not an Exitbid receipt or record."
    if {"host_key", "token"} <= keys:
        message += " It is an invitation."
    elif "problems" in keys:
        message += " It is a refusal, which placed no bid."
    elif "received_at_ms" in keys:
        message += " It is a submission that awaited approval, and did not count yet."
    elif data.startswith(b"%PDF"):
        message += " A printed copy cannot be checked: use the saved .json file."
    raise Refusal(Problem("not-a-record", message))


def _parsed(data: bytes) -> Any:
    """None for what is not JSON, and never was one of Exitbid's files."""
    try:
        try:
            return parse(data)
        except UnicodeDecodeError:
            if b"\0" in data[:_HEADING_BYTES]:
                raise
            # Notepad's "ANSI". The signature shows whether the guess is right.
            return parse(data.decode("cp1252"))
    except ValueError as error:
        if _HEADING.search(data[: 2 * _HEADING_BYTES].replace(b"\0", b"")):
            raise Unsound(f"It is cut off or damaged{_damage(error)}") from None
        return None


def _damage(error: ValueError) -> str:
    if isinstance(error, JSONDecodeError):
        return f", at line {error.lineno:,}."
    return "." if isinstance(error, UnicodeError) else f". {error}"


@contextmanager
def _checking(entry: int | None = None) -> Iterator[None]:
    """The file may be of any shape, so whatever cannot be read from it is a failure too."""
    try:
        yield
    except Refusal as refusal:
        raise Unsound(str(refusal), entry) from None
    except (ArithmeticError, AttributeError, LookupError, RecursionError, TypeError, ValueError):
        raise Unsound("Part of it is missing or not as Exitbid writes it.", entry) from None


def _receipt(received: dict[str, Any], host_key: str, failure: str) -> Receipt:
    require(is_signed(host_key, received["signature"], "receipt", sealed_data(received)), failure)
    receipt = decode(Receipt, canonical(received))
    # A signed field that cannot be shown might change what the rest means.
    require(canonical(plain(receipt)) == canonical(received), _NEWER)
    return receipt


def _require_seal(document: dict[str, Any]) -> None:
    sealed = is_signed(document["host_key"], document["signature"], "record", sealed_data(document))
    require(sealed, _NOT_SIGNED)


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
