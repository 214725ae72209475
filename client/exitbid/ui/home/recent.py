"""The auctions that can be taken up again."""

import time
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from PySide6.QtWidgets import QFrame, QWidget

from exitbid.common.mode import Mode
from exitbid.common.runner import Lane
from exitbid.rehearsal.saved import delete_rehearsal, list_rehearsals
from exitbid.storage.recent import BookmarkKind, bookmarks
from exitbid.ui import navigation
from exitbid.ui.kit import dialogs, theme
from exitbid.ui.kit.screen import is_alive
from exitbid.ui.kit.widgets import (
    OneLine,
    button,
    column,
    heading,
    hint,
    label,
    panel,
    press_on_enter,
    row,
)
from exitbid.ui.shell import Shell

_SHOWN_AT_FIRST = 4
_DESTINATIONS = {
    BookmarkKind.LIVE: (Mode.LIVE, navigation.resume_live),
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


def find_recent() -> list[Recent]:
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
    for each, used_at_ms in bookmarks():
        mode, destination = _DESTINATIONS[each.kind]
        resume = partial(destination, key=each.key)
        found.append(Recent(mode, each.title, each.progress, used_at_ms, resume, delete=None))
    return sorted(found, key=lambda recent: -recent.used_at_ms)


class RecentList(QFrame):
    """The start screen's list of what can be taken up again."""

    def __init__(self, shell: Shell) -> None:
        super().__init__()
        self.setProperty("kind", "card")
        self.is_loaded = False
        self._shell = shell
        self._rows: QWidget = hint("Looking…")
        self._column = column(heading("Recent"), self._rows, margin=18)
        self.setLayout(self._column)
        self._load()

    def _load(self) -> None:
        def loaded(found: list[Recent]) -> None:
            if is_alive(self):
                self._show(found, _SHOWN_AT_FIRST)

        report = partial(self._shell.show_error, "Recent auctions could not be listed")
        self._shell.worker.run(Lane.STORAGE, find_recent, loaded, report)

    def _show(self, found: list[Recent], most: int) -> None:
        rows = column(*map(self._row, found[:most]), gap=6)
        if not found:
            rows.addWidget(hint("Nothing yet. What you start is saved as you go, and listed here."))
        if len(found) > most:
            more = button(f"Show all {len(found)}", lambda: self._show(found, len(found)), "link")
            rows.addLayout(row(more, None))
        self._rows.hide()
        self._rows.deleteLater()
        self._rows = panel(rows)
        self._column.addWidget(self._rows)
        self._rows.show()
        press_on_enter(self)
        self.is_loaded = True

    def _row(self, recent: Recent) -> QWidget:
        word = label(recent.mode.word, "muted", theme.SMALL, bold=True)
        word.setMinimumWidth(96)
        title = OneLine(recent.title)
        progress = label(recent.progress)
        progress.setMinimumWidth(140)
        used = time.strftime("%d %b %Y, %H:%M", time.localtime(recent.used_at_ms / 1000))
        opener = button("Resume", partial(recent.resume, self._shell))
        opener.setAccessibleName(f"Resume {recent.title}")
        remover = button("Delete…", lambda: self._delete(recent), "link")
        remover.setAccessibleName(f"Delete {recent.title}")
        if recent.delete is None:
            policy = remover.sizePolicy()
            policy.setRetainSizeWhenHidden(True)
            remover.setSizePolicy(policy)
            remover.hide()
        layout = row(word, title, progress, label(used, "muted"), 6, opener, remover)
        layout.setStretchFactor(title, 1)
        return panel(layout)

    def _delete(self, recent: Recent) -> None:
        def delete() -> None:
            if recent.delete:
                failure = "It could not be deleted"
                self._shell.run_with_progress(
                    "Deleting…", recent.delete, lambda _: self._load(), failure
                )

        text = f"{recent.title}\n\nIts bids and results on this desktop will be gone for good."
        dialogs.ask(self, f"Delete this {recent.mode.word.lower()}?", text, "Delete", delete)
