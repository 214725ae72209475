"""Takes a plan's rivals from NESO's register, or from any table of CMUs."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from exitbid.files.cmu_table import CmuTable
from exitbid.files.cmus import read_cmus
from exitbid.files.errors import Fault, FileError
from exitbid.files.other_auction import other_auction
from exitbid.files.register import SeveralAuctions
from exitbid.planning.plan import Plan
from exitbid.rehearsal.scenario import others_in
from exitbid.ui.kit import dialogs
from exitbid.ui.kit.widgets import STRETCH, button, choice, hint, row
from exitbid.ui.shell import Shell

_SEVERAL = "The file holds several auctions. Whose CMUs should stand as your rivals?"


def choose_rivals(shell: Shell, plan: Plan, then: Callable[[CmuTable], object]) -> None:
    if path := dialogs.choose_file(shell, "Open NESO’s register, or a table of CMUs"):
        _read(shell, plan, path, None, then)


def _read(
    shell: Shell, plan: Plan, path: Path, name: str | None, then: Callable[[CmuTable], object]
) -> None:
    def read() -> CmuTable | SeveralAuctions:
        try:
            table = read_cmus(path, name)
        except SeveralAuctions as several:
            return several
        if not (others := others_in(table, plan.cmus)):
            raise FileError(Fault(str(path), "It holds only your own CMUs, and so no rival."))
        return replace(table, cmus=others, left_out=(), file="")

    def take(found: CmuTable | SeveralAuctions) -> None:
        if isinstance(found, SeveralAuctions):
            _ask_which(shell, plan, found, lambda chosen: _read(shell, plan, path, chosen, then))
        elif other := other_auction(plan.auction, found.auction_name):
            title = "These CMUs entered another auction"
            dialogs.ask(shell, title, other.message, "Use them as rivals", lambda: then(found))
        else:
            then(found)

    shell.run_with_progress("Reading the CMUs…", read, take, "That file cannot be used")


def _ask_which(
    shell: Shell, plan: Plan, several: SeveralAuctions, then: Callable[[str], object]
) -> None:
    dialog = dialogs.Dialog(shell.showing, "Which auction?")
    ordered = sorted(several.names, key=lambda name: other_auction(plan.auction, name) is not None)
    names = choice("Auction", ((name, None) for name in ordered))
    names.setMinimumWidth(460)
    use = button("Use its CMUs", dialog.accept, "primary")
    use.setDefault(True)
    dialog.lay_out(hint(_SEVERAL), names, row(STRETCH, button("Cancel", dialog.reject), use))
    dialog.accepted.connect(lambda: then(names.currentText()))
    dialog.open()
