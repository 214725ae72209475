"""`exitbid doctor`: checks this computer, and says how to mend what is wrong."""

import json
import os
import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path
from shutil import get_terminal_size
from textwrap import wrap

from exitbid import __version__
from exitbid.cli import CHECK_FAILED, DONE
from exitbid.doctor.bundle import CONTENTS, report, write_bundle
from exitbid.doctor.display import NO_DISPLAY, display_problem
from exitbid.doctor.findings import Finding, Findings, Status, examine, summary, worst
from exitbid.doctor.probes import PROBES
from exitbid.files.errors import printable

_MARGIN = 27
_USE_A_DESKTOP = "Start Exitbid from a desktop to use the window. Commands and servers need none."


def configure(parser: ArgumentParser) -> None:
    # Not from `inputs`, which needs much of what is being checked.
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    text = "also write a support bundle, which holds no bid, key or code"
    parser.add_argument("--bundle", metavar="F.zip", type=Path, help=text)
    parser.epilog = "example:\n  exitbid doctor --bundle exitbid-support.zip"


def run(arguments: Namespace) -> int:
    findings = _with_qt() | {subject: examine(probe) for subject, probe in PROBES.items()}
    if arguments.json:
        print(json.dumps(report(findings), indent=2))
    else:
        _print(findings)
    if arguments.bundle:
        write_bundle(findings, arguments.bundle)
        print(f"Wrote {printable(str(arguments.bundle))}. {CONTENTS}", file=sys.stderr)
    return CHECK_FAILED if worst(findings.values()) is Status.FAILED else DONE


def _with_qt() -> dict[str, Finding]:
    """Qt aborts where it cannot open a window, so it then starts offscreen, or not at all."""
    window = _window_problem()
    if window:
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
    started = _window_problem() or examine(_start_qt)
    if started.status is not Status.OK:
        text = "It cannot be checked until Qt starts."
        return {"Window": started, "Printing": Finding(Status.FAILED, text, "Mend the window.")}
    from exitbid.ui.help.probes import probe_printing

    return {"Window": window or started, "Printing": examine(probe_printing)}


def _window_problem() -> Finding | None:
    problem = display_problem()
    if problem is None:
        return None
    if problem.startswith(NO_DISPLAY):
        return Finding(Status.WARNING, problem, _USE_A_DESKTOP)
    text, _, advice = problem.partition(". ")
    return Finding(Status.FAILED, f"{text}.", advice)


def _start_qt() -> Finding:
    from exitbid.ui.help.probes import start_qt

    return start_qt()


def _print(findings: Findings) -> None:
    print(f"Exitbid {__version__}\n")
    for subject, finding in findings.items():
        paragraphs = (printable(finding.text), *finding.remedy.splitlines())
        lines = [line for each in paragraphs for line in _wrapped(each)]
        print(f"{subject:<12} {finding.status.word:<13}", ("\n" + " " * _MARGIN).join(lines))
    print(f"\n{summary(findings.values())}")


def _wrapped(text: str) -> list[str]:
    """A command to copy is indented, and stays on one line. So does a path."""
    if text.startswith(" "):
        return [text]
    width = max(40, get_terminal_size().columns - _MARGIN - 1)
    return wrap(text, width, break_long_words=False, break_on_hyphens=False)
