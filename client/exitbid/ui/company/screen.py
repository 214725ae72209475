"""The screen on which a company's CMUs are entered, once, for an auction."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QAction, QKeySequence

from exitbid.common.runner import Lane
from exitbid.common.text import counted, named
from exitbid.company.cmu_list import CmuList, list_of
from exitbid.company.cmu_rows import CmuField
from exitbid.company.cmu_text import explanation
from exitbid.company.model import Company
from exitbid.company.repository import CompanyRepository
from exitbid.storage.vault.vault import Vault
from exitbid.ui.company.eligibility import EligibilityDialog
from exitbid.ui.company.explanation import ExplanationPanel
from exitbid.ui.company.model import COLUMNS
from exitbid.ui.company.sources import CmuSources
from exitbid.ui.company.table import CmuTableView
from exitbid.ui.kit import theme
from exitbid.ui.kit.notices import Notices
from exitbid.ui.kit.screen import Menus, Screen
from exitbid.ui.kit.widgets import (
    OneLine,
    action,
    action_button,
    button,
    card,
    column,
    frame,
    label,
    row,
    search_field,
    set_tone,
)
from exitbid.ui.saving import AutoSaver
from exitbid.ui.shell import Shell
from exitbid.ui.tables import copy_selection
from exitbid_engine.amounts import megawatts

Keys = QKeySequence.StandardKey

_REFRESH_MS = 40
_FEW = 10
_ONCE = "Enter them once. Your prices, rehearsals, pack and agreements all use them."
_HOW = [
    (
        "Type a CMU",
        "Its ID, Tab, its technology, Tab, its connection MW, and Enter. The de-rated MW, "
        "the part that you are paid for, is worked out.",
    ),
    (
        "Have the notice?",
        "Type the de-rated MW from your prequalification notice instead. It overrules the "
        "factor, and needs no technology.",
    ),
    (
        "Is it new?",
        "A CMU is taken to be existing, and so a Price Taker for one year, until you choose "
        "another kind.",
    ),
    (
        "Have many?",
        "Paste rows from a spreadsheet, with or without their headings, or use the buttons above.",
    ),
]


def show_cmus(shell: Shell, vault: Vault, company_key: str, auction_key: str) -> None:
    repository = CompanyRepository(vault)

    def load() -> tuple[Company, CmuList]:
        company = repository.load(company_key)
        return company, list_of(company.auction(auction_key))

    def show(loaded: tuple[Company, CmuList]) -> None:
        company, cmus = loaded
        shell.show_screen(CmusScreen(shell, repository, company, auction_key, cmus))

    failure = "The CMUs could not be opened"
    shell.run_with_progress("Opening the CMUs…", load, show, failure, lane=Lane.STORAGE)


class CmusScreen(Screen):
    """The screen with the CMU table, the ways to fill it, and the working for one row."""

    def __init__(
        self,
        shell: Shell,
        repository: CompanyRepository,
        company: Company,
        auction_key: str,
        cmus: CmuList,
    ) -> None:
        super().__init__()
        self._shell, self._repository = shell, repository
        self.company, self.entered, self.cmus = company, company.auction(auction_key), cmus
        self.saver = AutoSaver(shell, self._saving)
        self.table = CmuTableView(cmus)
        self.notices, self.explanation = Notices(), ExplanationPanel()
        self.sources = CmuSources(shell, self, self.table, repository, company, self.entered)
        self.total, self.state = label(bold=True), OneLine("", "muted")
        self.search = search_field("Find a CMU")
        self.done = button("Done", shell.go_home, "primary")
        self._make_actions()
        self._lay_out()
        self.setFocusProxy(self.table)
        # After the keys that are waiting, so that typing never waits for the words around it.
        self._refreshing = QTimer(self, singleShot=True, interval=_REFRESH_MS)
        self._refreshing.timeout.connect(self.refresh)
        self.table.selectionModel().currentChanged.connect(self._refresh_soon)
        self.table.declined.connect(self._show_declined)
        self.search.textEdited.connect(self._find_first)
        self.search.returnPressed.connect(self._find_next)
        self.saver.changed.connect(self._refresh_soon)
        cmus.changed.add(self._changed)
        if cmus.cmus != self.entered.cmus:
            self.saver.note_change()
        self.refresh()

    def window_title(self) -> str:
        return f"CMUs – {self.entered.auction.name} – {self.company.name}"

    def menus(self) -> Menus:
        return {
            "&File": [*self._ways_in, None, *self._files],
            "&Edit": [*self._edits, None, self._eligibility, self._remove],
        }

    def reason_to_stay(self) -> str | None:
        if self.saver.problem:
            return f"Your last changes to the CMUs are not saved. {self.saver.problem}"
        return None

    def leave(self) -> None:
        self.table.finish_typing()
        self.saver.finish()

    def is_settled(self) -> bool:
        return not self._refreshing.isActive() and (self.saver.is_saved or bool(self.saver.problem))

    def refresh(self) -> None:
        cmus, place = self.cmus, self.table.place
        is_on_a_cmu = place < len(cmus.rows)
        if is_on_a_cmu:
            figures = explanation(cmus.rows[place], cmus.reading(place), cmus.rules)
            self.explanation.show_figures(figures)
        else:
            self.explanation.show_parts(_HOW)
        self._eligibility.setEnabled(is_on_a_cmu)
        self._remove.setEnabled(bool(cmus.rows))
        self._shipped_factors.setVisible(cmus.rules.factors_imported)
        left_out = cmus.places_left_out()
        ready = counted(len(cmus.rows) - len(left_out), "CMU")
        total = f"{ready}, {megawatts(cmus.capacity_kw)} de-rated" if cmus.rows else "No CMUs yet"
        self.total.setText(total + (f"; {len(left_out):,} left out" if left_out else ""))
        saved = "Saved, encrypted, on this computer" if self.saver.is_saved else "Saving…"
        self.state.setText("Not saved" if self.saver.problem else saved if cmus.rows else "")
        self.search.setVisible(len(cmus.rows) > _FEW)
        self._show_notices(left_out)

    def _make_actions(self) -> None:
        table, sources = self.table, self.sources

        def make(text: str, do: Callable[[], object], *keys: str | Keys) -> QAction:
            def finish_and_do() -> None:
                table.finish_typing()
                do()

            return action(self, text, finish_and_do, *keys)

        self._register = make("Pick from NESO’s &register…", sources.pick_from_register)
        self._copy_from = make("Copy from &another auction…", sources.copy_from_auction)
        self._copy_from.setEnabled(bool(sources.other_auctions))
        imports = sources.imports
        self._ways_in = (imports.again, imports.choose, self._register, self._copy_from)
        self._shipped_factors = make("Use the &shipped factors again", sources.use_shipped_factors)
        self._files = [
            make("&Export as a CMU table…", sources.export, "Ctrl+E"),
            make("Import &de-rating factors…", sources.import_factors),
            self._shipped_factors,
        ]
        self._undo = make("&Undo", partial(self._go_back, self.cmus.undo), Keys.Undo)
        self._edits = [
            self._undo,
            make("&Redo", partial(self._go_back, self.cmus.redo), Keys.Redo, "Ctrl+Y"),
            None,
            make("&Copy", partial(copy_selection, table), Keys.Copy),
            make("&Paste", sources.paste, Keys.Paste),
            make("&Find a CMU", self.search.setFocus, Keys.Find),
        ]
        self._eligibility = make("E&ligibility…", self._declare, "Ctrl+L")
        self._remove = make("Re&move", self._remove_selected, "Ctrl+Delete", "Ctrl+-")

    def _lay_out(self) -> None:
        title = OneLine(f"CMUs for the {self.entered.auction.title}")
        title.setFont(theme.font(theme.LARGE, bold=True))
        names = column(title, OneLine(f"{self.company.name} · {_ONCE}", "muted"), gap=2)
        top = row(names, *map(action_button, self._ways_in))
        top.setStretchFactor(names, 1)
        self.search.setFixedWidth(220)
        body = column(
            top, self.notices, card(self.table, margin=3), card(self.explanation, margin=12)
        )
        body.setContentsMargins(16, 12, 16, 10)
        body.setStretch(2, 1)
        tools = [action_button(each) for each in (self._eligibility, self._remove, self._undo)]
        footer = row(self.total, self.state, self.search, *tools, 12, self.done)
        footer.setStretchFactor(self.state, 1)
        footer.setContentsMargins(16, 8, 16, 8)
        page = column(body, frame("footer", footer), gap=0)
        page.setStretchFactor(body, 1)
        self.setLayout(page)
        for tool in tools:
            # A click here leaves the cursor in the table.
            tool.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setTabOrder(self.table, self.done)
        self.done.setAutoDefault(True)

    def _changed(self, places: Sequence[int] | None) -> None:
        self.notices.remove("declined")
        self.saver.note_change()
        self._refresh_soon()

    def _refresh_soon(self) -> None:
        self._refreshing.start()

    def _show_notices(self, left_out: list[int]) -> None:
        cmus, notices = self.cmus, self.notices
        notices.set_calm(COLUMNS[max(0, self.table.currentIndex().column())].advice)
        # The row that is being typed says for itself what it still needs.
        if others := [place for place in left_out if place != self.table.place]:
            ids = named([cmus.rows[place].cmu_id or "a row with no ID" for place in others])
            title = f"{counted(len(others), 'CMU is', 'CMUs are')} left out of your plans."
            remedy = "Show why", partial(self._show_next, others)
            notices.put("left-out", title, f"{ids}.", "draft", remedy)
        else:
            notices.remove("left-out")
        if problem := self.saver.problem:
            notices.put("unsaved", "Not saved.", problem, "bad", ("Try again", self.saver.save))
        else:
            notices.remove("unsaved")

    def _show_declined(self, reason: str) -> None:
        self.notices.put_dismissible("declined", "Nothing was changed.", reason, "bad")

    def _show_next(self, places: list[int]) -> None:
        place = next((each for each in places if each > self.table.place), places[0])
        self.table.finish_typing()
        if place < len(self.cmus.rows):
            self.table.go_to(place, next(iter(self.cmus.reading(place).faults), CmuField.ID))
        self.table.setFocus()

    def _find_first(self) -> None:
        self._find_from(0)

    def _find_next(self) -> None:
        self._find_from(self.table.place + 1)

    def _find_from(self, start: int) -> None:
        wanted, rows = self.search.text().strip().casefold(), self.cmus.rows
        places = (*range(start, len(rows)), *range(min(start, len(rows))))
        found = (at for at in places if wanted in f"{rows[at].cmu_id} {rows[at].name}".casefold())
        place = next(found, None)
        set_tone(self.search, "bad" if place is None else "plain")
        if wanted and place is not None:
            self.table.go_to(place)

    def _go_back(self, step: Callable[[], int | None]) -> None:
        if (place := step()) is not None:
            self.table.go_to(place)

    def _remove_selected(self) -> None:
        if places := self.table.selected_places():
            self.cmus.remove(places)
            self.table.go_to(places[0])
            self._shell.show_toast(f"Removed {counted(len(places), 'CMU')}. Undo puts it right.")

    def _declare(self) -> None:
        if (place := self.table.place) < len(self.cmus.rows):
            row = self.cmus.rows[place]
            EligibilityDialog(self, row, self.cmus.rules, lambda new: self.cmus.put({place: new}))

    def _saving(self) -> Callable[[], object]:
        change = self.cmus.snapshot()
        return partial(self._repository.change_auction, self.company.key, self.entered.key, change)
