"""What each button on an auction's card does."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import TypeVar

from PySide6.QtWidgets import QMenu

from exitbid.common.london import date_time_text
from exitbid.common.runner import Lane
from exitbid.common.text import counted, named
from exitbid.company import work
from exitbid.company.work import AuctionWork
from exitbid.files.auctions import Figures
from exitbid.following.record import FollowedAuction, begin
from exitbid.following.repository import FollowedRepository
from exitbid.planning.entries import READY, readiness
from exitbid.planning.plan import Plan
from exitbid.storage.vault.vault import Vault
from exitbid.ui import navigation
from exitbid.ui.kit import dialogs
from exitbid.ui.kit.widgets import menu_text
from exitbid.ui.shell import Shell
from exitbid_host import clocks

T = TypeVar("T")

_DATES = (
    "Following keeps a clock and sounds alarms, so it needs the times of the rounds. Exitbid does "
    "not guess them: take them, and the final figures, from the Auction Guidelines."
)
_MOST_LISTED = 12


class AuctionActions:
    """The ways on from one company's auction. `reload` has Home read everything again."""

    def __init__(
        self, shell: Shell, vault: Vault, found: AuctionWork, reload: Callable[[], object]
    ) -> None:
        self._shell, self._vault, self._work, self._reload = shell, vault, found, reload
        self._auction = found.entered.auction

    def links(self) -> list[tuple[str, Callable[[], object]]]:
        """Beside the auction's figures."""
        return [
            ("Check or change…", self._check_figures),
            ("Rehearse &with colleagues…", self._rehearse_together),
        ]

    def fill_menu(self, menu: QMenu) -> None:
        shell, found = self._shell, self._work
        menu.addAction("Rehearse in another market…", self._rehearse_with_options)
        if found.followed:
            menu.addAction("Follow again, from the start", self._follow_afresh)
        menu.addSeparator()
        plans = [
            (each.name, partial(navigation.open_plan, shell, each.key)) for each in found.plans
        ]
        rehearsals = [
            (
                f"{date_time_text(each.used_at_ms)[:-3]}  ·  {each.progress}",
                partial(navigation.resume_rehearsal, shell, each.folder),
            )
            for each in found.rehearsals[:_MOST_LISTED]
        ]
        followed = [
            (_followed_text(each), partial(navigation.resume_following, shell, each.key))
            for each in found.followed
        ]
        for title, entries in (
            ("Plans", plans),
            ("Rehearsals", rehearsals),
            ("Followed", followed),
        ):
            if entries:
                listed = menu.addMenu(title)
                for text, go in entries:
                    listed.addAction(menu_text(text), go)
        menu.addSeparator()
        menu.addAction("Remove this auction…", self._ask_to_remove)

    def open_step(self, place: int) -> None:
        (self._cmus, self._prices, self._rehearse, self._print, self._follow, self._agreements)[
            place
        ]()

    def _cmus(self) -> None:
        navigation.edit_cmus(self._shell, self._work.company.key, self._work.entered.key)

    def _prices(self) -> None:
        if self._has_cmus():
            job = partial(work.plan_in_use, self._vault, self._work)
            self._store(job, lambda plan: navigation.open_plan(self._shell, plan.key))

    def _rehearse(self) -> None:
        self._with_plan("rehearsed", partial(navigation.rehearse_plan, self._shell))

    def _rehearse_together(self) -> None:
        self._with_plan("rehearsed", partial(navigation.set_up_team, self._shell))

    def _rehearse_with_options(self) -> None:
        self._with_plan("rehearsed", partial(navigation.set_up_rehearsal, self._shell))

    def _print(self) -> None:
        from exitbid.printing.plan import plan_pack

        def show(plan: Plan) -> None:
            now_ms = clocks.wall_ms()
            note = partial(work.note_pack_printed, self._vault, plan, now_ms)
            pack = plan_pack(plan, now_ms, self._work.entered.left_out)
            navigation.show_printout(self._shell, pack, partial(self._note_printed, note))

        self._with_plan("printed", show)

    def _note_printed(self, note: Callable[[], object]) -> None:
        failed = partial(self._shell.show_error_aside, "The printing was not noted")
        self._shell.worker.run(Lane.STORAGE, note, lambda _: self._reload(), failed)

    def _follow(self) -> None:
        if self._work.followed:
            navigation.resume_following(self._shell, self._work.followed[0].key)
        else:
            self._follow_afresh()

    def _follow_afresh(self) -> None:
        self._with_plan("followed", self._begin_with_dates)

    def _begin_with_dates(self, plan: Plan) -> None:
        def entered(changed: AuctionWork) -> None:
            self._reload()
            if changed.entered.auction.timetable:
                AuctionActions(self._shell, self._vault, changed, self._reload)._follow_afresh()

        timetable, go = self._auction.timetable, partial(self._name_left_out, plan)
        if not timetable:
            enter = partial(self._check_figures, entered)
            dialogs.offer(self._shell, "First, the real dates", _DATES, "Enter the dates…", enter)
        elif timetable[-1].closes_ms <= clocks.wall_ms():
            last = date_time_text(timetable[-1].closes_ms)[:-3]
            text = f"Its last round closed at {last}. “Check or change” takes other dates."
            dialogs.ask(self._shell, "Its dates have passed", text, "Follow anyway", go)
        else:
            go()

    def _name_left_out(self, plan: Plan) -> None:
        then = partial(self._begin, plan)
        if left_out := self._work.entered.left_out:
            text = f"The checklist will not have {named(left_out)}. The CMU table says why."
            title = f"{counted(len(left_out), 'row is', 'rows are')} left out"
            dialogs.ask(self._shell, title, text, "Follow anyway", then)
        else:
            then()

    def _begin(self, plan: Plan) -> None:
        def save() -> FollowedAuction:
            return FollowedRepository(self._vault).save(begin(plan, plan.auction))

        self._store(save, lambda record: navigation.resume_following(self._shell, record.key))

    def _agreements(self) -> None:
        navigation.open_auction_agreements(self._shell, self._work.entered.key)

    def _check_figures(self, then: Callable[[AuctionWork], object] | None = None) -> None:
        from exitbid.ui.setup.auction_form import check_or_change

        def save(figures: Figures) -> None:
            job = partial(work.change_figures, self._vault, self._work, figures)
            self._store(job, then or (lambda _: self._reload()))

        held = Figures(self._auction, self._work.entered.factors)
        check_or_change(self._shell, held, save, at_dates=then is not None)

    def _ask_to_remove(self) -> None:
        found = self._work
        text = f"{self._auction.name}, for {found.company.name}\n\n{contents_text([found])}"
        job = partial(work.remove_auction, self._vault, found.entered.key)
        remove = partial(self._store, job, lambda _: self._reload())
        dialogs.ask(self._shell, "Remove this auction?", text, "Remove", remove, no="Keep")

    def _has_cmus(self) -> bool:
        if not self._work.entered.cmus:
            text = "Prices, rehearsals, the pack and following all use them. You enter them once."
            dialogs.offer(self._shell, "First, your CMUs", text, "Add CMUs", self._cmus)
        return bool(self._work.entered.cmus)

    def _with_plan(self, done: str, then: Callable[[Plan], object]) -> None:
        def check(plan: Plan) -> None:
            if (state := readiness(plan.checked())) == READY:
                then(plan)
            else:
                title, text = f"The plan cannot be {done} yet", f"“{plan.name}”: {state}."
                dialogs.offer(self._shell, title, text, "Open the prices", self._prices)

        def stored(plan: Plan) -> None:
            self._work = replace(self._work, plans=self._work.plans or (plan,))
            check(plan)

        if self._has_cmus():
            self._store(partial(work.plan_in_use, self._vault, self._work), stored)

    def _store(self, job: Callable[[], T], done: Callable[[T], object]) -> None:
        self._shell.run_with_progress("Saving…", job, done, "It was not saved", lane=Lane.STORAGE)


def _followed_text(record: FollowedAuction) -> str:
    opens = date_time_text(record.auction.timetable[0].opens_ms)[:-3]
    return f"{record.plan.name}  ·  {opens}"


def contents_text(auctions: list[AuctionWork]) -> str:
    counts = {
        "CMU": sum(len(each.entered.rows or each.entered.cmus) for each in auctions),
        "plan": sum(len(each.plans) for each in auctions),
        "rehearsal": sum(len(each.rehearsals) for each in auctions),
        "followed auction": sum(len(each.followed) for each in auctions),
    }
    held = ", ".join(counted(number, noun) for noun, number in counts.items() if number)
    return f"These will be gone for good: {held}." if held else "It has no CMUs or plans."
