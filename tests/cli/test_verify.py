import json

import pytest

from exitbid.cli import main
from tests.builders import FIXTURES

STORED = FIXTURES / "host-1"
KEY = json.loads((STORED / "receipt.json").read_bytes())["host_key"]


def verify(*words):
    return main(["verify", *map(str, words)])


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("receipt.json", "Board agreed"),
        ("group-record.json", "the record of Alpha, with 3 receipts"),
        ("record.json", "at £36.50 in round 8"),
    ],
)
def test_a_sound_file_is_described_with_the_key_that_signed_it(capsys, name, words):
    assert verify(STORED / name) == 0
    printed = capsys.readouterr().out
    assert words in printed
    assert KEY in printed
    assert verify(STORED / name, "--json") == 0
    assert json.loads(capsys.readouterr().out)["host_key"] == KEY


def test_the_expected_key_can_be_typed_or_taken_from_an_invitation():
    keys = KEY.upper(), STORED / "A1.exitbid-invitation", "0" * 64, "nonsense"
    assert [verify(STORED / "receipt.json", "--key", key) for key in keys] == [0, 0, 1, 2]


def test_a_changed_record_exits_1_and_names_the_first_failing_entry(tmp_path, capsys):
    document = json.loads((STORED / "record.json").read_bytes())
    first = next(each for each in document["entries"] if each["body"]["kind"] == "Accepted")
    first["body"]["event"]["receipt"]["submission"]["changes"][0]["bid"]["exit_pence"] += 1
    (tmp_path / "record.json").write_text(json.dumps(document))
    assert verify(tmp_path / "record.json", "--json") == 1
    printed = capsys.readouterr()
    assert f"Entry {first['number']} fails" in printed.err
    assert json.loads(printed.out)["entry"] == first["number"]


def test_a_file_that_is_missing_huge_or_of_another_kind_exits_2(tmp_path, capsys):
    with (tmp_path / "huge").open("wb") as huge:
        huge.truncate(200_000_001)
    for path, words in (
        (tmp_path / "missing", "no such file"),
        (tmp_path / "huge", "over 200 MB"),
        (FIXTURES / "gb-clearing.json", "not an Exitbid receipt"),
    ):
        assert verify(path) == 2
        assert words in capsys.readouterr().err


@pytest.mark.parametrize("wrap", [lambda receipt: receipt, lambda receipt: {"answer": receipt}])
def test_a_receipt_as_the_protocol_returns_it_needs_the_key(tmp_path, capsys, wrap):
    receipt, path = json.loads((STORED / "receipt.json").read_bytes())["receipt"], tmp_path / "r"
    path.write_text(json.dumps(wrap(receipt)))
    assert verify(path, "--key", KEY, "--json") == 0
    assert json.loads(capsys.readouterr().out)["receipt"] == receipt
    assert verify(path) == 2
    assert "with --key" in capsys.readouterr().err
    assert verify(path, "--key", "0" * 64) == 1
    for changed in ({"number": 9}, {"note": "added"}, {"auction_id": []}, {"signature": None}):
        path.write_text(json.dumps(wrap(receipt | changed)))
        assert verify(path, "--key", KEY) == 1
    path.write_text(json.dumps(wrap(receipt))[:-9])
    assert verify(path, "--key", KEY) == 1
    assert "cut off" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ((STORED / "A1.exitbid-invitation").read_text(), "It is an invitation."),
        ('{"problems": [], "final": true}', "It is a refusal"),
        ('{"answer": {"submission": {}, "received_at_ms": 1}}', "awaited approval"),
        ('{"answer": null}', "not an Exitbid receipt"),
        ('{"host_time_ms": 1, "view": null}', "not an Exitbid receipt"),
        ("%PDF-1.4", "A printed copy"),
    ],
)
def test_a_file_that_could_be_taken_for_a_receipt_is_named(tmp_path, capsys, text, words):
    (tmp_path / "file").write_text(text)
    assert verify(tmp_path / "file", "--key", KEY) == 2
    assert words in capsys.readouterr().err
