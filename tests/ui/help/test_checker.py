"""File > Check a receipt or record."""

import json
import sys
from dataclasses import replace

import pytest
from PySide6.QtCore import Qt

from exitbid.connection.membership import join
from exitbid.ui.help.checker import CheckerDialog
from exitbid_host.actions.records import receipt_file, sealed_data
from exitbid_host.protocol.codec import encode
from exitbid_host.protocol.signing import Signer, new_secret
from exitbid_host.protocol.wire import AnswerReply
from tests.builders import FIXTURES
from tests.servers import DIRECT, serving, submission
from tests.ui.live_user import unlock
from tests.ui.user import cells, check_usable

STORED = FIXTURES / "host-1"
INVITATION = STORED / "A1.exitbid-invitation"
RECEIPT = (STORED / "receipt.json").read_text(encoding="utf-8")
RECORD = (STORED / "record.json").read_text(encoding="utf-8")
KEY = json.loads(RECEIPT)["host_key"]
UNKNOWN = "Unchanged, but check who signed it"


class Checking:
    def __init__(self, user, picks, path):
        self.user, self.picks, self.path, self.dialog = user, picks, path, None

    def __call__(self, data):
        """The verdict on a file of these bytes."""
        self.picks(self.path).write_bytes(data)
        if self.dialog:
            self.user.click("Check another…", self.dialog)
        else:
            self.user.choose("Check a receipt or record…")
            self.dialog = self.user.dialog(CheckerDialog)
        return self.verdict()

    def verdict(self):
        self.user.wait(lambda: not self.dialog.is_busy)
        return self.dialog.verdict.text()

    def take_key(self, path):
        self.picks(path)
        self.user.click("From an invitation…", self.dialog)

    def reads(self):
        return self.user.reads(self.dialog)


@pytest.fixture
def check(user, picks, tmp_path):
    markup = "&lt;" if sys.platform == "win32" else "<b>"  # Windows forbids < in a name.
    return Checking(user, picks, tmp_path / f"{markup}file.json")


def test_a_strangers_file_is_verified_only_once_its_key_is_given(user, check):
    assert check(RECEIPT.encode()) == UNKNOWN
    assert cells(check.dialog.table) == [["A", "30.00", "40.00", "none", "Board agreed"]]
    check_usable(check.dialog)
    check.take_key(STORED / "record.json")
    user.wait(lambda: "not a whole Exitbid invitation" in check.reads())
    check.take_key(INVITATION)
    user.wait(check.dialog.key.text)
    assert check.verdict() == "Verified"
    assert check(RECORD.encode()) == "Verified"
    assert "at £36.50 in round 8, as recorded" in check.reads()
    assert not check.dialog.table.isVisible()

    check.dialog.key.setFocus()
    user.press(Qt.Key.Key_Backspace)
    assert check.verdict() == UNKNOWN
    assert "not a whole key" in check.reads()
    user.type("1" if KEY.endswith("0") else "0")
    assert check.verdict() == "Not verified"
    assert "another key" in check.reads()
    assert "£36.50" not in check.reads()


def test_altered_cut_and_wrong_files_each_get_their_cause(check):
    wrong = "This file cannot be checked"
    for data, verdict, words in (
        (RECEIPT.replace("3000", "3001").encode(), "Not verified", "not what the server signed"),
        (RECORD.replace("Board", "Nobody").encode(), "Not verified", "changed after it was"),
        (RECORD.encode()[:-200], "Not verified", "cut off"),
        (RECORD.encode("utf-16")[:-201], "Not verified", "cut off"),
        (INVITATION.read_bytes(), wrong, "It is an invitation"),
        (b"%PDF-1.4\n\x81\xff", wrong, "A printed copy"),
        (b"", wrong, "not an Exitbid receipt"),
    ):
        assert check(data) == verdict
        assert words in check.reads()
        assert not check.dialog.table.isVisible()


def test_a_file_that_an_editor_saved_again_is_unchanged(check):
    assert "£" in RECORD
    tidied = json.dumps(json.loads(RECORD), sort_keys=True, indent="\t", ensure_ascii=False)
    for encoding in ("utf-8-sig", "utf-16", "cp1252"):
        assert check(tidied.replace("\n", "\r\n").encode(encoding)) == UNKNOWN


def test_a_joined_auctions_files_need_no_key_and_must_bear_its_own(user, check, tmp_path):
    with serving(tmp_path / "auction") as live:
        join(unlock(user).shell.vault, live.invitation("A2"), DIRECT)
        live.open_round_1()
        receipt = live.gateway("A1").submit(submission("s", A=3000))
        record, key = live.gateway("A1").export_record(), live.host.public_key
    for data in (receipt_file(receipt, key), encode(AnswerReply(receipt)), record):
        assert check(data) == "Verified"
        assert "which you have joined" in check.reads()

    other = Signer(new_secret())
    moved = other.sign_receipt(replace(receipt, number=2))
    assert check(receipt_file(moved, other.public_key)) == "Not verified"
    assert check(encode(moved)) == "Not verified"
    document = json.loads(record) | {"host_key": other.public_key}
    document["view"] |= {"receipts": [], "cmus": [], "bids": {}}
    document["signature"] = other.sign("record", sealed_data(document))
    assert check(json.dumps(document).encode()) == "Not verified"
    assert "another key" in check.reads()
    assert check(json.dumps(json.loads(RECEIPT)["receipt"]).encode()).endswith("key is needed")


def test_a_rehearsals_record_is_verified_in_it_and_called_a_rehearsal(bidder, check):
    assert check(bidder.screen.session.gateway.export_record()) == "Verified"
    assert "REHEARSAL" in check.reads()
