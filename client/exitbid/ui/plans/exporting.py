"""Writes a plan to a file that the user chooses."""

from exitbid.files.exports import write_report
from exitbid.planning.plan import Plan
from exitbid.planning.repository import SUFFIX, write_plan_file
from exitbid.planning.tables import plan_report
from exitbid.ui.kit import dialogs
from exitbid.ui.shell import Shell

_KINDS = f"{dialogs.TABLES_TO_WRITE};;Whole plan, with its auction and assumptions (*{SUFFIX})"


def export_plan(shell: Shell, plan: Plan) -> None:
    title = "Export the plan (the file is not encrypted)"
    if (path := dialogs.choose_destination(shell, title, plan.name, _KINDS)) is None:
        return

    def write() -> None:
        if path.suffix.lower() == SUFFIX:
            write_plan_file(path, plan)
        else:
            write_report(path, plan_report(plan))

    shell.run_with_progress("Exporting…", write, lambda _: None, "The file was not written")
