"""“Check or change”: the dialog that takes an auction's final figures, timetable and factors."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from PySide6.QtWidgets import QCheckBox, QGridLayout, QHBoxLayout, QLineEdit, QTabWidget, QWidget

from exitbid.common.text import counted
from exitbid.files.auctions import (
    Figures,
    auction_toml,
    key_of,
    load_figures,
    shipped_like,
    when_text,
)
from exitbid.files.exports import write_file
from exitbid.following.form import (
    FIELDS,
    SPENDING,
    SPENDING_YEARS,
    caution,
    confirmed,
    open_figures,
    read_parameters,
    read_spending,
    spending_texts,
    texts_of,
)
from exitbid.ui.kit import dialogs, theme
from exitbid.ui.kit.screen import is_alive
from exitbid.ui.kit.widgets import (
    STRETCH,
    OneLine,
    button,
    card,
    choice,
    column,
    heading,
    hint,
    label,
    panel,
    row,
    scrolling,
    set_or_hide,
    text_field,
)
from exitbid.ui.setup.factors_form import FactorsForm
from exitbid.ui.setup.timetable_form import TimetableForm, mark
from exitbid.ui.shell import Shell
from exitbid_engine.gb.auction import FIGURES, Amendments, Auction

_AMENDMENTS = {
    Amendments.BY_PRICE: "One-year prices count by price (2024)",
    Amendments.AFTER_ROUND: "One-year prices count after their round (2016)",
}
_ADVICE = {
    True: "Check each figure against the published Auction Guidelines, and tick Final beside it.",
    False: "Change any figure or time that differs from the Auction Guidelines.",
}
"""By whether any figure can be confirmed."""
_LONGEST_TEXT = 120
_SPENDING_WIDTH = 56
_FILES = "Auction files (*.toml)"


def check_or_change(
    shell: Shell, figures: Figures, then: Callable[[Figures], object], *, at_dates: bool = False
) -> None:
    """`then` gets figures that pass the engine's checks. It is not called on Cancel."""
    form = AuctionForm(shell, figures, then)
    (form.timetable.first_day if at_dates else form.fields["target_mw"]).setFocus()
    form.open()


class AuctionForm(dialogs.Form):
    """The form for an auction's figures, timetable and de-rating factors."""

    def __init__(self, shell: Shell, figures: Figures, then: Callable[[Figures], object]) -> None:
        base = figures.auction
        super().__init__(shell.showing, f"Check or change: {base.name}")
        self._shell, self._base, self._then = shell, base, then
        self._open: dict[str, str] = {}
        self._is_filling = False
        self.fields = {name: text_field(field.title) for name, field in FIELDS.items()}
        self.spending = {
            years: text_field(f"Spending for {years} years") for years in SPENDING_YEARS
        }
        self._spending_title = label("Least spending")
        self._spending_unit = label("£ per de-rated kW", "muted", theme.SMALL)
        self._spending_fields = panel(self._spending_row())
        self.faults = {name: label(scale=theme.SMALL, wrap=True) for name in (*FIELDS, SPENDING)}
        self.marks = {name: label(scale=theme.SMALL) for name in FIGURES}
        self.final = {name: QCheckBox("Final") for name in FIGURES}
        self.net_welfare = QCheckBox("The net welfare test applies (it is off under Rule 5.9.4A)")
        self.amendments = choice("One-year prices", ((t, a.value) for a, t in _AMENDMENTS.items()))
        self.timetable, self.status = TimetableForm(), OneLine("", "muted")
        self.factors, self.tabs = FactorsForm(*figures), QTabWidget()
        self._advice = hint()
        self._sources = button("Where these come from", self._show_sources, "link")
        self._all_final = button("All are final", self._confirm_all, "link")
        self._lay_out()
        for field in (*self.fields.values(), *self.spending.values()):
            field.textChanged.connect(self._edited)
        for box in (*self.final.values(), self.net_welfare):
            box.toggled.connect(self._edited)
        self.timetable.changed.connect(self._edited)
        self.factors.changed.connect(self._edited)
        self.amendments.currentIndexChanged.connect(self._edited)
        self._show(base)
        self.resize(1280, 700)

    def _lay_out(self) -> None:
        self._figures = scrolling(
            column(self._grid(), self.net_welfare, self.amendments, STRETCH, gap=6)
        )
        top = row(heading("Figures"), self._sources, STRETCH, self._all_final)
        self.tabs.tabBar().setAccessibleName("Timetable or factors")
        self.tabs.addTab(self.timetable, "&Timetable")
        self.tabs.addTab(self.factors, "&De-rating factors")
        body = row(card(top, self._figures, gap=4), card(self.tabs))
        body.setStretch(0, 4)
        body.setStretch(1, 3)
        foot = row(
            button("&Open a file…", self._choose_file),
            button("&Save as a file…", self._save),
            self.status,
            button("Cancel", self.reject),
            button("&Use these figures", self._use, "primary"),
        )
        foot.setStretchFactor(self.status, 1)
        self.lay_out(self._advice, body, foot)

    def _spending_row(self) -> QHBoxLayout:
        line = row(gap=4)
        for years, field in self.spending.items():
            line.addWidget(label(f"{years} yr", "muted", theme.SMALL))
            line.addWidget(field)
            field.setMinimumWidth(_SPENDING_WIDTH)
        return line

    def _grid(self) -> QGridLayout:
        lines: dict[str, tuple[QWidget, QWidget, QWidget]] = {
            name: (label(field.title), self.fields[name], label(field.unit, "muted", theme.SMALL))
            for name, field in FIELDS.items()
        }
        lines[SPENDING] = self._spending_title, self._spending_fields, self._spending_unit
        grid = QGridLayout()
        grid.setVerticalSpacing(2)
        grid.setColumnStretch(1, 1)
        for place, (name, parts) in enumerate(lines.items()):
            marking = (self.marks[name], self.final[name]) if name in FIGURES else ()
            for number, part in enumerate((*parts, *marking)):
                grid.addWidget(part, 2 * place, number)
            grid.addWidget(self.faults[name], 2 * place + 1, 1, 1, 4)
        for name, box in self.final.items():
            box.setAccessibleName(f"Final: {FIGURES[name]}")
        return grid

    def _show(self, auction: Auction) -> None:
        self._base, self._open, self._is_filling = auction, open_figures(auction), True
        for name, text in texts_of(auction).items():
            self.fields[name].setMaxLength(max(_LONGEST_TEXT, len(text)))
            self.fields[name].setText(text)
            self.fields[name].setPlaceholderText("optional" if FIELDS[name].is_optional else "")
        for years, text in spending_texts(auction).items():
            self.spending[years].setText(text)
        for name, box in self.final.items():
            box.setChecked(name not in (*auction.provisional, *auction.assumed))
            box.setVisible(name in self._open)
        self.net_welfare.setChecked(auction.net_welfare)
        self.amendments.setCurrentText(_AMENDMENTS[auction.amendments])
        self.timetable.show_auction(auction)
        self._all_final.setVisible(bool(self._open))
        self._sources.setVisible(shipped_like(auction) is not None)
        when = when_text(auction)
        self._advice.setText(f"{when}. {_ADVICE[bool(self._open)]}".removeprefix(". "))
        self._is_filling = False
        self._read()

    def _edited(self) -> None:
        if not self._is_filling:
            self.note_change()
            self._read()

    def _confirm_all(self) -> None:
        for name in self._open:
            self.final[name].setChecked(True)

    def _read(self) -> tuple[Figures, list[QLineEdit]]:
        """Shows each fault at its field, and gives those fields."""
        texts = {name: field.text() for name, field in self.fields.items()}
        auction, faults = read_parameters(self._base, texts)
        for name, field in self.fields.items():
            fault = faults.get(name, "")
            set_or_hide(
                self.faults[name], fault or caution(name, texts[name]), "bad" if fault else "draft"
            )
            mark(field, fault)
        if not faults.keys() & {"price_cap", "decrement"}:
            self.timetable.show_rounds(auction)
        final = {name for name in self._open if self.final[name].isChecked()}
        auction, faulty_spending = self._read_spending(auction, SPENDING in final)
        timetable, faulty_rounds = self.timetable.read()
        auction = replace(
            confirmed(auction, self._open, final),
            net_welfare=self.net_welfare.isChecked(),
            amendments=Amendments(self.amendments.currentData()),
            timetable=timetable,
        )
        faulty = [field for name, field in self.fields.items() if name in faults]
        factors, faulty_factors = self.factors.read()
        faulty += faulty_spending + faulty_rounds + faulty_factors
        self._show_status(auction, len(faulty))
        return Figures(auction, factors), faulty

    def _read_spending(self, auction: Auction, is_final: bool) -> tuple[Auction, list[QLineEdit]]:
        applies = auction.longest_term_years != 1
        for part in (self._spending_title, self._spending_fields, self._spending_unit):
            part.setVisible(applies)
        self.final[SPENDING].setVisible(applies and SPENDING in self._open)
        texts = {years: field.text() for years, field in self.spending.items()}
        auction, faults = read_spending(auction, texts, is_final)
        set_or_hide(self.faults[SPENDING], next(iter(faults.values()), ""), "bad")
        for years, field in self.spending.items():
            mark(field, faults.get(years, ""))
        return auction, [self.spending[years] for years in faults]

    def _show_status(self, auction: Auction, faults: int) -> None:
        left = (*auction.provisional, *auction.assumed)
        for name, word in self.marks.items():
            set_or_hide(word, self._open[name].capitalize() if name in left else "", "draft")
        if faults:
            set_or_hide(self.status, f"{faults} to correct.", "bad")
        elif left:
            text = f"{counted(len(left), 'figure')} not final, so it stays marked as provisional."
            set_or_hide(self.status, text, "draft")
        else:
            set_or_hide(self.status, "Every figure is final." if self._open else " ", "good")

    def _show_sources(self) -> None:
        if like := shipped_like(self._base):
            text = "\n\n".join((*(f"{source}." for source in like.sources), *like.notes))
            dialogs.show_message(self, f"The figures shipped for the {like.auction.name}", text)

    def _sound_figures(self) -> Figures | None:
        figures, faulty = self._read()
        faulty = faulty or self.timetable.check_first_day()
        for field in faulty[:1]:
            for page in (self.timetable, self.factors):
                if page.isAncestorOf(field):
                    self.tabs.setCurrentWidget(page)
                    page.reveal(field)
            field.setFocus()
            if self._figures.isAncestorOf(field):
                self._figures.ensureWidgetVisible(field)
        return None if faulty else figures

    def _use(self) -> None:
        if figures := self._sound_figures():
            self.accept()
            self._then(figures)

    def _choose_file(self) -> None:
        if path := dialogs.choose_file(self, "Open an auction file", f"{_FILES};;All files (*)"):
            self._shell.run_with_progress(
                "Reading the auction…",
                lambda: load_figures(str(path)),
                lambda figures: self._opened(figures, path),
                "That auction file cannot be used",
            )

    def _opened(self, figures: Figures, path: Path) -> None:
        auction = figures.auction

        def take() -> None:
            # A file that has no factors says nothing against the user's own.
            kept = self.factors.read()[0] if key_of(auction) == key_of(self._base) else None
            self.factors.show_factors(auction, figures.factors or kept)
            self._show(auction)
            self.note_change()
            self._advice.setText(f"These are the figures of {path.name}. Check them before use.")

        if not is_alive(self):
            return
        if key_of(auction) != key_of(self._base):
            text = f"{path.name} is for “{auction.name}”, and this is “{self._base.name}”."
            dialogs.ask(self, "That file is for another auction", text, "Open it anyway", take)
        elif self.is_changed:
            text = f"The figures of {path.name} will replace those in this form."
            dialogs.ask(self, "Replace your changes?", text, "Replace", take)
        else:
            take()

    def _save(self) -> None:
        if not (figures := self._sound_figures()):
            return
        if path := dialogs.choose_destination(self, "Save", figures.auction.name, _FILES):
            self._shell.run_with_progress(
                "Saving…",
                lambda: write_file(path, auction_toml(*figures).encode()),
                lambda _: self._saved(path),
                "The file was not written",
            )

    def _saved(self, path: Path) -> None:
        if is_alive(self):
            set_or_hide(self.status, f"Saved as {path.name}. Colleagues can open it here.", "good")
