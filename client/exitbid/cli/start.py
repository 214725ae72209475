"""`exitbid` with no command: the start screen."""

import os
import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from exitbid.cli import DONE, UNUSABLE
from exitbid.doctor.display import display_problem


def configure(parser: ArgumentParser) -> None:
    add_screenshot(parser, "save the start screen as a PNG file, and exit")
    parser.epilog = "example:\n  exitbid rehearse --auction t-4-2027-28"


def run(arguments: Namespace) -> int:
    if not can_start_qt(needs_display=arguments.screenshot is None):
        return UNUSABLE
    from exitbid.ui import app

    app.run(screenshot=arguments.screenshot)
    return DONE


def add_screenshot(parser: ArgumentParser, text: str) -> None:
    parser.add_argument("--screenshot", metavar="F.png", type=Path, help=text)


def can_start_qt(*, needs_display: bool) -> bool:
    """Says why not on standard error. Qt itself would abort with no useful word."""
    problem = display_problem()
    if problem and not needs_display:
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
        problem = display_problem()
    if problem:
        print(problem, file=sys.stderr)
    return problem is None
