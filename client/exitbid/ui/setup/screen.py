"""The choices before a rehearsal, all optional: the auction, the market and the pace."""

from collections.abc import Callable
from dataclasses import replace

from PySide6.QtWidgets import QLayout, QPushButton, QWidget

from exitbid.common.text import counted
from exitbid.market.assumptions import Market
from exitbid.planning.plan import Plan
from exitbid.planning.trials import scenario_of
from exitbid.rehearsal.clock import DEFAULT_SPEED, SPEEDS, speed_text
from exitbid.rehearsal.scenario import fresh_seed, others_in, practice
from exitbid.ui.kit.banner import Banner
from exitbid.ui.kit.dialogs import Dialog
from exitbid.ui.kit.widgets import (
    STRETCH,
    Part,
    button,
    card,
    choice,
    column,
    default_button,
    frame,
    heading,
    hint,
    label,
    panel,
    row,
    text_field,
)
from exitbid.ui.setup.auction_picker import AuctionPicker
from exitbid.ui.shell import Shell

_MARKETS = {
    Market.HISTORY: "Fitted to past auctions: as uncertain as a real one",
    Market.TIGHT: "Tight: little to spare, so it clears early and high",
    Market.TYPICAL: "Typical: it clears around the middle",
    Market.OVERSUPPLIED: "Oversupplied: it runs long and clears low",
}
_SIDE_WIDTH = 430
_INVENTED = "You bid for an invented company. For your own CMUs, add the auction on Home."


def setup_page(
    shell: Shell, banner: Banner, side: QLayout, units: QWidget, go: QPushButton, title: str
) -> QLayout:
    """Choices on the left, my units on the right, and Back and `go` below."""
    left: QWidget = panel(side)
    left.setFixedWidth(_SIDE_WIDTH)
    footer = row(STRETCH, button("Back", shell.show_start), go)
    footer.setContentsMargins(16, 8, 16, 8)
    body = row(left, card(heading(title), units), margin=16)
    page = column(banner, body, frame("footer", footer), gap=0)
    page.setStretchFactor(body, 1)
    return page


class RehearsalDialog(Dialog):
    """Asks for a rehearsal's market and pace and, with no plan, for its auction too."""

    def __init__(self, shell: Shell, plan: Plan | None) -> None:
        super().__init__(shell.showing, f"Rehearse “{plan.name}”" if plan else "Other auctions")
        self._shell, self._plan = shell, plan
        self.auction = None if plan else AuctionPicker(shell)
        self.market = choice("Market", ((text, market.value) for market, text in _MARKETS.items()))
        self.market.setCurrentText(_MARKETS[scenario_of(plan).market if plan else Market.HISTORY])
        self.market.setMinimumWidth(_SIDE_WIDTH)
        self.seed = text_field("Seed", "A new market each time")
        self.seed.setMaxLength(18)
        self.speed = choice("Pace", ((speed_text(speed), speed) for speed in SPEEDS))
        self.speed.setCurrentText(speed_text(DEFAULT_SPEED))
        self.start = default_button("&Start the rehearsal", self._start)
        self._seed_hint = label("The seed must be a whole number, or empty.", "bad")
        self._lay_out()
        self.seed.textChanged.connect(self._check)
        self._check()

    def _lay_out(self) -> None:
        table = self._plan.rivals.table if self._plan else None
        others = others_in(table, self._plan.cmus) if self._plan and table else ()
        who = f"the {counted(len(others), 'CMU')} from your file" if others else "invented"
        options = card(
            heading("The market and the pace"),
            self.market,
            hint(f"Your rivals are {who}. Real exit prices are secret, so theirs are simulated."),
            row(label("Seed, to meet the same rivals"), self.seed),
            self._seed_hint,
            row(label("Pace"), self.speed, STRETCH),
            STRETCH,
        )
        body: Part = options
        designs: list[Part] = []
        if self.auction:
            self.auction.setMinimumWidth(_SIDE_WIDTH)
            body = row(
                card(heading("Great Britain"), self.auction, hint(_INVENTED), STRETCH), options
            )
            designs = [
                self._way_to("&Ireland’s sealed bid…", self._shell.navigator.set_up_isem),
                self._way_to("The 2013 proposa&ls…", self._shell.navigator.set_up_design2013),
            ]
        self.lay_out(body, row(*designs, STRETCH, button("Cancel", self.reject), self.start))

    def _way_to(self, text: str, go: Callable[[Shell], None]) -> QPushButton:
        def leave() -> None:
            self.accept()
            go(self._shell)

        return button(text, leave)

    def _check(self) -> None:
        seed = self.seed.text().strip()
        is_good = not seed or (seed.isascii() and seed.isdigit())
        self._seed_hint.setHidden(is_good)
        self.start.setEnabled(is_good)

    def _start(self) -> None:
        shell, plan, seed = self._shell, self._plan, self.seed.text().strip()
        if plan:
            base = scenario_of(plan)
        else:
            assert self.auction
            base = practice(self.auction.figures)
        scenario = replace(
            base,
            market=Market(self.market.currentData()),
            seed=int(seed) if seed else fresh_seed(),
            speed=self.speed.currentData(),
        )
        self.accept()
        if plan:
            shell.navigator.rehearse_plan(shell, plan, scenario)
        else:
            shell.navigator.start_rehearsal(shell, lambda: scenario)
