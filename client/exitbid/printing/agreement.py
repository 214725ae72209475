"""An agreement's summary, which says on every page that it is not the official notice."""

from exitbid.mode import Mode
from exitbid.printing.document import Block, Document, Face, Fields, Heading, Paragraph
from exitbid_engine.agreements.payments import Schedule
from exitbid_engine.agreements.summary import summarise
from exitbid_engine.agreements.working import Figure

_ASSUMED = (
    "An assumed figure rests on something that is not published, such as future inflation. "
    "The Agreements window shows the working of every figure."
)


def agreement_summary(schedule: Schedule, origin: str = "") -> Document:
    """`origin` is the word of the mode that it came from. One that was entered prints as a plan."""
    summary, agreement = summarise(schedule), schedule.agreement
    blocks: list[Block] = [Paragraph(summary.notice, Face.BOLD)]
    for section in summary.sections:
        blocks += [Heading(section.title), Fields([_pair(each) for each in section.figures])]
    if any(each.assumed for section in summary.sections for each in section.figures):
        blocks.append(Paragraph(_ASSUMED, Face.SMALL))
    mode = Mode.__members__.get(origin, Mode.PLAN)
    company, auction = agreement.holder.company, agreement.terms.auction
    return Document(summary.title, mode, company, auction, blocks, summary.notice)


def _pair(figure: Figure) -> tuple[str, str]:
    return figure.label, f"{figure.text} (assumed)" if figure.assumed else figure.text
