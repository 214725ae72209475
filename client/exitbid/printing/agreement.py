"""An agreement's summary, which says on every page that it is not the official notice."""

from collections.abc import Iterator, Sequence

from exitbid.common.mode import Mode
from exitbid.printing.document import (
    Block,
    Document,
    Face,
    Fields,
    Heading,
    Paragraph,
    PrintColumn,
    PrintTable,
)
from exitbid_engine.agreements.payments import Schedule
from exitbid_engine.agreements.summary import summarise
from exitbid_engine.agreements.transfers import Transfer
from exitbid_engine.agreements.working import Figure, Section, UnitOfMeasure, day_text
from exitbid_engine.amounts import megawatts

_TRANSFERS = "Transfers, already taken off the payments"
_COLUMNS = PrintColumn("Figure", 3), PrintColumn("Amount", 2, right=True), PrintColumn("", 1)


def summary_sections(schedule: Schedule, transfers: Sequence[Transfer]) -> Iterator[Section]:
    """The transfers follow the payments, which would otherwise not be MW times the price."""
    for section in summarise(schedule).sections:
        yield section
        if transfers and schedule.total in section.figures:
            yield Section(_TRANSFERS, [_transfer(each) for each in transfers])


def agreement_summary(schedule: Schedule, transfers: Sequence[Transfer], origin: str) -> Document:
    """`origin` is the word of the mode that it came from. One that was entered has none."""
    summary, agreement = summarise(schedule), schedule.agreement
    blocks: list[Block] = [Paragraph(summary.notice, Face.BOLD)]
    for section in summary_sections(schedule, transfers):
        blocks += [Heading(section.title), *_blocks(section.figures)]
    lines = (line.text for year in schedule.years for line in year.price.working)
    assumptions = dict.fromkeys(text for text in lines if text.startswith("Assumed"))
    blocks += [Paragraph(f"{text}.", Face.SMALL) for text in assumptions]
    mode = Mode.__members__.get(origin)
    company, auction = agreement.holder.company, agreement.terms.auction
    return Document(summary.title, mode, company, auction, blocks, summary.notice)


def _transfer(transfer: Transfer) -> Figure:
    days = f"{day_text(transfer.first)} to {day_text(transfer.last)}"
    return Figure(f"To {transfer.to_cmu_id}", f"{megawatts(transfer.capacity_kw)}, {days}")


def _blocks(figures: Sequence[Figure]) -> Iterator[Block]:
    sums = [each for each in figures if each.unit in (UnitOfMeasure.MONEY, UnitOfMeasure.PRICE)]
    if unit_state := [each for each in figures if each not in sums]:
        yield Fields(
            [(f.label, f"{f.text} (assumed)" if f.assumed else f.text) for f in unit_state]
        )
    if sums:
        yield PrintTable(
            _COLUMNS, [(f.label, f.text, "assumed" if f.assumed else "") for f in sums]
        )
