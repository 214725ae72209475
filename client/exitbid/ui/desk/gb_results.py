"""The desk's result for Great Britain: the price, and every agreement."""

from PySide6.QtWidgets import QStackedWidget

from exitbid.bidding.meaning import counted
from exitbid.bidding.outcomes import METHOD_NAMES, is_void
from exitbid.bidding.reports import Report, Value, money, mw
from exitbid.ui.desk.link import Link
from exitbid.ui.desk.parts import table_card
from exitbid.ui.desk.status import is_over
from exitbid.ui.shell import Shell
from exitbid.ui.tables import ReportTable, export
from exitbid.ui.widgets import Headline, button, column, empty_state, frame, hint, panel, row
from exitbid_engine.amounts import megawatts, pounds
from exitbid_host.desk_protocol import Overview

_HEADER = ("CMU", "Group", "MW", "Years", "£ a year", "Standing")


class GbResults(QStackedWidget):
    def __init__(self, shell: Shell, link: Link) -> None:
        super().__init__()
        self.standing, self.price, self.awarded = Headline(), Headline(), Headline()
        self.note, self.table = hint(), ReportTable("Agreements")
        self.note.setMinimumWidth(900)
        self.save = button("Export…", lambda: export(shell, self.table.source.report))
        figures = frame("card", row(self.standing, self.price, self.awarded, gap=20, margin=18))
        waiting = "The result shows here when the last round closes, before bidders are told."
        self.addWidget(empty_state("No results yet", waiting))
        self.addWidget(panel(column(figures, table_card((self.note, None, self.save), self.table))))
        self.setFocusProxy(self.table)
        link.changed.add(self._show)

    def _show(self, overview: Overview) -> None:
        self.setCurrentIndex(is_over(overview))
        if not is_over(overview):
            return
        result = overview.public.result
        standing = result.standing.capitalize() if result else "Not published"
        void = result is not None and is_void(result)
        told = "bidders have been told" if result else "bidders have not been told"
        self.standing.set("The result", standing, told, "bad" if void else "plain")
        clearing = None if void else overview.clearing
        rows: list[tuple[Value, ...]] = []
        if clearing:
            how = f"per kW per year, in round {clearing.round_number}"
            self.price.set("Clearing price", pounds(clearing.price_pence), how)
            by = f"decided by {METHOD_NAMES[clearing.method]}"
            self.awarded.set("Awarded", megawatts(clearing.capacity_kw), by)
            rows = [
                (
                    *(each.award.cmu_id, each.group or "Simulated rival"),
                    *(mw(each.award.capacity_kw), each.award.years),
                    *(money(each.award.annual_pence(clearing.price_pence)), standing),
                )
                for each in sorted(overview.winners, key=lambda each: each.group is None)
            ]
        else:
            self.price.set("Clearing price", "None", "" if void else "the auction did not clear")
            self.awarded.set("Awarded", megawatts(0), "nobody gets an agreement")
        summary = f"{counted(len(rows), 'agreement')}. Payments are before indexation."
        self.note.setText(f"The reason given: {result.reason}" if result and void else summary)
        self.table.show_report(Report("Agreements", _HEADER, rows))
        self.save.setEnabled(bool(rows))
