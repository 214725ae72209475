"""The auctions that can be taken up again."""

import time
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from PySide6.QtWidgets import QFrame, QWidget

from exitbid.common.mode import Mode
from exitbid.common.runner import Lane
from exitbid.rehearsal.saved import delete_rehearsal, list_rehearsals
from exitbid.storage.recent import Bookmark, BookmarkKind, bookmarks
from exitbid.ui import navigation
from exitbid.ui.kit import dialogs, theme
from exitbid.ui.kit.widgets import (
    STRETCH,
    OneLine,
    button,
    column,
    hint,
    label,
    panel,
    press_on_enter,
    row,
    tip,
)
from exitbid.ui.shell import Shell

_SHOWN_AT_FIRST = 3
_DESTINATIONS = {
    BookmarkKind.LIVE: (Mode.LIVE, navigation.resume_live),
    BookmarkKind.SHARED_REHEARSAL: (Mode.SHARED_REHEARSAL, navigation.resume_live),
    BookmarkKind.PLAN: (Mode.PLAN, navigation.open_plan),
    BookmarkKind.FOLLOWING: (Mode.FOLLOWING, navigation.resume_following),
}


class Recent(NamedTuple):
    """One entry in the start screen's list, and how to open or delete it."""

    mode: Mode
    title: str
    progress: str
    used_at_ms: int
    resume: Callable[[Shell], None]
    delete: Callable[[], object] | None


def find_recent(marks: list[tuple[Bookmark, int]]) -> list[Recent]:
    found = [
        Recent(
            mode=Mode.REHEARSAL,
            title=each.title,
            progress=each.progress,
            used_at_ms=each.used_at_ms,
            resume=partial(navigation.resume_rehearsal, folder=each.folder),
            delete=partial(delete_rehearsal, each.folder),
        )
        for each in list_rehearsals()
    ]
    for each, used_at_ms in marks:
        if each.kind not in _DESTINATIONS:
            continue
        mode, destination = _DESTINATIONS[each.kind]
        resume = partial(destination, key=each.key)
        found.append(Recent(mode, each.title, each.progress, used_at_ms, resume, delete=None))
    return sorted(found, key=lambda recent: -recent.used_at_ms)


class RecentList(QFrame):
    """The start screen's list of what can be taken up again."""

    def __init__(self, shell: Shell) -> None:
        super().__init__()
        self.setProperty("kind", "card")
        self._shell = shell
        self._found: list[Recent] | None = None
        self._most = _SHOWN_AT_FIRST
        self._rows = QWidget()
        self._column = column(label("Recent", scale=1.05, bold=True), self._rows, STRETCH, gap=8)
        self._column.setContentsMargins(22, 14, 18, 14)
        self.setLayout(self._column)

    def show_recent(self, found: list[Recent]) -> None:
        if self._found is None or _words(found) != _words(self._found):
            self._show(found, self._most)

    def _show(self, found: list[Recent], most: int) -> None:
        self._found, self._most = found, most
        rows = column(*map(self._row, found[:most]), gap=8)
        if not found:
            rows.addWidget(hint("Nothing yet. What you start is saved as you go, and listed here."))
        if len(found) > most:
            more = button(f"Show all {len(found)}", lambda: self._show(found, len(found)), "link")
            rows.addLayout(row(more, None))
        old, self._rows = self._rows, panel(rows)
        self._column.replaceWidget(old, self._rows)
        old.hide()
        old.deleteLater()
        self._rows.show()
        press_on_enter(self)

    def _row(self, recent: Recent) -> QWidget:
        word = label(recent.mode.word, "muted", theme.SMALL, bold=True)
        word.setMinimumWidth(84)
        title = OneLine(recent.title)
        title.setToolTip(tip(recent.title))
        progress = label(recent.progress, "muted")
        moment = time.localtime(recent.used_at_ms / 1000)
        used = label(time.strftime("%d %b", moment).lstrip("0"), "muted")
        used.setToolTip(time.strftime("%d %b %Y, %H:%M", moment))
        opener = button("Resume", partial(recent.resume, self._shell), "link")
        opener.setAccessibleName(f"Resume {recent.title}")
        remover = button("Delete…", lambda: self._delete(recent), "link")
        remover.setAccessibleName(f"Delete {recent.title}")
        if recent.delete is None:
            policy = remover.sizePolicy()
            policy.setRetainSizeWhenHidden(True)
            remover.setSizePolicy(policy)
            remover.hide()
        layout = row(word, title, progress, used, opener, remover)
        layout.setStretchFactor(title, 1)
        return panel(layout)

    def _delete(self, recent: Recent) -> None:
        def delete_and_list() -> list[Recent]:
            if recent.delete:
                recent.delete()
            return find_recent(bookmarks())

        def delete() -> None:
            failure = "It could not be deleted"
            self._shell.run_with_progress(
                "Deleting…", delete_and_list, self.show_recent, failure, lane=Lane.STORAGE
            )

        text = f"{recent.title}\n\nIts bids and results on this computer will be gone for good."
        dialogs.ask(self, f"Delete this {recent.mode.word.lower()}?", text, "Delete", delete)


def _words(found: list[Recent]) -> list[tuple[str, str, int]]:
    return [(each.title, each.progress, each.used_at_ms) for each in found]
