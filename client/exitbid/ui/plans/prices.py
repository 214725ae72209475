"""A plan's table: the bids table, with the company's limits and a note for each CMU."""

from collections.abc import Callable
from dataclasses import replace

from exitbid.bidding.bid_table import Edit
from exitbid.files.sources import Source
from exitbid.planning.entries import HEADINGS, HIGHEST, LOWEST, NOTE, REASON
from exitbid.planning.plan_table import PlanBidTable
from exitbid.planning.tables import read_plan_table
from exitbid.ui.bid_table.columns import STATE_COLUMN, Column, cmu_columns, typed_column
from exitbid.ui.bid_table.panel import BidTablePanel, Filters
from exitbid.ui.importing.price_changes import PLANNED
from exitbid.ui.kit.widgets import action, action_button
from exitbid.ui.plans.prompts import ask_reason
from exitbid.ui.shell import Shell
from exitbid_engine.gb.auction import Auction
from exitbid_engine.gb.bids import PriceField

NEEDS_ATTENTION = "Needs attention"
_LIMITS = {
    LOWEST: "Your company’s own limit. An exit price below it needs a reason.",
    HIGHEST: "Your company’s own limit. An exit price above it needs a reason.",
}
_WORDING = PLANNED._replace(
    other_fields={name: HEADINGS[name] for name in (LOWEST, HIGHEST, NOTE, REASON)}
)


class PricesPanel(BidTablePanel):
    """A plan's bid table, with the company's limits and the reasons for breaching them."""

    def __init__(self, shell: Shell, bid_table: PlanBidTable) -> None:
        super().__init__(
            shell, bid_table, _columns(bid_table.auction), _filters(bid_table), _WORDING
        )
        self.shell, self.bid_table = shell, bid_table
        self.import_action.setText("&Import prices…")
        self.reason_action = action(self, "Give a r&eason…", self._ask_reason, "Ctrl+E")
        self.tools.addWidget(action_button(self.reason_action))
        self.table.addAction(self.reason_action)
        self.table.selectionModel().selectionChanged.connect(self._enable_reason)
        self.table.source.dataChanged.connect(self._enable_reason)
        self._enable_reason()

    def reader(self) -> Callable[[Source], list[Edit]]:
        plan = self.bid_table.plan
        # A file may list the whole field. The prices of other companies are not this plan's.
        known = (*plan.cmus, *(plan.rivals.table.cmus if plan.rivals.table else ()))
        return lambda source: read_plan_table(source, known)

    def wanted(self, edits: list[Edit]) -> list[Edit]:
        return self.bid_table.news_in(edits)

    def _breaching(self) -> list[str]:
        return [each for each in self.table.selected_ids() if self.bid_table.checked[each].breach]

    def _enable_reason(self) -> None:
        """With no breach selected, it goes to the first that has no reason."""
        is_owed = any(each.needs_reason for each in self.bid_table.checked.values())
        self.reason_action.setEnabled(is_owed or bool(self._breaching()))

    def _ask_reason(self) -> None:
        self.table.finish_typing()
        owed = [cmu_id for cmu_id, each in self.bid_table.checked.items() if each.needs_reason]
        cmu_ids = self._breaching() or owed[:1]
        if not cmu_ids:
            return
        checked = [self.bid_table.checked[cmu_id] for cmu_id in cmu_ids]
        ask_reason(
            self,
            [each.breach for each in checked if each.breach],
            "The reason is kept with the plan, and printed for signature.",
            lambda reason: self.bid_table.edit(Edit(cmu_id, REASON, reason) for cmu_id in cmu_ids),
            checked[0].entry.text(REASON),
        )


def _columns(auction: Auction) -> list[Column]:
    figures = [typed_column(HEADINGS[name], name, "1,000.00") for name in PriceField]
    figures += [
        replace(typed_column(HEADINGS[name], name, "1,000.00"), meaning=meaning)
        for name, meaning in _LIMITS.items()
    ]
    note = replace(
        typed_column(HEADINGS[NOTE], NOTE, "A short note"),
        is_figure=False,
        sort_key=lambda each: each.cells[NOTE].text.casefold(),
    )
    state = replace(STATE_COLUMN, sample="1,000.000 MW, 1 year from round 10")
    return [*cmu_columns(auction), *figures, state, note]


def _filters(bid_table: PlanBidTable) -> Filters:
    def needs_attention(cmu_id: str) -> bool:
        return bool(bid_table.checked[cmu_id].errors) or bid_table.checked[cmu_id].needs_reason

    return {
        NEEDS_ATTENTION: lambda each: needs_attention(each.cmu.cmu_id),
        "No Exit Bid": lambda each: not bid_table.checked[each.cmu.cmu_id].bid.exit_pence,
        "Outside my limits": lambda each: bid_table.checked[each.cmu.cmu_id].breach is not None,
    }
