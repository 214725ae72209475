"""Ireland's auction on the same host: offers, receipts, secrecy and the record."""

import json
import shutil
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import pytest

from exitbid.cli import main
from exitbid.files.isem.examples import load_example
from exitbid_engine.gb.bids import Bid
from exitbid_engine.isem.clearing import clear
from exitbid_engine.isem.offers import IsemOffer, OfferStep
from exitbid_engine.isem.units import Capacity
from exitbid_host.actions.records import receipt_file
from exitbid_host.audit.verification import Unsound, verify
from exitbid_host.protocol.codec import encode
from exitbid_host.protocol.messages import BidChange, Receipt, Submission
from exitbid_host.service import Host
from tests.servers import MONITOR, HandClock, codes_of, in_process, isem_setup, serving, small_setup

EXAMPLE = load_example("isem-example")
FIXTURE = Path(__file__).parents[1] / "fixtures" / "host-isem-1"


def offering(submission_id, cmu_id, offer=None, version=0):
    offer = EXAMPLE.offers[cmu_id] if offer is None else offer
    return Submission(submission_id, 1, (BidChange(cmu_id, version, offer),))


@pytest.fixture(params=[in_process, serving])
def isem(request, tmp_path):
    with request.param(tmp_path / "isem", isem_setup()) as host:
        yield host


def play(isem):
    """Alpha offers online, and Beta by telephone."""
    isem.open_round_1()
    receipt = isem.gateway("A1").submit(offering("f", "F"))
    code, desk = isem.gateway("Beta One").new_code_sheet().codes[0], isem.desk()
    call = desk.open_call("Beta One", code)
    assert desk.enter_bids(call.id, offering("e", "E")).entered_by == "Auctioneer"
    isem.play_to_the_end()
    return receipt


def test_the_published_example_clears_and_its_record_verifies(isem, tmp_path, capsys):
    receipt = play(isem)
    view = isem.gateway("A2").watch(None).view
    assert receipt.submission == offering("f", "F")
    assert view.result.clearing.price_cents == 4000
    won = [(a.cleared_kw, a.paid_cents, a.why) for a in view.result.awards]
    assert won == [(15_000, 4000, "In merit"), (6000, 6500, "For the minimum in R2")]
    assert isem.host.auction_state.result == clear(*EXAMPLE, "seed")

    files = {
        "Replayed, it clears 95.000 MW at €40.00": isem.desk(MONITOR).export_record(),
        "the record of Alpha, with 1 receipt": isem.gateway("A1").export_record(),
        "6.000 MW new at 65.00 for 10 years, inflexible": receipt_file(receipt, view.host_key),
    }
    for said, data in files.items():
        (tmp_path / "file.json").write_bytes(data)
        assert main(["verify", str(tmp_path / "file.json")]) == 0
        assert said in capsys.readouterr().out


def test_a_participant_learns_nothing_of_exemptions_areas_or_other_units(isem):
    play(isem)
    view = isem.gateway("A1").watch(None).view
    assert [(unit.cmu_id, unit.exempt) for unit in view.cmus] == [("F", None)]
    assert view.result.clearing.areas == ()
    assert b'"cmu_id":"E"' not in encode(view)
    overview = isem.desk().overview()
    assert [area.cleared_kw for area in overview.clearing.areas] == [60_000, 35_000]
    assert {each.award.cmu_id for each in overview.winners if each.group == "Beta"} == {"E"}


def test_offers_are_checked_by_step_and_taken_only_while_the_gate_is_open(isem):
    gateway, step = isem.gateway("A1"), OfferStep(Capacity.EXISTING, 1000, 100, flexible=True)
    assert "gate is not open" in gateway.submit(offering("early", "F")).problems[0].message
    isem.open_round_1()
    dear = IsemOffer((step, replace(step, price_hundredths=4001)))
    assert "step 2" in gateway.submit(offering("dear", "F", dear)).problems[0].message
    assert codes_of(gateway.submit(offering("six", "F", IsemOffer((step,) * 6)))) == [
        "too-many-steps"
    ]
    huge = IsemOffer((replace(step, size_kw=10**40),))
    assert codes_of(gateway.submit(offering("huge", "F", huge))) == ["bad-submission"]
    assert codes_of(gateway.submit(offering("theirs", "E"))) == ["unknown-cmu"]
    assert codes_of(gateway.submit(offering("gb", "F", Bid(100)))) == ["wrong-format"]
    assert isinstance(gateway.submit(offering("good", "F")), Receipt)
    withdrawn = gateway.submit(offering("none", "F", IsemOffer(), version=1))
    assert withdrawn.submission.changes[0].bid == IsemOffer()
    isem.play_to_the_end()
    late = gateway.submit(offering("late", "F", version=2))
    assert "gate has closed" in late.problems[0].message


def test_a_descending_clock_refuses_an_offer(tmp_path):
    with in_process(tmp_path / "gb", small_setup()) as host:
        host.open_round_1()
        assert codes_of(host.gateway("A1").submit(offering("x", "A", IsemOffer()))) == [
            "wrong-format"
        ]


def test_a_version_1_folder_opens_with_its_result(tmp_path):
    folder = shutil.copytree(FIXTURE / "folder", tmp_path / "old")
    with closing(Host.open(folder, HandClock())) as host:
        assert host.auction_state.result == clear(*EXAMPLE, "seed")
    assert verify((FIXTURE / "record.json").read_bytes()).content.state.result.price_cents == 4000


def test_a_changed_award_is_caught():
    record = json.loads((FIXTURE / "record.json").read_bytes())
    record["result"]["awards"][0]["paid_cents"] += 1
    with pytest.raises(Unsound, match="not the one that its bids give"):
        verify(json.dumps(record).encode())


def test_host_create_takes_the_format_from_the_auction(tmp_path, capsys):
    folder = tmp_path / "day"
    options = ["--auction", "isem-example", "--bidders", "bidder f", "One", "Two"]
    assert main(["host", "create", str(folder), *options, "--simulate-others"]) == 0
    assert "1 CMU in 1 bidding group, and 6 played by simulated rivals" in capsys.readouterr().out
    assert main(["host", "create", str(tmp_path / "gb"), "--auction", "t-4-2027-28"]) == 2
    assert "Name its CMUs with --cmus" in capsys.readouterr().err
