import re
import subprocess

import pytest
from PySide6.QtGui import QImage

from exitbid.bidding.local_state import LocalState
from exitbid.bidding.position import Position
from exitbid.cli import main
from exitbid.common.mode import Mode
from exitbid.files.errors import FileError
from exitbid.formats.registry import presenter_of
from exitbid.printing.bidder_pack import bidder_pack
from exitbid.printing.code_sheet import TITLE, code_blocks
from exitbid.printing.document import Document, Heading, Paragraph, PrintColumn, PrintTable
from exitbid.printing.pages import write_pdf
from exitbid.rehearsal import embedded
from exitbid.rehearsal.saved import list_rehearsals
from exitbid.rehearsal.scenario import PLAYER
from exitbid_host.actions.desk import AuctioneerService
from exitbid_host.auction_setup import GroupSetup
from exitbid_host.protocol import codes
from exitbid_host.protocol.messages import CodeSheet
from tests.builders import auction, maker, taker
from tests.files.writing import text_file
from tests.printing.paper import pdf_pages, printed_codes
from tests.servers import START_MS, in_process, small_setup, submission
from tests.tools import require

PHONE = "020 7946 0123"


@pytest.fixture
def printed(qapp, tmp_path):
    def pages(*blocks, document=None, company="Oak"):
        write_pdf(document or Document("Title", Mode.LIVE, company, "T-4", blocks), tmp_path / "x")
        return pdf_pages(tmp_path / "x")

    return pages


def position_of(folder, count):
    long_name = "A battery with a name that takes several lines"
    mine = [maker(f"CMU{n:03}", 10, name=long_name if n % 3 else "Short") for n in range(count)]
    setup = small_setup(
        auction=auction(support_phone=PHONE),
        cmus=(*mine, taker("BASE", 43_000), maker("RIVAL", 4_000)),
        groups=(GroupSetup("Alpha", tuple(cmu.cmu_id for cmu in mine), ("A1",)),),
    )
    with in_process(folder, setup) as local:
        local.open_round_1()
        gateway = local.gateway("A1")
        gateway.submit(submission("x", **{cmu.cmu_id: 1000 + n for n, cmu in enumerate(mine)}))
        view = gateway.watch(None).view
        return Position(view, LocalState(), presenter_of(view.auction))


def test_a_pack_of_200_cmus_breaks_between_rows_and_frames_every_page(printed, tmp_path):
    pages = printed(document=bidder_pack(position_of(tmp_path / "host", 200), Mode.LIVE, START_MS))
    for number, page in enumerate(pages, 1):
        assert all(each in page for each in ("LIVE", "Alpha", "T-4"))
        assert f"Page {number} of {len(pages)}" in page
    listing = [page for page in pages if re.search(r"CMU\d{3}", page)]
    assert len(listing) > 4
    for page in listing:
        assert "If you do nothing" in page
        assert page.count("A battery") == page.count("lines")
    rows = re.findall(r"CMU(\d{3}) .* 10\.000 (\d+)\.(\d\d) ", "".join(listing))
    assert [(int(n), int(whole + part)) for n, whole, part in rows] == [
        (n, 1000 + n) for n in range(200)
    ]
    assert PHONE in pages[0]
    assert "Call log" in pages[-1]


def test_the_code_sheet_is_one_black_and_white_page_without_the_used_codes(printed, tmp_path):
    require("pdftoppm")
    sheet = CodeSheet(1, START_MS, tuple(codes.new_code() for _ in range(codes.CODES_A_SHEET)))
    blocks = code_blocks(sheet, "A1", PHONE, next_number=3)
    (page,) = printed(document=Document(TITLE, Mode.LIVE, "Oak", "T-4", blocks))
    assert printed_codes([page]) == dict(enumerate(sheet.codes[2:], 3))

    command = ["pdftoppm", "-r", "72", "-png", str(tmp_path / "x")]
    image = QImage.fromData(subprocess.run(command, capture_output=True, check=True).stdout)
    assert image.size().toTuple() == (595, 842)
    assert image.allGray()
    inked = [y for y in range(842) for x in range(0, 595, 3) if image.pixelColor(x, y).red() < 128]
    assert 28 < min(inked) < 40, "Inside any printer's margins, and not printed tiny."
    assert 790 < max(inked) < 814


def test_text_stays_text_and_none_is_lost(printed):
    words = [f"word{n}" for n in range(1500)]
    table = PrintTable(
        [PrintColumn("Tall"), PrintColumn("Odd")], [(" ".join(words), "<b>office</b> & 😀\x00")]
    )
    text = "".join(printed(table, Paragraph("Z" * 500), company="<i>Oak " + "very " * 80))
    assert re.findall(r"word\d+", text) == words
    assert text.count("Z") == 500
    assert all(each in text for each in ("<b>office</b> &", "<i>Oak very", "T-4"))


def test_a_heading_is_never_left_at_the_foot_of_a_page(printed):
    for lines in range(46, 52):
        pages = printed(
            Paragraph("x\n" * lines), Heading("Head"), PrintTable([PrintColumn("T")], [("row",)])
        )
        assert [page for page in pages if "Head" in page] == [p for p in pages if "row" in p]


def test_an_unwritable_file_is_named(qapp, tmp_path):
    with pytest.raises(FileError, match=r"pack\.pdf: There is no such folder"):
        write_pdf(Document("T", Mode.LIVE, "", "", ()), tmp_path / "gone" / "pack.pdf")


def test_the_command_writes_a_pack_whose_codes_work_in_the_kept_rehearsal(qapp, tmp_path):
    bids = text_file(tmp_path, "cmu_id,exit_price\nFENS04,32.57\n")
    assert main(["rehearse", "--bids", str(bids), "--pack", str(tmp_path / "pack.pdf")]) == 0
    pages = pdf_pages(tmp_path / "pack.pdf")
    assert all("REHEARSAL" in page for page in pages)
    assert re.search(r"FENS04 .* 32\.57", "".join(pages))
    (kept,) = list_rehearsals()
    played = embedded.resume(kept.folder)
    assert (
        AuctioneerService(played.host).open_call(PLAYER, printed_codes(pages)[1]).view.sheet.number
        == 1
    )
    played.host.close()


def test_the_command_keeps_nothing_if_it_cannot_write(qapp, tmp_path, capsys):
    assert main(["rehearse", "--pack", str(tmp_path)]) == 2
    assert "This is a folder" in capsys.readouterr().err
    assert not list_rehearsals()
