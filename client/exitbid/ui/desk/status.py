"""Says in words where the auction stands, and what the desk should do next."""

from exitbid.common.london import TimeText, date_time_text
from exitbid.common.text import counted
from exitbid.formats.registry import presenter_of
from exitbid.ui.formats.bundle import is_over
from exitbid_engine.clock import Phase
from exitbid_host.protocol.desk_messages import Overview, PersonSummary
from exitbid_host.protocol.messages import Role, SheetStatus, Standing

_DECLARED = {
    Standing.PROVISIONAL: "Provisional results are published. Each group sees its own.",
    Standing.FINAL: "The results are final.",
    Standing.CANCELLED: "The auction was cancelled.",
    Standing.ANNULLED: "The auction was annulled.",
}


def is_running(overview: Overview) -> bool:
    return overview.public.clock.phase is not Phase.WAITING and not is_over(overview)


def situation(overview: Overview) -> str:
    clock, result = overview.public.clock, overview.public.result
    if overview.trouble:
        return "The server cannot record anything. No bid can be placed, and no round will close."
    if result:
        return _DECLARED[result.standing]
    if clock.phase is Phase.ENDED:
        return "Bidding has ended. Bidders have not been told the result."
    if clock.phase is Phase.WAITING:
        return "The auction has not started."
    if clock.paused_at_ms is not None:
        still = " It still takes bids." if clock.phase is Phase.OPEN else ""
        return f"Paused in {period(overview)}.{still}"
    if clock.phase is Phase.OPEN:
        return f"{round_name(overview).capitalize()} is open, and closes by itself."
    return f"Recess. {round_name(overview).capitalize()} opens by itself."


def round_name(overview: Overview) -> str:
    """Of the open or coming round."""
    return presenter_of(overview.public.auction).round_name(overview.public.clock.round_number)


def period(overview: Overview) -> str:
    before = "" if overview.public.clock.phase is Phase.OPEN else "the recess before "
    return before + round_name(overview)


def bidders(overview: Overview) -> list[PersonSummary]:
    return [each for each in overview.people if each.role is Role.BIDDER and not each.revoked]


def absent_groups(overview: Overview) -> list[str]:
    present = {each.group for each in overview.people if each.connected}
    return [group.name for group in overview.groups if group.name not in present]


def absence_warning(overview: Overview) -> str:
    absent = absent_groups(overview)
    return f"{counted(len(absent), 'group has', 'groups have')} nobody connected." if absent else ""


def presence(person: PersonSummary, now_ms: int) -> str:
    if person.revoked:
        return "Revoked"
    if person.line_cut:
        return "Line cut"
    if person.connected:
        return "Connected"
    if any(not desktop.revoked for desktop in person.desktops):
        seen_ms = person.last_seen_ms
        if seen_ms is None:
            return "Not connected"
        return TimeText.of(f"Last seen {date_time_text(seen_ms)}", seen_ms)
    if person.invitation_expires_ms is None:
        return "Needs an invitation"
    return "Invited, not joined" if now_ms < person.invitation_expires_ms else "Invitation expired"


def codes_text(person: PersonSummary) -> str:
    if (sheet := person.sheet) is None:
        return "No sheet"
    if sheet.blocked:
        return "Blocked"
    if person.codes_unchecked:
        return "Unchecked"
    if not sheet.code_count:
        return "Sheet lost"
    return "Used up" if is_used_up(sheet) else f"Code {sheet.next_code_number} is next"


def is_used_up(sheet: SheetStatus) -> bool:
    return sheet.next_code_number > sheet.code_count
