"""Takes a plan's rivals from NESO's register, or from any table of CMUs."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from exitbid.common.report import Report, Value, mw
from exitbid.common.text import counted
from exitbid.files.cmu_table import CmuTable
from exitbid.files.cmus import read_cmus
from exitbid.files.errors import Fault, FileError
from exitbid.files.other_auction import other_auction
from exitbid.files.sources import Source
from exitbid.planning.plan import Plan
from exitbid.rehearsal.scenario import others_in
from exitbid.ui.importing.changes import Changes
from exitbid.ui.importing.dialog import Importer, import_table
from exitbid.ui.importing.register import RegisterAuction
from exitbid.ui.kit import dialogs
from exitbid.ui.shell import Shell
from exitbid_engine.amounts import megawatts


def choose_rivals(shell: Shell, plan: Plan, then: Callable[[CmuTable], object]) -> None:
    register = RegisterAuction(plan.auction)

    def read(source: Source) -> CmuTable:
        table = register.read(partial(read_cmus, source))
        if not (others := others_in(table, plan.cmus)):
            raise FileError(
                Fault(str(source.path), "It holds only your own CMUs, and so no rival.")
            )
        return replace(table, cmus=others, left_out=(), file="")

    def describe(table: CmuTable) -> Changes:
        other = other_auction(plan.auction, table.auction_name)
        rows: list[tuple[Value, ...]] = [
            (cmu.cmu_id, cmu.company, mw(cmu.capacity_kw), cmu.technology) for cmu in table.cmus
        ]
        return Changes(
            report=Report("Your rivals", ("CMU", "Company", "De-rated MW", "Technology"), rows),
            verb="Use them as rivals",
            summary=f"{counted(len(rows), 'CMU')}, {megawatts(table.capacity_kw)} de-rated.",
            trouble=other.message if other else "",
        )

    if path := dialogs.choose_file(shell, "Open NESO’s register, or a table of CMUs"):
        importer = Importer("rivals", read, describe, then, options=register.control)
        import_table(shell, shell.showing, importer, path)
