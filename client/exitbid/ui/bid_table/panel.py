"""The table with its search, its tools, and the sentence about the current row."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QFrame

from exitbid.bidding.bid_table import BidRow, BidTable, Edit
from exitbid.bidding.bulk import imported_edits
from exitbid.bidding.pasting import read_pasted
from exitbid.files.bids import read_bids
from exitbid.files.sources import Source
from exitbid.formats.gb.bid_text import description
from exitbid.ui.bid_table.columns import Column
from exitbid.ui.bid_table.set_many import SetManyDialog
from exitbid.ui.bid_table.table import BidTableView
from exitbid.ui.importing.actions import ImportActions
from exitbid.ui.importing.changes import Changes
from exitbid.ui.importing.dialog import Importer, import_table
from exitbid.ui.importing.price_changes import DRAFTS, Wording, price_changes, usable, with_unlisted
from exitbid.ui.kit.widgets import (
    STRETCH,
    Commentary,
    OnlyWhileShown,
    action,
    action_button,
    choice,
    column,
    label,
    row,
    search_field,
)
from exitbid.ui.shell import Shell
from exitbid.ui.tables import copy_selection
from exitbid_engine.gb.bids import TERM

Key = QKeySequence.StandardKey
Filters = Mapping[str, Callable[[BidRow], bool]]

_ALL, _PASTED = "All CMUs", "Pasted"


class BidTablePanel(QFrame):
    """The bid table with its search, filters and tools, and a sentence on the current row."""

    def __init__(
        self,
        shell: Shell,
        bid_table: BidTable,
        columns: Sequence[Column],
        filters: Filters,
        wording: Wording = DRAFTS,
    ) -> None:
        super().__init__()
        self.setProperty("kind", "card")
        self._shell, self._bid_table, self._filters = shell, bid_table, filters
        self._wording = wording
        self.table = BidTableView(bid_table, columns)
        self.search = search_field("Find a CMU")
        self.search.setMaximumWidth(230)
        self.filter = choice("Which CMUs to show", ((name, name) for name in (_ALL, *filters)))
        self.filter.setMinimumContentsLength(14)
        self.count = label("", "muted")
        self.explanation = Commentary()
        self.imports = ImportActions(shell, self, "&Import bids…", self._importer)
        self.import_action = self.imports.choose
        self.set_action = action(self, "&Set selected…", self.set_selected, "Ctrl+D")
        self.edit_actions = self._edit_actions()
        OnlyWhileShown(self, self.edit_actions)

        self.tools = row(
            self.search,
            self.filter,
            self.count,
            STRETCH,
            *map(action_button, (self.imports.again, self.import_action, self.set_action)),
            gap=8,
        )
        self.tools.setContentsMargins(9, 8, 9, 2)
        beneath = row(self.explanation)
        beneath.setContentsMargins(9, 4, 9, 4)
        self.setLayout(column(self.tools, self.table, beneath, gap=0, margin=2))
        self.setFocusProxy(self.table)
        self.table.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.table.addActions([each for each in self.edit_actions if each])

        self.search.textChanged.connect(self._apply_filter)
        self.search.returnPressed.connect(self.table.setFocus)
        for keys, triggered in (("Down", self.table.setFocus), ("Esc", self._end_search)):
            shortcut = action(self.search, "", triggered, keys)
            shortcut.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
            self.search.addAction(shortcut)
        self.filter.currentIndexChanged.connect(self._apply_filter)
        self.table.selectionModel().currentChanged.connect(self._explain)
        self.table.source.refreshed.connect(self._explain)
        self.table.source.typed.connect(self._explain)
        self.table.block_pasted.connect(self._import_pasted)
        self.table.declined.connect(lambda reason: self._say(reason, "bad"))
        self._explain()

    def show_only(self, filter_name: str = _ALL) -> None:
        self.search.clear()
        self.filter.setCurrentText(filter_name)
        self._apply_filter()
        self.table.setFocus()

    def add_edit_action(self, added: QAction) -> None:
        """For the Edit menu and the table's own."""
        self.edit_actions.insert(self.edit_actions.index(self.set_action), added)
        self.table.insertAction(self.set_action, added)

    def set_final(self, is_final: bool) -> None:
        """Once no price can change, the tools that change many are put away."""
        for tool in (self.import_action, self.set_action):
            tool.setVisible(not is_final)

    def reader(self) -> Callable[[Source], list[Edit]]:
        """What reads a table for this one. It runs on the worker."""
        cmus = self._bid_table.cmus
        terms = any(each.field == TERM for each in self.table.source.columns)

        def read(source: Source) -> list[Edit]:
            table = read_bids(source, cmus, terms=terms)
            return imported_edits(table.bids, table.fields, table.has_terms)

        return read

    def wanted(self, edits: list[Edit]) -> list[Edit]:
        """Those of a table's edits that are for this one."""
        return edits

    def set_selected(self) -> None:
        self.table.finish_typing()
        if cmu_ids := self.table.selected_ids():
            columns = self.table.source.columns
            current = columns[self.table.currentIndex().column()]
            SetManyDialog(self, self._bid_table, cmu_ids, columns, current).open()
        else:
            self._say("Select the rows to set first. Ctrl+A selects all that are shown.", "bad")

    def _importer(self, origin: str = "From the file") -> Importer[list[Edit]]:
        self.table.finish_typing()
        bid_table = self._bid_table

        def describe(edits: list[Edit]) -> Changes:
            changes = price_changes(bid_table, self.wanted(edits), origin, self._wording)
            return changes if origin == _PASTED else with_unlisted(changes, bid_table, edits)

        def apply(edits: list[Edit]) -> None:
            first = [str(each[0]) for each in describe(edits).report.rows]
            bid_table.edit(usable(bid_table, self.wanted(edits)))
            self.table.go_to_first(first)

        return Importer("prices", self.reader(), describe, apply, watched=bid_table.changed)

    def _import_pasted(self, source: Source) -> None:
        importer = self._importer(_PASTED)
        read = partial(read_pasted, importer.read)
        import_table(self._shell, self, replace(importer, read=read, title="Paste prices"), source)

    def _edit_actions(self) -> list[QAction | None]:
        def on_table(text: str, triggered: Callable[[], object], *keys: str | Key) -> QAction:
            made = action(self, text, triggered, *keys)
            made.setShortcutContext(Qt.ShortcutContext.WidgetWithChildrenShortcut)
            return made

        find = action(self, "&Find a CMU", self._find, Key.Find)
        return [
            action(self, "&Undo", lambda: self.table.show_change(self._bid_table.undo), Key.Undo),
            action(self, "&Redo", lambda: self.table.show_change(self._bid_table.redo), Key.Redo),
            None,
            on_table("&Copy", lambda: copy_selection(self.table), Key.Copy),
            on_table("&Paste", self.table.paste, Key.Paste),
            on_table("C&lear", self.table.clear_selected),
            on_table("Select &all", self.table.selectAll, Key.SelectAll),
            None,
            self.set_action,
            find,
        ]

    def _find(self) -> None:
        self.search.setFocus()
        self.search.selectAll()

    def _end_search(self) -> None:
        self.search.clear()
        self.table.setFocus()

    def _apply_filter(self) -> None:
        words = self.search.text().casefold().split()
        kept = self._filters.get(self.filter.currentText())

        def keep(each: BidRow) -> bool:
            about = f"{each.cmu.cmu_id} {description(each.cmu)} {each.cmu.technology}".casefold()
            return all(word in about for word in words) and (kept is None or kept(each))

        self.table.finish_typing()
        self.table.source.show_only(keep if words or kept else None)
        shown, total = len(self.table.source.ids), len(self._bid_table.cmus)
        self.count.setText(f"{shown:,} of {total:,}" if words or kept else "")
        self._explain()

    def _explain(self) -> None:
        index, source = self.table.currentIndex(), self.table.source
        if not index.isValid():
            self._say("" if source.ids else "No CMU matches. Clear the search or show all CMUs.")
            return
        current, cell = source.row(index.row()), source.cell(index)
        text, tone = current.explanation.text, current.explanation.tone.name.lower()
        is_final = all(each.locked for each in current.cells.values())
        if cell and cell.locked and not (cell.note or is_final):
            text, tone = cell.locked, "muted"
        self._say(f"{current.cmu.cmu_id}: {text}", tone)

    def _say(self, text: str, tone: str = "muted") -> None:
        self.explanation.show_text(text, tone)
