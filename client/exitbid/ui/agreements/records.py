"""What the window's pages share: the user's records, the agreement chosen, and saving them."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import date

from PySide6.QtCore import QObject, Signal

from exitbid.common.runner import Lane
from exitbid.files.agreements.book import Book, Holding, decode, encode
from exitbid.files.agreements.results import sample_holding
from exitbid.storage.vault.vault import Vault
from exitbid.ui.shell import Shell
from exitbid.ui.unlock import with_vault
from exitbid_engine.agreements.payments import Basis
from exitbid_engine.problems import Problem, Refusal

_SECTION, _DOCUMENT = "agreements", "book"


class Records(QObject):
    """The user's records and the chosen agreement, which the pages share and this saves."""

    changed = Signal()

    def __init__(self, shell: Shell) -> None:
        super().__init__(shell)
        self.shell = shell
        self.book = Book()
        self.auction: tuple[str, date] | None = None
        """The name and first day of the auction that the window was opened from."""
        self.is_opened = False
        """Whether the book holds what was saved. Until then, a save must read that first."""
        self.unfinished = ""
        """What is wrong with a setting typed under Payments, which the book therefore lacks."""
        self._chosen = 0
        self._saved = Book()
        self._passing: set[Holding] = set()
        """Brought from a result or a plan, which can bring them again."""

    @property
    def chosen(self) -> int:
        return min(self._chosen, len(self.book.holdings) - 1)

    @property
    def holding(self) -> Holding | None:
        return self.book.holdings[self.chosen] if self.book.holdings else None

    @property
    def is_unsaved(self) -> bool:
        """Whether closing would lose something that the user entered."""
        return bool(self.unfinished) or replace(self.book, holdings=self._lasting()) != self._saved

    @property
    def is_saved(self) -> bool:
        return self.is_opened and self.book == self._saved

    def basis(self) -> Basis:
        return self.book_for_sums().basis()

    def book_for_sums(self) -> Book:
        """No sum rests on an older setting than the one that the user can see."""
        if self.unfinished:
            message = f"A setting under Payments needs putting right. {self.unfinished}"
            raise Refusal(Problem("unfinished-setting", message))
        return self.book

    def choose(self, place: int) -> None:
        if place >= 0 and place != self._chosen:
            self._chosen = place
            self.changed.emit()

    def change(self, book: Book) -> None:
        if book != self.book:
            self.book = book
            self.changed.emit()

    def change_settings(self, book: Book, unfinished: str) -> None:
        if (book, unfinished) != (self.book, self.unfinished):
            self.book, self.unfinished = book, unfinished
            self.changed.emit()

    def take(self, holdings: Sequence[Holding]) -> None:
        """They replace the last ones of their origin, unless the user saved or changed those."""
        if not holdings:
            return
        stale = {each for each in self._passing if each.origin == holdings[0].origin}
        kept = tuple(each for each in self.book.holdings if each not in stale)
        self.book = replace(self.book, holdings=kept).joined(Book(holdings=tuple(holdings)))
        self._passing = (self._passing - stale) | (set(self.book.holdings) - set(kept))
        self._chosen = self.book.place_of(holdings[0])
        self.changed.emit()

    def take_sample(self) -> None:
        self.take([sample_holding()])

    def open(self) -> None:
        self._read(lambda _: self.shell.show_toast(_contents(self._saved)))

    def save(self) -> None:
        self._read(self._write)

    def _lasting(self) -> tuple[Holding, ...]:
        return tuple(each for each in self.book.holdings if each not in self._passing)

    def _read(self, then: Callable[[Vault], object]) -> None:
        def load(vault: Vault) -> None:
            def loaded(stored: Book) -> None:
                self._join(stored)
                then(vault)

            failure = "Your saved agreements could not be opened"
            self.shell.run_with_progress(
                "Opening…", lambda: _load(vault), loaded, failure, lane=Lane.STORAGE
            )

        with_vault(self.shell, then if self.is_opened else load)

    def _join(self, stored: Book) -> None:
        if self.is_opened:
            return
        chosen, self.is_opened = self.holding, True
        self._saved, self.book = stored, stored.joined(self.book)
        self._passing = (self._passing & set(self.book.holdings)) - set(stored.holdings)
        if chosen:
            self._chosen = self.book.place_of(chosen)
        self.changed.emit()

    def _write(self, vault: Vault) -> None:
        book = self.book

        def saved(_: None) -> None:
            self._saved = book
            self._passing -= set(book.holdings)
            self.changed.emit()

        def write() -> None:
            vault.section(_SECTION).save(_DOCUMENT, encode(book))

        # Not `run_with_progress`: a write cannot be cancelled, so none is offered.
        self.shell.worker.run(
            Lane.STORAGE,
            write,
            saved,
            lambda error: self.shell.show_error("Nothing was saved", error),
        )


def _load(vault: Vault) -> Book:
    data = vault.section(_SECTION).load(_DOCUMENT)
    return Book() if data is None else decode(data)


def _contents(saved: Book) -> str:
    return "Nothing has been saved yet" if saved == Book() else "Opened what you saved"
