"""The read-back: each bid in figures and words, ticked as the caller agrees to it."""

from collections.abc import Callable

from PySide6.QtWidgets import QCheckBox, QFrame, QWidget

from exitbid.common.spoken import spelled
from exitbid.common.text import counted
from exitbid.contingency.call import CallLine
from exitbid.ui.formats.bid_entry import Script
from exitbid.ui.kit import theme
from exitbid.ui.kit.dialogs import Dialog
from exitbid.ui.kit.widgets import (
    STRETCH,
    button,
    column,
    every,
    frame,
    hint,
    label,
    row,
    scrolling,
    set_or_hide,
)
from exitbid_host.protocol.messages import Submission

_CHECK_EVERY_MS = 200


class ReadBackDialog(Dialog):
    """Lists the bids to read back to a caller, with a tick for each.

    No button is the default, so Enter places nothing.
    """

    def __init__(
        self,
        parent: QWidget,
        caller: str,
        verb: str,
        noun: str,
        script: Callable[[], Script],
        timing: Callable[[], str],
        agreed: Callable[[Submission], object],
    ) -> None:
        super().__init__(parent, f"Read back to {caller}")
        self._verb, self._current, self._timing, self._agreed = verb, script, timing, agreed
        self._noun, self._script = noun, script()
        self.ticks: list[QCheckBox] = []
        self.timing, self.missing = hint(), label("", "draft", wrap=True)
        self.changed = label("", "bad", bold=True, wrap=True)
        self._cards = column(gap=8)
        self.confirm = button("", self._confirm, "primary")
        buttons = row(self.missing, button("Back", self.reject), self.confirm)
        buttons.setStretchFactor(self.missing, 1)
        listed = scrolling(column(self._cards, STRETCH))
        self.lay_out(self.timing, self.changed, listed, buttons)
        self.fit_height_to(listed)
        self.changed.hide()
        self.resize(860, 520)
        self._fill()
        self._recheck()
        self.finished.connect(every(_CHECK_EVERY_MS, self, self._recheck).stop)
        self.open()

    def _fill(self) -> None:
        while (item := self._cards.takeAt(0)) and (old := item.widget()):
            old.hide()
            old.deleteLater()
        self.ticks = [QCheckBox("Caller agrees") for _ in self._script.bids]
        for bid, tick in zip(self._script.bids, self.ticks, strict=True):
            tick.setAccessibleName(f"The caller agrees: {in_figures(bid)}")
            tick.toggled.connect(self._enable)
            self._cards.addWidget(_card(bid, tick))
        if self.ticks:
            self.ticks[0].setFocus()
        self.confirm.setText(f"{self._verb} {counted(len(self.ticks), self._noun)}")
        self._enable()

    def _recheck(self) -> bool:
        self.timing.setText(
            f"{self._timing()} Read each {self._noun} aloud, and tick it when the caller agrees."
        )
        before, self._script = self._script, self._current()
        if self._script != before:
            set_or_hide(self.changed, "Something has changed. Nothing was entered. Read it again.")
            self._fill()
        return self._script == before

    def _enable(self) -> None:
        unticked = sum(not tick.isChecked() for tick in self.ticks)
        to_tick = f"Tick {counted(unticked, self._noun)} to go on." if unticked else ""
        self.missing.setText(self._script.obstacle or to_tick)
        self.confirm.setEnabled(not self.missing.text())

    def _confirm(self) -> None:
        if self._recheck():
            self.accept()
            self._agreed(self._script.submission())


def in_figures(bid: CallLine) -> str:
    return ", ".join([bid.title, *(phrase.figures for phrase in bid.phrases)])


def _card(bid: CallLine, tick: QCheckBox) -> QFrame:
    said = column(label(f"{bid.title}  ({spelled(bid.title)})", bold=True, wrap=True), gap=3)
    for phrase in bid.phrases:
        said.addWidget(label(phrase.figures, scale=theme.LARGE, bold=True, wrap=True))
        said.addWidget(label(phrase.words, scale=theme.LARGE, wrap=True))
    said.addWidget(label(bid.note, "bad" if bid.urgent else "muted", wrap=True))
    layout = row(said, tick, gap=20, margin=14)
    layout.setStretchFactor(said, 1)
    return frame("card", layout)
