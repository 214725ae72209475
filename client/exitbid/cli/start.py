"""`exitbid` with no command: the window, and in it an invitation or a plan if one is named."""

import os
import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from contextlib import closing, suppress
from pathlib import Path

from exitbid.cli import DONE, OPENED_SUFFIXES, UNUSABLE, is_opened
from exitbid.doctor.display import display_problem
from exitbid.storage.inbox import Inbox


def configure(parser: ArgumentParser) -> None:
    text = f"an invitation or a plan to open ({' or '.join(OPENED_SUFFIXES)})"
    parser.add_argument("file", metavar="FILE", nargs="?", type=_file_to_open, help=text)
    add_screenshot(parser, "save the start screen as a PNG file, and exit")
    parser.epilog = "example:\n  exitbid rehearse --auction t-4-2027-28"


def run(arguments: Namespace) -> int:
    file, screenshot = arguments.file, arguments.screenshot
    if file and screenshot:
        print("--screenshot shows the start screen, so it takes no file to open.", file=sys.stderr)
        return UNUSABLE
    if not can_start_qt(needs_display=screenshot is None):
        return UNUSABLE
    with closing(Inbox()) as inbox:
        if not screenshot and inbox.hand_over(file):
            print("Exitbid is already open. Go on in that window.", file=sys.stderr)
            return DONE
        from exitbid.ui import app

        app.run(screenshot=screenshot, inbox=inbox, file=file)
    return DONE


def _file_to_open(name: str) -> Path:
    if not is_opened(name):
        raise ArgumentTypeError(f"{name!r} is neither an invitation nor a plan")
    # Any other fault is shown in the window, since a double click has no terminal.
    with suppress(OSError):
        if not Path(name).exists():
            raise ArgumentTypeError(f"there is no file {name!r}")
    return Path(name)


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
