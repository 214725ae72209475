"""Shows what is assumed about rivals, and lets the user change it."""

import re
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QHeaderView, QTableWidget, QTableWidgetItem, QTabWidget

from exitbid.market.assumptions import Assumptions, RivalRole
from exitbid.market.assumptions_file import (
    assumptions_from,
    default_assumptions,
    read_assumptions,
    texts_of,
    write_assumptions,
)
from exitbid.ui.kit import dialogs
from exitbid.ui.kit.screen import is_alive
from exitbid.ui.kit.widgets import STRETCH, button, card, hint, label, row, set_or_hide
from exitbid.ui.shell import Shell
from exitbid.ui.tables import LEFT, RIGHT, style_table
from exitbid_engine.problems import Problem, Refusal

_FILES = "Assumptions (*.toml)"
_RIVALS = {
    "technology": "Technology",
    "role": "Role",
    "share_percent": "Share, %",
    "bid_percent": "Place an Exit Bid, %",
    "lowest": "Lowest £",
    "highest": "Highest £",
}
_MARKETS = {
    "market": "Market",
    "level_percent": "Price level, %",
    "spread_percent": "Give or take, %",
    "volume_percent": "Volume entered, %",
}
_GENERAL = {
    "reference_price_cap": "Price Cap £",
    "round_price_percent": "Whole pounds, %",
    "one_year_percent": "One-year price, %",
    "pre_refurb_percent": "Pre-refurb price, %",
}
_NAMES = ("technology", "role", "market")
_ABOUT_RIVALS = (
    "A rival’s exit price is drawn from its range. Share applies where a file does not say: the "
    "CMUs that are new build, and the existing ones that are Price Makers."
)
_ABOUT_MARKETS = (
    "The level multiplies every rival’s prices, and each market is dearer or cheaper by up to the "
    "next figure. Volume sizes an invented market against demand."
)
_ABOUT_GENERAL = (
    "The rivals’ prices are for this Price Cap, and scale with another. The rest are the shares of "
    "prices that are whole pounds, and of eligible rivals that give each further price."
)


class _Grid(QTableWidget):
    """Rows of an assumptions file, as text."""

    def __init__(self, name: str, headings: Mapping[str, str]) -> None:
        super().__init__(0, len(headings))
        self.headings = headings
        self.setAccessibleName(name)
        self.setProperty("kind", "list")
        style_table(self)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        for place, (key, text) in enumerate(headings.items()):
            self.setHorizontalHeaderItem(place, _item(key, text))

    def show_rows(self, rows: Sequence[Mapping[str, str]]) -> None:
        self.setRowCount(len(rows))
        for number, texts in enumerate(rows):
            for place, key in enumerate(self.headings):
                item = _item(key, _shown(key, texts.get(key, "")))
                if key in _NAMES or key not in texts:
                    item.setFlags(item.flags() & ~Qt.ItemFlag.ItemIsEditable)
                self.setItem(number, place, item)

    def rows(self) -> list[dict[str, str]]:
        model = self.model()
        texts = (
            {key: model.index(number, place).data() for place, key in enumerate(self.headings)}
            for number in range(self.rowCount())
        )
        return [{k: v for k, v in each.items() if v or k != "share_percent"} for each in texts]


class AssumptionsDialog(dialogs.Form):
    """The form that edits what is assumed about rivals."""

    def __init__(
        self, shell: Shell, current: Assumptions, then: Callable[[Assumptions], object]
    ) -> None:
        super().__init__(shell.showing, "Assumptions about rivals")
        self._shell, self._then = shell, then
        self.rivals, self.markets = _Grid("Rivals", _RIVALS), _Grid("Markets", _MARKETS)
        self.general = _Grid("General", _GENERAL)
        self.problem = label(wrap=True)
        tabs = QTabWidget()
        tabs.tabBar().setAccessibleName("Kinds of assumption")
        abouts = {
            self.rivals: _ABOUT_RIVALS,
            self.markets: _ABOUT_MARKETS,
            self.general: _ABOUT_GENERAL,
        }
        for grid, about in abouts.items():
            tabs.addTab(card(hint(about), grid, margin=10), grid.accessibleName())
        self._save = button("Save to a file…", self._choose_destination)
        self._use = button("&Use these", self._accept, "primary")
        buttons = row(
            button("Restore Exitbid’s", lambda: self._show(default_assumptions())),
            *(button("Open a file…", self._choose_file), self._save),
            *(STRETCH, button("Cancel", self.reject), self._use),
        )
        introduction = hint(
            "Real exit prices are secret, so every figure here is a judgement. Type over any. "
            "The fitted market has prices of its own: these are the other markets’."
        )
        self.lay_out(introduction, tabs, self.problem, buttons)
        self._show(current)
        for grid in abouts:
            grid.itemChanged.connect(self._check)
            grid.itemChanged.connect(self.note_change)
        self.resize(1040, 640)

    def load(self, path: Path) -> None:
        self._shell.run_with_progress(
            "Reading the assumptions…",
            lambda: read_assumptions(path),
            lambda read: self._show(read) if is_alive(self) else None,
            "That file cannot be used",
        )

    def _show(self, assumptions: Assumptions) -> None:
        for grid, records in (
            (self.rivals, assumptions.rivals),
            (self.markets, assumptions.markets),
            (self.general, (assumptions,)),
        ):
            with QSignalBlocker(grid):
                grid.show_rows([texts_of(each) for each in records])
        self._check()

    def _check(self) -> Assumptions | None:
        lists = {"rivals": self.rivals.rows(), "markets": self.markets.rows()}
        try:
            found, said = assumptions_from({**self.general.rows()[0], **lists}), ""
        except Refusal as refusal:
            found, said = None, _in_headings(refusal.problems[0], lists)
        set_or_hide(self.problem, said, "bad")
        self._use.setEnabled(found is not None)
        self._save.setEnabled(found is not None)
        return found

    def _accept(self) -> None:
        self._use.setFocus()  # Ends a cell's editing, which a shortcut would not.
        if chosen := self._check():
            self.accept()
            self._then(chosen)

    def _choose_file(self) -> None:
        if path := dialogs.choose_file(self, "Open an assumptions file", _FILES):
            self.load(path)

    def _choose_destination(self) -> None:
        chosen = self._check()
        if chosen and (path := dialogs.choose_destination(self, "Save", "assumptions", _FILES)):
            write = partial(write_assumptions, path, chosen)
            self._shell.run_with_progress(
                "Saving…", write, lambda _: None, "The file was not written"
            )


def _item(key: str, text: str) -> QTableWidgetItem:
    item = QTableWidgetItem(text)
    item.setTextAlignment(LEFT if key in _NAMES else RIGHT)
    return item


def _shown(key: str, text: str) -> str:
    return (
        RivalRole(text).label if key == "role" else text.capitalize() if key == "market" else text
    )


def _in_headings(problem: Problem, lists: Mapping[str, Sequence[Mapping[str, str]]]) -> str:
    """A file's fault, with its row and key named as this dialog names them."""
    said, field = problem.message, problem.field or ""
    if place := re.fullmatch(r"(\w+) row ([0-9]+), (\w+)", field):
        texts = lists[place[1]][int(place[2]) - 1]
        said = ", ".join([*(texts[key] for key in _NAMES if key in texts), f"{place[3]}: {said}"])
    elif field not in said:
        said = f"{field}: {said}"
    headings = {**_RIVALS, **_MARKETS, **_GENERAL}
    return re.sub(r"\w+_\w+", lambda key: f"“{headings.get(key[0], key[0])}”", said)
