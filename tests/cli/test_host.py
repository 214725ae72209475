import json
import os
import socket
from contextlib import closing, suppress
from unittest import mock

import pytest

from exitbid.cli import main
from exitbid_engine.clock import Phase
from exitbid_host.actions.invitations import read_invitation
from exitbid_host.deploy import admin, certificates
from exitbid_host.deploy.heartbeat import open_live
from exitbid_host.protocol.desk_messages import StartPlan
from exitbid_host.protocol.messages import Standing
from tests.servers import server_process, submission, wait_until

CMUS = """cmu_id,company,kind,capacity_mw
A,Alpha Ltd,new-build,2000
B,"Beta, Sons & Co",new-build,2000
C,Gamma,existing,40000
D,gamma,existing,100
E,,existing,100
"""


@pytest.fixture
def folder(tmp_path):
    return tmp_path / "día 1"


@pytest.fixture
def create(tmp_path, folder):
    (tmp_path / "cmus.csv").write_text(CMUS)
    inputs = ["--auction", "t-4-2027-28", "--cmus", str(tmp_path / "cmus.csv")]
    return lambda *more: main(["host", "create", str(folder), *inputs, *map(str, more)])


def setup_in(folder):
    with closing(open_live(folder)) as host, host.transaction() as transaction:
        return transaction.host_state.created.setup


def invitations_in(folder):
    files = (folder / "invitations").iterdir()
    return {each.person: each for each in (read_invitation(path.read_bytes()) for path in files)}


def test_an_auction_is_created_served_played_backed_up_and_verified(create, folder, capsys):
    assert create("--bidders", "alpha ltd", "One", "Two") == 0
    with server_process(folder) as server:
        desk, gateway = server.desk(), server.gateway("One")
        desk.start(StartPlan(first_round_in_ms=0, round_ms=3000, recess_ms=0))
        desk.pause()
        receipt = gateway.submit(submission("s", A=7400))
        assert main(["host", "backup", str(folder), str(folder.with_name("copy"))]) == 0
        assert main(["host", "serve", str(folder), "--port", "0"]) == 2
        assert "open in another Exitbid" in capsys.readouterr().err
        desk.resume()
        wait_until(lambda: desk.overview().public.clock.phase is Phase.ENDED)
        desk.declare(Standing.PROVISIONAL)
        desk.declare(Standing.FINAL)
        view = gateway.watch(None).view
        (folder / "record.json").write_bytes(desk.export_record())
    assert (view.receipts, view.result.standing) == ((receipt,), Standing.FINAL)
    assert main(["verify", str(folder / "record.json"), "--key", view.host_key, "--json"]) == 0
    result = json.loads(capsys.readouterr().out)["result"]
    assert (result["clearing_round"], view.result.clearing.round_number) == (1, 1)


@pytest.mark.parametrize("address", [None, "localhost", "https://[::1]:9000", "0.0.0.0"])
def test_it_says_when_only_this_computer_can_use_the_invitations(create, capsys, address):
    assert create(*(["--address", address] if address else [])) == 0
    printed = capsys.readouterr().out
    assert "Only this computer can use these invitations" in printed
    assert "--address NAME" in printed
    assert "--listen" not in printed.splitlines()[-1]


def test_with_an_address_the_next_step_lets_other_computers_in(create, capsys):
    assert create("--address", "auction.example") == 0
    printed = capsys.readouterr().out
    assert "Only this computer can use" not in printed
    assert printed.endswith(" --listen 0.0.0.0\n")


def test_with_no_names_each_company_is_a_group_and_the_auctioneer_is_invited(
    create, folder, capsys
):
    assert create() == 0
    assert {group.name: group.cmu_ids for group in setup_in(folder).groups} == {
        "Alpha Ltd": ("A",),
        "Beta, Sons & Co": ("B",),
        "Gamma": ("C", "D"),
        "E": ("E",),
    }
    assert invitations_in(folder)["Auctioneer"].address == "https://127.0.0.1:8443"
    assert "nobody bids for 4 groups" in capsys.readouterr().err
    if os.name == "posix":
        secret = [path for path in folder.rglob("*") if path.name != "lock"]
        assert not [path for path in (folder, *secret) if path.stat().st_mode & 0o077]
    assert create() == 2


def test_companies_can_be_grouped_and_the_rest_simulated(create, folder, capsys):
    status = create(
        *("--group", "North", "Alpha Ltd", "Gamma", "--bidders", "north", "../One", "One"),
        *("--approval", "North", "--monitor", "Watcher", "--simulate-others", "--seed", "1"),
    )
    (group,) = (setup := setup_in(folder)).groups
    assert (status, group.cmu_ids, group.requires_approval) == (0, ("A", "C", "D"), True)
    assert "B" in setup.simulated_bids
    assert invitations_in(folder).keys() == {"Auctioneer", "Watcher", "../One", "One"}
    printed = capsys.readouterr().out
    assert not [each for each in invitations_in(folder).values() if each.token in printed]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--bidders", "Alpah Ltd", "One"], "Alpha Ltd"),
        (["--bidders", "Gamma", *"abcde"], "at most 4"),
        (["--bidders", "Gamma", "One", "--approval", "Gamma"], "needs two"),
        (["--group", "North"], "with its companies"),
        (["--simulate-others"], "--bidders"),
        (["--address", "http://localhost"], "not an address"),
        (["--address", "localhost:99999"], "not an address"),
        (["--days", "0"], "from 1 to 366"),
        (["--address", "localhost", "--certificate", __file__], "PEM"),
    ],
)
def test_bad_options_are_explained_and_make_nothing(create, folder, capsys, options, words):
    assert create(*options) == 2
    assert words in capsys.readouterr().err
    assert not folder.exists()


def test_an_operators_certificate_is_used_and_its_key_is_in_no_invitation(create, folder, tmp_path):
    certificate, key = certificates.self_signed("localhost")
    (tmp_path / "both.pem").write_bytes(key + certificate)
    assert create("--address", "LocalHost:9443", "--certificate", tmp_path / "both.pem") == 0
    invitation = invitations_in(folder)["Auctioneer"]
    assert invitation.certificate_pem == certificate.decode()
    assert (invitation.address, admin.usual_port(folder)) == ("https://localhost:9443", 9443)


def test_a_certificate_for_another_name_is_refused(create, folder, tmp_path, capsys):
    (tmp_path / "both.pem").write_bytes(b"".join(certificates.self_signed("other.example")))
    assert create("--address", "auction.example", "--certificate", tmp_path / "both.pem") == 2
    assert "is for other.example" in capsys.readouterr().err
    assert not folder.exists()


def test_a_person_can_be_invited_again(create, folder):
    create()
    first = invitations_in(folder)["Auctioneer"]
    assert main(["host", "invite", str(folder), "auctioneer"]) == 0
    assert invitations_in(folder)["Auctioneer"].token != first.token


def test_a_missing_folder_or_a_busy_port_is_explained(create, folder, capsys):
    assert main(["host", "serve", str(folder)]) == 2
    assert "holds no auction" in capsys.readouterr().err
    create()
    with socket.create_server(("127.0.0.1", 0)) as busy:
        assert main(["host", "serve", str(folder), "--port", str(busy.getsockname()[1])]) == 2
    assert "Cannot listen" in capsys.readouterr().err


def test_a_restart_and_a_backup_come_back_to_the_port_that_desktops_dial(create, folder):
    assert create("--bidders", "alpha ltd", "One", "Two") == 0
    with server_process(folder):
        address = invitations_in(folder)["One"].address
    copy = folder.with_name("copy")
    assert main(["host", "backup", str(folder), str(copy)]) == 0
    assert main(["host", "invite", str(folder), "One"]) == 0
    assert invitations_in(folder)["One"].address == address
    assert {f"https://127.0.0.1:{admin.usual_port(each)}" for each in (folder, copy)} == {address}


def test_a_shipped_auction_can_be_given_a_support_number(create, folder, capsys):
    assert create("--support-phone", "ask") == 2
    assert "not a telephone number" in capsys.readouterr().err
    assert create("--support-phone", " 020 7946  0123") == 0
    assert setup_in(folder).auction.support_phone == "020 7946 0123"


def test_everyone_is_invited_even_if_the_output_is_cut_short(create, folder):
    with mock.patch("sys.stdout.write", side_effect=BrokenPipeError), suppress(BrokenPipeError):
        create("--bidders", "alpha ltd", "One", "Two")
    assert set(invitations_in(folder)) == {"Auctioneer", "One", "Two"}
