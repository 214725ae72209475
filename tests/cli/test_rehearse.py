import json
import subprocess
import sys

import pytest

from exitbid.cli import main
from exitbid.common.places import vault_folder
from exitbid.rehearsal.saved import list_rehearsals
from exitbid.storage.vault.vault import Vault
from exitbid_host.journal.database import Unavailable
from tests.files.writing import text_file
from tests.storage.disk import PASSPHRASE, cheap_argon2, readable

CMUS = "cmu_id,company,capacity_mw,price_maker\nBASE,Rival,43900,no\nA,Oak,500,yes\nB,Oak,10,no\n"


@pytest.fixture
def rehearse(tmp_path):
    def command(*more, bids="A,52", company=("--company", "oak")):
        cmus = text_file(tmp_path, CMUS)
        offers = text_file(tmp_path, f"cmu_id,exit_price\n{bids}\n", name="bids.csv")
        return ["rehearse", "--cmus", str(cmus), *company, "--bids", str(offers), *map(str, more)]

    return command


def test_headless_tells_the_result_and_keeps_nothing(rehearse, capsys, exitbid_home):
    assert main(rehearse("--headless")) == 0
    printed = capsys.readouterr().out
    assert "3 CMUs and 44,410.000 MW enter; 2 of them belong to Oak." in printed
    assert "Rivals are simulated" in printed
    assert "Cleared in round 5 at £50.00" in printed
    assert "In all, £500,000.00 in the first year." in printed
    assert not list(exitbid_home.iterdir())


def test_the_ranking_is_printed_only_when_it_is_asked_for(capsys):
    assert main(["rehearse", "--headless"]) == 0
    brief = capsys.readouterr().out.splitlines()
    assert main(["rehearse", "--with-ranking"]) == 0
    whole = capsys.readouterr().out.splitlines()
    assert len(brief) < 40
    assert [line for line in whole if line and line in brief] == list(filter(None, brief))
    assert ["Lottery" in "".join(lines) for lines in (brief, whole)] == [False, True]


def test_json_is_one_object_and_the_record_verifies(rehearse, capsys, tmp_path):
    assert main(rehearse("--headless", "--json", "--record", tmp_path / "record")) == 0
    result = json.loads(capsys.readouterr().out)
    assert (result["price"], result["capacity_mw"]) == ("50.00", "43910.000")
    assert [award["cmu_id"] for award in result["awards"]] == ["B", "BASE"]
    assert main(["verify", str(tmp_path / "record")]) == 0


def test_the_seed_decides_the_generated_market(capsys):
    def played(seed):
        assert main(["rehearse", "--headless", "--json", "--seed", seed]) == 0
        return capsys.readouterr().out

    assert played("1") == played("1") != played("2")


@pytest.mark.parametrize(
    ("changes", "status", "said"),
    [
        ({"bids": "B,25.01"}, 1, "Price Taker"),
        ({"bids": "BASE,20"}, 1, "BASE"),
        ({"company": ()}, 2, "several companies"),
        ({"company": ("--company", "Oaks")}, 2, "Oak"),
    ],
)
def test_bad_input_plays_nothing(rehearse, capsys, changes, status, said):
    assert main(rehearse("--headless", **changes)) == status
    printed = capsys.readouterr()
    assert said in printed.err
    assert printed.out == ""


def test_headless_loads_no_qt(rehearse):
    script = (
        f"import sys; from exitbid.cli import main; assert main({rehearse('--headless')!r}) == 0; "
        "assert 'PySide6' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", script], check=True, capture_output=True)


def test_the_real_field(real_data, capsys):
    field = ["--auction", "t-4-2028-29", "--cmus", str(real_data / "field-t-4-2028-29.csv")]
    assert main(["rehearse", *field, "--company", "SSE GENERATION LIMITED", "--headless"]) == 0
    assert "756 CMUs and 46,050.758 MW enter; 61 of them" in capsys.readouterr().out


@pytest.mark.parametrize("can_ask", [True, False])
def test_a_pack_of_my_own_cmus_is_kept_encrypted_or_not_at_all(
    rehearse, qapp, tmp_path, capsys, monkeypatch, exitbid_home, can_ask
):
    monkeypatch.setattr(sys.stdin, "isatty", lambda: can_ask)
    monkeypatch.setattr("exitbid.cli.rehearse.getpass", lambda _: PASSPHRASE)
    with cheap_argon2():
        Vault.open(vault_folder(), PASSPHRASE).close()
        assert main(rehearse("--pack", tmp_path / "pack.pdf", bids="A,52.37")) == 0
    assert (tmp_path / "pack.pdf").exists()
    assert len(list_rehearsals()) == can_ask
    assert ("is not kept" in capsys.readouterr().err) != can_ask
    assert not readable(exitbid_home, "52.37", ":5237")


def test_a_window_that_raises_leaves_no_journal_open(rehearse, monkeypatch, tmp_path):
    def show(played, *_):
        hosts.append(played.host)
        raise KeyboardInterrupt

    hosts = []
    monkeypatch.setattr("exitbid.cli.rehearse._show", show)
    assert main(rehearse("--screenshot", tmp_path / "window.png")) == 130
    with pytest.raises(Unavailable, match="shut down"):
        hosts[0].tick()
    assert not hosts[0].folder.exists()
