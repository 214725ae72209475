"""This desktop's copy of a person's verification codes, kept in step with the server's word."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from exitbid.bidding.session import Session
from exitbid.common.listeners import Listeners
from exitbid.common.runner import Lane
from exitbid.connection.gateway import NoAnswer
from exitbid.storage.documents import Saver, Store, load_document
from exitbid_engine.problems import Refusal
from exitbid_engine.stored import added
from exitbid_host.protocol.messages import (
    AnyView,
    CodeReport,
    CodeReportReply,
    CodeSheet,
    SheetStatus,
)

CODES_DOCUMENT = "codes"
_VERSION = 1


@dataclass(frozen=True, slots=True)
class StoredCodes:
    """What this desktop stores of a person's verification codes, and of their use."""

    sheet: CodeSheet | None = None
    printed: bool = False
    last_used: int = 0
    """The code of this desktop's last call. It counts only until the server is heard again."""
    used_after_host_ms: int = 0
    version: int = _VERSION
    furthest: tuple[int, int] = added((0, 0))
    """The latest sheet that this desktop knows of, and its last code that was seen or read out."""
    reported_restoration_ms: int = added(0)
    """When the server was last restored, of the times that this desktop has told it `furthest`."""


def load_codes(store: Store) -> StoredCodes:
    return load_document(store, CODES_DOCUMENT, StoredCodes, _VERSION) or StoredCodes()


class CodeBook:
    """Keeps a person's verification codes, and knows which to give next."""

    def __init__(self, session: Session) -> None:
        self.changed: Listeners[[]] = Listeners()
        self.is_busy = True
        self._session = session
        self._stored = StoredCodes()
        self._unreadable: str | None = None
        self._first_view = session.position.view
        self._tried_revision: int | None = None
        self._is_reporting = self._is_closed = False
        self._saver = Saver(session.store, CODES_DOCUMENT, session.runner, lambda: self._stored)
        self._saver.problem_changed.add(lambda: self.changed.notify())
        session.contact_changed.add(self._contact_changed)
        session.position.changed.add(lambda _: self._follow_server())
        session.runner.run(Lane.DISK, lambda: load_codes(session.store), self._loaded, self._unread)

    @property
    def status(self) -> SheetStatus | None:
        """The server's word, or a sheet so new that no view has it yet."""
        known, held = self._session.position.view.sheet, self._stored.sheet
        if held and (known is None or known.number < held.number):
            return SheetStatus(held.number, 1, len(held.codes))
        return known

    @property
    def sheet(self) -> CodeSheet | None:
        """None unless this desktop holds the sheet that works."""
        held, status = self._stored.sheet, self.status
        return (
            held if held and status and status.code_count and held.number == status.number else None
        )

    @property
    def printed(self) -> bool:
        return self.sheet is not None and self._stored.printed

    @property
    def next_number(self) -> int | None:
        if self.status is None:
            return None
        stored, heard_ms = self._stored, self._session.contact.last_heard_host_ms or 0
        is_news = self.sheet is not None and heard_ms <= stored.used_after_host_ms
        return max(self.status.next_code_number, stored.last_used + 1 if is_news else 1)

    @property
    def left(self) -> int:
        return max(0, self.status.code_count + 1 - (self.next_number or 1)) if self.status else 0

    @property
    def problem(self) -> str | None:
        """What stands between this person and a call, besides printing, and the remedy."""
        status = self.status
        if status is None:
            return "You have no codes yet. Get a sheet while the server can be reached."
        if status.blocked:
            return "Wrong codes have blocked this sheet. Ask the auctioneer to lift the block."
        if not status.code_count:
            return f"Sheet {status.number} was lost when the server was restored. Get a new sheet."
        if not self.left:
            return "Every code has been used. Get a new sheet."
        if self.sheet is None:
            cause = self._unreadable or f"Sheet {status.number} is not on this computer."
            return f"{cause} Use your paper copy of sheet {status.number}, or get a new sheet."
        if self._saver.problem:
            return f"The codes could not be saved: {self._saver.problem}. Print them now."
        return None

    def issue(self, done: Callable[[], object], failed: Callable[[Exception], object]) -> None:
        """Gets a new sheet, which cancels the old."""
        self._request(self._session.gateway.new_code_sheet, done, failed)

    def note_printed(self, sheet: CodeSheet) -> None:
        if sheet == self._stored.sheet:
            self._keep(replace(self._stored, printed=True))

    def note_used(self, number: int) -> None:
        if self.sheet:
            heard_ms = self._session.contact.last_heard_host_ms or 0
            self._keep(replace(self._stored, last_used=number, used_after_host_ms=heard_ms))
        if status := self.status:
            self._advance(status.number, number)

    def close(self) -> None:
        """Tells nobody from now on. A sheet that is still on its way is saved when it comes."""
        self.changed, self._is_closed = Listeners(), True
        self._saver.flush()

    def _loaded(self, stored: StoredCodes) -> None:
        self._stored, self.is_busy = stored, False
        if stored.sheet:
            self._advance(stored.sheet.number, stored.last_used)
        self._note_spent(self._first_view)
        self._contact_changed()
        self.changed.notify()

    def _contact_changed(self) -> None:
        self._tried_revision = None
        self._issue_first()
        self._follow_server()

    def _follow_server(self) -> None:
        """Remembers how far the codes have got, and tells a server that has forgotten."""
        if self.is_busy or self._is_reporting or self._is_closed or self._unreadable:
            return
        view = self._session.position.view
        if restored_at_ms := self._unreported(view):
            if not self._stored.furthest[0]:
                # It joined since, and must not lift the desk's warning by knowing nothing.
                self._keep(replace(self._stored, reported_restoration_ms=restored_at_ms))
            elif self._tried_revision != view.revision:
                self._tried_revision = view.revision
                self._report(restored_at_ms)
        self._note_spent(view)

    def _unreported(self, view: AnyView) -> int | None:
        restored_at_ms = view.restoration.restored_at_ms if view.restoration else None
        return None if restored_at_ms == self._stored.reported_restoration_ms else restored_at_ms

    def _note_spent(self, view: AnyView) -> None:
        if view.sheet and not self._unreported(view):
            self._advance(view.sheet.number, view.sheet.next_code_number - 1)

    def _advance(self, sheet_number: int, used: int) -> None:
        if (sheet_number, used) > self._stored.furthest and not self._unreadable:
            self._keep(replace(self._stored, furthest=(sheet_number, used)))

    def _report(self, restored_at_ms: int) -> None:
        session, held, (number, used) = self._session, self._stored.sheet, self._stored.furthest
        report = CodeReport(number, used, held.codes if held and held.number == number else ())

        def replied(reply: CodeReportReply) -> None:
            self._is_reporting = False
            stored = replace(self._stored, reported_restoration_ms=restored_at_ms)
            if stored.sheet is held and not reply.codes_work:
                # The restored server may have given its number to another sheet.
                stored = StoredCodes(reported_restoration_ms=restored_at_ms)
            self._keep(stored)
            if reply.sheet:
                self._advance(reply.sheet.number, reply.sheet.next_code_number - 1)
            self._follow_server()

        def failed(error: Exception) -> None:
            self._is_reporting = False
            if not isinstance(error, NoAnswer | Refusal):
                raise error
            self._follow_server()

        self._is_reporting = True
        session.runner.run(
            Lane.REQUEST, lambda: session.gateway.report_codes(report), replied, failed
        )

    def _unread(self, error: Exception) -> None:
        self._unreadable = str(error)
        self._loaded(StoredCodes())
        if not isinstance(error, Refusal | OSError):
            raise error

    def _issue_first(self) -> None:
        """So that the codes are here before the network fails, and not only once asked for."""
        session = self._session
        if self.is_busy or self.status or session.contact.problem or session.position.view.result:
            return

        def ask() -> CodeSheet | None:
            # A saved view may be old, and a sheet that was printed elsewhere must not be cancelled.
            view = session.gateway.watch(None).view
            return session.gateway.new_code_sheet() if view and view.sheet is None else None

        def failed(error: Exception) -> None:
            if not isinstance(error, NoAnswer | Refusal | OSError):
                raise error

        self._request(ask, lambda: None, failed)

    def _request(
        self,
        ask: Callable[[], CodeSheet | None],
        done: Callable[[], object],
        failed: Callable[[Exception], object],
    ) -> None:
        def issued(sheet: CodeSheet | None) -> None:
            self.is_busy = False
            if sheet and self._unreadable:
                self._session.runner.run(Lane.DISK, self._set_aside, lambda _: None, failed)
                self._unreadable = None
            if sheet:
                reported_ms = self._stored.reported_restoration_ms
                self._keep(
                    StoredCodes(
                        sheet, furthest=(sheet.number, 0), reported_restoration_ms=reported_ms
                    )
                )
            self._follow_server()
            self.changed.notify()
            done()

        def refused(error: Exception) -> None:
            self.is_busy = False
            self._follow_server()
            self.changed.notify()
            failed(error)

        self.is_busy = True
        self.changed.notify()
        self._session.runner.run(Lane.REQUEST, ask, issued, refused)

    def _set_aside(self) -> None:
        store = self._session.store
        try:
            data = store.load(CODES_DOCUMENT)
        except OSError:
            return  # A vault keeps its own copy of what it cannot read.
        if data is not None:
            store.save(f"{CODES_DOCUMENT}-unreadable", data)

    def _keep(self, stored: StoredCodes) -> None:
        self._stored = stored
        self._saver.save()
        self.changed.notify()
