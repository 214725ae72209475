"""Chooses a shipped auction or an auction file, and sums it up."""

from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from exitbid.files.auctions import load_auction, shipped_auctions
from exitbid.files.spelling import auction_marks
from exitbid.formats.gb.bid_text import round_capacity_text
from exitbid.rehearsal.scenario import DEFAULT_AUCTION
from exitbid.ui.kit import dialogs
from exitbid.ui.kit.widgets import button, choice, column, hint, row
from exitbid.ui.setup.auction_form import AuctionForm
from exitbid.ui.shell import Shell
from exitbid_engine.amounts import pounds
from exitbid_engine.gb.auction import Auction


def is_named(auction: Auction, register_name: str) -> bool:
    return auction_marks(register_name) == auction_marks(auction.name)


class AuctionPicker(QWidget):
    """Chooses a shipped auction, an auction file or a new year's auction."""

    changed = Signal()

    def __init__(self, shell: Shell) -> None:
        super().__init__()
        self._shell = shell
        shipped = shipped_auctions()
        self._auctions = list(shipped.values())
        self._shipped_count = len(shipped)
        self.names = choice("Auction", ((auction.name, None) for auction in self._auctions))
        self.names.setCurrentIndex(list(shipped).index(DEFAULT_AUCTION))
        self.summary = hint()
        self.tools = row(
            self.names, button("From a file…", self._choose), button("New year…", self._enter)
        )
        self.tools.setStretchFactor(self.names, 1)
        self.setLayout(column(self.tools, self.summary, gap=6))
        self.setFocusProxy(self.names)
        self.names.currentIndexChanged.connect(self._describe)
        self._describe()

    @property
    def auction(self) -> Auction:
        return self._auctions[self.names.currentIndex()]

    def add(self, auction: Auction, source: str) -> None:
        self._auctions.append(auction)
        self.names.addItem(f"{auction.name} ({source})")
        self.names.setCurrentIndex(len(self._auctions) - 1)

    def follow(self, register_name: str) -> None:
        """Moves to the shipped auction that a register names, unless a file's is chosen."""
        if self.names.currentIndex() < self._shipped_count:
            for place, auction in enumerate(self._auctions[: self._shipped_count]):
                if is_named(auction, register_name):
                    self.names.setCurrentIndex(place)

    def load(self, path: Path) -> None:
        self._shell.run_with_progress(
            "Reading the auction…",
            lambda: load_auction(str(path)),
            lambda auction: self.add(auction, path.name),
            "That auction file cannot be used",
        )

    def _choose(self) -> None:
        kinds = "Auction files (*.toml);;All files (*)"
        if path := dialogs.choose_file(self, "Open an auction file", kinds):
            self.load(path)

    def _enter(self) -> None:
        AuctionForm(self._shell, self.auction, lambda made: self.add(made, "your own")).open()

    def _describe(self) -> None:
        auction = self.auction
        self.summary.setText(
            f"Target {round_capacity_text(auction.target_kw)}. {auction.round_count} rounds down "
            f"from {pounds(auction.price_cap_pence)}. Price Takers may exit at "
            f"{pounds(auction.price_taker_threshold_pence)} or below."
        )
        self.changed.emit()
