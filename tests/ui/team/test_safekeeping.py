"""The organiser backs up the server, and checks a record, without leaving the rehearsal."""

from exitbid.ui.help.checker import CheckerDialog
from exitbid_host.journal.folder import read_marker
from tests.ui.team.organiser import Organiser


def test_the_organiser_backs_up_at_the_desk_and_needs_no_key_to_verify(qtbot, picks, tmp_path):
    ann = Organiser(qtbot)
    try:
        team = ann.set_up("Ann", "Ben")
        ann.click("Desk")
        copy = picks(tmp_path / "copy")
        ann.choose("Back up the server…")
        ann.click("Choose where…", ann.dialog(title="Back up the server"))
        ann.wait(lambda: "Backed up and checked" in ann.reads())
        assert read_marker(copy)

        picks(tmp_path / "record.json").write_bytes(team.bidder.session.gateway.export_record())
        ann.choose("Check a receipt or record…")
        checker = ann.dialog(CheckerDialog)
        ann.wait(lambda: not checker.is_busy)
        assert checker.verdict.text() == "Verified"
        assert "REHEARSAL. Nothing in it is a real bid." in ann.reads(checker)
    finally:
        ann.quit()
