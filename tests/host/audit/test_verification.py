import json
from dataclasses import replace

import pytest

from exitbid_engine.gb import commands
from exitbid_engine.gb.bids import Bid
from exitbid_engine.gb.state import BidsPlaced
from exitbid_host.actions.records import full_record, receipt_file
from exitbid_host.audit.verification import Unsound, verify
from exitbid_host.journal.events import Accepted, Declared
from exitbid_host.protocol.messages import Channel, Receipt, Standing
from tests.builders import FIXTURES
from tests.host.helpers import play_everything, refused
from tests.servers import ROUND_MS, submission

FILES = ["receipt.json", "group-record.json", "record.json"]


def stored(name):
    return (FIXTURES / "host-1" / name).read_bytes()


def places(value, path=()):
    if isinstance(value, dict | list) and value:
        for key in value if isinstance(value, dict) else range(len(value)):
            yield from places(value[key], (*path, key))
    else:
        yield path


def parent_of(document, path):
    for key in path[:-1]:
        document = document[key]
    return document


def changed(value):
    if isinstance(value, bool):
        return not value
    return value + 1 if isinstance(value, int) else value + "0" if isinstance(value, str) else 1


def failure(document):
    with pytest.raises(Unsound) as caught:
        verify(json.dumps(document).encode())
    return caught.value


def test_an_auction_in_which_everything_happens_verifies(local):
    play_everything(local)
    key, view = local.host.public_key, local.gateway("A1").watch(None).view
    assert verify(full_record(local.host), key).content.state == local.host.auction_state
    assert verify(local.gateway("A1").export_record(), key).content == view
    assert verify(receipt_file(view.receipts[0], key), key).content == view.receipts[0]
    with pytest.raises(Unsound, match="another key"):
        verify(full_record(local.host), "0" * 64)


@pytest.mark.parametrize("name", FILES)
def test_any_changed_value_is_caught_and_its_entry_named(name):
    assert verify(stored(name)).format.value == json.loads(stored(name))["format"]
    document = json.loads(stored(name))
    for path in list(places(document)):
        parent = parent_of(document, path)
        right = parent[path[-1]]
        parent[path[-1]] = changed(right)
        entry = failure(document).entry
        parent[path[-1]] = right
        assert path[0] != "entries" or entry == path[1] + 1, path


@pytest.mark.parametrize("name", FILES)
def test_a_key_that_is_added_removed_or_repeated_is_caught(name):
    document = json.loads(stored(name))
    failure(document | {"note": "x"})
    for key in document:
        failure({other: value for other, value in document.items() if other != key})
    with pytest.raises(Unsound, match="repeated"):
        verify(stored(name).replace(b'"exit_pence":', b'"exit_pence": 1, "exit_pence":'))


@pytest.mark.parametrize("name", FILES)
def test_a_cut_off_file_is_caught(name):
    data = stored(name).rstrip()
    for length in (*range(40, len(data), 97), len(data) - 1):
        with pytest.raises(Unsound, match="cut off"):
            verify(data[:length])


def test_entries_that_are_cut_off_dropped_or_swapped_are_caught():
    whole = json.loads(stored("record.json"))
    entries = whole["entries"]
    for kept in range(len(entries)):
        assert failure(whole | {"entries": entries[:kept]}).entry == kept + 1
        failure(whole | {"entries": entries[:kept], "entry_count": kept, "result": None})
    assert failure(whole | {"entries": entries[:3] + entries[4:]}).entry == 4
    assert failure(whole | {"entries": [entries[0], entries[2], entries[1]]}).entry == 2


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_record_saved_again_by_an_editor_still_verifies(encoding):
    text = stored("record.json").decode().replace("\n", "\r\n")
    assert verify(text.encode(encoding)).content.declared.standing is Standing.FINAL


@pytest.mark.parametrize("data", [b"", b"cmu_id,exit_price", b"[]", b"{}", b"[" * 100_000, b"\xff"])
def test_another_kind_of_file_is_said_to_be_so(data):
    with refused("not-a-record"):
        verify(data)


def forged(transaction, sent, **changes):
    auction_id = transaction.host_state.created.auction_id
    receipt = Receipt(auction_id, 1, "Alpha", "A1", Channel.ONLINE, transaction.now_ms, sent)
    return Accepted(transaction.signer.sign_receipt(replace(receipt, **changes)))


@pytest.mark.parametrize(
    ("misdeed", "words"),
    [
        (lambda transaction: forged(transaction, submission("s", AT=2501)), "Price Taker"),
        (lambda transaction: forged(transaction, submission("s", 2, A=100)), "not open"),
        (lambda transaction: forged(transaction, submission("s", RIVAL=100)), "not in the list"),
        (
            lambda transaction: forged(transaction, submission("s", A=100), person="Beta One"),
            "could not bid",
        ),
        (
            lambda transaction: forged(transaction, submission("s", A=1), entered_by="X"),
            "no verification code",
        ),
        (lambda transaction: BidsPlaced({"A": Bid(100)}), "rules give"),
        (
            lambda transaction: commands.next_due(
                transaction.host_state.state, transaction.now_ms + ROUND_MS
            ),
            "rules give",
        ),
        (lambda transaction: Declared(Standing.FINAL), "Only provisional"),
    ],
)
def test_a_hosts_own_signature_does_not_excuse_a_broken_rule(local, misdeed, words):
    local.open_round_1()
    with local.host.transaction() as transaction:
        transaction.record(misdeed(transaction))
    with pytest.raises(Unsound, match=words) as caught:
        verify(full_record(local.host))
    assert caught.value.entry == len(local.host.links())
