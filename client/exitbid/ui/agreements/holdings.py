"""My agreements: the list of them, what they pay together, and the form for one."""

from collections.abc import Callable
from dataclasses import replace
from datetime import date

from PySide6.QtWidgets import QWidget

from exitbid.common.text import counted
from exitbid.company.model import Company
from exitbid.files.agreements import rates
from exitbid.files.agreements.book import Holding
from exitbid.files.agreements.results import latest_terms, terms_of
from exitbid.ui.agreements.fields import DAY, MW, PRICE, TEXT, WHOLE, YEAR, Picked, Typed
from exitbid.ui.agreements.figures import Calculation
from exitbid.ui.agreements.form_dialog import FormDialog
from exitbid.ui.agreements.lists import Editor, RecordList, Rows
from exitbid.ui.agreements.page import Job, Page, holding_text, wanted
from exitbid.ui.agreements.payments import bars
from exitbid.ui.agreements.records import Records
from exitbid.ui.kit.widgets import button, heading, row
from exitbid_engine.agreements.agreement import Agreement, Holder, Terms, check_agreement
from exitbid_engine.agreements.months import parse_year, year_text
from exitbid_engine.agreements.payments import Basis
from exitbid_engine.agreements.transfers import check_transfers
from exitbid_engine.agreements.working import Figure, Section, total
from exitbid_engine.gb.cmus import opening_term


class HoldingsPage(Page):
    """The page that lists my agreements, and what they pay together."""

    title = "My agreements"
    intro = "Add one here, or open this window from an auction’s result or a plan."
    about_one = False

    def __init__(self, records: Records) -> None:
        super().__init__(records)
        self.list: RecordList[Holding] = RecordList(
            self.title,
            "Add an agreement…",
            lambda holding: holding_text(holding, "\n"),
            lambda old, done: AgreementDialog(self, old, done, records.company),
            lambda all_of: records.change(replace(records.book, holdings=all_of)),
        )
        self.list.chosen.connect(records.choose)
        self._worked: tuple[object, Calculation] | None = None
        sample = button("Try a sample agreement", records.take_sample, "link")
        self.lay_out(self.list, sample)

    def show_records(self) -> None:
        self.list.show_items(self.records.book.holdings, self.records.chosen)

    def job(self) -> Job:
        if (chosen := self.records.holding) is None:
            raise wanted("Add an agreement, or try the sample.")
        # A rehearsal's money is never added to real money.
        alike = tuple(each for each in self.records.book.holdings if each.origin == chosen.origin)
        inputs = alike, self.records.basis()

        def calculate() -> Calculation:
            if self._worked is None or self._worked[0] != inputs:
                self._worked = inputs, _overview(*inputs)
            return self._worked[1]

        return calculate


class AgreementDialog(FormDialog[Holding]):
    """The form that adds or edits an agreement."""

    def __init__(
        self,
        parent: QWidget,
        old: Holding | None,
        done: Callable[[Holding], object],
        company: Company | None,
    ) -> None:
        super().__init__(parent, "Edit the agreement" if old else "Add an agreement", done)
        self._old = old
        auctions = [
            (rates.auction_terms(n), rates.delivery_year_of(n)) for n in rates.auction_names()
        ]
        options: list[tuple[Terms, int | None]] = [(latest_terms(), None), *auctions[::-1]]
        was = old.agreement if old else Agreement("", 0, 0, 0)
        if company and not old:
            was = replace(was, holder=Holder(company.name))
        if old:
            options.insert(0, (was.terms, was.delivery_year))
        named = {each[0].auction or "Another auction": each for each in options[::-1]}
        self.auction = Picked("Auction", list(named.items())[::-1], options[0])
        self.cmu_id = Typed("CMU", TEXT, was.cmu_id)
        self.capacity = Typed("De-rated MW", MW, was.capacity_kw or None)
        self.price = Typed("Cleared price, £/kW/year", PRICE, was.price_pence if old else None)
        self.years = Typed("Term, years", WHOLE, was.years)
        self.first = Typed("First Delivery Year", YEAR, was.delivery_year or None)
        self.base = Typed("Base period for CPI", YEAR, was.terms.base_year, "not indexed")
        holder = was.holder
        self.holder = (
            Typed("Company", TEXT, holder.company),
            Typed("Company number", TEXT, holder.company_number),
            Typed("Registered address", TEXT, holder.address),
            Typed("Contact for notices", TEXT, holder.contact),
        )
        self.metering = Typed("BM Unit ids, or how it is metered", TEXT, was.metering)
        self.works = Rows("Works, for a new unit", "a milestone", _milestone, was.works)
        self.auction.box.activated.connect(self._fill_in)
        mine = [
            (f"{cmu.cmu_id}, in the {entered.auction.name}", (entered.auction, cmu))
            for entered in (company.in_order() if company and not old else ())
            for cmu in entered.cmus
            if entered.auction.delivery_year
        ]
        self.mine = Picked("Fill in from my CMUs", mine, prompt="Choose one, or type below")
        self.mine.box.activated.connect(self._fill_in_from_cmu)
        self.ask(
            *([self.mine] if mine else []),
            row(self.cmu_id, self.auction),
            row(self.capacity, self.price, self.years),
            row(self.first, self.base),
            heading("For the printed summary (optional)"),
            row(*self.holder[:2]),
            row(*self.holder[2:]),
            self.metering,
            self.works,
            scrolls=True,
        )

    def read(self) -> Holding:
        cmu_id, terms, base_year = (
            self.cmu_id.value(),
            self.auction.value()[0],
            self.base.optional(),
        )
        if base_year != terms.base_year:
            terms = replace(terms, base_year=base_year, base_assumed=False)
        agreement = Agreement(
            cmu_id,
            self.capacity.value(),
            self.price.value(),
            self.first.value(),
            self.years.value(),
            terms,
            Holder(*(each.optional() or "" for each in self.holder)),
            self.metering.optional() or "",
            self.works.value(),
        )
        holding = replace(self._old, agreement=agreement) if self._old else Holding(agreement)
        check_agreement(agreement)
        check_transfers(agreement, holding.transfers)
        return holding

    def _fill_in_from_cmu(self) -> None:
        auction, cmu = self.mine.value()
        own = terms_of(auction), parse_year(auction.delivery_year or "")
        others = (each for each in self.auction.options if each[0] != auction.name)
        self.auction.offer([(auction.name, own), *others], own)
        self.cmu_id.put(cmu.cmu_id)
        self.capacity.put(cmu.capacity_kw)
        self.years.put(opening_term(auction, cmu))
        self._fill_in()
        self.price.box.setFocus()

    def _fill_in(self) -> None:
        terms, year = self.auction.value()
        if year is not None:
            self.first.put(year)
            self.base.put(terms.base_year)


def _milestone(item: tuple[str, date] | None) -> Editor[tuple[str, date]]:
    name, day = Typed("Milestone", TEXT, item[0] if item else None), Typed("Due", DAY)
    day.put(item[1] if item else None)
    return (name, day), lambda: (name.value(), day.value())


def _overview(holdings: tuple[Holding, ...], basis: Basis) -> Calculation:
    terms = []
    parts: dict[int, list[Figure]] = {}
    for holding in holdings:
        schedule = holding.divided(basis).kept
        terms.append(replace(schedule.total, label=holding_text(holding)))
        for year in schedule.years:
            named = replace(year.annual, label=holding.agreement.cmu_id)
            parts.setdefault(year.year, []).append(named)
    years = [total(f"Payments for {year_text(year)}", parts[year]) for year in sorted(parts)]
    subject = counted(len(holdings), " ".join(filter(None, (holdings[0].origin, "agreement"))))
    whole = total(f"Total of {subject}", terms)
    sections = Section("Over their terms", [*terms, whole]), Section("By Delivery Year", years)
    drawing = bars(sorted(parts), years, 0.7)
    return Calculation(subject, sections, (whole, years[0]), drawing)
