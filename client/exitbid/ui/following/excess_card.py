"""Takes the excess that is announced before each round, and says what supply it implies."""

from functools import partial

from PySide6.QtWidgets import QFrame

from exitbid.following.follower import Follower
from exitbid.following.typed import doubt, excess_unit, parse_excess
from exitbid.formats.gb.bid_text import round_capacity_text
from exitbid.ui.kit import dialogs
from exitbid.ui.kit.widgets import (
    FigureField,
    button,
    choice,
    column,
    heading,
    label,
    row,
    set_or_hide,
)
from exitbid.ui.setup.timetable_form import mark, offer
from exitbid_engine.amounts import megawatts, pounds
from exitbid_engine.gb.announcements import supply_band
from exitbid_engine.problems import Refusal


class ExcessCard(QFrame):
    """The card in which each round's announced excess is entered."""

    def __init__(self, follower: Follower) -> None:
        super().__init__()
        self.setProperty("kind", "card")
        self._follower, self._latest = follower, 0
        self._unit = excess_unit(follower.auction)
        self.round = choice("The round that the excess was announced before")
        self.round.setPlaceholderText("From round 2")
        self.field = FigureField(f"Announced excess in {self._unit}", 70, self._unit)
        self.enter, self.band = button("Enter", self._enter), label(wrap=True)
        entry = row(self.round, self.field, self.enter, gap=6)
        entry.setStretchFactor(self.round, 1)
        title = heading(f"Announced excess, in {self._unit}")
        self.setLayout(column(title, entry, self.band, gap=6, margin=12))
        self.setFocusProxy(self.field)
        self.field.returnPressed.connect(self._enter)
        self.round.currentIndexChanged.connect(self._show_entered)

    def show_round(self) -> None:
        latest = self._follower.clock.round_number
        if latest == self._latest:
            return
        self._latest = latest
        # A figure that is half typed stays with the round that it was begun for.
        is_typing = self.field.isModified() and 2 <= self.round.currentData() <= latest
        rounds = ((f"Before round {number}", number) for number in range(2, latest + 1))
        offer(self.round, rounds, self.round.currentData() if is_typing else latest)
        for control in (self.round, self.field, self.enter):
            control.setEnabled(latest > 1)
        if not is_typing:
            self._show_entered()

    def _show_entered(self) -> None:
        mark(self.field, "")
        announcement = self._follower.announcements[(self.round.currentData() or 1) - 1]
        auction, excess_kw = self._follower.auction, announcement.excess_kw
        typed = "" if excess_kw is None else round_capacity_text(excess_kw).replace(",", "")
        self.field.setText("0" if excess_kw == 0 else typed.removesuffix(f" {self._unit}"))
        if band := supply_band(auction, announcement):
            least, most = megawatts(band[0], unit=False), megawatts(band[1])
            price = pounds(announcement.round.cap_pence)
            set_or_hide(self.band, f"Supply at {price} is in the band\n{least} to {most}.", "plain")
        elif self._latest > 1:
            set_or_hide(self.band, "Type the figure from the official site.", "draft")
        else:
            set_or_hide(self.band, "The first is announced after round 1.", "muted")

    def _enter(self) -> None:
        auction, number, text = self._follower.auction, self.round.currentData(), self.field.text()
        try:
            excess_kw = parse_excess(auction, text) if text.strip() else None
        except Refusal as refusal:
            set_or_hide(self.band, str(refusal), "bad")
            mark(self.field, str(refusal))
            return
        keep, known = partial(self._keep, number, excess_kw), self._follower.record.excess_kw
        if excess_kw is not None and (why := doubt(auction, known, number, excess_kw)):
            dialogs.ask(self, "Has the excess risen?", why, "Keep it", keep, no="Type it again")
        else:
            keep()

    def _keep(self, number: int, excess_kw: int | None) -> None:
        self._follower.set_excess(number, excess_kw)
        self._show_entered()
        self.field.selectAll()
