"""Chooses among the auctions that a register holds."""

from collections.abc import Callable
from typing import Any, TypeVar

from PySide6.QtWidgets import QComboBox

from exitbid.files.other_auction import other_auction
from exitbid.files.register import SeveralAuctions
from exitbid.files.spelling import auction_marks
from exitbid.ui.importing.dialog import ImportDialog
from exitbid.ui.kit.widgets import choice
from exitbid_engine.gb.auction import Auction

T = TypeVar("T")


class RegisterAuction:
    """The one that the user chose, or else their own, or else the newest of its kind."""

    def __init__(self, own: Auction) -> None:
        self._own = own
        self._names: tuple[str, ...] = ()
        self._chosen = ""

    def read(self, read: Callable[[str | None], T]) -> T:
        """On the worker. `read` takes an auction's name, and may raise `SeveralAuctions`."""
        self._names = ()
        try:
            return read(None)
        except SeveralAuctions as several:
            self._names = several.names
            return read(self._name())

    def control(self, dialog: ImportDialog[Any]) -> QComboBox:
        box = choice("Auction in the register")
        box.setMinimumContentsLength(36)
        box.hide()

        def offer() -> None:
            box.clear()
            box.addItems(self._names)
            box.setCurrentText(self._name())
            box.setVisible(bool(self._names))

        def choose() -> None:
            self._chosen = box.currentText()
            dialog.reread()

        dialog.was_read.connect(offer)
        box.activated.connect(choose)
        return box

    def _name(self) -> str:
        kinds = {mark for mark in auction_marks(self._own.name) if not mark.isdigit()}

        def merit(name: str) -> tuple[bool, bool, bool]:
            marks = auction_marks(name)
            is_own = bool(marks) and other_auction(self._own, name) is None
            return name == self._chosen, is_own, bool(kinds & marks)

        return max(self._names, key=merit, default="")  # They come with the newest first.
