"""The form that makes a year's auction from its published parameters and timetable."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from PySide6.QtWidgets import QCheckBox, QGridLayout, QLineEdit

from exitbid.files.auctions import auction_toml
from exitbid.files.exports import write_file
from exitbid.following.form import FIELDS, caution, read_parameters, texts_of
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
    row,
    scrolling,
    set_or_hide,
    text_field,
)
from exitbid.ui.setup.timetable_form import TimetableForm, mark
from exitbid.ui.shell import Shell
from exitbid_engine.gb.auction import Amendments, Auction

_AMENDMENTS = {
    Amendments.BY_PRICE: "One-year prices count by price (2024)",
    Amendments.AFTER_ROUND: "One-year prices count after their round (2016)",
}
_LONGEST_TEXT = 120


class AuctionForm(dialogs.Form):
    """The form for a year's auction parameters and timetable.

    It starts as a copy of `base`. `then` gets an auction that passes the engine's checks.
    """

    def __init__(self, shell: Shell, base: Auction, then: Callable[[Auction], object]) -> None:
        super().__init__(shell.showing, "The auction’s published figures")
        self._shell, self._base, self._then = shell, base, then
        self.fields = {name: text_field(field.title) for name, field in FIELDS.items()}
        self.faults = {name: label(scale=theme.SMALL, wrap=True) for name in FIELDS}
        self.net_welfare = QCheckBox("The net welfare test applies (it is off under Rule 5.9.4A)")
        self.net_welfare.setChecked(base.net_welfare)
        self.amendments = choice("One-year prices", ((t, a.value) for a, t in _AMENDMENTS.items()))
        self.amendments.setCurrentText(_AMENDMENTS[base.amendments])
        self.timetable, self.status = TimetableForm(base), OneLine("", "muted")
        parameters = scrolling(
            column(self._grid(), self.net_welfare, self.amendments, STRETCH, gap=6)
        )
        save = button("&Save as a file…", self._save)
        use = button("&Use this auction", self._use, "primary")
        foot = row(save, self.status, button("Cancel", self.reject), use)
        foot.setStretchFactor(self.status, 1)
        self.lay_out(
            hint(f"These start as those of {base.name}. Copy this year’s from its guidelines."),
            row(
                card(heading("Parameters"), parameters), card(heading("Timetable"), self.timetable)
            ),
            foot,
        )
        for name, text in texts_of(base).items():
            self.fields[name].setMaxLength(max(_LONGEST_TEXT, len(text)))
            self.fields[name].setText(text)
            self.fields[name].textChanged.connect(self._edited)
        self.timetable.changed.connect(self._edited)
        self.net_welfare.toggled.connect(self._edited)
        self.amendments.currentIndexChanged.connect(self._edited)
        self._read()
        self.resize(1200, 700)
        self.fields["name"].setFocus()

    def _grid(self) -> QGridLayout:
        grid = QGridLayout()
        grid.setVerticalSpacing(3)
        for place, (name, field) in enumerate(FIELDS.items()):
            grid.addWidget(label(field.title), 2 * place, 0)
            grid.addWidget(self.fields[name], 2 * place, 1, 1, 1 if field.unit else 2)
            if field.unit:
                grid.addWidget(label(field.unit, "muted", theme.SMALL), 2 * place, 2)
            grid.addWidget(self.faults[name], 2 * place + 1, 1, 1, 2)
            self.fields[name].setPlaceholderText("optional" if field.is_optional else "")
        return grid

    def _edited(self) -> None:
        self.note_change()
        self._read()

    def _read(self) -> tuple[Auction, list[QLineEdit]]:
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
        timetable, faulty_rounds = self.timetable.read()
        faulty = [*(field for name, field in self.fields.items() if name in faults), *faulty_rounds]
        set_or_hide(self.status, f"{len(faulty)} to correct." if faulty else " ", "bad")
        net_welfare, amendments = self.net_welfare.isChecked(), self.amendments.currentData()
        auction = replace(auction, net_welfare=net_welfare, amendments=Amendments(amendments))
        return replace(auction, timetable=timetable), faulty

    def _sound_auction(self) -> Auction | None:
        auction, faulty = self._read()
        faulty = faulty or self.timetable.check_first_day()
        for field in faulty[:1]:
            field.setFocus()
            self.timetable.reveal(field)
        return None if faulty else auction

    def _use(self) -> None:
        if auction := self._sound_auction():
            self.accept()
            self._then(auction)

    def _save(self) -> None:
        auction, kinds = self._sound_auction(), "Auction files (*.toml)"
        if auction and (path := dialogs.choose_destination(self, "Save", auction.name, kinds)):
            self._shell.run_with_progress(
                "Saving…",
                lambda: write_file(path, auction_toml(auction).encode()),
                lambda _: self._saved(path),
                "The file was not written",
            )

    def _saved(self, path: Path) -> None:
        if is_alive(self):
            set_or_hide(self.status, f"Saved as {path.name}", "good")
