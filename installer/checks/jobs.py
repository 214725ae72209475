"""What an installed Exitbid must be able to do. Each job uses a part that freezing can lose."""

import json
import re
import shutil
import ssl
import subprocess
from contextlib import closing, suppress
from http.client import HTTPSConnection
from pathlib import Path
from urllib.parse import urlsplit

from installer.checks.desktop import unlocked_keyring
from installer.checks.program import (
    PATIENCE_S,
    CheckFailed,
    Program,
    expect,
    first_line,
    wait_until,
)

_SAMPLES = Path(__file__).parents[2] / "resources" / "exitbid_resources" / "samples"
_PLAN = Path(__file__).parents[2] / "tests" / "fixtures" / "plan-1.exitplan"


def passes_the_doctor(program: Program) -> None:
    with unlocked_keyring(program.home) as bus:
        report = json.loads(program.output("doctor", "--json", DBUS_SESSION_BUS_ADDRESS=bus))
    checks = {each["name"]: each for each in report["checks"]}
    for name in checks.keys() - {"printing"}:
        expect(checks[name]["status"] == "ok", f"{name}: {checks[name]['text']}")
    expect("xcb" in checks["window"]["text"], "the window did not use the X display")


def finds_every_library(program: Program) -> None:
    """Such as those of the plug-ins for Wayland and printers, which no other job loads."""
    if not (folder := program.path.resolve().parent / "_internal").is_dir():
        folder = next(program.path.parents[1].glob("lib/*/site-packages"))
    plugins = folder / "PySide6" / "Qt" / "plugins"
    for name in ("libqwayland", "libxdg-shell", "libcupsprintersupport", "libqsvgicon"):
        plugin = next(plugins.glob(f"*/{name}.so"), None)
        expect(plugin, f"{name} is missing")
        command = ["env", f"LD_LIBRARY_PATH={folder}", "ldd", str(plugin)]
        lacking = re.findall(r"(\S+) => not found", subprocess.check_output(command, text=True))
        expect(not lacking, f"{name} lacks {', '.join(lacking)}")


def has_every_command(program: Program) -> None:
    listed = program.output("--help").partition("commands:")[2].partition("\n\n")[0]
    commands = re.findall(r"^  (\w+)", listed, re.MULTILINE)
    expect("rehearse" in commands, "--help lists no commands")
    for command in commands:
        program.output(command, "--help")


def plays_a_rehearsal_in_the_window(program: Program) -> None:
    def skips_to_the_result() -> bool:
        program.press("^REHEARSAL", "ctrl+e")
        return program.has_saved("rehearsals/*/rehearsal.json", b"Cleared at")

    with program.running("rehearse", "--seed", "1", "--record", "record.json") as window:
        program.press("^REHEARSAL", "1", "9", "period", "5", "Return", "ctrl+Return")
        program.press("^Review and send", "alt+s")
        wait_until(lambda: program.has_saved("rehearsals/*/work.json", b"Receipt 1"), "no receipt")
        wait_until(skips_to_the_result, "no result")
        program.press("^REHEARSAL", "ctrl+q")
        expect(window.wait(PATIENCE_S) == 0, "the window did not close cleanly")
    if (log := program.data / "errors.log").exists():
        raise CheckFailed(log.read_text())
    program.output("verify", "record.json")


def opens_the_guide(program: Program) -> None:
    with program.running("rehearse"):
        program.press("^REHEARSAL", "F1")
        program.press("^Help: 3 Rehearse", *"ntlm")
        wait_until(lambda: program.shows("^Help: The window"), "the search found nothing")


def writes_the_pack_with_no_display(program: Program) -> None:
    program.output("rehearse", "--headless", "--pack", "pack.pdf", DISPLAY="")
    text = subprocess.check_output(["pdftotext", program.home / "pack.pdf", "-"], text=True)
    expect("Contingency pack" in text and "HARB01" in text, "the pack lacks its title or its CMUs")


def clears_an_isem_auction(program: Program) -> None:
    result = json.loads(
        program.output("isem", "clear", "--auction", "isem-example-lumpy", "--json")
    )
    found = (result["price"], result["capacity_mw"], result["proof"])
    expect(found == ("40.00", "66.000", "exact"), f"it cleared as {found}")


def serves_a_host_on_loopback(program: Program) -> None:
    shutil.copy(_SAMPLES / "cmus.csv", program.home)
    auction = ("--auction", "t-4-2027-28", "--cmus", "cmus.csv", "--simulate-others")
    program.output("host", "create", "day", *auction, "--bidders", "Alder Sample Power", "A", "B")
    trust = ssl.create_default_context(cafile=program.home / "day" / "certificate.pem")
    trust.check_hostname = False
    with program.running("host", "serve", "day", "--port", "0") as server:
        port = urlsplit(first_line(server).split()[-1]).port
        connection = HTTPSConnection("127.0.0.1", port, timeout=PATIENCE_S, context=trust)
        connection.request("GET", "/openapi.json")
        expect(json.load(connection.getresponse()).get("paths"), "the host described no routes")
        connection.close()


def starts_a_server_for_colleagues_that_dies_with_it(program: Program) -> None:
    def opens_the_page() -> bool:
        program.press("Exitbid$", "alt+w")
        return program.shows("Rehearse with colleagues")

    with (
        unlocked_keyring(program.home) as bus,
        program.running(str(_PLAN), DBUS_SESSION_BUS_ADDRESS=bus) as window,
    ):
        program.press("^PLAN", "ctrl+w")
        wait_until(opens_the_page, "Home did not lead to the page")
        program.press("Rehearse with colleagues", "a", "Tab", "b", "alt+o", "space", "alt+c")
        wait_until(lambda: program.shows("^REHEARSAL: invitations"), "no invitations")
        folder = next(program.data.glob("rehearsals/*/server"))
        port = urlsplit(json.loads((folder / "site.json").read_bytes())["address"]).port
        trust = ssl.create_default_context(cafile=folder / "certificate.pem")
        with closing(HTTPSConnection("127.0.0.1", port, timeout=PATIENCE_S, context=trust)) as line:
            line.request("GET", "/v1/public")
            expect(json.load(line.getresponse()).get("rehearsal"), "it is not marked a rehearsal")
        expect(_is_served(folder), "no process serves its folder")
        window.kill()
        wait_until(lambda: not _is_served(folder), "the server outlived the window")


def _is_served(folder: Path) -> bool:
    for command in Path("/proc").glob("[0-9]*/cmdline"):
        with suppress(OSError):
            if bytes(folder) in command.read_bytes():
                return True
    return False


JOBS = (
    passes_the_doctor,
    finds_every_library,
    has_every_command,
    plays_a_rehearsal_in_the_window,
    opens_the_guide,
    writes_the_pack_with_no_display,
    clears_an_isem_auction,
    serves_a_host_on_loopback,
    starts_a_server_for_colleagues_that_dies_with_it,
)
