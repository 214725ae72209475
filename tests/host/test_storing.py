"""Whole writes and the version check, which the server and the desktop share."""

import pytest

from exitbid_host import storing
from exitbid_host.protocol.codec import check_json_version
from exitbid_host.storing import NotWritten, make_new_folder, write_atomically
from tests.held import forbidden, scanned


class Newer(Exception):
    pass


def test_a_failed_write_names_its_folder_and_cause_and_leaves_no_part(tmp_path):
    with pytest.raises(NotWritten) as failure:
        write_atomically(tmp_path / "gone" / "file", b"new")
    folder = tmp_path / "gone"
    assert str(failure.value) == (
        f"The folder {folder} cannot be written, because it is no longer there"
    )
    (tmp_path / "taken").mkdir()
    with pytest.raises(NotWritten):
        write_atomically(tmp_path / "taken", b"new")
    assert [each.name for each in tmp_path.iterdir()] == ["taken"]


def test_a_write_waits_for_a_reader_to_let_go(tmp_path):
    (path := tmp_path / "file").write_bytes(b"old")
    with scanned(tmp_path, 0.05) as refused:
        write_atomically(path, b"new\n")
    assert refused
    assert path.read_bytes() == b"new\n"


@pytest.mark.parametrize("is_passing", [False, True])
def test_a_file_that_stays_open_is_named_and_kept(tmp_path, monkeypatch, is_passing):
    monkeypatch.setattr(storing, "HELD_PATIENCE_S", 60 if is_passing else 0.05)
    (path := tmp_path / "bids.xlsx").write_bytes(b"old")
    with scanned(tmp_path, 30), pytest.raises(NotWritten, match="xlsx is open in another program"):
        write_atomically(path, b"new", is_passing=is_passing)
    assert [each.read_bytes() for each in tmp_path.iterdir()] == [b"old"]


def test_a_forbidden_folder_is_tried_once(tmp_path):
    with forbidden(tmp_path) as attempts:
        with pytest.raises(NotWritten, match="do not have permission"):
            write_atomically(tmp_path / "file", b"new")
        with pytest.raises(NotWritten, match="do not have permission"):
            make_new_folder(tmp_path, "trial-")
    assert len(attempts) == 2


def test_only_a_later_version_is_refused_as_newer():
    for known in ('{"version": 1}', '{"version": 2}'):
        check_json_version(known, 2, if_newer=Newer())
    with pytest.raises(Newer):
        check_json_version('{"version": 3}', 2, if_newer=Newer())


@pytest.mark.parametrize("text", ["{}", "[]", '{"version": "3"}', '{"version": null}'])
def test_a_document_without_a_version_is_damaged_and_not_newer(text):
    with pytest.raises(ValueError, match="not a whole number"):
        check_json_version(text, 2, if_newer=Newer())
