"""Each format's widgets are found through one registry, which has no default."""

import subprocess
import sys

import pytest

from exitbid.rehearsal.design2013 import shipped_design2013, shipped_scenario
from exitbid.ui.formats.registry import widgets_of
from tests.rehearsal import one_rival


def test_an_unknown_format_gets_no_widgets():
    with pytest.raises(TypeError, match="No auction format"):
        widgets_of(object())


def test_a_gb_auction_imports_no_other_formats_widgets():
    script = (
        "import sys, exitbid.ui.rehearsal.screen; "
        "from exitbid.ui.formats.registry import widgets_of; "
        "from tests.rehearsal.one_rival import scenario; "
        "widgets_of(scenario().auction); print(*sys.modules)"
    )
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    formats = {name.split(".")[3] for name in run.stdout.split() if ".ui.formats." in name}
    assert formats & {"gb", "design2013", "isem"} == {"gb"}


@pytest.mark.parametrize(
    "scenario", [one_rival.scenario, lambda: shipped_scenario(shipped_design2013()[0], 1)]
)
def test_history_knows_which_column_has_the_receipt(user, scenario):
    screen = user.rehearse(scenario())
    for page in screen.widgets.records.values():
        header = page.report(screen.position).header
        assert page.receipt_column == (header.index("Receipt") if "Receipt" in header else None)
