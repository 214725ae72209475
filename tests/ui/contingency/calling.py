"""The steps of a call, in the window."""

from PySide6.QtCore import Qt

from exitbid.ui.contingency.call import CallDialog
from tests.ui.live_user import notice


def open_call(user):
    user.activate(user.shell)
    notice(user, "offline")
    user.click("Bid by telephone…", user.screen.notices)
    return user.dialog(CallDialog)


def tick_and_hang_up(user, call, *cmu_ids):
    user.activate(call)
    for cmu_id in cmu_ids:
        user.tab_to(f"{cmu_id}: read back correctly")
        user.press(Qt.Key.Key_Space)
    user.click("End the call", call)
