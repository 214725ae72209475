"""A receipt on paper. All that it says comes from what the host signed."""

from exitbid.bidding.meaning import prices_text
from exitbid.bidding.receipts import in_groups
from exitbid.bidding.reports import how_text
from exitbid.london import date_time_text
from exitbid.mode import Mode
from exitbid.printing.document import Column, Document, Face, Fields, Heading, Paragraph, Table
from exitbid_host.protocol import Receipt

BID_HEADER = ("CMU", "Bid, per kW per year", "Note")

_PROOF = (
    "This page is a copy for reading. The proof is the receipt’s file, which anyone can check "
    "with exitbid verify. A later receipt for the same CMU replaces this one."
)


def receipt_facts(receipt: Receipt) -> list[tuple[str, str]]:
    return [
        ("Accepted", f"{date_time_text(receipt.accepted_at_ms)} London time"),
        ("Round", str(receipt.submission.round_number)),
        ("Sent by", f"{receipt.person}, for {receipt.group}"),
        ("How", how_text(receipt)),
    ]


def receipt_bids(receipt: Receipt) -> list[tuple[str, str, str]]:
    return [
        (change.cmu_id, prices_text(change.bid), change.acknowledgement or "")
        for change in receipt.submission.changes
    ]


def receipt_document(receipt: Receipt, host_key: str, auction: str, mode: Mode) -> Document:
    cmu, bid, note = BID_HEADER
    columns = (Column(cmu, 1), Column(bid, 2, face=Face.BOLD), Column(note, 2))
    blocks = (
        Fields(receipt_facts(receipt)),
        Table(columns, receipt_bids(receipt)),
        Heading("The host’s signature"),
        Paragraph(in_groups(receipt.signature), Face.FIXED),
        Heading("The host’s key"),
        Paragraph(in_groups(host_key), Face.FIXED),
        Fields([("Auction id", receipt.auction_id), ("Submission id", receipt.submission.id)]),
        Paragraph(_PROOF, Face.SMALL),
    )
    return Document(f"Receipt {receipt.number}", mode, receipt.group, auction, blocks)
