"""The one import step: the sheet, how it was read, what is in doubt, and what would change."""

import logging
import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise
from pathlib import Path
from typing import Any, Generic, TypeVar

from PySide6.QtCore import QSize, QTimer, Signal
from PySide6.QtWidgets import QProgressBar, QWidget

from exitbid.common.listeners import Listeners
from exitbid.common.report import Report
from exitbid.common.runner import Lane
from exitbid.common.text import counted
from exitbid.files.errors import Fault, printable
from exitbid.files.reading import Choices, Question, Reading
from exitbid.files.sources import Cancelled, Source
from exitbid.storage import import_choices
from exitbid.ui.importing import wording
from exitbid.ui.importing.attempt import ReadAttempt, attempt, first_attempt, moved_attempt
from exitbid.ui.importing.changes import Changes, ChangesDialog
from exitbid.ui.importing.controls import PlacePicker, Prompt, Reply
from exitbid.ui.importing.sheet_model import is_about
from exitbid.ui.importing.sheet_view import SheetView
from exitbid.ui.kit.screen import is_alive
from exitbid.ui.kit.widgets import action, button, set_or_hide
from exitbid.ui.shell import Shell
from exitbid.ui.worker import is_explained

T = TypeVar("T")

_SIZE = QSize(1330, 720)
_PROGRESS_AFTER_MS = 200
_MOST_FAULTS = 1_000

_log = logging.getLogger(__name__)


@dataclass(frozen=True, slots=True)
class Importer(Generic[T]):
    """One kind of table, and what to do with it."""

    kind: str
    """As in "Import prices". The user's choices are remembered under it."""
    read: Callable[[Source], T]
    """Runs on the worker, again after every choice. It raises `FileError`."""
    describe: Callable[[T], Changes]
    apply: Callable[[T], object]
    """Called if the user agrees. A `Refusal` is shown, and keeps the dialog open."""
    watched: Listeners[Any] | None = None
    """Tells when `describe` may have something else to say."""
    options: Callable[["ImportDialog[T]"], QWidget] | None = None
    """Makes any controls of its own. They follow `was_read`, and call `refresh` or `reread`."""
    title: str = ""


def import_table(
    shell: Shell,
    parent: QWidget,
    importer: Importer[T],
    table: Path | str | Source,
    earlier: Source | None = None,
) -> "ImportDialog[T]":
    """Opens the import step on a file or on pasted text.

    Given the `source` of an `earlier` import of the file, it shows only the differences.
    """
    if not isinstance(table, Source):
        table = Source(table) if isinstance(table, Path) else Source.pasted(table)
    dialog = ImportDialog(shell, parent, importer, table, earlier)
    dialog.open()
    return dialog


class ImportDialog(ChangesDialog, Generic[T]):
    """Shows a table as it was read, takes the user's choices, and asks before anything changes."""

    was_read = Signal()

    def __init__(
        self,
        shell: Shell,
        parent: QWidget,
        importer: Importer[T],
        source: Source,
        earlier: Source | None,
    ) -> None:
        title = importer.title or f"Import {importer.kind}"
        super().__init__(shell, parent, title, self._changes, self._agree, importer.watched)
        self._importer = importer
        self.found: ReadAttempt[T] = ReadAttempt(source)
        self.is_busy = False
        self._stop = threading.Event()
        self._is_brief = earlier is not None
        """Only the differences are shown, until something needs the sheet."""
        self._earlier = earlier.reading if earlier else None
        self._saved = ""
        self._focus_was: QWidget | None = None
        self.place, self.sheet, self.prompt = PlacePicker(), SheetView(), Prompt()
        self.again = button("&Read again", self.read_again)
        self.again.setToolTip("Reads the file as it is saved now (F5)")
        self.progress = QProgressBar(maximum=0, textVisible=False)
        self.progress.setAccessibleName("Reading")
        self._slow = QTimer(self, singleShot=True, interval=_PROGRESS_AFTER_MS)

        self.top.addWidget(self.place)
        self.top.addWidget(self.again)
        self.parts.insertWidget(0, self.sheet)
        self.words.addWidget(self.progress)
        self._options = importer.options(self) if importer.options else None
        if self._options:
            self.caption_row.addWidget(self._options)
        self.bottom.takeAt(0)
        self.bottom.insertWidget(0, self.prompt, 1)
        for each in (self.place, self.sheet, self.progress, self.table):
            each.hide()
        self.again.setHidden(source.is_pasted)
        self.addAction(action(self, "", self.again.click, "F5"))
        if not self._is_brief:
            self.fit(_SIZE)

        self._slow.timeout.connect(self._admit_delay)
        self.sheet.chosen.connect(self.choose)
        self.place.chosen.connect(self._move)
        self.table.clicked.connect(self._point_at_fault)
        self.table.activated.connect(self._point_at_fault)
        self.finished.connect(lambda: self._stop.set())
        order = (self.place.sheets, self.place.rows, self.again, self.sheet.grid, self.table)
        for first, second in pairwise(order):
            self.setTabOrder(first, second)
        self._start(source, partial(first_attempt, importer.kind, importer.read, earlier=earlier))

    @property
    def source(self) -> Source:
        return self.found.source

    @property
    def reading(self) -> Reading | None:
        return self.found.reading

    @property
    def value(self) -> T | None:
        return self.found.value

    def choose(self, choices: Choices) -> None:
        """Reads the same content under other choices."""
        if not self.is_busy:
            is_moved = choices.sheet != self.source.choices.sheet and not choices.columns
            kind, read = self._importer.kind, self._importer.read
            job = partial(moved_attempt, kind, read) if is_moved else partial(attempt, read)
            self._start(self.source.choosing(choices), job)

    def reread(self) -> None:
        """For an option that changes what the reader gives."""
        self._start(
            self.source.choosing(self.source.choices), partial(attempt, self._importer.read)
        )

    def read_again(self) -> None:
        if not self.source.is_pasted:
            kind, read = self._importer.kind, self._importer.read
            job = partial(first_attempt, kind, read, earlier=self.source)
            self._start(Source(self.source.path), job, is_fresh=True)

    def refresh(self) -> None:
        if self.is_busy:
            return
        super().refresh()
        if self.changes is None:
            self._show_faults()
        if self._question():
            self.apply.setEnabled(False)
        self.about.setText(wording.about(self.source, self._saved))
        self._show_prompt()

    def take_focus(self) -> None:
        if self.apply.isEnabled():
            self.apply.setFocus()
        elif not (self._question() and self.prompt.take_focus()):
            option = self._options.focusProxy() if self._options else None
            shown = (each for each in (option, self.sheet, self.again) if each and each.isVisible())
            next(shown, self.cancel).setFocus()

    # Reading

    def _move(self, choices: Choices) -> None:
        job = partial(moved_attempt, self._importer.kind, self._importer.read)
        self._start(self.source.choosing(choices), job)

    def _start(
        self, source: Source, job: Callable[[Source], ReadAttempt[T]], *, is_fresh: bool = False
    ) -> None:
        """A reading that is still under way is stopped."""
        self._stop.set()
        self._stop = stop = threading.Event()
        post, said, saved = self.shell.worker.post, [0], self._saved
        is_fresh = is_fresh or self.reading is None

        def progress(share: float) -> None:
            if stop.is_set():
                raise Cancelled
            if (percent := int(100 * share)) != said[0]:
                said[0] = percent
                post(partial(show_progress, percent))

        def show_progress(percent: int) -> None:
            if not stop.is_set() and is_alive(self):
                self.progress.setMaximum(100)
                self.progress.setValue(percent)

        def read() -> tuple[ReadAttempt[T], str] | None:
            source.progress = progress
            try:
                progress(0)
                when = wording.when_saved(source) if is_fresh else saved
                return job(source), when
            except Cancelled:
                return None

        def finished(outcome: tuple[ReadAttempt[T], str] | None) -> None:
            if outcome and not stop.is_set() and is_alive(self):
                self._saved = outcome[1]
                self._take(outcome[0])

        def failed(error: Exception) -> None:
            said = str(error) if is_explained(error) else "Exitbid could not read it."
            finished((ReadAttempt(source, faults=(Fault(str(source.path), said),)), saved))
            if not is_explained(error):
                raise error

        self.is_busy = True
        self._focus_was = self.focusWidget()
        self.apply.setEnabled(False)
        self.progress.setMaximum(0)
        self._slow.start()
        self.shell.worker.run(Lane.LONG, read, finished, failed)

    def _admit_delay(self) -> None:
        self.show_table(Report(f"Reading {printable(self.source.path.name)}…", (), []), "")
        self.progress.show()

    def _take(self, found: ReadAttempt[T]) -> None:
        before, self.found, self.is_busy = self.reading, found, False
        self._slow.stop()
        self.progress.hide()
        self.was_read.emit()
        self.refresh()
        reading, question = found.reading, self._question()
        if reading:
            self.place.show_reading(reading)
            soft = self.changes.faults if self.changes else ()
            self.sheet.show_reading(reading, (*found.faults, *soft))
        is_as_before = _has_same_shape(self._earlier, reading) and found.value is not None
        if reading and (question or not is_as_before or not self._is_brief):
            self._show_sheet(is_new=before is None or before.grid is not reading.grid)
        elif reading is None:
            self.sheet.hide()
            self.place.hide()
        if question:
            self.sheet.point_at(question.row, question.column)
        if before is None or self._focus_was not in (
            self.sheet.grid,
            self.place.sheets,
            self.place.rows,
        ):
            self.take_focus()

    # Showing

    def _show_sheet(self, *, is_new: bool = True) -> None:
        if self._is_brief:
            self._is_brief = False
            self.fit(_SIZE)
        is_new = is_new or self.sheet.isHidden()
        self.sheet.show()
        self.place.show()
        if is_new and (layout := self.layout()):
            layout.activate()
            room = self.parts.height() - self.parts.handleWidth()
            upper = min(max(self.sheet.wanted_height(), room * 2 // 5), room * 3 // 5)
            self.parts.setSizes([upper, room - upper])
            self.sheet.show_what_is_read()
        self._show_prompt()

    def _changes(self) -> Changes | None:
        return None if self.value is None else self._importer.describe(self.value)

    def _question(self) -> Question | None:
        """The first that is open."""
        if self.reading and self.reading.questions:
            return self.reading.questions[0]
        is_to_check = self.found.has_new_headings and self.value is not None
        return Question(wording.NEW_HEADINGS) if is_to_check else None

    def _show_faults(self) -> None:
        faults = self.found.faults
        if not faults:
            waiting = "That can be shown once you have answered the question below."
            self.show_table(Report("What would change", (), []), waiting)
        elif len(faults) == 1 and not faults[0].row:
            self.show_table(Report("This cannot be used", (), []), "", printable(faults[0].message))
        else:
            more = len(faults) - _MOST_FAULTS
            summary = f"The first {_MOST_FAULTS:,} of {len(faults):,}." if more > 0 else ""
            self.show_table(wording.faults_report(faults[:_MOST_FAULTS]), summary)

    def _show_prompt(self) -> None:
        reading, faults = self.reading, self.found.faults
        set_or_hide(self.notes, wording.notes(reading, is_brief=self._is_brief) if reading else "")
        if reading and (question := self._question()):
            more = len(reading.questions) - 1
            rest = f"{counted(more, 'more question follows', 'more questions follow')}."
            replies = self._replies(reading, question)
            rest = (rest if more > 0 else "") if replies else wording.CHOOSE_ABOVE
            self.prompt.say(wording.asking(reading, question), rest, "draft", replies)
        elif faults:
            said = f"{counted(len(faults), 'fault')}, so nothing is imported."
            rows = _rows_at_fault(reading, faults) if reading else []
            replies = []
            if reading and rows:
                without = partial(self.choose, reading.with_rows(rows, used=False))
                replies = [Reply(f"&Leave out {counted(len(rows), 'row')}", without)]
            self.prompt.say(said, wording.remedy(self.source), "bad", replies)
        else:
            replies = [Reply("&Show the sheet", self._show_sheet)] if self._is_brief else []
            self.prompt.say("", wording.about_choices(self.found), "plain", replies)

    def _replies(self, reading: Reading, question: Question) -> list[Reply]:
        if not reading.questions:
            return [Reply("They are right", self._accept_headings)]
        replies = [
            Reply(each.label.replace("&", "&&"), partial(self.choose, each.choices))
            for each in question.answers
        ]
        if not replies and question.column is not None:
            replies = [Reply("Choose…", partial(self.sheet.ask_column, question.column))]
        return replies

    def _accept_headings(self) -> None:
        self.found = replace(self.found, has_new_headings=False)
        self.refresh()
        self.take_focus()

    def _point_at_fault(self) -> None:
        index = self.table.currentIndex()
        if self.changes is None and self.reading and index.isValid():
            number, heading = self.table.row_at(index.row())[:2]
            fault = Fault("", "", column=str(heading))
            at = next((each.index for each in self.reading.columns if is_about(fault, each)), None)
            self.sheet.point_at(number if isinstance(number, int) else None, at)

    def _agree(self) -> None:
        assert self.value is not None
        self._importer.apply(self.value)
        if table := import_choices.choices_in(self._importer.kind, self.source):
            failed = partial(_log.warning, "The choices of an import were not saved: %s")
            job = partial(import_choices.remember, table)
            self.shell.worker.run(Lane.LONG, job, lambda _: None, failed)


def _has_same_shape(one: Reading | None, other: Reading | None) -> bool:
    """A column or a sheet that has been added must be seen, even if it is not read."""
    return bool(one and other and (one.signature, one.sheets) == (other.signature, other.sheets))


def _rows_at_fault(reading: Reading, faults: Sequence[Fault]) -> list[int]:
    """Those whose leaving out would mend every fault, and leave something to read."""
    rows = {fault.row or 0 for fault in faults}
    below = range(reading.first_row, reading.height + 1)
    is_any_left = any(row not in rows and reading.row(row).used for row in below)
    return sorted(rows) if is_any_left and all(row in below for row in rows) else []
