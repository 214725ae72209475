"""A receipt on paper. All that it says comes from what the server signed."""

from typing import Any

from exitbid.common.london import date_time_text
from exitbid.common.mode import Mode
from exitbid.common.report import Report, Value
from exitbid.connection.receipts import in_groups
from exitbid.formats.registry import presenter_of
from exitbid.formats.reports import how_text
from exitbid.printing.document import (
    Document,
    Face,
    Fields,
    Heading,
    Paragraph,
    PrintColumn,
    PrintTable,
)
from exitbid_host.protocol.messages import AnyView, Receipt

_PROOF = (
    "This page is a copy for reading. The proof is the receipt’s file, which anyone can check "
    "in Exitbid’s File menu. A later receipt for the same unit replaces this one."
)


def receipt_facts(view: AnyView, receipt: Receipt[Any]) -> list[tuple[str, str]]:
    in_round = ("Round", str(receipt.submission.round_number))
    return [
        ("Accepted", f"{date_time_text(receipt.accepted_at_ms)} London time"),
        *([in_round] if presenter_of(view.auction).has_rounds else []),
        ("Sent by", f"{receipt.person}, for {receipt.group}"),
        ("How", how_text(receipt)),
    ]


def receipt_bids(view: AnyView, receipt: Receipt[Any]) -> Report:
    presenter, cmus = presenter_of(view.auction), {cmu.cmu_id: cmu for cmu in view.cmus}
    rows: list[tuple[Value, ...]] = [
        (each.cmu_id, presenter.text(cmus[each.cmu_id], each.bid), each.acknowledgement or "")
        for each in receipt.submission.changes
    ]
    unit = presenter.unit_noun[0].upper() + presenter.unit_noun[1:]
    header = (unit, f"{presenter.noun.capitalize()}, {presenter.price_unit}", "Note")
    return Report(f"Receipt {receipt.number}", header, rows)


def receipt_document(view: AnyView, receipt: Receipt[Any], mode: Mode) -> Document:
    bids = receipt_bids(view, receipt)
    unit, bid, note = bids.header
    columns = (PrintColumn(unit, 1), PrintColumn(bid, 2.5, face=Face.BOLD), PrintColumn(note, 2))
    blocks = (
        Fields(receipt_facts(view, receipt)),
        PrintTable(columns, [[str(value) for value in values] for values in bids.rows]),
        Heading("The server’s signature"),
        Paragraph(in_groups(receipt.signature), Face.FIXED),
        Heading("The server’s key"),
        Paragraph(in_groups(view.host_key), Face.FIXED),
        Fields([("Auction id", receipt.auction_id), ("Submission id", receipt.submission.id)]),
        Paragraph(_PROOF, Face.SMALL),
    )
    return Document(bids.title, mode, receipt.group, view.auction.title, blocks)
