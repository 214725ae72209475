import pytest

from tests.ui.company.driver import BATTERIES, CmuUser


@pytest.fixture
def newcomer(user):
    """At the T-4's empty table."""
    return CmuUser(user).open()


@pytest.fixture
def owner(user):
    """At the T-4's table, which has two batteries."""
    return CmuUser(user, rows=BATTERIES).open()
