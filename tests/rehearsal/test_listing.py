from exitbid.rehearsal import embedded
from exitbid.rehearsal.saved import list_rehearsals
from tests.rehearsal import one_rival


def test_a_guided_rehearsal_is_told_apart_in_the_list():
    for is_guided in (False, True):
        embedded.create(one_rival.scenario(guided=is_guided)).host.close()
    guided, plain = sorted(listing.title for listing in list_rehearsals())
    assert guided == f"Guided: {plain}"
