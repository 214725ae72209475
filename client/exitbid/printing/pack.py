"""The contingency pack: all that a caller needs with no computer, whatever the auction's format."""

from collections.abc import Sequence
from dataclasses import dataclass

from exitbid.common.london import date_time_text
from exitbid.common.mode import Mode
from exitbid.contingency.call import caller_name, introduction, phone_text
from exitbid.printing.document import (
    BOX,
    Block,
    Checklist,
    Document,
    Face,
    Heading,
    PageBreak,
    Paragraph,
    PrintColumn,
    PrintTable,
    Signatures,
)

_CALL_LOG_ROWS = 18


@dataclass(frozen=True, slots=True)
class Pack:
    """The contents of a contingency pack, in any auction format."""

    mode: Mode
    company: str
    auction: str
    person: str
    support_phone: str | None
    """A rehearsal's pack never shows it."""
    example_bid: str
    """How one bid is said."""
    timetable: PrintTable
    current_at_ms: int | None
    """When the bids were last known to be current."""
    bids: Sequence[Block]
    bids_title: str = "Confirmed bids"
    call_log_titles: tuple[str, str] = ("CMU", "Bid")
    cautions: Sequence[str] = ()
    """Why the timetable may not hold."""


def contingency_pack(pack: Pack) -> Document:
    blocks = [
        *_procedure(pack),
        Heading("Timetable"),
        *(Paragraph(caution, Face.BOLD) for caution in pack.cautions),
        Paragraph("London time. The auctioneer can move a deadline, so ask when you call."),
        pack.timetable,
        PageBreak(),
        Heading(pack.bids_title),
        Paragraph(_currency(pack.current_at_ms), Face.BOLD),
        *pack.bids,
        PageBreak(),
        *_call_log(*pack.call_log_titles),
    ]
    return Document("Contingency pack", pack.mode, pack.company, pack.auction, blocks)


def _procedure(pack: Pack) -> list[Block]:
    name, noun = caller_name(pack.mode, pack.person), pack.call_log_titles[1].lower()
    steps = (
        f"Say: “{introduction(name, pack.company, pack.auction)}”",
        "Give the first unused code on your code sheet, and tick it off.",
        f"Ask how long is left, and whether any {noun} in doubt arrived.",
        f"Read each {noun}, the most urgent first: “{pack.example_bid}”",
        "Listen to each read-back, and correct any difference before you agree.",
        "Ask for the receipt number, and write it in the call log at the back.",
    )
    lacks_number = pack.mode is not Mode.REHEARSAL and not pack.support_phone
    return [
        Heading("If you cannot bid online, call"),
        Paragraph(phone_text(pack.mode, pack.support_phone), Face.LARGE),
        *([Signatures(["Ask for the number, and write it here"])] if lacks_number else []),
        Paragraph(f"Call at once: a telephone {noun} has the same deadline as any other."),
        Heading("What to say"),
        Checklist(steps),
    ]


def _currency(at_ms: int | None) -> str:
    if at_ms is None:
        return "It is not known when these were last current."
    return f"Current at {date_time_text(at_ms)}, London time. Later changes are not here."


def _call_log(unit: str, bid: str) -> list[Block]:
    columns = (
        *(
            PrintColumn("Time", 1.3),
            PrintColumn("Code no."),
            PrintColumn("Spoke to", 2),
            PrintColumn(unit, 2),
        ),
        PrintColumn(bid, 3.5),
        PrintColumn("Read back"),
        PrintColumn("Receipt no.", 1.4),
    )
    return [
        Heading("Call log"),
        PrintTable(columns, [("", "", "", "", "", BOX, "")] * _CALL_LOG_ROWS, to_fill_in=True),
        Signatures(("Caller", "Witness", "Date")),
    ]
