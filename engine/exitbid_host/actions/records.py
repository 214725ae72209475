"""Writes the three files that `exitbid verify` checks: a receipt, a group's record, the whole."""

import json
from enum import StrEnum
from typing import Any

from exitbid_host.actions.views import bidder_view
from exitbid_host.protocol.codec import canonical, parse, plain
from exitbid_host.protocol.messages import Receipt, Refused
from exitbid_host.protocol.signing import Signer
from exitbid_host.service import Host
from exitbid_host.state import Person
from exitbid_host.transaction import Transaction

VERSION = 2
"""The newest. Only a record that version 1 cannot hold is written as this."""


class RecordKind(StrEnum):
    """The kinds of file that can be verified, by the name that each carries."""

    RECEIPT = "exitbid-receipt"
    GROUP_RECORD = "exitbid-group-record"
    FULL_RECORD = "exitbid-record"


def receipt_file(receipt: Receipt, host_key: str) -> bytes:
    return _written(_heading(RecordKind.RECEIPT, host_key) | {"receipt": plain(receipt)})


def group_record(transaction: Transaction, person: Person) -> bytes:
    """No journal entries: their numbers and hashes would count what other groups did."""
    answers = transaction.host_state.group_of(person).answers
    content = {
        "exported_at_ms": transaction.now_ms,
        "view": plain(bidder_view(transaction.host_state, person)),
        "refused": {key: plain(each) for key, each in answers.items() if isinstance(each, Refused)},
    }
    return _sealed(
        RecordKind.GROUP_RECORD,
        content,
        transaction.signer,
        VERSION if transaction.host_state.restoration else 1,
    )


def full_record(host: Host) -> bytes:
    """Every entry, with every group's bids."""
    with host.transaction(reading=True) as transaction:
        links, result = host.links(), transaction.host_state.state.result
    content = {
        "exported_at_ms": transaction.now_ms,
        "entry_count": len(links),
        "entries": [link._asdict() | {"body": parse(link.body)} for link in links],
        "result": None if result is None else plain(result),
    }
    held = transaction.host_state
    is_newer = held.restorations or held.has_unapproved_confirmation or held.has_later_events
    version = VERSION if is_newer else 1
    return _sealed(RecordKind.FULL_RECORD, content, transaction.signer, version)


def sealed_data(document: dict[str, Any]) -> bytes:
    return canonical({key: value for key, value in document.items() if key != "signature"})


def _sealed(kind: RecordKind, content: dict[str, Any], signer: Signer, version: int = 1) -> bytes:
    document = _heading(kind, signer.public_key, version) | content
    return _written(document | {"signature": signer.sign("record", sealed_data(document))})


def _heading(kind: RecordKind, host_key: str, version: int = 1) -> dict[str, Any]:
    return {"format": kind.value, "version": version, "host_key": host_key}


def _written(document: dict[str, Any]) -> bytes:
    return json.dumps(document, indent=1, ensure_ascii=False).encode() + b"\n"
