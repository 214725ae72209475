"""An auction's calendar, in working days from its start."""

import time
from dataclasses import replace

from exitbid.files.agreements import rates
from exitbid.files.agreements.exports import write_ics
from exitbid.ui.agreements.fields import DAY, TEXT, Typed
from exitbid.ui.agreements.figures import Calculation
from exitbid.ui.agreements.page import Job, Page
from exitbid.ui.agreements.records import Records
from exitbid.ui.kit.widgets import STRETCH, button, hint
from exitbid_engine.agreements.working import Section

_NOTE = (
    "T is the auction’s first day. Working days leave out bank holidays in England and Wales. "
    "An assumed date follows the gaps of 2023/24: check it against the auction’s own guidelines."
)


class CalendarPage(Page):
    """The page that lists an auction's dates, from prequalification to results day."""

    title = "Auction calendar"
    intro = "From prequalification to results day."
    about_one = False

    def __init__(self, records: Records) -> None:
        super().__init__(records)
        self._brought = rates.published_start()
        self.auction = Typed("Auction", TEXT, self._brought[0])
        self.start = Typed("Its first day", DAY, self._brought[1])
        ics = button("Export to a calendar…", self._export_calendar)
        self.lay_out(self.auction, self.start, hint(_NOTE), STRETCH, tools=(ics,))

    def show_records(self) -> None:
        if (brought := self.records.auction) and brought != self._brought:
            self._brought = brought
            self.auction.put(brought[0])
            self.start.put(brought[1])

    def job(self) -> Job:
        name, start = self.auction.value(), self.start.value()

        def calculate() -> Calculation:
            figures = [
                replace(each.figure, label=f"{each.figure.label} ({each.offset_text})")
                for each in rates.milestones(start)
            ]
            return Calculation(name, [Section(name, figures)])

        return calculate

    def _export_calendar(self) -> None:
        name, start, now_ms = self.auction.value(), self.start.value(), time.time_ns() // 10**6
        self.write(
            name,
            lambda path: write_ics(path, name, rates.milestones(start), now_ms),
            "iCalendar (*.ics)",
        )
