"""The page that lists the parts of the 2013 design, and starts a rehearsal of one."""

from functools import partial

from PySide6.QtWidgets import QFrame, QGridLayout, QPushButton

from exitbid.common.mode import Mode
from exitbid.common.report import Report, Value, mw
from exitbid.formats.gb.bid_text import description, status_text
from exitbid.rehearsal.design2013 import Shipped, own_scenario, shipped_design2013, shipped_scenario
from exitbid.rehearsal.scenario import Scenario, fresh_seed
from exitbid.ui.importing.changes import Changes
from exitbid.ui.importing.dialog import Importer, import_table
from exitbid.ui.kit import dialogs, theme
from exitbid.ui.kit.banner import Banner
from exitbid.ui.kit.screen import Screen
from exitbid.ui.kit.widgets import (
    GAP,
    STRETCH,
    button,
    card,
    column,
    frame,
    hint,
    label,
    row,
    scrolling,
)
from exitbid.ui.shell import Shell
from exitbid_engine.gb.design2013_options import LABEL

_ABOUT = (
    "The government’s design of June 2013 differs from the auction that is held today. Each "
    "rehearsal changes one thing, with invented figures and rivals. Plans and simulation do not "
    "cover them."
)
_OWN = "Combine any of these in an auction file, and bid with a table of your own CMUs."
_ACROSS = 2


def show_setup(shell: Shell) -> None:
    shell.run_with_progress(
        "Opening the proposals…",
        shipped_design2013,
        lambda shipped: shell.show_screen(Design2013Setup(shell, shipped)),
        "The proposals could not be opened",
    )


class Design2013Setup(Screen):
    """The screen that offers the rehearsals of the 2013 design."""

    def __init__(self, shell: Shell, shipped: list[Shipped]) -> None:
        super().__init__()
        self._shell = shell
        self.starts = {each.auction: self._start_button(each) for each in shipped}
        cards = [_card(e.title, e.paragraphs, e.about, self.starts[e.auction]) for e in shipped]
        cards.append(_card("Your own", "", _OWN, button("F&rom files…", self._choose_files)))
        grid = QGridLayout()
        grid.setSpacing(GAP)
        for place, each in enumerate(cards):
            grid.addWidget(each, *divmod(place, _ACROSS))
            grid.setColumnStretch(place % _ACROSS, 1)
        title = label(LABEL, scale=theme.LARGE, bold=True)
        body = scrolling(column(title, hint(_ABOUT), 4, grid, STRETCH, margin=16))
        footer = row(STRETCH, button("&Back", shell.show_start))
        footer.setContentsMargins(16, 8, 16, 8)
        banner = Banner(Mode.REHEARSAL, "The 2013 proposals")
        self.setLayout(column(banner, body, frame("footer", footer), gap=0))
        self.setFocusProxy(next(iter(self.starts.values())))

    def window_title(self) -> str:
        return f"{Mode.REHEARSAL.word}: the 2013 proposals"

    def _start_button(self, shipped: Shipped) -> QPushButton:
        scenario = partial(shipped_scenario, shipped, fresh_seed())
        made = button(
            "Rehearse",
            lambda: self._shell.navigator.start_rehearsal(self._shell, scenario),
            "primary",
        )
        made.setAccessibleName(f"Rehearse: {shipped.title}")
        made.setAutoDefault(True)
        return made

    def _choose_files(self) -> None:
        kinds = "Auction files (*.toml);;All files (*)"
        auction = dialogs.choose_file(self, "Open an auction file", kinds)
        if auction and (cmus := dialogs.choose_file(self, "Open a table of your CMUs")):
            shell, seed = self._shell, fresh_seed()
            importer = Importer(
                kind="CMUs",
                read=lambda source: own_scenario(auction, source, seed),
                describe=_describe,
                apply=lambda scenario: shell.navigator.start_rehearsal(shell, lambda: scenario),
            )
            import_table(shell, self, importer, cmus)


def _describe(scenario: Scenario) -> Changes:
    rows: list[tuple[Value, ...]] = [
        (cmu.cmu_id, mw(cmu.capacity_kw), cmu.years, status_text(cmu), description(cmu), cmu.zone)
        for cmu in scenario.mine
    ]
    header = ("CMU", "MW", "Years", "Status", "Kind", "Zone")
    return Changes(Report("My CMUs", header, rows), "&Rehearse")


def _card(title: str, source: str, about: str, go: QPushButton) -> QFrame:
    named = row(label(title, scale=1.1, bold=True), label(source, "muted", theme.SMALL), STRETCH)
    words = column(named, hint(about), STRETCH, gap=4)
    across = row(words, column(STRETCH, go, STRETCH), gap=16)
    across.setStretchFactor(words, 1)
    return card(across)
