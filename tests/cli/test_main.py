"""What every command does with a bad call, a closed stream or an interruption."""

import os
import subprocess
import sys
from pathlib import Path
from unittest import mock

import pytest

from exitbid.cli import main
from exitbid.files.isem.auctions import SHIPPED
from tests.files.writing import text_file
from tests.samples import SAMPLE_CMUS

FIELD = ["--auction", "t-4-2027-28", "--cmus", str(SAMPLE_CMUS)]


def run(*words, **options):
    options.setdefault("stderr", subprocess.PIPE)
    return subprocess.run([sys.executable, "-m", "exitbid", *words], timeout=60, **options)


@pytest.fixture
def failing_check(tmp_path):
    return ["check", *FIELD, "--bids", str(text_file(tmp_path, "cmu_id,exit_price\nCED-NUC,26"))]


@pytest.mark.parametrize("unbuffered", ["", "1"])
def test_a_failed_check_fails_though_nobody_reads_it(failing_check, unbuffered, monkeypatch):
    monkeypatch.setenv("PYTHONUNBUFFERED", unbuffered)
    reader, writer = os.pipe()
    os.close(reader)
    with os.fdopen(writer) as pipe:
        assert run(*failing_check, stdout=pipe, stderr=pipe).returncode == 1
        done = run("simulate", "--print-assumptions", stdout=pipe)
    assert (done.returncode, done.stderr) == (0, b"")


def test_messages_never_stray_into_the_json(failing_check, capsys, monkeypatch):
    monkeypatch.setattr(sys, "stderr", None)
    assert main([*failing_check, "--json"]) == 1
    assert capsys.readouterr().out.endswith("}\n")
    monkeypatch.setattr(sys, "stdout", None)
    assert main(failing_check) == 1


@pytest.mark.skipif(sys.platform != "linux", reason="Needs a device that is always full")
def test_output_lost_to_a_full_disk_is_an_error():
    with Path("/dev/full").open("w") as full:
        done = run("cmus", str(SAMPLE_CMUS), stdout=full)
    assert done.returncode == 2
    assert done.stderr.startswith(b"Standard output: It cannot be used: No space")


def test_an_ascii_terminal_gets_plain_signs(failing_check, monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "ascii")
    assert b"GBP 26.00 is too high" in run(*failing_check, stdout=subprocess.DEVNULL).stderr


def test_an_interruption_while_loading_is_quiet(capsys):
    with mock.patch("exitbid.cli.import_module", side_effect=KeyboardInterrupt):
        assert main(["simulate"]) == 130
    assert capsys.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["reherse"], "Did you mean “rehearse”?"),
        (["simulate", *FIELD, "--runs", "10,000"], "--runs: “10,000” is not a whole number"),
        (["simulate", *FIELD, "--entered-mw", "0"], "--entered-mw includes your own"),
        (["simulate", *FIELD, "--limit", "ced-nuc=1", "--limit", "CED-NUC=2"], "--limit CED-NUC"),
        (["host", "serve", "day1", "--port", "99999"], "A port is from 0 to 65535"),
        (["host", "create", str(SAMPLE_CMUS), *FIELD], "cmus.csv: It cannot be used"),
        (["verify", "record.json", "--key", str(SAMPLE_CMUS)], "cmus.csv: This is not a whole"),
        (["cmus", "x" * 300], "x: There is no such" if os.name == "nt" else "x: It cannot be read"),
        (["rehearse", "--auction", "isem-example"], "exitbid isem clear"),
        (["rehearse", "--auction", str(SHIPPED / "isem-example/auction.toml")], "isem clear"),
    ],
)
def test_a_call_that_cannot_be_used_says_why(words, message, capsys):
    try:
        status = main(words)
    except SystemExit as stopped:
        status = stopped.code
    out, err = capsys.readouterr()
    assert (status, out) == (2, "")
    assert message in err
