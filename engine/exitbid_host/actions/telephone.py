"""Issues verification codes, and identifies a caller by one."""

import hmac
import secrets

from exitbid_engine.problems import Problem, Refusal
from exitbid_host.journal.events import CallOpened, CodesReported, SheetIssued, WrongCode
from exitbid_host.protocol import codes
from exitbid_host.protocol.messages import CodeReport, CodeReportReply, CodeSheet
from exitbid_host.state import MOST_WRONG_CODES, IssuedCodes, Person
from exitbid_host.transaction import Transaction

LONGEST_CALL_MS = 30 * 60_000

_MOST_LOST_SHEETS = 100
_BAD_REPORT = Problem("bad-report", "That is not a sheet of codes that this server could issue.")
_BLOCKED = "This sheet is blocked for telephone use until the auctioneer lifts the block."


def issue_sheet(transaction: Transaction, person: Person) -> CodeSheet:
    fresh = tuple(codes.new_code() for _ in range(codes.CODES_A_SHEET))
    transaction.record(
        SheetIssued(person.name, tuple(_keyed_hash(transaction, code) for code in fresh))
    )
    return CodeSheet(len(person.sheets), transaction.now_ms, fresh)


def take_report(transaction: Transaction, person: Person, report: CodeReport) -> CodeReportReply:
    """Catches up with what a restoration lost. It never makes a spent code work again."""
    if (
        report.sheet_number < 1
        or not 0 <= report.used <= codes.CODES_A_SHEET
        or len(report.codes) not in (0, codes.CODES_A_SHEET)
    ):
        raise Refusal(_BAD_REPORT)
    hashes = tuple(_keyed_hash(transaction, codes.normalise(code)) for code in report.codes)
    if person.sheet_predates_restoration and (news := _news(person, report, hashes)):
        transaction.record(news)
    codes_work = bool(hashes and person.sheets) and person.sheets[-1].code_hashes == hashes
    return CodeReportReply(person.sheet_status, codes_work)


def _news(person: Person, report: CodeReport, hashes: tuple[str, ...]) -> CodesReported | None:
    lost_sheets = report.sheet_number - len(person.sheets)
    if lost_sheets < 0:
        return None
    known = IssuedCodes(()) if lost_sheets else person.sheets[-1]
    others = {code for sheet in person.sheets if sheet is not known for code in sheet.code_hashes}
    if lost_sheets > _MOST_LOST_SHEETS or others.intersection(hashes):
        raise Refusal(_BAD_REPORT)
    merged = known.code_hashes or hashes
    if (
        lost_sheets
        or person.codes_unchecked
        or report.used > known.used
        or merged != known.code_hashes
    ):
        return CodesReported(person.name, report.sheet_number, max(known.used, report.used), merged)
    return None


def open_call(transaction: Transaction, auctioneer: str, person: Person, typed: str) -> str:
    """Spends the caller's next code and returns the call's id."""
    status = person.sheet_status
    if status is None:
        raise Refusal(Problem("no-sheet", f"{person.name} has no verification codes."))
    if status.blocked:
        raise Refusal(Problem("sheet-blocked", _BLOCKED))
    given = _keyed_hash(transaction, codes.normalise(typed))
    *cancelled, sheet = person.sheets
    if sheet.used < status.code_count:
        advice = f"Ask for code {status.next_code_number} of sheet {status.number}."
    elif not status.code_count:
        advice = f"Sheet {status.number} was lost when the server was restored."
    else:
        advice = "Every code on this sheet has been used."
    if given in sheet.code_hashes[: sheet.used]:
        raise Refusal(Problem("code-used", f"That code has been used. {advice}"))
    if given in sheet.code_hashes[sheet.used + 1 :]:
        raise Refusal(Problem("code-ahead", f"That code is further down the sheet. {advice}"))
    if any(given in old.code_hashes for old in cancelled):
        raise Refusal(Problem("code-cancelled", f"That code is from a cancelled sheet. {advice}"))
    if given not in sheet.code_hashes:
        transaction.record(WrongCode(person.name))
        left = MOST_WRONG_CODES - sheet.wrong
        outlook = f"{advice} Tries left: {left}." if left else _BLOCKED
        raise Refusal(Problem("code-wrong", f"That is not one of this person's codes. {outlook}"))
    call_id = secrets.token_hex(8)
    transaction.record(CallOpened(person.name, call_id, auctioneer))
    return call_id


def callers(transaction: Transaction, auctioneer: str) -> dict[str, Person]:
    """That auctioneer's open calls, by id."""
    return {
        call.id: person
        for person in transaction.host_state.people.values()
        if (call := person.call)
        and call.auctioneer == auctioneer
        and transaction.now_ms < call.opened_at_ms + LONGEST_CALL_MS
    }


def caller_on(transaction: Transaction, auctioneer: str, call_id: str) -> Person:
    if person := callers(transaction, auctioneer).get(call_id):
        return person
    raise Refusal(Problem("no-call", "That call has ended. Ask the caller for the next code."))


def _keyed_hash(transaction: Transaction, code: str) -> str:
    return hmac.digest(transaction.code_key.encode(), code.encode(), "sha256")[:16].hex()
