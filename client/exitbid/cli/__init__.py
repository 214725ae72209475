"""The commands. Each is a module with `configure(parser)` and `run(arguments)`."""

import argparse
import gc
import os
import sys
from collections.abc import Callable, Sequence
from importlib import import_module

from exitbid import __version__
from exitbid.cli import streams

DONE, CHECK_FAILED, UNUSABLE = 0, 1, 2
OPENED_SUFFIXES = (".exitbid-invitation", ".exitplan")
"""The files that may stand in place of a command. The installers give them to Exitbid."""
_INTERRUPTED = 130
_OBJECTS_BETWEEN_COLLECTIONS = 300_000
"""Python's own 700 has it search the modules that it is importing, over and over."""

_COMMANDS = {
    "rehearse": "rehearse an auction against simulated rivals",
    "cmus": "show what is read from a CMU table or NESO's register",
    "check": "check bids as in round 1",
    "clear": "clear an auction from everybody's bids",
    "simulate": "try a plan on many simulated markets",
    "backtest": "try the simulated market on past auctions",
    "host": "set up and serve an auction",
    "verify": "check a receipt, or replay an audit record",
    "isem": "clear an Irish sealed-bid auction",
    "payments": "show what an agreement pays, month by month",
    "penalties": "show what failing to deliver costs",
    "doctor": "check this computer, or write a support bundle",
}


def main(argv: Sequence[str] | None = None) -> int:
    """With no `argv`, the process is Exitbid's own, and is tuned to start and end quickly."""
    if argv is not None:
        return _main(list(argv))
    # Or pydantic reads every installed package's metadata, and shows bids to what it finds.
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "1")
    # NumPy would start a thread for each core, and no matrix here is large enough to share.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    status = _main(sys.argv[1:], once_imported=gc.freeze)
    # All is saved and closed. Python would still search every module for garbage as it ends.
    gc.freeze()
    return status


def _main(words: list[str], once_imported: Callable[[], None] = lambda: None) -> int:
    try:
        with streams.guarded():
            return _run(words, once_imported)
    except KeyboardInterrupt:
        return _INTERRUPTED
    except OSError as error:
        with streams.guarded():
            print(_explained(error), file=sys.stderr)
        return UNUSABLE


def is_opened(name: str) -> bool:
    """Whether it names an invitation or a plan."""
    return name.lower().endswith(OPENED_SUFFIXES)


def _run(words: list[str], once_imported: Callable[[], None]) -> int:
    if words and words[0] in _COMMANDS:
        name = words.pop(0)
        parser = _parser(f"exitbid {name}", _sentence(_COMMANDS[name]))
    else:
        name = "start"
        parser = _parser("exitbid", _overview())
        parser.add_argument("--version", action="version", version=f"Exitbid {__version__}")
        if words and not (words[0].startswith("-") or is_opened(words[0])):
            parser.exit(UNUSABLE, _no_such_command(words[0]))
    command = import_module(f"exitbid.cli.{name}")
    once_imported()
    command.configure(parser)
    arguments = parser.parse_args(words)

    from exitbid.files.errors import FileError
    from exitbid_engine.problems import Refusal

    try:
        status: int = command.run(arguments)
    except (FileError, Refusal) as error:
        print(error, file=sys.stderr)
        return UNUSABLE
    return status


def _no_such_command(word: str) -> str:
    from exitbid.files.spelling import near, suggestion

    hint = suggestion(near(word, _COMMANDS))
    return f"exitbid has no command {word!r}.{hint} `exitbid --help` lists them.\n"


def _explained(error: OSError) -> str:
    from exitbid.files.errors import Fault

    if not (error.filename and error.strerror):
        return str(error)
    message = f"It cannot be used: {error.strerror}. Check the name, or choose another place."
    return str(Fault(str(error.filename), message))


def _parser(program: str, description: str) -> argparse.ArgumentParser:
    return argparse.ArgumentParser(
        prog=program,
        description=description,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )


def _overview() -> str:
    commands = "\n".join(f"  {name:<11}{summary}" for name, summary in _COMMANDS.items())
    return f"With no command, opens the window.\n\ncommands:\n{commands}"


def _sentence(summary: str) -> str:
    return f"{summary[0].upper()}{summary[1:]}."
