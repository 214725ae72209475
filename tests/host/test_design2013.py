"""The 2013 design on a live host: its clocks, what it withholds, and its record."""

import json
import shutil
from contextlib import closing
from dataclasses import replace

import pytest

from exitbid.cli import main
from exitbid_engine.gb.bids import Bid
from exitbid_engine.gb.design2013.parameters import with_target
from exitbid_host.actions import views
from exitbid_host.actions.records import receipt_file
from exitbid_host.audit.verification import Unsound, verify
from exitbid_host.protocol.codec import decode_exactly, encode, plain
from exitbid_host.protocol.messages import BidChange, Receipt, Submission
from exitbid_host.service import Host
from tests.builders import FIXTURES
from tests.engine.gb.design2013.building import design2013, paid, zonal_setup
from tests.servers import MONITOR, HandClock, codes_of, in_process, serving, small_setup

FIXTURE = FIXTURES / "host-proposal-1"
PAID = {"A": 25, "BASE": 40, "BETA": 40, "N1": 25}


def send(host, person, cmu_id, bid):
    view = host.gateway(person).watch(None).view
    change, number = BidChange(cmu_id, view.bids[cmu_id].version, bid), view.clock.round_number
    name = f"{number}-{bid.exit_pence}-{bid.years}"
    return host.gateway(person).submit(Submission(name, number, (change,)))


def close_rounds(host, count):
    for _ in range(2 * count):
        host.next_phase()


def play(host):
    host.open_round_1()
    send(host, "A1", "A", Bid(1800, years=9))
    close_rounds(host, 3)
    assert codes_of(send(host, "A1", "A", Bid(3001, years=9))) == ["above-round-cap"]
    receipt = send(host, "A1", "A", Bid(1800, years=4))
    close_rounds(host, 1)
    assert codes_of(send(host, "A1", "A", Bid(1800, years=9))) == ["term-held"]
    # Round 5 is the main clock's first, so it takes a price that round 5 of one clock would not.
    assert isinstance(send(host, "Beta One", "BETA", Bid(4000)), Receipt)
    host.play_to_the_end()
    return receipt


def test_a_zonal_auction_runs_over_https_and_its_records_verify(tmp_path, capsys):
    with serving(tmp_path / "zonal", zonal_setup()) as live:
        receipt = play(live)
        view = live.gateway("A2").watch(None).view
        assert paid(live.host.auction_state.result) == PAID
        assert [(a.years, a.zone_price_pence) for a in view.result.awards] == [(4, 2500)]
        assert b"N3" not in encode(view)
        files = {
            "Verified: Proposal, not the rules in force": live.desk(MONITOR).export_record(),
            "the record of Alpha, with 2 receipts": live.gateway("A1").export_record(),
            "the record of Beta, with 1 receipt": live.gateway("Beta One").export_record(),
            "A (term 4 years)": receipt_file(receipt, view.host_key),
        }
    for said, data in files.items():
        (tmp_path / "file.json").write_bytes(data)
        assert main(["verify", str(tmp_path / "file.json")]) == 0
        assert said in capsys.readouterr().out


def test_nothing_that_bidders_are_told_depends_on_a_hidden_target(tmp_path):
    hidden = design2013(target_range_kw=(900_000, 1_200_000))

    def told(target_kw):
        setup = zonal_setup(auction=with_target(hidden, target_kw))
        with in_process(tmp_path / str(target_kw), setup) as host:
            host.open_round_1()
            close_rounds(host, 2)
            with host.host.transaction(reading=True) as transaction:
                public = plain(views.public_view(transaction.host_state, 0))
            seen = [plain(host.gateway("A1").watch(None).view), public]
            host.play_to_the_end()
            assert host.gateway("A1").watch(None).view.result.clearing.target_kw == target_kw
        assert seen[0]["announcements"][-1]["stage"]["supply_kw"] == 1_100_000
        return [each | {"auction_id": "", "host_key": ""} for each in seen]

    assert told(912_345) == told(987_654)


def test_a_postponement_is_told_with_its_reason(tmp_path):
    short = with_target(design2013(postpone_short_by_kw=100_000), 2_000_000)
    with in_process(tmp_path / "short", zonal_setup(auction=short)) as host:
        host.open_round_1()
        host.next_phase()
        result = host.gateway("A1").watch(None).view.result
        assert verify(host.desk().export_record()).content.state.result.postponed
    assert (result.clearing, result.awards) == (None, ())
    assert "postponed" in result.reason


def test_the_rules_in_force_refuse_a_chosen_term(tmp_path):
    with in_process(tmp_path / "gb", small_setup()) as host:
        host.open_round_1()
        assert codes_of(send(host, "A1", "A", Bid(years=3))) == ["term-not-chosen"]


def test_an_added_field_is_written_only_when_it_is_used_and_read_either_way():
    assert "years" not in plain(Bid(100))
    assert plain(replace(Bid(100), years=3))["years"] == 3
    assert decode_exactly(Bid, '{"exit_pence": 100, "years": null}') == Bid(100)
    with pytest.raises(ValueError, match="unknown"):
        decode_exactly(Bid, '{"year": 3}')


def test_a_version_1_folder_opens_and_a_changed_zonal_price_is_caught(tmp_path):
    folder = shutil.copytree(FIXTURE / "folder", tmp_path / "old")
    with closing(Host.open(folder, HandClock())) as host:
        assert paid(host.auction_state.result) == PAID
    for name in ("record", "group-record", "receipt"):
        assert verify((FIXTURE / f"{name}.json").read_bytes()).content
    record = json.loads((FIXTURE / "record.json").read_bytes())
    record["result"]["awards"][0]["zone_price_pence"] += 1
    with pytest.raises(Unsound, match="not the one that its bids give"):
        verify(json.dumps(record).encode())
