"""Writes the three files that `exitbid verify` checks: a receipt, a group's record, the whole."""

import json
from enum import StrEnum
from typing import Any

from exitbid_host.accounts import Person
from exitbid_host.actions.views import bidder_view
from exitbid_host.protocol.codec import canonical, parse, plain
from exitbid_host.protocol.messages import Receipt, Refused
from exitbid_host.protocol.signing import Signer
from exitbid_host.service import Host
from exitbid_host.transaction import Turn

VERSION = 2
"""The newest. Only a record that version 1 cannot hold is written as this."""


class Format(StrEnum):
    RECEIPT = "exitbid-receipt"
    GROUP_RECORD = "exitbid-group-record"
    FULL_RECORD = "exitbid-record"


def receipt_file(receipt: Receipt, host_key: str) -> bytes:
    return _written(_heading(Format.RECEIPT, host_key) | {"receipt": plain(receipt)})


def group_record(turn: Turn, person: Person) -> bytes:
    """No journal entries: their numbers and hashes would count what other groups did."""
    answers = turn.ledger.group_of(person).answers
    content = {
        "exported_at_ms": turn.now_ms,
        "view": plain(bidder_view(turn.ledger, person)),
        "refused": {key: plain(each) for key, each in answers.items() if isinstance(each, Refused)},
    }
    return _sealed(
        Format.GROUP_RECORD, content, turn.signer, VERSION if turn.ledger.restoration else 1
    )


def full_record(host: Host) -> bytes:
    """Every entry, with every group's bids."""
    with host.turn(reading=True) as turn:
        links, result = host.links(), turn.ledger.state.result
    content = {
        "exported_at_ms": turn.now_ms,
        "entry_count": len(links),
        "entries": [link._asdict() | {"body": parse(link.body)} for link in links],
        "result": None if result is None else plain(result),
    }
    version = VERSION if turn.ledger.restorations or turn.ledger.has_unapproved_confirmation else 1
    return _sealed(Format.FULL_RECORD, content, turn.signer, version)


def sealed_data(document: dict[str, Any]) -> bytes:
    return canonical({key: value for key, value in document.items() if key != "signature"})


def _sealed(kind: Format, content: dict[str, Any], signer: Signer, version: int = 1) -> bytes:
    document = _heading(kind, signer.public_key, version) | content
    return _written(document | {"signature": signer.sign("record", sealed_data(document))})


def _heading(kind: Format, host_key: str, version: int = 1) -> dict[str, Any]:
    return {"format": kind.value, "version": version, "host_key": host_key}


def _written(document: dict[str, Any]) -> bytes:
    return json.dumps(document, indent=1, ensure_ascii=False).encode() + b"\n"
