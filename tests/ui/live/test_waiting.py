def test_a_bid_that_awaits_approval_is_not_said_to_lack_a_receipt(live, joined):
    live.gateway("A1"), live.gateway("A2")
    live.operator.require_approval("Alpha", True)
    live.open_round_1()
    user = joined("A1")
    user.enter("A", "72")
    user.send()
    user.wait(lambda: user.state("A") == "Awaiting approval")
    assert user.screen.footer.summary.text() == "1 awaiting approval."
    assert user.screen.outstanding() == "1 bid awaits approval."
    assert "no receipt yet" not in user.reads()
