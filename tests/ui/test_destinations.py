import re
from importlib import import_module
from pathlib import Path

import exitbid.ui


def test_every_screen_that_is_opened_by_name_exists():
    sources = (path.read_text("utf-8") for path in Path(exitbid.ui.__file__).parent.rglob("*.py"))
    named = {found for text in sources for found in re.findall(r'"(\w+\.\w+):([a-z_]+)"', text)}
    assert ("rehearsal.launch", "start") in named
    for module, function in named:
        assert callable(getattr(import_module(f"exitbid.ui.{module}"), function))
