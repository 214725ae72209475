"""Ireland's interim arrangement: a notice, and the offsetting trade in a planned outage."""

from collections.abc import Callable
from dataclasses import replace
from datetime import date

from PySide6.QtWidgets import QWidget

from exitbid.files.agreements import rates
from exitbid.ui.agreements.fields import (
    DAY,
    DECIMAL,
    MONTH,
    MW,
    SUM,
    TEXT,
    YEAR,
    Picked,
    Ticked,
    Typed,
)
from exitbid.ui.agreements.figures import Calculation
from exitbid.ui.agreements.form_dialog import FormDialog
from exitbid.ui.agreements.lists import Editor, RecordList, Rows
from exitbid.ui.agreements.page import Job, Page, wanted
from exitbid.ui.agreements.records import Records
from exitbid.ui.kit.widgets import button, row
from exitbid_engine.agreements.interim import (
    AwardedPosition,
    AwardedStep,
    Notice,
    OutageKind,
    UnitOutage,
    check_position,
    notice_start,
    offsetting_trades,
    weighted_price,
)
from exitbid_engine.agreements.months import Month, year_text
from exitbid_engine.agreements.working import Section, UnitOfMeasure, day_text, total
from exitbid_engine.amounts import megawatts

SAMPLE = AwardedPosition(
    "SAMPLE",
    2024,
    (AwardedStep(300_000, 4_000_000), AwardedStep(100_000, 8_000_000, existing=False)),
    (Notice(date(2025, 2, 10), Month(2025, 3), reduction_kw=200_000),),
    (UnitOutage(date(2025, 5, 6), date(2025, 5, 25)),),
)


class IrelandPage(Page):
    """The page for Irish CMUs' planned outages, and the trades that offset them."""

    title = "Ireland: planned outages"
    intro = "The Interim Secondary Trading Arrangement buys capacity back during a planned outage."
    about_one = False

    def __init__(self, records: Records) -> None:
        super().__init__(records)
        self.list: RecordList[AwardedPosition] = RecordList(
            "Irish CMUs",
            "Add an Irish CMU…",
            _describe,
            lambda old, done: PositionDialog(self, old, done),
            lambda all_of: records.change(replace(records.book, irish=all_of)),
        )
        self.list.chosen.connect(lambda: self.refresh())
        self.lay_out(self.list, button("Add a sample", lambda: self.list.add(SAMPLE), "link"))

    def show_records(self) -> None:
        self.list.show_items(self.records.book.irish)

    def job(self) -> Job:
        if (position := self.list.current) is None:
            raise wanted("Add a CMU with its awards, notices and outages, or add the sample.")
        return lambda: _calculation(position)


class PositionDialog(FormDialog[AwardedPosition]):
    """The form for an Irish CMU's awards, notices and outages."""

    def __init__(
        self,
        parent: QWidget,
        old: AwardedPosition | None,
        done: Callable[[AwardedPosition], object],
    ) -> None:
        super().__init__(parent, "Edit the Irish CMU" if old else "Add an Irish CMU", done)
        was = old or AwardedPosition("", 0, ())
        self.cmu_id = Typed("CMU", TEXT, was.cmu_id)
        self.year = Typed("Capacity Year", YEAR, was.capacity_year or None)
        self.rate = Typed("£ a euro, in Northern Ireland", DECIMAL, was.sterling_per_euro, "none")
        self.awards = Rows("Awards", "an award", _award, was.awards or [None])
        self.notices = Rows("Notices", "a notice", _notice, was.notices if old else [None])
        self.outages = Rows("Outages", "an outage", _outage, was.outages if old else [None])
        head = row(self.cmu_id, self.year, self.rate)
        self.ask(head, self.awards, self.notices, self.outages, scrolls=True)

    def read(self) -> AwardedPosition:
        position = AwardedPosition(
            self.cmu_id.value(),
            self.year.value(),
            self.awards.value(),
            self.notices.value(),
            self.outages.value(),
            self.rate.optional(),
        )
        check_position(position)
        return position


def _award(item: AwardedStep | None) -> Editor[AwardedStep]:
    size = Typed("MW awarded", MW, item.capacity_kw if item else None)
    price = Typed("Price, €/MW/year", SUM, item.price_cents if item else None)
    old = Ticked("Existing capacity", item is None or item.existing)
    return (size, price, old), lambda: AwardedStep(size.value(), price.value(), old.isChecked())


def _notice(item: Notice | None) -> Editor[Notice]:
    sent = Typed("Sent on", DAY, item.sent_on if item else None)
    month = Typed("From the month", MONTH, item.from_month if item else None)
    size = Typed("MW to give up", MW, item.reduction_kw or None if item else None)
    on = Ticked("It switches the arrangement on", item is None or item.active)

    def read() -> Notice:
        is_on = on.isChecked()
        return Notice(sent.value(), month.value(), is_on, size.value() if is_on else 0)

    return (sent, month, size, on), read


def _outage(item: UnitOutage | None) -> Editor[UnitOutage]:
    first = Typed("First day", DAY, item.first if item else None)
    last = Typed("Last day", DAY, item.last if item else None)
    kinds = [(each.capitalize(), each) for each in OutageKind]
    kind = Picked("It is", kinds, item.kind if item else None)
    kind.box.setMinimumContentsLength(36)
    return (first, last, kind), lambda: UnitOutage(first.value(), last.value(), kind.value())


def _describe(position: AwardedPosition) -> str:
    size = megawatts(sum(step.capacity_kw for step in position.awards))
    return f"{position.cmu_id}\n{size} in {year_text(position.capacity_year)}"


def _calculation(position: AwardedPosition) -> Calculation:
    calendar = rates.irish_working_days()
    starts = [
        replace(notice_start(each, calendar), label=f"Notice of {day_text(each.sent_on)} starts")
        for each in position.notices
    ]
    trades, price = offsetting_trades(position, calendar), weighted_price(position.awards)
    lost = total("Revenue given up", [each.revenue for each in trades], UnitOfMeasure.EUROS)
    subject = _describe(position).replace("\n", ", ")
    sections = [Section(subject, [price, *starts, lost])] + [
        Section(f"Offsetting trade of {megawatts(each.reduction_kw)}", each.figures)
        for each in trades
    ]
    return Calculation(subject, sections, (lost, price))
