from dataclasses import replace

import pytest

from exitbid.company.model import Company, CompanyAuction
from exitbid.company.repository import CompanyRepository
from exitbid.contingency.readiness import CheckStatus
from exitbid.ui.auction.contingency.readiness import ReadinessDialog
from exitbid_engine.problems import Refusal
from tests.files.writing import text_file
from tests.printing.paper import printed_codes, save_printout
from tests.ui.auction.contingency.conftest import PHONE
from tests.ui.live_user import notice
from tests.ui.user import cells, check_usable


def show_tab(user):
    user.screen.tabs.setCurrentWidget(user.screen.contingency.tab)


def verdicts(user, dialog):
    user.wait(lambda: dialog.summary.text() != "Checking…")
    return {subject: finding.verdict for subject, finding in dialog.findings.items()}


def test_codes_are_hidden_until_asked_for_and_a_new_sheet_cancels_the_old(caller, live, tmp_path):
    contingency, tabs = caller.screen.contingency, caller.screen.tabs
    titles = [tabs.tabText(place) for place in range(tabs.count())]
    assert titles[titles.index("Contingency") + 1] == "History"
    old = contingency.codes.sheet.codes
    show_tab(caller)
    assert "Sheet 1 is not printed yet" in caller.reads()
    assert not any(code in caller.reads() for code in old)
    caller.click("Show codes…")
    shown = caller.dialog(title="Your codes")
    check_usable(shown)
    assert tuple(row[2] for row in cells(shown.table)) == old
    caller.click("Hide", shown)

    caller.click("New sheet…")
    caller.click("New sheet", caller.dialog(title="Get a new sheet?"))
    (page,) = save_printout(caller, tmp_path / "codes.pdf")
    assert all(text in page for text in ("LIVE", "Alpha", "A1", PHONE))
    assert "Sheet 2 is printed. 30 codes left" in caller.reads()
    with pytest.raises(Refusal, match="cancelled sheet"):
        live.operator.open_call("A1", old[0])
    live.operator.open_call("A1", printed_codes([page])[1])
    caller.wait(lambda: "29 codes left, from code 2" in caller.reads())


def test_offline_the_pack_still_prints_and_a_new_sheet_is_explained(caller, relay, tmp_path):
    sheet = caller.screen.contingency.codes.sheet
    caller.bid("A", "31.27")
    relay.cut()
    notice(caller, "offline")
    caller.choose("Print the pack…")
    pack = "".join(save_printout(caller, tmp_path / "pack.pdf"))
    assert all(text in pack for text in (PHONE, "31.27", "Current at 15 Jan 2027 08:00:00"))
    assert not printed_codes([pack])

    caller.choose("New sheet…")
    caller.click("New sheet", caller.dialog(title="Get a new sheet?"))
    caller.wait(lambda: "No new sheet arrived" in caller.reads(caller.shell.error_bar))
    assert caller.screen.contingency.codes.sheet == sheet
    caller.choose("Check readiness…")
    assert verdicts(caller, caller.dialog(ReadinessDialog))["Connection"] is CheckStatus.FIX


def test_the_readiness_check_follows_what_is_put_right(caller, live, tmp_path, picks):
    caller.choose("Check readiness…")
    dialog = caller.dialog(ReadinessDialog)
    assert verdicts(caller, dialog) == {
        **dict.fromkeys(("Connection", "Keyring", "Support number"), CheckStatus.READY),
        **dict.fromkeys(("Clock", "CMUs", "Exit Bids"), CheckStatus.LOOK),
        **dict.fromkeys(("Codes", "Second person"), CheckStatus.FIX),
    }
    check_usable(dialog)
    picks(text_file(tmp_path, "cmu_id,capacity_mw\nA,410\nLOST,5\n"))
    caller.click("Compare with my CMU file…", dialog)
    caller.agree()
    caller.wait(lambda: dialog.findings["CMUs"].verdict is CheckStatus.FIX)
    assert dialog.findings["CMUs"].text.endswith(
        "Missing at the server: LOST. Not expected: AT. "
        "Other capacity: A has 400.000 MW, not 410.000 MW."
    )
    caller.click("Close", dialog)

    caller.choose("Print codes…")
    save_printout(caller, tmp_path / "codes.pdf")
    live.credentials("A2")
    caller.bid("A", "30")
    caller.bid("AT", "20")
    caller.choose("Check readiness…")
    dialog = caller.dialog(ReadinessDialog)
    picks(text_file(tmp_path, "cmu_id,company,capacity_mw\nA,Alpha,400\nAT,Alpha,100\nB,Beta,1\n"))
    caller.click("Compare with my CMU file…", dialog)
    caller.agree()
    caller.wait(lambda: dialog.findings["CMUs"].verdict is CheckStatus.READY)
    unready = [
        name for name, each in verdicts(caller, dialog).items() if each is not CheckStatus.READY
    ]
    assert unready == ["Clock"], "The test's server keeps a time of its own."


def test_the_readiness_check_holds_the_server_to_the_company_s_cmus(caller):
    view = caller.screen.position.view
    cmus = (replace(view.cmus[0], capacity_kw=410_000), *view.cmus[1:])
    company = Company("Our own name for it", (CompanyAuction(view.auction, cmus=cmus),))
    CompanyRepository(caller.shell.vault).save(company)
    caller.choose("Check readiness…")
    dialog = caller.dialog(ReadinessDialog)
    caller.wait(lambda: dialog.findings["CMUs"].verdict is CheckStatus.FIX)
    assert dialog.findings["CMUs"].text == (
        "They differ from your company’s CMUs. Other capacity: A has 400.000 MW, not 410.000 MW."
    )
