"""The one optional page before a rehearsal: the auction, my CMUs, the market and the pace."""

from collections.abc import Callable

from PySide6.QtWidgets import QLayout, QPushButton, QWidget

from exitbid.common.mode import Mode
from exitbid.common.text import counted
from exitbid.files.other_auction import other_auction
from exitbid.market.assumptions import Market
from exitbid.rehearsal.clock import DEFAULT_SPEED, SPEEDS, speed_text
from exitbid.rehearsal.scenario import Scenario, fresh_seed, others_in
from exitbid.ui.kit.banner import Banner
from exitbid.ui.kit.screen import Screen
from exitbid.ui.kit.widgets import (
    STRETCH,
    button,
    card,
    choice,
    column,
    frame,
    heading,
    hint,
    label,
    panel,
    row,
    set_or_hide,
    text_field,
)
from exitbid.ui.setup.auction_picker import AuctionPicker
from exitbid.ui.setup.cmu_picker import CmuPicker
from exitbid.ui.shell import Shell

_MARKETS = {
    Market.TIGHT: "Tight: little to spare, so it clears early and high",
    Market.TYPICAL: "Typical: it clears around the middle",
    Market.OVERSUPPLIED: "Oversupplied: it runs long and clears low",
}
_SIDE_WIDTH = 430


def show_setup(shell: Shell) -> None:
    shell.show_screen(SetupScreen(shell))


def setup_page(
    shell: Shell,
    banner: Banner,
    side: QLayout,
    cmus: QWidget,
    go: QPushButton,
    back: Callable[[], object] | None = None,
    title: str = "My CMUs",
) -> QLayout:
    """Choices on the left, my CMUs on the right, and Back and `go` below."""
    left: QWidget = panel(side)
    left.setFixedWidth(_SIDE_WIDTH)
    footer = row(STRETCH, button("Back", back or shell.show_start), go)
    footer.setContentsMargins(16, 8, 16, 8)
    body = row(left, card(heading(title), cmus), margin=16)
    page = column(banner, body, frame("footer", footer), gap=0)
    page.setStretchFactor(body, 1)
    return page


class SetupScreen(Screen):
    """The screen that asks for a GB rehearsal's auction, CMUs, market and pace."""

    def __init__(self, shell: Shell) -> None:
        super().__init__()
        self._shell = shell
        self.auction, self.cmus = AuctionPicker(shell), CmuPicker(shell)
        self.market = choice("Market", ((text, market.value) for market, text in _MARKETS.items()))
        self.market.setCurrentText(_MARKETS[Market.TYPICAL])
        self.rivals = hint()
        self.seed = text_field("Seed", "A new market each time")
        self.seed.setMaxLength(18)
        self.speed = choice("Pace", ((speed_text(speed), speed) for speed in SPEEDS))
        self.speed.setCurrentText(speed_text(DEFAULT_SPEED))
        self.start = button("&Start the rehearsal", self._start, "primary")
        self._seed_hint = label("The seed must be a whole number, or empty.", "bad")
        self.mismatch = label(wrap=True)
        self._followed: str | None = None
        side = column(
            card(heading("The auction"), self.auction, self.mismatch),
            card(
                heading("The market"),
                self.market,
                self.rivals,
                row(label("Seed, to meet the same rivals"), self.seed),
                self._seed_hint,
            ),
            card(
                heading("The pace"), self.speed, hint("You can pause, or end a round, at any time.")
            ),
            STRETCH,
        )
        banner = Banner(Mode.REHEARSAL, "Set up a rehearsal")
        self.setLayout(setup_page(shell, banner, side, self.cmus, self.start))
        self.setFocusProxy(self.auction)
        self.cmus.changed.connect(self._check)
        self.auction.changed.connect(self._check)
        self.seed.textChanged.connect(self._check)
        self._check()

    def window_title(self) -> str:
        return f"{Mode.REHEARSAL.word}: set-up"

    def _match_auction(self) -> None:
        named = self.cmus.table.auction_name if self.cmus.table else None
        if named != self._followed:
            self._followed = named
            self.auction.follow(named or "")
        other = other_auction(self.auction.auction, named)
        set_or_hide(self.mismatch, other.message if other else "", "draft")

    def _check(self) -> None:
        self._match_auction()
        seed, table = self.seed.text().strip(), self.cmus.table
        is_seed_good = not seed or (seed.isascii() and seed.isdigit())
        self._seed_hint.setHidden(is_seed_good)
        self.start.setEnabled(bool(self.cmus.mine) and is_seed_good)
        others = others_in(table, self.cmus.mine) if table else ()
        who = f"the other {counted(len(others), 'CMU')} in your file" if others else "invented"
        self.rivals.setText(
            f"Your rivals are {who}. Real exit prices are secret, so theirs are simulated."
        )

    def _start(self) -> None:
        seed = self.seed.text().strip()
        scenario = Scenario(
            auction=self.auction.auction,
            company=self.cmus.company,
            mine=self.cmus.mine,
            table=self.cmus.table,
            market=Market(self.market.currentData()),
            seed=int(seed) if seed else fresh_seed(),
            speed=self.speed.currentData(),
        )
        self._shell.navigator.start_rehearsal(self._shell, lambda: scenario)
