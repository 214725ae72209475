"""One auction on Home: its figures, and the six steps from CMUs to agreements."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QMenu, QPushButton, QSizePolicy

from exitbid.ui.kit import theme
from exitbid.ui.kit.widgets import STRETCH, OneLine, Part, button, column, frame, label, row, tip

if TYPE_CHECKING:
    from exitbid.company.steps import Progress, StepStatus
    from exitbid.ui.home.auction_actions import AuctionActions

STEP_TITLES = ("CMUs", "Prices", "Rehearse", "Print", "Auction day", "Agreements")
_LINES_IN_A_STEP = 7.7


class AuctionCard(QFrame):
    """An auction's card. Until `show_progress`, it has only its name and the steps' titles."""

    def __init__(self, name: str, waiting: str) -> None:
        super().__init__()
        self.setProperty("kind", "card")
        self.name = name
        self.steps = [_StepBox(place, waiting) for place in range(len(STEP_TITLES))]
        self.next_button: QPushButton | None = None
        title = OneLine(name)
        title.setFont(theme.font(1.4, bold=True))
        self._figures = OneLine(" ", "muted")
        self._top, self._about = row(title, gap=12), row(self._figures, gap=8)
        steps = row()
        for box in self.steps:
            steps.addWidget(box, 1)
        layout = column(self._top, self._about, 6, steps, gap=2)
        layout.setContentsMargins(22, 14, 22, 18)
        self.setLayout(layout)

    def show_progress(self, progress: Progress, actions: AuctionActions, *, is_first: bool) -> None:
        """Only the first card's links have keys, since a key can do one thing."""
        if progress.provisional:
            mark = label("Provisional figures", "draft", theme.SMALL, bold=True)
            mark.setProperty("kind", "pill")
            mark.setToolTip(tip(progress.provisional))
            mark.setAccessibleDescription(progress.provisional)
            self._top.addWidget(mark, alignment=Qt.AlignmentFlag.AlignVCenter)
        self._top.addStretch()
        self._top.addWidget(label(progress.when, scale=1.05, bold=True))
        self._figures.setText(progress.figures)
        for text, go in actions.links():
            self._about.addWidget(
                self._button(text if is_first else text.replace("&", ""), go, "link")
            )
        self._about.addStretch()
        self.menu = QMenu(self)
        actions.fill_menu(self.menu)
        more = self._button("More  ▾", None, "link")
        more.setMenu(self.menu)
        self._about.addWidget(more)
        for place, (box, step) in enumerate(zip(self.steps, progress.steps, strict=True)):
            is_next = place == progress.next_step
            kind = "primary" if is_next else "link"
            opener = self._button(step.verb, partial(actions.open_step, place), kind)
            box.show_step(step, opener, is_next=is_next)
            if is_next:
                self.next_button = opener

    def _button(self, text: str, go: Callable[[], object] | None, kind: str) -> QPushButton:
        made = button(text, go, kind)
        made.setAccessibleName(f"{text.removesuffix('  ▾').replace('&', '')}: {self.name}")
        return made


class _StepBox(QFrame):
    def __init__(self, place: int, waiting: str) -> None:
        super().__init__()
        self.setProperty("kind", "step")
        self._title = STEP_TITLES[place]
        number = label(f"{place + 1}  {self._title}", "muted", theme.SMALL, bold=True)
        self.state, self.detail = OneLine(waiting, "muted"), OneLine("", "muted")
        self.state.setFont(theme.font(1.12, bold=True))
        # The tick can come from a taller font.
        self.state.setFixedHeight(self.state.fontMetrics().height() + 4)
        self.detail.setFont(theme.font(theme.SMALL))
        self._column = column(number, self.state, self.detail, STRETCH, gap=3)
        self._column.setContentsMargins(12, 9, 12, 9)
        self.setLayout(self._column)
        self.setMinimumHeight(round(_LINES_IN_A_STEP * self.fontMetrics().height()))
        # The six stay of one width, whatever they say.
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)

    def show_step(self, step: StepStatus, opener: QPushButton, *, is_next: bool) -> None:
        self.state.setText(f"✓ {step.state}" if step.tone == "good" else step.state)
        self.state.setProperty("tone", step.tone)
        self.detail.setText(step.detail)
        self.setToolTip(tip(f"{step.state}\n{step.detail}"))
        opener.setAccessibleDescription(f"{self._title}: {step.state}. {step.detail}.")
        self.setProperty("tone", "next" if is_next else "plain")
        if is_next:
            self._column.addWidget(opener)
            # Its border is a pixel wider.
            self._column.setContentsMargins(11, 8, 11, 8)
        else:
            opener.setProperty("flush", True)
            self._column.addLayout(row(opener, STRETCH))
            self._column.addSpacing(4)


def titled_card(title: str, *parts: Part) -> QFrame:
    layout = column(label(title, scale=1.05, bold=True), *parts, STRETCH, gap=8)
    layout.setContentsMargins(22, 14, 22, 14)
    return frame("card", layout)
