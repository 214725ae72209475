"""The drills so far, a round at a time: the verdict, and each step with the time that was left."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QGridLayout, QWidget

from exitbid.common.london import time_text
from exitbid.common.text import countdown_text
from exitbid.rehearsal.drills.record import DrillKind
from exitbid.rehearsal.drills.results import DrillResult, drills_report
from exitbid.ui.kit import dialogs, theme
from exitbid.ui.kit.widgets import (
    STRETCH,
    button,
    card,
    column,
    default_button,
    label,
    row,
    scrolling,
)
from exitbid.ui.shell import Shell
from exitbid.ui.tables import export

TONES = {
    DrillKind.PLACED: "good",
    DrillKind.STOPPED: "good",
    DrillKind.SLIP: "draft",
    DrillKind.MISSED: "bad",
    DrillKind.LANDED: "bad",
    DrillKind.STOOD: "bad",
    DrillKind.CLOSED: "muted",
}
_TOP_RIGHT = Qt.AlignmentFlag.AlignTop | Qt.AlignmentFlag.AlignRight


class DrillDebrief(dialogs.Dialog):
    """Shows how each round's drills went."""

    def __init__(self, parent: QWidget, shell: Shell, drilled: Sequence[DrillResult]) -> None:
        super().__init__(parent, "Drill debrief")
        rounds = scrolling(column(*map(_round_card, reversed(drilled)), STRETCH))
        rounds.setAccessibleName("The drills, latest round first")
        rounds.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        close = default_button("Close", self.accept)
        save = button("Export…", lambda: export(shell, drills_report(drilled)))
        self.lay_out(rounds, row(save, STRETCH, close))
        self.resize(860, 560)
        self.fit_height_to(rounds)


def verdict_tone(verdict: DrillResult) -> str:
    return "bad" if verdict.went_wrong else "good" if verdict.is_final else "plain"


def _round_card(verdict: DrillResult) -> QFrame:
    steps = QGridLayout()
    steps.setHorizontalSpacing(18)
    steps.setColumnStretch(2, 1)
    steps.addWidget(label("Time", "muted", theme.SMALL), 0, 0, _TOP_RIGHT)
    steps.addWidget(label("Time left", "muted", theme.SMALL), 0, 1, _TOP_RIGHT)
    for place, moment in enumerate(verdict.moments, 1):
        tone, is_drill = TONES.get(moment.kind, "plain"), moment.kind is DrillKind.DRILL
        steps.addWidget(label(time_text(moment.at_ms), "muted"), place, 0, _TOP_RIGHT)
        left = countdown_text(moment.left_ms)
        if len(verdict.rounds) > 1:
            left += f" of round {moment.round_number}"
        steps.addWidget(label(left), place, 1, _TOP_RIGHT)
        steps.addWidget(label(moment.text, tone, bold=is_drill, wrap=True), place, 2)
    headline = label(verdict.headline, verdict_tone(verdict), theme.LARGE, bold=True)
    return card(headline, label(verdict.summary, wrap=True), steps)
