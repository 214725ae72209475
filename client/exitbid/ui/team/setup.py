"""The one page that sets a rehearsal with colleagues up: the people, the pace, who may connect."""

from collections.abc import Callable

from PySide6.QtWidgets import QGridLayout, QRadioButton

from exitbid.common.mode import Mode
from exitbid.common.runner import Lane
from exitbid.common.text import countdown_text, counted
from exitbid.planning.plan import Plan
from exitbid.rehearsal.team import network
from exitbid.rehearsal.team.organising import names_problem
from exitbid.rehearsal.team.pace import MINUTES, USUAL_MINUTES, plan_for
from exitbid.ui.kit import theme
from exitbid.ui.kit.banner import Banner
from exitbid.ui.kit.screen import Screen, is_alive
from exitbid.ui.kit.tabbed_screen import Footer
from exitbid.ui.kit.widgets import (
    STRETCH,
    Part,
    button,
    card,
    choice,
    column,
    heading,
    hint,
    label,
    panel,
    row,
    scrolling,
    set_or_hide,
    text_field,
)
from exitbid.ui.shell import Shell
from exitbid_host.auction_setup import MOST_PEOPLE
from exitbid_host.deploy.admin import LOOPBACK

TITLE = "Rehearse with colleagues"

_WIDTH = 820
_FOLDER = (
    "The rehearsal’s folder on this computer holds your CMUs and every price that is sent, not "
    "encrypted. Deleting the rehearsal, on Home, deletes the folder."
)

Create = Callable[[list[str], int, str], object]
"""Given the names with the organiser's first, the minutes, and the address to dial."""


class TeamSetupScreen(Screen):
    """Asks who takes part, how long it should take, and which computers may connect."""

    def __init__(self, shell: Shell, plan: Plan, create: Create) -> None:
        super().__init__()
        self._shell, self._create, self._has_looked = shell, create, False
        captions = ["Your name", *(f"Colleague {number}" for number in range(1, MOST_PEOPLE))]
        self.names = [text_field(caption) for caption in captions]
        people = QGridLayout()
        people.setVerticalSpacing(4)
        for place, field in enumerate(self.names):
            field.setPlaceholderText("Optional" if place > 1 else "")
            field.textChanged.connect(self._check)
            people.addWidget(label(field.accessibleName(), "muted"), 0, place)
            people.addWidget(field, 1, place)
        self.pace = choice("Pace", ((_pace_text(m, plan.auction.round_count), m) for m in MINUTES))
        self.pace.setCurrentIndex(self.pace.findData(USUAL_MINUTES))
        self.shared = QRadioButton("Computers on my &network, at this address:")
        self.alone = QRadioButton("&Only this computer, to try it out")
        self.address, self.reach = choice("This computer’s address"), hint()
        self._again = button("Look again", self._look, "link")
        for each in (self.shared, self.alone):
            each.toggled.connect(self._check)
        self.create_button = button("&Create the invitations", self._go, "primary")
        self.footer = Footer(button("Back", shell.go_home), self.create_button)
        about = (
            f"You all bid for {plan.company}’s {counted(len(plan.cmus), 'CMU')}, against simulated "
            "rivals. This computer runs the server, and you run the auctioneer’s desk as well."
        )
        addresses = row(self.shared, self.address, self._again, STRETCH)
        self.address.setMinimumWidth(300)
        page = centred(
            label(TITLE, scale=theme.HUGE, bold=True),
            hint(about),
            card(heading("Who bids"), people),
            card(heading("Pace"), self.pace, hint("The desk can change it as you go.")),
            card(heading("Who may connect"), addresses, self.alone, self.reach),
            hint(_FOLDER),
        )
        banner = Banner(Mode.SHARED_REHEARSAL, f"{plan.auction.title}  ·  {plan.company}")
        self.setLayout(column(banner, page, self.footer, gap=0))
        self.setFocusProxy(self.names[0])
        self._look()

    def window_title(self) -> str:
        return f"{Mode.SHARED_REHEARSAL.word}: {TITLE}"

    def is_settled(self) -> bool:
        return self._has_looked

    def _look(self) -> None:
        def failed(error: Exception) -> None:
            self._show_networks([])
            self._shell.show_error_aside("This computer’s address could not be read", error)

        self._shell.worker.run(Lane.APART, network.networks, self._show_networks, failed)
        self._check()

    def _show_networks(self, found: list[network.Network]) -> None:
        if is_alive(self):
            self._has_looked = True
            self.address.clear()
            for each in found:
                self.address.addItem(f"{each.ip}  ({each.name})", each.ip)
            self._check()

    def _typed_names(self) -> list[str]:
        own, *others = (" ".join(field.text().split()) for field in self.names)
        return [own, *filter(None, others)]

    def _check(self) -> None:
        is_cut_off = self._has_looked and not self.address.count()
        self.address.setHidden(is_cut_off)
        self._again.setVisible(is_cut_off)
        obstacle = names_problem(self._typed_names())
        if self.alone.isChecked():
            set_or_hide(
                self.reach, "Colleagues at other computers will not be able to join.", "draft"
            )
        elif is_cut_off:
            set_or_hide(self.reach, network.NO_NETWORK, "bad")
        else:
            text = (
                "While the rehearsal is open, any network that this computer is on can reach its "
                "server and see the clock. Only someone with an invitation can see or place a bid."
            )
            set_or_hide(self.reach, text, "muted")
        if not (self.alone.isChecked() or (self.shared.isChecked() and self.address.count())):
            obstacle = obstacle or "Choose who may connect."
        self.footer.summary.setText(obstacle)
        self.create_button.setEnabled(not obstacle)

    def _go(self) -> None:
        ip = self.address.currentData() if self.shared.isChecked() else LOOPBACK
        self._create(self._typed_names(), self.pace.currentData(), ip)


def centred(*parts: Part) -> Part:
    """A page of readable width, which scrolls on a small screen."""
    sheet = panel(column(*parts, gap=12))
    sheet.setMaximumWidth(_WIDTH)
    middle = row(STRETCH, sheet, STRETCH)
    middle.setStretchFactor(sheet, 100)
    return scrolling(column(middle, STRETCH, margin=20))


def _pace_text(minutes: int, round_count: int) -> str:
    plan = plan_for(minutes, round_count)
    return (
        f"About {minutes} minutes: up to {counted(round_count, 'round')} of "
        f"{countdown_text(plan.round_ms)}, with recesses of {countdown_text(plan.recess_ms)}"
    )
