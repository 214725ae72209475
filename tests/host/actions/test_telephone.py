import math
from itertools import combinations

import pytest

from exitbid.common.spoken import spelled_code
from exitbid_host.actions.records import full_record
from exitbid_host.actions.telephone import LONGEST_CALL_MS
from exitbid_host.protocol import codes
from exitbid_host.protocol.messages import AwaitingApproval, Channel, Role
from tests.host.helpers import play_everything, refused
from tests.servers import codes_of, submission

CODE = "A3K9-XXM2-7HC" + codes.check_character("A3K9XXM27HC")


def test_a_code_has_40_random_bits_and_no_look_alikes():
    assert codes.RANDOM_CHARACTERS * math.log2(len(set(codes.ALPHABET))) >= 40
    assert not set(codes.ALPHABET) & set("0OQ1IL5S8BZGV")
    assert spelled_code(CODE)[:2] == ("Alfa Three Kilo Nine", "X-ray X-ray Mike Two")


@pytest.mark.parametrize("between", ["", " ", " – ", "\u00a0", "\t\u200b"])
def test_a_code_is_read_in_any_case_and_spacing(between):
    assert codes.normalise(f" {CODE.lower().replace('-', between)}\n") == CODE


def test_every_wrong_character_and_every_swap_is_caught():
    right = CODE.replace("-", "")
    slips = {right[:at] + c + right[at + 1 :] for at in range(12) for c in codes.ALPHABET + "0é"}
    for i, j in combinations(range(12), 2):
        slips.add(right[:i] + right[j] + right[i + 1 : j] + right[i] + right[j + 1 :])
    for slip in (slips - {right}) | {"", right[1:], right + "A"}:
        with refused("code-mistyped"):
            codes.normalise(slip)


def test_a_telephone_bid_passes_the_same_checks_and_beats_a_delayed_request(either):
    either.open_round_1()
    desk, gateway = either.desk(), either.gateway("A1")
    call = desk.open_call("A1", gateway.new_code_sheet().codes[0].lower())
    assert (call.view.group, call.view.sheet.next_code_number) == ("Alpha", 2)
    assert [each.id for each in desk.overview().calls] == [call.id]
    assert desk.enter_bids(call.id, submission("high", AT=2501)).problems[0].cmu_id == "AT"
    theirs = submission("theirs", **{"BETA-CMU": 100})
    assert codes_of(desk.enter_bids(call.id, theirs)) == ["unknown-cmu"]
    receipt = desk.enter_bids(call.id, submission("phoned", A=3000))
    assert (receipt.person, receipt.entered_by) == ("A1", "Auctioneer")
    assert receipt.channel is Channel.TELEPHONE
    assert codes_of(gateway.submit(submission("delayed", A=2000))) == ["version-conflict"]
    assert gateway.watch(None).view.receipts == desk.call(call.id).view.receipts == (receipt,)
    either.next_phase()
    assert codes_of(desk.enter_bids(call.id, submission("late", AT=100))) == ["round-closed"]
    desk.end_call(call.id)
    with refused("no-call"):
        desk.call(call.id)


def test_codes_work_once_in_order_and_a_new_sheet_cancels_them(local):
    desk, gateway = local.desk(), local.gateway("A1")
    with refused("no-sheet"):
        desk.open_call("A1", CODE)
    old = gateway.new_code_sheet().codes
    desk.open_call("A1", old[0])
    for code, typed in (("code-used", old[0]), ("code-ahead", old[2])):
        with refused(code) as caught:
            desk.open_call("A1", typed)
        assert "Ask for code 2 of sheet 1" in str(caught.value)
    new = gateway.new_code_sheet().codes
    with refused("code-cancelled"):
        desk.open_call("A1", old[1])
    for code in new:
        desk.open_call("A1", code)
    with refused("code-used") as caught:
        desk.open_call("A1", new[-1])
    assert "Every code" in str(caught.value)


def test_five_wrong_codes_block_the_telephone_alone_until_it_is_lifted(either):
    either.open_round_1()
    desk, gateway = either.desk(), either.gateway("A1")
    right = gateway.new_code_sheet().codes[0]
    colleagues = either.gateway("A2").new_code_sheet().codes
    for wrong in colleagues[:5]:
        assert not gateway.watch(None).view.sheet.blocked
        with refused("code-mistyped"):
            desk.open_call("A1", right[:-1])
        with refused("code-wrong"):
            desk.open_call("A1", wrong)
    with refused("sheet-blocked"):
        desk.open_call("A1", right)
    assert gateway.watch(None).view.sheet.blocked
    assert gateway.submit(submission("s", A=3000)).number == 1
    desk.unblock("A1")
    assert desk.open_call("A1", right).view.person == "A1"


def test_a_call_is_one_auctioneers_and_ends_with_time_or_revocation(local):
    desk, sheet = local.desk(), local.gateway("A1").new_code_sheet()
    desk.add_person("Deputy", Role.AUCTIONEER)
    call = desk.open_call("A1", sheet.codes[0])
    with refused("no-call"):
        local.desk("Deputy").call(call.id)
    local.clock.now_ms += LONGEST_CALL_MS
    with refused("no-call"):
        desk.call(call.id)
    call = desk.open_call("A1", sheet.codes[1])
    desk.revoke("A1")
    with refused("no-call"):
        desk.call(call.id)
    with refused("person-revoked"):
        desk.open_call("A1", sheet.codes[2])


def test_approval_by_telephone_needs_a_second_persons_code(either):
    either.open_round_1()
    desk = either.desk()
    desk.require_approval("Alpha", True)
    first, second = (
        desk.open_call(name, either.gateway(name).new_code_sheet().codes[0])
        for name in ("A1", "A2")
    )
    assert isinstance(desk.enter_bids(first.id, submission("s", A=3000)), AwaitingApproval)
    with refused("own-submission"):
        desk.approve(first.id, "s")
    receipt = desk.approve(second.id, "s")
    assert (receipt.channel, receipt.person, receipt.approved_by) == (Channel.TELEPHONE, "A1", "A2")


def test_no_code_and_no_key_to_them_is_in_the_journal_or_a_record(local):
    sheet = play_everything(local)
    stored = b"".join(path.read_bytes() for path in local.host.folder.glob("journal*"))
    stored += full_record(local.host) + local.gateway("A1").export_record()
    with local.host.transaction() as transaction:
        secrets = [transaction.code_key, *sheet, *(code.replace("-", "") for code in sheet)]
    assert not [secret for secret in secrets if secret.encode() in stored]
