"""The contingency pack: all that a caller needs with no computer, whatever the auction's format."""

from collections.abc import Sequence
from dataclasses import dataclass

from exitbid.common.london import date_time_text
from exitbid.common.mode import Mode
from exitbid.common.text import counted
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
from exitbid_engine.amounts import pounds
from exitbid_engine.clock import Clock, Phase
from exitbid_engine.gb.auction import Auction

_CALL_LOG_ROWS = 18

_NOT_SET = ("Not set yet", "Not set yet")
_VOID = "Not known: paused"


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
    auction_title: str = ""
    """Heads each page where it says more than the name, which is spoken."""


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
    return Document(
        "Contingency pack", pack.mode, pack.company, pack.auction_title or pack.auction, blocks
    )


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
    lacks_number = pack.mode.word != Mode.REHEARSAL.word and not pack.support_phone
    return [
        Heading("If you cannot bid online, call"),
        Paragraph(phone_text(pack.mode, pack.support_phone), Face.LARGE),
        *([Signatures(["Ask the auctioneer, and write it here"])] if lacks_number else []),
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


def ladder_table(auction: Auction, clock: Clock) -> PrintTable:
    times = _times(clock)
    rows = [
        (
            str(each.number),
            pounds(each.cap_pence),
            pounds(each.floor_pence + 1),
            *(times[each.number - 1] if times else _NOT_SET),
        )
        for each in auction.rounds
    ]
    shares = {"Round": 0.6, "From": 1, "Down to": 1, "Opens": 2.2, "Closes": 2.2}
    return PrintTable(
        [PrintColumn(title, share, right=True) for title, share in shares.items()], rows
    )


def rounds_table(clock: Clock) -> PrintTable:
    """Where a round's prices depend on how the zones before it end."""
    rows = [(str(number), *each) for number, each in enumerate(_times(clock) or [_NOT_SET], 1)]
    return PrintTable(
        (PrintColumn("Round", 0.3), PrintColumn("Opens"), PrintColumn("Closes")), rows
    )


def gate_table(clock: Clock) -> PrintTable:
    return PrintTable(
        (PrintColumn("The gate opens"), PrintColumn("The gate closes")), _times(clock) or [_NOT_SET]
    )


def pause_cautions(clock: Clock, round_name: str, *, is_offline: bool = False) -> list[str]:
    """Empty while the clock runs."""
    if clock.paused_at_ms is None:
        return []
    state = "was PAUSED at the last contact" if is_offline else "is PAUSED"
    left = _duration_text(clock.left_ms(clock.paused_at_ms) or 0)
    verb = "closes" if clock.phase is Phase.OPEN else "opens"
    return [
        f"The auction {state}. It stopped at {date_time_text(clock.paused_at_ms)}, with {left} "
        f"left until {round_name} {verb}. That time runs again as soon as it resumes, and the "
        "times to come are set only then: print this pack again."
    ]


def offline_caution(heard_ms: int | None) -> str:
    when = "" if heard_ms is None else f", {date_time_text(heard_ms)}"
    return (
        f"Printed OFFLINE. The timetable is as of the last contact with the server{when}. "
        "The auction may have paused, moved on or ended since."
    )


def _times(clock: Clock) -> list[tuple[str, str]]:
    is_paused = clock.paused_at_ms is not None
    closed = clock.round_number - 1
    opened = closed + (clock.phase is Phase.OPEN)
    return [
        (
            _VOID if is_paused and number > opened else date_time_text(window.opens_ms),
            _VOID if is_paused and number > closed else date_time_text(window.closes_ms),
        )
        for number, window in enumerate(clock.timetable, 1)
    ]


def _duration_text(left_ms: int) -> str:
    """`12 minutes 41 seconds`: on paper, 12:41 reads as a time of day."""
    minutes, seconds = divmod(left_ms // 1000, 60)
    hours, minutes = divmod(minutes, 60)
    parts = ((hours, "hour"), (minutes, "minute"), (seconds, "second"))
    return " ".join(counted(number, unit) for number, unit in parts if number) or "under a second"
