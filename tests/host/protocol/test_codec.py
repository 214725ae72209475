from dataclasses import replace

from exitbid.bidding.local_state import Attempt, Draft, LocalState
from exitbid_host.protocol.codec import RepeatEncoder, encode


def test_encoding_again_gives_what_encoding_afresh_would():
    drafts, encode_again = {}, RepeatEncoder()
    work = LocalState(drafts=drafts, log=(Attempt(1, 2, "Sending"),))
    assert encode_again(work) == encode(work)
    drafts["A"] = Draft({"exit_price": "30"}, 0)
    assert encode_again(work) == encode(work)
    for log in ((Attempt(1, 3, "Sending"),), (), work.log):
        assert encode_again(replace(work, log=log)) == encode(replace(work, log=log))


def test_one_change_among_many_drafts_is_encoded_as_afresh():
    drafts = {f'“{number}"': Draft({"exit_price": str(number)}, 0) for number in range(300)}
    work, encode_again = LocalState(drafts=drafts), RepeatEncoder()
    assert encode_again(work) == encode(work)
    drafts['“7"'] = Draft({"exit_price": "8"}, 1)
    del drafts['“9"']
    drafts["NEW"] = Draft({}, 0)
    assert encode_again(work) == encode(work)
