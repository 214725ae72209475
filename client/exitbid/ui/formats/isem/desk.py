"""The parts of the desk that are Ireland's own: the areas, offers and awards."""

from typing import TypeAlias

from PySide6.QtGui import QAction

from exitbid.common.report import Report, Value, mw
from exitbid.common.text import counted
from exitbid.formats.isem import IsemView
from exitbid.formats.isem.offer_text import proof_text
from exitbid.formats.isem.reports import AWARD_HEADER, award_cells
from exitbid.ui.formats.bid_entry import BidEntry
from exitbid.ui.formats.bundle import ResultSummary
from exitbid.ui.formats.isem.offers_tab import OffersTab
from exitbid.ui.kit.widgets import column
from exitbid.ui.shell import Shell
from exitbid_engine.isem.auction import IsemAuction
from exitbid_engine.isem.disclosure import IsemClearing
from exitbid_engine.isem.money import money
from exitbid_engine.isem.results import IsemAward
from exitbid_host.protocol.desk_messages import Overview

_Overview: TypeAlias = Overview[IsemAuction, IsemClearing, IsemAward]

ABOUT_AREAS = "Each area’s minimum and, after the close, what cleared. Bidders see no shortfall."


class OfferEntry(BidEntry):
    """The desk's editor for an Irish caller's offers."""

    def __init__(self, shell: Shell, view: IsemView) -> None:
        super().__init__(view)
        self.offers = OffersTab(shell, self.position)
        self.offers.imports.choose.setVisible(False)
        self.setLayout(column(self.offers))
        self.setFocusProxy(self.offers)

    def edit_actions(self) -> list[QAction | None]:
        return self.offers.edit_actions

    def selected_ids(self) -> list[str]:
        return [self.offers.editor.unit.cmu_id]

    def finish_typing(self) -> None:
        self.offers.finish_typing()


def result_summary(overview: _Overview, standing: str) -> ResultSummary:
    clearing = overview.clearing
    assert clearing is not None
    rows: list[tuple[Value, ...]] = [
        (each.group or "Simulated rival", *award_cells(each.award), standing)
        for each in sorted(overview.winners, key=lambda each: each.group is None)
    ]
    short = [area.name for area in clearing.areas if area.shortfall_kw]
    shortfalls = f" Short of its minimum: {', '.join(short)}." if short else ""
    return ResultSummary(
        money(clearing.price_cents),
        "per MW per year",
        clearing.cleared_kw,
        proof_text(clearing.optimality),
        f"{counted(len(rows), 'step')} cleared.{shortfalls}",
        Report("Awards", ("Group", *AWARD_HEADER, "Standing"), rows),
        is_wide=True,
    )


def areas_report(overview: _Overview) -> Report:
    cleared = {area.name: area for area in overview.clearing.areas} if overview.clearing else {}
    rows: list[tuple[Value, ...]] = []
    for area in overview.public.auction.areas:
        met = cleared.get(area.name)
        figures = (mw(met.cleared_kw), mw(met.shortfall_kw)) if met else (None, None)
        rows.append((area.name, mw(area.minimum_kw), *figures, area.within))
    return Report("Areas", ("Area", "Minimum MW", "Cleared MW", "Shortfall MW", "Within"), rows)
