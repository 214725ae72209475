"""The desk's rounds and result under the proposal."""

from PySide6.QtWidgets import QWidget

from exitbid.common.report import Report
from exitbid.formats.design2013.clearing_text import zone_fate
from exitbid.formats.design2013.reports import rounds_report
from exitbid.ui.desk.link import DeskSession
from exitbid.ui.desk.overview import report_tab
from exitbid.ui.desk.results import ResultSummary
from exitbid.ui.formats.gb import desk_results
from exitbid.ui.shell import Shell
from exitbid_host.protocol.desk_messages import Overview


def rounds_tab(shell: Shell, link: DeskSession) -> QWidget:
    about = "The timetable, in London time, and what bidders have been told."
    return report_tab(shell, link, "Rounds", about, _rounds)


def _rounds(overview: Overview) -> Report:
    public = overview.public
    return rounds_report(public.auction, public.clock, public.announcements)


def outcome(overview: Overview, standing: str) -> ResultSummary:
    plain, clearing = desk_results.outcome(overview, standing), overview.clearing
    zones = (
        [zone_fate(overview.public.auction, zone, clearing) for zone in clearing.zones]
        if clearing
        else []
    )
    return plain._replace(summary=" ".join([plain.summary, *zones]))
