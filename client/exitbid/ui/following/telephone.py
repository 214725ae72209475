"""The call assistant, the support number and the printed pack of a followed auction."""

from dataclasses import replace

from exitbid.contingency.call import CallOutcome, deadline_text
from exitbid.following.calls import call_script
from exitbid.following.follower import TELEPHONED, Follower
from exitbid.printing.following import following_pack
from exitbid.ui.auction.contingency.call import CallDialog
from exitbid.ui.kit import dialogs
from exitbid.ui.kit.widgets import every
from exitbid.ui.plans.prompts import TextDialog
from exitbid.ui.printout import show_printout
from exitbid.ui.shell import Shell
from exitbid_engine.problems import Refusal


def call(shell: Shell, follower: Follower) -> None:
    items = follower.items()
    # What is noted is what was on the screen to be read out.
    bids = {item.cmu.cmu_id: item.still_possible for item in items}
    dialog = CallDialog(shell.showing, call_script(follower.record, items))

    def show_deadline() -> None:
        dialog.deadline.setText(deadline_text(follower.clock, follower.now_ms()))

    def note(outcome: CallOutcome) -> None:
        try:
            if outcome.ticked:
                follower.note_entered({key: bids[key] for key in outcome.ticked}, TELEPHONED)
        except Refusal as refusal:
            dialogs.show_message(shell, "Nothing was ticked", str(refusal))

    every(200, dialog, show_deadline)
    show_deadline()
    dialog.ended.connect(note)
    dialog.open()


def ask_number(shell: Shell, follower: Follower) -> None:
    TextDialog(
        shell.showing,
        "Bidder support telephone",
        "Take it from the official site. The call assistant and the pack show it.",
        "Telephone number",
        lambda number: follower.amend(auction=replace(follower.auction, support_phone=number)),
    ).open_with(follower.auction.support_phone or "")


def print_pack(shell: Shell, follower: Follower) -> None:
    try:
        show_printout(shell, following_pack(follower))
    except Refusal as refusal:
        dialogs.show_message(shell, "The pack cannot be printed yet", str(refusal))
