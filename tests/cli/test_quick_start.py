"""What a start leaves unloaded. The times are in `tests/benchmarks/bench_start.py`."""

import subprocess
import sys

import pytest

LISTING = "import sys; from exitbid.cli import main; assert main() == 0; print(*sys.modules)"
SLOW = {"fastapi", "highspy", "httpx", "keyring", "python_calamine", "uvicorn", "xlsxwriter"}
NOT_FOR_HOME = {"cryptography", "exitbid.ui.auction", "numpy", "pydantic", "pyqtgraph"}
NOT_FOR_A_REHEARSAL = {"cryptography.x509", "exitbid.company", "exitbid.planning", "ssl"}


@pytest.mark.parametrize(
    ("words", "needed", "needless"),
    [
        ([], "exitbid.ui.home.screen", NOT_FOR_HOME),
        (["rehearse"], "exitbid.ui.rehearsal.screen", NOT_FOR_A_REHEARSAL),
    ],
    ids=["home", "rehearsal"],
)
def test_a_first_screen_waits_for_nothing_that_it_does_not_use(
    words, needed, needless, tmp_path, exitbid_home
):
    command = [sys.executable, "-c", LISTING, *words, "--screenshot", tmp_path / "window.png"]
    loaded = set(subprocess.check_output(command, text=True).split())
    assert needed in loaded
    assert not loaded & (SLOW | needless)
    # The process ends with no last search for garbage, which must lose no setting.
    assert "window=" in (exitbid_home / "window.ini").read_text()
