"""`exitbid verify`: checks a receipt, or replays an audit record."""

import os
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from pathlib import Path
from typing import Any

from exitbid.cli import CHECK_FAILED, DONE, inputs, isem
from exitbid.cli.report import result_json
from exitbid.cli.streams import print_table
from exitbid.files.errors import Fault, FileError, printable
from exitbid.files.signed import invitation_key, read_signed, typed_key
from exitbid.formats.verified import summary_of
from exitbid_engine.format import Format
from exitbid_engine.gb.design2013.format import DESIGN_2013
from exitbid_engine.gb.format import GB
from exitbid_engine.isem.format import ISEM
from exitbid_engine.problems import Refusal
from exitbid_host.audit.verification import KeyNeeded, Unsound, Verified, verify
from exitbid_host.protocol.codec import plain
from exitbid_host.protocol.formats import State, format_of
from exitbid_host.protocol.messages import BidderView, Receipt
from exitbid_host.state import HostState


def configure(parser: ArgumentParser) -> None:
    text = "a saved receipt or record, or with --key a receipt as the server sent it"
    parser.add_argument("file", metavar="F", type=Path, help=text)
    text = "the server's key that it must be signed with, or an invitation file that holds it"
    parser.add_argument("--key", metavar="KEY", help=text)
    inputs.add_json(parser)
    parser.epilog = "example:\n  exitbid verify record.json --key mine.exitbid-invitation"


def run(arguments: Namespace) -> int:
    path, expected_key = arguments.file, _expected_key(arguments.key)
    try:
        verified = verify(read_signed(path), expected_key)
    except Refusal as refusal:
        raise FileError(Fault(str(path), str(refusal))) from None
    except KeyNeeded as error:
        message = f"{error} Give the server's key, or an invitation, with --key."
        raise FileError(Fault(str(path), message)) from None
    except Unsound as failure:
        print(Fault(str(path), f"NOT verified. {failure}"), file=sys.stderr)
        if arguments.json:
            inputs.print_json({"verified": False, "entry": failure.entry, "message": str(failure)})
        return CHECK_FAILED
    if arguments.json:
        inputs.print_json(_json(verified))
        return DONE
    summary = summary_of(verified)
    print(*map(printable, (f"Verified: {summary.subject}.", *summary.lines)), sep="\n")
    if summary.bids:
        print_table(*summary.bids)
    print(f"Signed with the key {verified.host_key}")
    if expected_key is None:
        print("Anyone can make a key. Check that this is the server's, with --key.")
    else:
        print("That is the key you expected.")
    return DONE


def _expected_key(given: str | None) -> str | None:
    if given is None:
        return None
    if key := typed_key(given):
        return key
    if not os.path.isfile(given):  # noqa: PTH113 (`is_file` raises on a name that is too long)
        message = "--key takes a key of 64 hexadecimal digits, or an invitation file."
        raise FileError(Fault(given, message))
    return invitation_key(Path(given))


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
