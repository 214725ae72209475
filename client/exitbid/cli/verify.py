"""`exitbid verify`: checks a receipt, or replays an audit record."""

import re
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from exitbid.cli import CHECK_FAILED, DONE, inputs, isem
from exitbid.cli.report import result_json
from exitbid.cli.streams import print_table
from exitbid.common.london import date_time_text
from exitbid.common.text import counted
from exitbid.files.errors import Fault, FileError, os_fault
from exitbid.formats.registry import presenter_of, presenter_of_bids
from exitbid_engine.format import Format
from exitbid_engine.gb.design2013.format import DESIGN_2013
from exitbid_engine.gb.format import GB
from exitbid_engine.isem.format import ISEM
from exitbid_engine.problems import Refusal
from exitbid_host.actions.invitations import read_invitation
from exitbid_host.audit.verification import Unsound, Verified, verify
from exitbid_host.protocol.codec import plain
from exitbid_host.protocol.formats import State, format_of
from exitbid_host.protocol.messages import BidderView, Receipt, Restoration
from exitbid_host.state import HostState

_LARGEST_BYTES = 200_000_000


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="F", type=Path, help="a saved receipt or record")
    text = "the server's key that it must be signed with, or an invitation file that holds it"
    parser.add_argument("--key", metavar="KEY", help=text)
    inputs.add_json(parser)
    parser.epilog = "example:\n  exitbid verify record.json --key mine.exitbid-invitation"


def run(arguments: Namespace) -> int:
    path, expected_key = arguments.file, _expected_key(arguments.key)
    try:
        verified = verify(_read(path), expected_key)
    except Refusal as refusal:
        raise FileError(Fault(str(path), str(refusal))) from None
    except Unsound as failure:
        print(Fault(str(path), f"NOT verified. {failure}"), file=sys.stderr)
        if arguments.json:
            inputs.print_json({"verified": False, "entry": failure.entry, "message": str(failure)})
        return CHECK_FAILED
    if arguments.json:
        inputs.print_json(_json(verified))
        return DONE
    match verified.content:
        case Receipt() as receipt:
            _print_receipt(receipt)
        case BidderView() as view:
            print(f"Verified: the record of {view.group}, with {_receipts(view.receipts)}.")
            print("A group's record cannot confirm the clearing price. The full record does.")
            if view.restoration:
                _print_restoration(view.restoration)
        case HostState() as host_state:
            _print_record(host_state, verified.entry_count)
    print(f"Signed with the key {verified.host_key}")
    if expected_key is None:
        print("Anyone can make a key. Check that this is the server's, with --key.")
    else:
        print("That is the key you expected.")
    return DONE


def _read(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            is_small = path.stat().st_size <= _LARGEST_BYTES
            data = file.read(_LARGEST_BYTES + 1) if is_small else b""
    except OSError as error:
        raise FileError(os_fault(path, error)) from None
    if not is_small or len(data) > _LARGEST_BYTES:
        raise FileError(Fault(str(path), "It is over 200 MB, which no record is."))
    return data


def _expected_key(given: str | None) -> str | None:
    if given is None:
        return None
    if re.fullmatch("[0-9a-f]{64}", key := "".join(given.lower().split())):
        return key
    if not Path(given).is_file():
        message = "--key takes a key of 64 hexadecimal digits, or an invitation file."
        raise FileError(Fault(given, message))
    try:
        return read_invitation(_read(Path(given))).host_key
    except Refusal as refusal:
        raise FileError(Fault(given, str(refusal))) from None


def _json(verified: Verified) -> dict[str, object]:
    document: dict[str, object] = {
        "verified": True,
        "format": verified.format,
        "host_key": verified.host_key,
    }
    match verified.content:
        case Receipt() as receipt:
            return document | {"receipt": plain(receipt)}
        case BidderView() as view:
            return document | {"group": view.group, "receipts": len(view.receipts)}
        case HostState(state=state, declared=declared, restorations=restorations):
            if restorations:
                document["restorations"] = [plain(each) for each in restorations.values()]
            return document | {
                "entries": verified.entry_count,
                "standing": None if declared is None else declared.standing,
                "result": _result_json(state),
            }


def _result_json(state: State) -> dict[str, object] | None:
    writers: dict[Format, Callable[[Any], dict[str, object]]] = {
        GB: result_json,
        DESIGN_2013: result_json,
        ISEM: isem.result_json,
    }
    return writers[format_of(state.auction)](state.result) if state.result else None


def _print_receipt(receipt: Receipt[Any]) -> None:
    when, submission = date_time_text(receipt.accepted_at_ms), receipt.submission
    print(f"Verified: receipt {receipt.number} of {receipt.group}, auction {receipt.auction_id}.")
    presenter = presenter_of_bids([change.bid for change in submission.changes])
    in_round = f"round {submission.round_number}, " if presenter.has_rounds else ""
    print(f"{receipt.person}, {receipt.channel}, {in_round}{when} London.")
    for part, person in (("Entered", receipt.entered_by), ("Approved", receipt.approved_by)):
        if person:
            print(f"{part} by {person}.")
    table = presenter.receipt_table(submission.changes)
    print_table(table.header, table.rows, table.alignments)


def _print_record(host_state: HostState, entry_count: int) -> None:
    state = host_state.state
    receipts = [receipt for group in host_state.groups.values() for receipt in group.receipts]
    print(f"Verified: {state.auction.title}, {entry_count:,} entries, {_receipts(receipts)}.")
    print(presenter_of(state.auction).replayed_text(state))
    if host_state.declared is not None:
        print(f"Standing: {host_state.declared.standing}. {host_state.declared.reason}".rstrip())
    for restoration in host_state.restorations.values():
        _print_restoration(restoration)
    if simulated := len(host_state.created.setup.simulated_bids):
        print(f"Simulated rivals placed {counted(simulated, 'bid')}.")


def _print_restoration(restoration: Restoration) -> None:
    print(
        f"The server was restored from a backup. Whatever was done between "
        f"{date_time_text(restoration.backed_up_at_ms)} and "
        f"{date_time_text(restoration.restored_at_ms)}, London time, is not in this record."
    )


def _receipts(receipts: Sequence[Receipt]) -> str:
    return counted(len(receipts), "receipt")
