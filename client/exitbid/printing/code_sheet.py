"""A person's Offline Verification Codes, on one page."""

from exitbid.london import date_time_text
from exitbid.printing.document import BOX, Block, Column, Face, Paragraph, Table
from exitbid_host.codes import spoken
from exitbid_host.protocol import CodeSheet

TITLE = "Offline Verification Codes"


def code_blocks(sheet: CodeSheet, person: str, phone: str, next_number: int = 1) -> list[Block]:
    columns = (
        Column("Used", 1.15),
        Column("No.", 0.9, right=True),
        Column("Code", 3.4, face=Face.FIXED),
        Column("Say", 11.6, face=Face.SMALL),
    )
    rows = [
        ("used", str(number), "", "")
        if number < next_number
        else (BOX, str(number), code, ", ".join(spoken(code)))
        for number, code in enumerate(sheet.codes, 1)
    ]
    issued = date_time_text(sheet.issued_at_ms)
    return [
        Paragraph(f"{person} · sheet {sheet.number}, issued {issued}\nCall: {phone}", Face.BOLD),
        Paragraph(
            "Each code works once, in this order: give the first that is not ticked, then tick it. "
            "A newer sheet cancels this one. Whoever holds it can bid in your name, so lock it up.",
            Face.SMALL,
        ),
        Table(columns, rows),
    ]
