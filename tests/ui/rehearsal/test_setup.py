from exitbid.rehearsal.sample_company import SAMPLE_COMPANY
from exitbid.ui.rehearsal.screen import RehearsalScreen
from tests.samples import SAMPLE_AUCTION
from tests.ui.user import check_usable


def other_auctions(user):
    user.click("Other auctions…")
    return user.dialog(title="Other auctions")


def test_a_past_year_is_rehearsed_with_no_passphrase(user):
    dialog = other_auctions(user)
    check_usable(dialog)
    dialog.auction.select("t-4-2028-29")
    dialog.seed.setText("1.5")
    assert "whole number" in user.reads(dialog)
    assert not dialog.start.isEnabled()
    dialog.seed.setText("42")
    user.click("Start the rehearsal", dialog)
    screen = user.wait_for_screen(RehearsalScreen)
    view = screen.position.view
    assert (view.auction.name, view.group) == ("T-4 for 2028/29", SAMPLE_COMPANY)
    assert (screen.rehearsal.embedded.saved.seed, user.shell.vault) == (42, None)


def test_an_auction_file_is_offered(user, picks):
    dialog = other_auctions(user)
    picks(SAMPLE_AUCTION)
    user.click("From a file…", dialog)
    user.wait(lambda: SAMPLE_AUCTION.name in dialog.auction.names.currentText())
