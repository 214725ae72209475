"""Each format is found through the registry, and nothing stands in for an unknown one."""

import pytest

from exitbid.files.auctions import load_auction
from exitbid.formats.registry import presenter_of, presenter_of_bids
from exitbid_engine.gb.bids import NO_BID
from exitbid_engine.gb.design2013.format import POSTPONED
from exitbid_engine.isem.offers import NO_OFFER
from exitbid_host.protocol.formats import FORMATS
from exitbid_host.protocol.messages import GroupResult, Standing
from tests.cli.test_design2013 import AUCTION
from tests.servers import isem_setup, small_setup


def test_each_format_has_its_own_presenter_and_runs_only_its_own_auctions():
    design_2013 = load_auction(str(AUCTION), proposals=True)
    auctions = (small_setup().auction, design_2013, isem_setup().auction)
    for rules, auction in zip(FORMATS, auctions, strict=True):
        assert [each for each in FORMATS if each.runs(auction)] == [rules]
        assert presenter_of(auction).rules is rules


def test_an_unknown_format_has_no_default():
    with pytest.raises(TypeError, match="No auction format"):
        presenter_of(object())
    with pytest.raises(TypeError, match="not of one auction format"):
        presenter_of_bids([NO_BID, NO_OFFER])


def test_a_postponement_is_known_whatever_its_wording():
    assert GroupResult(Standing.FINAL, reason="Reworded.").is_postponed
    assert not GroupResult(Standing.FINAL).is_postponed
    assert not GroupResult(Standing.CANCELLED, reason=POSTPONED).is_postponed


def test_the_sentence_that_released_desktops_compare_is_unchanged():
    assert POSTPONED == (
        "Too little capacity was offered at the Price Cap, so the auction is postponed. It would "
        "be held again within six months, and cancelled if supply fell short a second time."
    )
