"""What the window's pages share: the company's records, the agreement chosen, and saving them."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import date
from functools import partial

from PySide6.QtCore import QObject, Signal

from exitbid.company.model import Company
from exitbid.company.repository import CompanyRepository
from exitbid.files.agreements.book import Book, Holding
from exitbid.files.agreements.results import sample_holding
from exitbid.ui.saving import AutoSaver
from exitbid.ui.shell import Shell
from exitbid_engine.agreements.payments import Basis
from exitbid_engine.problems import Problem, Refusal


class Records(QObject):
    """A company's records and the chosen agreement, which the pages share and this keeps saved.

    With no company they are for practice, and are not saved.
    """

    changed = Signal()

    def __init__(self, shell: Shell, main: Shell) -> None:
        """The `main` window saves them, since it closes the vault once its own work is done."""
        super().__init__(shell)
        self.shell, self._main = shell, main
        self.company: Company | None = None
        self.book = Book()
        self.auction: tuple[str, date] | None = None
        """The name and first day of the auction that the window was opened from."""
        self.unfinished = ""
        """What is wrong with a setting typed under Payments, which the book therefore lacks."""
        self.saver = AutoSaver(main, self._saving)
        self._chosen = 0
        self._kept = Book()
        """What is saved, or on its way."""
        self._passing: set[Holding] = set()
        """Brought from a result or a plan, which can bring them again, and so not saved."""
        self.changed.connect(self._keep)

    @property
    def chosen(self) -> int:
        return min(self._chosen, len(self.book.holdings) - 1)

    @property
    def holding(self) -> Holding | None:
        return self.book.holdings[self.chosen] if self.book.holdings else None

    @property
    def is_unsaved(self) -> bool:
        """Whether closing would lose something that the user entered."""
        return bool(self.unfinished or self.saver.problem) or self._lasting() != self._kept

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
        """They replace the last of their origin and auction, unless the user has changed those."""
        if not holdings:
            return
        sources = set(map(_source, holdings))
        stale = {each for each in self._passing if _source(each) in sources}
        kept = tuple(each for each in self.book.holdings if each not in stale)
        self.book = replace(self.book, holdings=kept).joined(Book(holdings=tuple(holdings)))
        self._passing = (self._passing - stale) | (set(self.book.holdings) - set(kept))
        self._chosen = self.book.place_of(holdings[0])
        self.changed.emit()

    def take_sample(self) -> None:
        self.take([sample_holding()])

    def belong_to(self, company: Company, *, keeps_passing: bool = False) -> None:
        """Shows what that company has stored, with anything entered for practice."""
        is_same = self.company is not None and self.company.key == company.key
        if not is_same:
            self.saver.flush()
        if is_same and not self.saver.is_saved:
            company = replace(company, book=self._kept)
        own = Book() if self.company else self._lasting()
        if self.company and not is_same:
            self.unfinished, self.auction = "", None
        chosen, passing = self.holding, self._passing if keeps_passing else set()
        brought = tuple(each for each in self.book.holdings if each in passing)
        self.company, self._kept, lasting = company, company.book, company.book.joined(own)
        self.book = lasting.joined(Book(holdings=brought))
        self._passing = set(self.book.holdings) - set(lasting.holdings)
        self._chosen = self.book.holdings.index(chosen) if chosen in self.book.holdings else 0
        self.changed.emit()

    def _lasting(self) -> Book:
        holdings = tuple(each for each in self.book.holdings if each not in self._passing)
        return replace(self.book, holdings=holdings)

    def _keep(self) -> None:
        if self.company and (lasting := self._lasting()) != self._kept:
            self._kept = lasting
            self.saver.note_change()

    def _saving(self) -> Callable[[], object]:
        assert self.company
        assert self._main.vault
        change = partial(replace, book=self._kept)
        return partial(CompanyRepository(self._main.vault).change, self.company.key, change)


def _source(holding: Holding) -> tuple[str, str]:
    return holding.origin, holding.agreement.terms.auction
