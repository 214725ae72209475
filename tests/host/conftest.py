import pytest

from tests.servers import in_process, serving


@pytest.fixture
def local(tmp_path):
    with in_process(tmp_path / "auction") as local:
        yield local


@pytest.fixture
def live(tmp_path):
    with serving(tmp_path / "served") as live:
        yield live


@pytest.fixture(params=[in_process, serving])
def either(request, tmp_path):
    with request.param(tmp_path / "either") as either:
        yield either
