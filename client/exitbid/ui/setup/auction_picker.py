"""Chooses a shipped auction or an auction file, and sums it up."""

from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from exitbid.files.auctions import (
    Figures,
    catalogue,
    load_figures,
    provisional_text,
    when_text,
    window_default,
)
from exitbid.formats.gb.bid_text import round_capacity_text
from exitbid.ui.kit import dialogs, theme
from exitbid.ui.kit.widgets import STRETCH, button, choice, column, hint, label, row, set_or_hide
from exitbid.ui.setup.auction_form import check_or_change
from exitbid.ui.shell import Shell
from exitbid_engine.amounts import pounds
from exitbid_engine.gb.auction import Auction


def summary_text(auction: Auction) -> str:
    when = when_text(auction)
    return (f"{when}. " if when else "") + (
        f"Target {round_capacity_text(auction.target_kw)}. {auction.round_count} rounds down "
        f"from {pounds(auction.price_cap_pence)}. Price Takers may exit at "
        f"{pounds(auction.price_taker_threshold_pence)} or below."
    )


class AuctionPicker(QWidget):
    """Chooses a shipped auction, the coming ones first, or one with the user's own figures."""

    changed = Signal()

    def __init__(self, shell: Shell) -> None:
        super().__init__()
        self._shell = shell
        shipped = sorted(catalogue().values(), key=lambda each: not each.is_coming)
        self._keys = [each.key for each in shipped]
        self._listed = [Figures(each.auction) for each in shipped]
        self.names = choice("Auction", ((each.auction.title, None) for each in shipped))
        self.select(window_default())
        self.summary, self.mark = hint(), label("", "draft", theme.SMALL, wrap=True)
        self.tools = row(
            button("Check or change…", self._check), button("From a file…", self._choose), STRETCH
        )
        self.setLayout(column(self.names, self.summary, self.mark, self.tools, gap=6))
        self.setFocusProxy(self.names)
        self.names.currentIndexChanged.connect(self._describe)
        self._describe()

    @property
    def figures(self) -> Figures:
        return self._listed[self.names.currentIndex()]

    @property
    def auction(self) -> Auction:
        return self.figures.auction

    def select(self, key: str) -> None:
        self.names.setCurrentIndex(self._keys.index(key))

    def add(self, figures: Figures, source: str) -> None:
        self._listed.append(figures)
        self.names.addItem(f"{figures.auction.title}, {source}")
        self.names.setCurrentIndex(len(self._listed) - 1)

    def load(self, path: Path) -> None:
        self._shell.run_with_progress(
            "Reading the auction…",
            lambda: load_figures(str(path)),
            lambda figures: self.add(figures, f"from {path.name}"),
            "That auction file cannot be used",
        )

    def _choose(self) -> None:
        kinds = "Auction files (*.toml);;All files (*)"
        if path := dialogs.choose_file(self, "Open an auction file", kinds):
            self.load(path)

    def _check(self) -> None:
        def take(made: Figures) -> None:
            if made != self.figures:
                self.add(made, "as you changed it")

        check_or_change(self._shell, self.figures, take)

    def _describe(self) -> None:
        self.summary.setText(summary_text(self.auction))
        set_or_hide(self.mark, provisional_text(self.auction))
        self.changed.emit()
