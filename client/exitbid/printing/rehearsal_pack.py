"""A rehearsal's pack and code sheet in one file, with no window."""

from dataclasses import replace
from pathlib import Path

from exitbid.common.mode import Mode
from exitbid.common.runner import ImmediateRunner
from exitbid.contingency.call import phone_text
from exitbid.contingency.code_book import CodeBook
from exitbid.printing.bidder_pack import bidder_pack
from exitbid.printing.code_sheet import TITLE, code_blocks
from exitbid.printing.document import Heading, PageBreak
from exitbid.printing.pages import write_pdf
from exitbid.rehearsal.embedded import EmbeddedAuction
from exitbid.rehearsal.play import Rehearsal, send_drafts
from exitbid_engine.problems import Problem, Refusal


def write_rehearsal_pack(played: EmbeddedAuction, path: Path) -> None:
    """Sends the drafts first, so that the pack lists them as confirmed."""
    rehearsal = Rehearsal(played, ImmediateRunner())
    send_drafts(rehearsal)
    book = CodeBook(rehearsal.session)
    if book.sheet is None:
        book.issue(lambda: None, lambda _: None)
    if book.sheet is None:
        raise Refusal(Problem("no-sheet", "The rehearsal could not issue a sheet of codes."))
    pack = bidder_pack(played.position, Mode.REHEARSAL, played.clock.now_ms())
    codes = code_blocks(book.sheet, played.position.view.person, phone_text(Mode.REHEARSAL, None))
    write_pdf(replace(pack, blocks=[*pack.blocks, PageBreak(), Heading(TITLE), *codes]), path)
    book.note_printed(book.sheet)
    rehearsal.session.close()
