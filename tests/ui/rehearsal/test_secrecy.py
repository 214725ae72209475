"""Which rehearsals ask for the passphrase, and what they leave on disk."""

import shutil

import pytest

from exitbid.common.places import vault_folder
from exitbid.rehearsal.saved import list_rehearsals, rehearsals_folder
from exitbid.ui import navigation
from exitbid.ui.rehearsal.screen import RehearsalScreen
from exitbid.ui.unlock import with_vault
from tests.builders import FIXTURES
from tests.rehearsal.test_sealing import OWN, SECRETS
from tests.storage.disk import cheap_argon2, readable
from tests.ui.live_user import choose_passphrase, enter_passphrase


@pytest.fixture(autouse=True)
def quick_passphrases():
    with cheap_argon2():
        yield


def test_my_own_cmus_are_rehearsed_and_resumed_behind_the_passphrase(new_user, exitbid_home):
    user = new_user()
    navigation.start_rehearsal(user.shell, lambda: OWN)
    choose_passphrase(user)
    user.wait_for_screen(RehearsalScreen)
    user.click("Pause")
    user.bid("OAKBAT1", "52.37")
    user.enter("OAKBAT2", "41.19")
    user.quit()
    assert readable(exitbid_home, *SECRETS) == set()

    user = new_user()
    navigation.resume_rehearsal(user.shell, list_rehearsals()[0].folder)
    enter_passphrase(user)
    user.wait_for_screen(RehearsalScreen)
    assert (user.state("OAKBAT1"), user.state("OAKBAT2")) == ("Confirmed", "Draft, not sent")


def test_released_ones_need_the_vault_only_if_they_are_my_own(user, exitbid_home):
    for name in ("rehearsal-1", "rehearsal-1-own"):
        shutil.copytree(FIXTURES / name, rehearsals_folder() / name)
    navigation.resume_rehearsal(user.shell, rehearsals_folder() / "rehearsal-1")
    user.wait_for_screen(RehearsalScreen)
    assert not vault_folder().exists()
    assert readable(exitbid_home, "OAKBAT")
    with_vault(user.shell, lambda _: None)
    choose_passphrase(user)
    user.wait(lambda: not (rehearsals_folder() / "rehearsal-1-own/keys.json").exists())
    user.quit()
    assert not readable(exitbid_home, "OAKBAT", "52.37")
