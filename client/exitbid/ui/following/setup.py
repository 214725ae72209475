"""The page before following begins: which plan, and which auction."""

from collections.abc import Callable, Sequence
from functools import partial

from exitbid.common.london import date_time_text
from exitbid.common.mode import Mode
from exitbid.common.runner import Lane
from exitbid.common.text import counted
from exitbid.following.record import FollowedAuction, begin
from exitbid.following.repository import FollowedRepository, title_of
from exitbid.planning.plan import Plan
from exitbid.ui.kit import theme
from exitbid.ui.kit.banner import Banner
from exitbid.ui.kit.screen import Screen
from exitbid.ui.kit.widgets import (
    STRETCH,
    OneLine,
    Part,
    button,
    card,
    column,
    frame,
    heading,
    hint,
    label,
    panel,
    press_on_enter,
    row,
    scrolling,
    set_or_hide,
)
from exitbid.ui.plans.choose import choose_plan
from exitbid.ui.setup.auction_picker import AuctionPicker
from exitbid.ui.shell import Shell
from exitbid_engine.problems import Refusal
from exitbid_host import clocks

_WIDTH = 780
_NEW = "Choose “Check or change…” to enter its dates."
_ABOUT = (
    "You bid on the official site, and Exitbid sits beside it with a clock, alarms and a checklist "
    "of what to key in. It does not connect to that site, and knows only what you tell it."
)


class FollowSetupScreen(Screen):
    """The screen that asks which plan and which auction to follow."""

    def __init__(
        self,
        shell: Shell,
        repository: FollowedRepository,
        followed: Sequence[FollowedAuction],
        opened: Callable[[FollowedAuction], object],
    ) -> None:
        super().__init__()
        self._shell, self._repository, self._opened = shell, repository, opened
        self._plan: Plan | None = None
        self._record: FollowedAuction | None = None
        self.auction = AuctionPicker(shell)
        self.plan, self.timetable = hint("The prices that you mean to bid."), label(wrap=True)
        self.problem = label(wrap=True)
        self.go = button("Follo&w this auction", self._begin, "primary")
        choose = button("Choose a &plan…", lambda: choose_plan(shell, self._take_plan))
        plans = row(
            self.plan,
            button("Make a plan…", lambda: shell.navigator.show_plans(shell), "link"),
            choose,
        )
        plans.setStretchFactor(self.plan, 1)
        page = panel(
            column(
                label("Follow the official auction", scale=theme.LARGE, bold=True),
                hint(_ABOUT),
                *self._under_way(followed),
                card(heading("1. Your plan"), plans),
                card(heading("2. The auction"), self.auction, self.timetable),
                *(self.problem, STRETCH),
            )
        )
        page.setFixedWidth(_WIDTH)
        footer = row(STRETCH, button("Back", shell.show_start), self.go)
        footer.setContentsMargins(16, 8, 16, 8)
        body = scrolling(row(STRETCH, page, STRETCH, margin=20))
        self.setLayout(
            column(Banner(Mode.FOLLOWING, "Set up"), body, frame("footer", footer), gap=0)
        )
        self.setFocusProxy(choose)
        press_on_enter(self)
        self.auction.changed.connect(self._check)
        self._check()

    def window_title(self) -> str:
        return f"{Mode.FOLLOWING.word}: set up"

    def _under_way(self, followed: Sequence[FollowedAuction]) -> list[Part]:
        rows = []
        for record in followed:
            title, resume = (
                OneLine(title_of(record)),
                button("Resume", partial(self._opened, record)),
            )
            resume.setAccessibleName(f"Resume {title.text()}")
            rows.append(row(title, resume))
            rows[-1].setStretchFactor(title, 1)
        return [card(heading("Already on this computer"), *rows)] if rows else []

    def _take_plan(self, plan: Plan) -> None:
        is_first, self._plan = self._plan is None, plan
        set_or_hide(
            self.plan, f"{plan.name}: {counted(len(plan.cmus), 'CMU')} of {plan.company}", "plain"
        )
        # An auction that the user has entered or opened here is the later word.
        is_own = not self.auction.is_shipped
        if plan.auction != self.auction.auction and not (is_first and is_own):
            self.auction.add(plan.auction, "from the plan")
        self._check()

    def _check(self) -> None:
        self._describe_timetable()
        self._record, problem = None, ""
        try:
            self._record = begin(self._plan, self.auction.auction) if self._plan else None
        except Refusal as refusal:
            problem = str(refusal)
        set_or_hide(self.problem, problem, "bad")
        self.go.setEnabled(self._record is not None)

    def _describe_timetable(self) -> None:
        auction = self.auction.auction
        if not auction.timetable:
            set_or_hide(self.timetable, f"It has no timetable. {_NEW}", "draft")
            return
        opens = date_time_text(auction.timetable[0].opens_ms).removesuffix(":00")
        if auction.timetable[-1].closes_ms <= clocks.wall_ms():
            set_or_hide(
                self.timetable, f"Its timetable, from {opens}, is in the past. {_NEW}", "draft"
            )
        elif not auction.support_phone:
            set_or_hide(
                self.timetable, f"It opens on {opens}. It has no telephone number yet.", "draft"
            )
        else:
            set_or_hide(self.timetable, f"It opens on {opens}, London time.", "muted")

    def _begin(self) -> None:
        if record := self._record:
            save, failure = partial(self._repository.save, record), "It could not be saved"
            self._shell.run_with_progress("Saving…", save, self._opened, failure, lane=Lane.STORAGE)
