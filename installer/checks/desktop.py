"""A display and a keyring of the check's own, so that it touches nobody's real ones."""

import os
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from installer.checks.program import first_line, started, wait_until

# No service folders, so the bus starts nothing by itself.
_BUS = """<busconfig><type>session</type><listen>unix:tmpdir=/tmp</listen>
<policy context="default"><allow send_destination="*"/><allow receive_sender="*"/><allow own="*"/>
</policy></busconfig>"""
_ASK_KEYRING = (
    *("dbus-send", "--session", "--print-reply", "--dest=org.freedesktop.secrets"),
    *("/org/freedesktop/secrets", "org.freedesktop.DBus.Peer.Ping"),
)


@contextmanager
def x_display() -> Iterator[str]:
    with started("Xvfb", "-displayfd", "1", "-noreset", "-screen", "0", "1600x900x24") as server:
        yield f":{first_line(server)}"


@contextmanager
def unlocked_keyring(home: Path) -> Iterator[str]:
    """Gives the address of the session bus that it is on."""
    (config := home / "bus.conf").write_text(_BUS)
    with started("dbus-daemon", "--nofork", "--print-address", f"--config-file={config}") as bus:
        address = first_line(bus)
        variables = {"PATH": os.environ["PATH"], "DBUS_SESSION_BUS_ADDRESS": address}
        variables |= {"HOME": str(home), "XDG_RUNTIME_DIR": str(home)}

        def answers() -> bool:
            return not subprocess.run(_ASK_KEYRING, env=variables, capture_output=True).returncode

        daemon = ("gnome-keyring-daemon", "--foreground", "--components=secrets", "--unlock")
        with started(*daemon, variables=variables) as keyring:
            assert keyring.stdin
            keyring.stdin.write("sign-in password")
            keyring.stdin.close()
            wait_until(answers, "the keyring did not start")
            yield address
