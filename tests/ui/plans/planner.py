"""Steps that tests of plans share."""

from PySide6.QtCore import Qt

from exitbid.planning.repository import PlanRepository
from exitbid.ui.navigation import open_plan
from exitbid.ui.plans.screen import PlanScreen
from tests.ui.live_user import unlock


def shelve(user, *plans):
    repository = PlanRepository(user.shell.vault or unlock(user).shell.vault)
    for plan in plans:
        repository.save(plan)
    return repository


def opened(user, plan):
    shelve(user, plan)
    open_plan(user.shell, plan.key)
    return shown(user, PlanScreen)


def shown(user, kind):
    user.wait(user.wait_for_screen(kind).isVisible)
    return user.screen


def type_in(user, cmu_id, field, text, *, enter=True):
    user.activate(user.shell)
    user.screen.prices.table.go_to(cmu_id, field)
    user.type(text)
    if enter:
        user.press(Qt.Key.Key_Return)


def answer(user, title, text):
    user.dialog(title=title)
    user.type(text)
    user.press(Qt.Key.Key_Return)


def simulate(user, view):
    """On the fewest markets that the window offers."""
    before = view.findings
    view.runs.setCurrentIndex(0)
    user.click("Run")
    user.wait(lambda: view.findings is not before)
    return view.findings
