"""A person's Offline Verification Codes, on one page."""

from itertools import zip_longest

from exitbid.common.london import date_time_text
from exitbid.common.spoken import spelled
from exitbid.printing.document import (
    BOX,
    Block,
    Cell,
    Face,
    Fields,
    Paragraph,
    PrintColumn,
    PrintTable,
)
from exitbid_host.protocol.codes import ALPHABET
from exitbid_host.protocol.messages import CodeSheet

TITLE = "Offline Verification Codes"

_HALF = (
    PrintColumn("No.", right=True),
    PrintColumn("Code", 4.8, face=Face.CODE),
    PrintColumn("Used", 1.6),
)
_USE = (
    "Each code works once, in order of number: give the first that is not ticked, then tick it. "
    "A newer sheet cancels this one. Whoever holds it can bid in your name, so lock it away."
)


def code_blocks(sheet: CodeSheet, person: str, phone: str, next_number: int = 1) -> list[Block]:
    entries: list[tuple[Cell, ...]] = [
        (str(number), "", "used") if number < next_number else (str(number), code, BOX)
        for number, code in enumerate(sheet.codes, 1)
    ]
    middle = (len(entries) + 1) // 2
    pairs = zip_longest(entries[:middle], entries[middle:], fillvalue=("", "", ""))
    issued = f"{sheet.number}, issued {date_time_text(sheet.issued_at_ms)}"
    letters = ", ".join(spelled(each) for each in ALPHABET if each.isalpha())
    return [
        Fields((("For", person), ("Sheet", issued), ("Call", phone))),
        Paragraph(_USE),
        PrintTable(_HALF * 2, [(*left, *right) for left, right in pairs], to_fill_in=True),
        Paragraph(f"Say each letter as a word: {letters}."),
    ]
