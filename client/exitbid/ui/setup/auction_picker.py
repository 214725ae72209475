"""Chooses a shipped auction or an auction file, and sums it up."""

from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from exitbid.files.auctions import (
    catalogue,
    load_auction,
    provisional_text,
    when_text,
    window_default,
)
from exitbid.files.other_auction import shipped_named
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
        self._auctions = [each.auction for each in shipped]
        self.names = choice("Auction", ((auction.title, None) for auction in self._auctions))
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
    def auction(self) -> Auction:
        return self._auctions[self.names.currentIndex()]

    @property
    def is_shipped(self) -> bool:
        return self.names.currentIndex() < len(self._keys)

    def select(self, key: str) -> None:
        self.names.setCurrentIndex(self._keys.index(key))

    def add(self, auction: Auction, source: str) -> None:
        self._auctions.append(auction)
        self.names.addItem(f"{auction.title}, {source}")
        self.names.setCurrentIndex(len(self._auctions) - 1)

    def follow(self, register_name: str) -> None:
        """Moves to the shipped auction that a register names, unless the user's own is chosen."""
        if self.is_shipped and (named := shipped_named(register_name)):
            self.select(named.key)

    def load(self, path: Path) -> None:
        self._shell.run_with_progress(
            "Reading the auction…",
            lambda: load_auction(str(path)),
            lambda auction: self.add(auction, f"from {path.name}"),
            "That auction file cannot be used",
        )

    def _choose(self) -> None:
        kinds = "Auction files (*.toml);;All files (*)"
        if path := dialogs.choose_file(self, "Open an auction file", kinds):
            self.load(path)

    def _check(self) -> None:
        def take(made: Auction) -> None:
            if made != self.auction:
                self.add(made, "as you changed it")

        check_or_change(self._shell, self.auction, take)

    def _describe(self) -> None:
        self.summary.setText(summary_text(self.auction))
        set_or_hide(self.mark, provisional_text(self.auction))
        self.changed.emit()
