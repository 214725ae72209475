import logging
import os
import sys
from pathlib import Path
from random import Random
from types import SimpleNamespace
from unittest import mock

import pytest
from hypothesis import HealthCheck, settings

from exitbid.connection import system_proxy

os.environ["QT_QPA_PLATFORM"] = "offscreen"
if sys.platform == "win32":
    # Off screen, Qt does not ask Windows for its fonts.
    os.environ.setdefault("QT_QPA_FONTDIR", str(Path(os.environ["WINDIR"], "Fonts")))
# No test may touch the keyring of whoever runs it.
os.environ["PYTHON_KEYRING_BACKEND"] = "keyring.backends.null.Keyring"

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=[HealthCheck.too_slow, HealthCheck.function_scoped_fixture],
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def exitbid_home(tmp_path_factory, monkeypatch):
    home = tmp_path_factory.mktemp("home")
    monkeypatch.setenv("EXITBID_HOME", str(home))
    return home


@pytest.fixture(autouse=True, scope="session")
def no_system_proxy():
    """No test may use the proxy of whoever runs it, or look for one on their network."""
    with mock.patch.object(system_proxy, "ask_system", return_value=system_proxy.Found()):
        yield


@pytest.fixture(autouse=True)
def seeded_rivals(monkeypatch):
    """A rehearsal draws a new market each time, and a few of those clear in round 1."""
    draws = SimpleNamespace(randbelow=Random(1).randrange)
    monkeypatch.setattr("exitbid.rehearsal.scenario.secrets", draws)


class _Collector(logging.Handler):
    def __init__(self):
        super().__init__(logging.ERROR)
        self.errors = []

    def emit(self, record):
        self.errors.append(record.exc_info[1] if record.exc_info else Exception(record.msg))


@pytest.fixture(autouse=True)
def logged_errors():
    """What the desktop logged and survived. Any that the test leaves in the list fails it."""
    collector, logger = _Collector(), logging.getLogger("exitbid")
    logger.addHandler(collector)
    yield collector.errors
    logger.removeHandler(collector)
    if collector.errors:
        raise BaseExceptionGroup("The desktop logged errors", collector.errors)


@pytest.fixture
def real_data():
    folder = Path(__file__).parents[2] / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("NESO's published data is not beside this checkout")
    return folder
