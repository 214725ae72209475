import subprocess
import sys
from threading import Event

import pytest
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QComboBox, QLineEdit, QTableView

from exitbid.ui.kit import theme
from exitbid.ui.kit.widgets import button, column, panel
from tests.ui.user import check_usable, unnamed_controls


def test_the_start_screen_is_usable_and_loads_no_other(user):
    user.wait(user.screen.is_settled)
    check_usable(user.shell)
    script = (
        "import sys; from exitbid.ui import app; app.new_window().show_start(); "
        "heavy = {'pyqtgraph', 'numpy', 'httpx', 'keyring', 'exitbid.ui.auction', 'exitbid_host'}; "
        "print(sorted(heavy & sys.modules.keys()), flush=True); import os; os._exit(0)"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "[]\n"


def test_the_check_of_names_finds_controls_that_lack_one(qtbot):
    form = panel(column(QLineEdit(), QComboBox(), QTableView(), button(""), button("Named")))
    qtbot.addWidget(form)
    form.show()
    found = [each.split()[0] for each in unnamed_controls(form)]
    assert found == ["QLineEdit", "QComboBox", "QTableView", "QPushButton"]


def test_about_disowns_the_official_auction(user):
    user.choose("About Exitbid")
    assert "does not connect to the official auction" in user.reads(user.dialog())


def test_long_work_shows_progress_and_can_be_cancelled(user):
    released, done, unwanted = Event(), [], []
    user.shell.run_with_progress(
        "Reading…", released.wait, done.append, "Failed", unwanted=unwanted.append
    )
    user.click("Cancel", user.dialog(title="Reading…"))
    released.set()
    user.wait(lambda: unwanted)
    assert done == []


def test_the_windows_size_is_remembered(user, new_user):
    user.shell.resize(700, 560)
    user.quit()
    assert new_user().shell.height() == 560


@pytest.mark.parametrize("colours", [theme.LIGHT, theme.DARK], ids=["light", "dark"])
def test_text_has_the_contrast_of_wcag_aa(colours):
    def luminance(name):
        parts = QColor(getattr(colours, name)).getRgbF()[:3]
        linear = [c / 12.92 if c <= 0.04045 else ((c + 0.055) / 1.055) ** 2.4 for c in parts]
        return sum(c * weight for c, weight in zip(linear, (0.2126, 0.7152, 0.0722), strict=True))

    for ink in ("plain", "muted", "accent", "good", "draft", "waiting", "bad"):
        for paper in ("page", "card", "selection", "draft_fill", "bad_fill"):
            darker, lighter = sorted((luminance(ink), luminance(paper)))
            assert (lighter + 0.05) / (darker + 0.05) >= 4.5, (ink, paper)
