"""Whole writes and the version check, which the server and the desktop share."""

import pytest

from exitbid_host.protocol.codec import check_json_version
from exitbid_host.storing import NotWritten, write_atomically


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


def test_only_a_later_version_is_refused_as_newer():
    for known in ('{"version": 1}', '{"version": 2}'):
        check_json_version(known, 2, if_newer=Newer())
    with pytest.raises(Newer):
        check_json_version('{"version": 3}', 2, if_newer=Newer())


@pytest.mark.parametrize("text", ["{}", "[]", '{"version": "3"}', '{"version": null}'])
def test_a_document_without_a_version_is_damaged_and_not_newer(text):
    with pytest.raises(ValueError, match="not a whole number"):
        check_json_version(text, 2, if_newer=Newer())
