"""Home: the user's company and its auctions.

It must open at once, so it is first drawn from what is outside the vault, and whatever else it
needs is imported when it is chosen.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from itertools import pairwise
from typing import TYPE_CHECKING, TypeVar

from PySide6.QtCore import Qt
from PySide6.QtGui import QPaintEvent
from PySide6.QtWidgets import QApplication, QFrame, QGridLayout, QMenu, QPushButton, QWidget

from exitbid.common.runner import Lane
from exitbid.ui import navigation
from exitbid.ui.home import loading, welcome
from exitbid.ui.home.card import AuctionCard, titled_card
from exitbid.ui.home.recent import RecentList
from exitbid.ui.kit import theme
from exitbid.ui.kit.screen import Menus, Screen, is_alive
from exitbid.ui.kit.widgets import (
    STRETCH,
    OneLine,
    Part,
    action,
    button,
    card,
    column,
    label,
    menu_text,
    panel,
    press_on_enter,
    row,
    scrolling,
)
from exitbid.ui.shell import Shell

if TYPE_CHECKING:
    from exitbid.company.model import Company
    from exitbid.storage.vault.vault import Vault

T = TypeVar("T")

_WIDTH = 1400
_SHOWN = "company"
"""The setting that holds the key of the company on show."""
_RESTORE = "&Restore a backup…"
_JOIN = "&Join with an invitation…"
_PURPOSE = "Bid in electricity capacity auctions, and know what stands."
_ENCRYPTED = "Your CMUs and prices are encrypted on this computer"
_LOCKED = "Your CMUs and prices are locked. Practice works without them."
_INDEPENDENT = (
    "Exitbid does not connect to the official auction, and is not endorsed by its operator."
)
_PRACTICE = (
    ("&Guided rehearsal", "Five steps, about five minutes", navigation.rehearse_guided),
    ("&Quick rehearsal", "A whole auction, with no set-up", navigation.rehearse),
    ("&Other auctions…", "Past years, Ireland, the 2013 proposals", navigation.set_up_rehearsal),
)


class StartScreen(Screen):
    """The first screen: a company with its auctions, ways to practise, and recent things."""

    def __init__(self, shell: Shell) -> None:
        super().__init__()
        self._shell = shell
        self._outline: loading.Outline | None = None
        self._loaded: loading.Loaded | None = None
        self._is_painted = self._is_trying_keyring = False
        self._readings = 0
        self.cards: list[AuctionCard] = []
        self.recent = RecentList(shell)
        self._top, self._practice = QWidget(), QWidget()
        self._bottom = row(self._practice, self.recent, gap=14)
        self._bottom.setStretch(0, 2)
        self._bottom.setStretch(1, 3)
        self._page = column(self._top, self._bottom, gap=14)
        page = panel(self._page)
        page.setMaximumWidth(_WIDTH)
        centred = row(STRETCH, page, STRETCH, gap=0)
        centred.setStretchFactor(page, 100)
        footnote = row(STRETCH, label(_INDEPENDENT, "muted", theme.SMALL), STRETCH)
        content = column(centred, STRETCH, footnote, gap=6)
        content.setStretch(1, 1)
        content.setContentsMargins(40, 18, 40, 8)
        self.setLayout(column(scrolling(content)))
        self._make_actions()
        self.recent.hide()
        self._read(loading.read_outline, self._show_outline)

    @property
    def company(self) -> Company | None:
        return self._loaded.company if self._loaded else None

    def is_settled(self) -> bool:
        return not self._readings

    def menus(self) -> Menus:
        return {"&File": self._file_actions}

    def reload(self) -> None:
        if is_alive(self) and (vault := self._shell.vault):
            key = str(self._shell.settings.value(_SHOWN, ""))
            self._read(partial(loading.read_work, vault, key), partial(self._show_work, vault))

    def show_company(self, key: str) -> None:
        self._shell.settings.setValue(_SHOWN, key)
        self.reload()

    def paintEvent(self, event: QPaintEvent) -> None:
        if self._outline and not self._is_painted:
            self._is_painted = True
            if self._is_trying_keyring:
                # Only now, so that it cannot hold up the first picture.
                self._shell.keyring_tried.clear()
                self._shell.worker.run(
                    Lane.APART, loading.open_with_keyring, self._take_vault, self._not_opened
                )

    def _make_actions(self) -> None:
        shell = self._shell
        self._rename = action(self, "Re&name the company…", self._rename_company)
        self._remove = action(self, "Remo&ve the company…", self._remove_company)
        self._another = action(self, "Set up &another company…", self._set_up)
        back_up = action(self, "&Back up this company…", self._back_up)
        self._of_company = [self._another, self._rename, self._remove, back_up]
        self._change_passphrase = action(
            self, "Change the &passphrase…", partial(navigation.change_passphrase, shell)
        )
        self._change_passphrase.setEnabled(False)
        self._file_actions = [
            *self._of_company,
            action(self, _RESTORE, self._restore),
            self._change_passphrase,
            None,
            action(
                self, "&Open a plan file…", partial(navigation.choose_plan_file, shell), "Ctrl+O"
            ),
            action(
                self, "A&greements: pay and penalties", partial(navigation.open_agreements, shell)
            ),
        ]
        for each in self._of_company:
            each.setEnabled(False)

    def _read(self, job: Callable[[], T], show: Callable[[T], object]) -> None:
        def done(found: T) -> None:
            if is_alive(self):
                show(found)
                self._readings -= 1

        def failed(error: Exception) -> None:
            self._readings -= 1
            self._not_read(error)

        self._readings += 1
        self._shell.worker.run(Lane.STORAGE, job, done, failed)

    def _not_read(self, error: Exception) -> None:
        if is_alive(self) and self._outline is None:
            self._show_welcome(can_unlock=False)
        self._shell.show_error_aside("Your saved work could not be listed", error)

    def _not_opened(self, error: Exception) -> None:
        self._take_vault(None)
        self._not_read(error)

    def _take_vault(self, vault: Vault | None) -> None:
        self._is_trying_keyring = False
        self._shell.vault = self._shell.vault or vault
        self._shell.keyring_tried.set()
        if is_alive(self) and self._outline and not self._loaded:
            self._draw_outline(self._outline)

    def _show_outline(self, outline: loading.Outline) -> None:
        self._outline = outline
        self._change_passphrase.setEnabled(outline.has_vault)
        can_try = outline.has_work and outline.has_keyring and not self._shell.vault
        self._is_trying_keyring = can_try and self._shell.keyring_tried.is_set()
        self.recent.show_recent(outline.recent)
        self._draw_outline(outline)
        self.update()

    def _draw_outline(self, outline: loading.Outline) -> None:
        is_open, shown = self._shell.vault is not None, self._shell.settings.value(_SHOWN, "")
        self.reload()
        if not outline.has_work:
            self._show_welcome(can_unlock=outline.has_vault and not is_open)
            return
        marks = sorted(outline.companies, key=lambda each: each.key != shown)[:1]
        is_waiting = is_open or self._is_trying_keyring
        names = marks[0].progress.splitlines() if marks else []
        self.cards = [AuctionCard(name, "…" if is_waiting else "Locked") for name in names]
        unlock = [] if is_open else [button("&Unlock", self._unlock, "primary")]
        title = marks[0].title if marks else "Your saved work"
        about = _ENCRYPTED if is_waiting else _LOCKED
        header = self._header(title, about, [], [self._join_button(), *unlock])
        self._replace(header, *self.cards, first=next(iter(unlock), None))

    def _show_work(self, vault: Vault, loaded: loading.Loaded) -> None:
        from exitbid.ui.home.auction_actions import AuctionActions

        was_welcome = self.company is None and not (self._outline and self._outline.has_work)
        self._loaded, company = loaded, loaded.company
        problems = [label(text, "bad", wrap=True) for text in loaded.work.problems[:3]]
        self.recent.show_recent(loaded.recent)
        self._change_passphrase.setEnabled(True)
        for each in self._of_company:
            each.setEnabled(company is not None)
        if company is None:
            if problems or not was_welcome:
                self._show_welcome(*problems, can_unlock=False)
            return
        self.cards = []
        for progress in loaded.auctions:
            made = AuctionCard(progress.work.entered.auction.name, "")
            actions = AuctionActions(self._shell, vault, progress.work, self.reload)
            made.show_progress(progress, actions, is_first=not self.cards)
            self.cards.append(made)
        choose = partial(self._add_auction, vault, company)
        add, offer = button("&Add an auction…", choose), []
        if loaded.coming:
            words = label(loaded.coming, scale=1.05, bold=True)
            offer = [card(row(words, STRETCH, button("Add it…", choose, "primary")), margin=16)]
        switch = [self._company_menu(loaded)]
        header = self._header(company.name, _ENCRYPTED, switch, [self._join_button(), add])
        first = self.cards[0].next_button if self.cards else add
        self._replace(header, *problems, *offer, *self.cards, first=first)

    def _show_welcome(self, *problems: QWidget, can_unlock: bool) -> None:
        self.cards = []
        guided = partial(navigation.rehearse_guided, self._shell)
        first = button("&Guided rehearsal", guided, "primary")
        set_up = button("&Set up my company", self._set_up, "primary")
        unlock = [button("&Unlock", self._unlock)] if can_unlock else []
        header = self._header("Exitbid", _PURPOSE, [], [button(_RESTORE, self._restore), *unlock])
        header = panel(row(welcome.logo(), header, gap=14))
        ways = welcome.ways_in(first, set_up, self._join_button())
        self._replace(header, *problems, ways, welcome.the_path(), first=first, has_guided=True)

    def _header(
        self, title: str, about: str, beside: list[QPushButton], buttons: list[QPushButton]
    ) -> QWidget:
        name = OneLine(title)
        name.setFont(theme.font(1.75, bold=True))
        words = column(row(name, *beside, STRETCH), label(about, "muted"), gap=2)
        layout = row(words, *buttons)
        layout.setStretchFactor(words, 1)
        return panel(layout)

    def _replace(self, *parts: Part, first: QWidget | None, has_guided: bool = False) -> None:
        focused = QApplication.focusWidget()
        keeps_focus = focused is not None and self.recent.isAncestorOf(focused)
        top, practice = panel(column(*parts, gap=14)), self._practice_card(has_guided)
        for layout, old, new in (
            (self._page, self._top, top),
            (self._bottom, self._practice, practice),
        ):
            layout.replaceWidget(old, new)
            old.hide()
            old.deleteLater()
            new.show()
        self._top, self._practice = top, practice
        self.recent.show()
        press_on_enter(self)
        buttons = [
            b for part in (top, practice, self.recent) for b in part.findChildren(QPushButton)
        ]
        for before, after in pairwise(buttons):
            self.setTabOrder(before, after)
        self.setFocusProxy(first or buttons[0])
        if not keeps_focus:
            self.setFocus()

    def _practice_card(self, has_guided: bool) -> QFrame:
        grid = QGridLayout()
        grid.setHorizontalSpacing(24)
        grid.setVerticalSpacing(8)
        grid.setColumnStretch(1, 1)
        for place, (text, about, go) in enumerate(_PRACTICE[has_guided:]):
            link = button(text, partial(go, self._shell), "link")
            link.setProperty("flush", True)
            grid.addWidget(link, place, 0, Qt.AlignmentFlag.AlignLeft)
            grid.addWidget(OneLine(about, "muted"), place, 1)
        return titled_card("Practise with an invented company", grid)

    def _join_button(self) -> QPushButton:
        return button(_JOIN, partial(navigation.join, self._shell))

    def _company_menu(self, loaded: loading.Loaded) -> QPushButton:
        opener = button("Companies  ▾" if loaded.work.companies[1:] else "Company  ▾", kind="link")
        self.company_menu = menu = QMenu(opener)
        for each in loaded.work.companies:
            entry = menu.addAction(menu_text(each.name), partial(self.show_company, each.key))
            entry.setCheckable(True)
            entry.setChecked(each is loaded.company)
        menu.addSeparator()
        menu.addActions(self._of_company)
        opener.setMenu(menu)
        return opener

    def _unlock(self) -> None:
        from exitbid.ui.unlock import with_vault

        with_vault(self._shell, lambda _: self._show_unlocked())

    def _show_unlocked(self) -> None:
        if is_alive(self) and self._outline:
            self._draw_outline(self._outline)

    def _set_up(self) -> None:
        from exitbid.ui.home import company_actions

        company_actions.set_up(self._shell, self.show_company)

    def _rename_company(self) -> None:
        from exitbid.ui.home import company_actions

        if self._shell.vault and self.company:
            company_actions.rename(self._shell, self._shell.vault, self.company, self.show_company)

    def _remove_company(self) -> None:
        from exitbid.ui.home import company_actions

        shell, loaded = self._shell, self._loaded
        if shell.vault and loaded and loaded.company:
            company_actions.remove(
                shell, shell.vault, loaded.company, loaded.work, self.show_company
            )

    def _back_up(self) -> None:
        if self.company:
            navigation.back_up(self._shell, self.company.key)

    def _restore(self) -> None:
        navigation.restore_backup(self._shell, self.show_company)

    def _add_auction(self, vault: Vault, company: Company) -> None:
        from exitbid.ui.home.company_actions import AddAuctionDialog

        AddAuctionDialog(self._shell, vault, company, self.show_company).open()
