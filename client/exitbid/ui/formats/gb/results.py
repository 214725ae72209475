"""The Results tab: the price, my agreements, and why each CMU won or lost."""

from PySide6.QtGui import QAction

from exitbid.common.mode import Mode
from exitbid.common.report import Value
from exitbid.common.text import counted
from exitbid.formats.gb.outcomes import METHOD_NAMES
from exitbid.formats.registry import gb_presenter_of
from exitbid.ui.auction.pages import ResultsPage
from exitbid.ui.kit.widgets import action, action_button
from exitbid.ui.shell import Shell
from exitbid_engine.amounts import megawatts, pounds
from exitbid_host.protocol.messages import BidderView

_COMING = "They come when a round closes with no more capacity left than is wanted."


class ResultsTab(ResultsPage):
    """Great Britain's Results tab: the price, and what each of my CMUs won."""

    def __init__(self, shell: Shell, mode: Mode, export: QAction) -> None:
        super().__init__("Results by CMU", export, _COMING)
        self._shell, self._mode = shell, mode
        self._view: BidderView | None = None
        self.agreements = action(self, "Agreements…", self._open_agreements)
        self.tools.addWidget(action_button(self.agreements))
        self.table.source.tone_of = _tone

    def show_result(self, view: BidderView) -> None:
        self._view = view
        won = [each for each in gb_presenter_of(view.auction).outcomes(view) if each.award]
        self.agreements.setEnabled(bool(won))
        if view.result and not view.result.is_void and (clearing := view.result.clearing):
            how = f"per kW per year, in round {clearing.round_number}"
            self.price.set("Clearing price", pounds(clearing.price_pence), how)
            by = f"decided by {METHOD_NAMES[clearing.method]}"
            self.awarded.set("Awarded to all bidders", megawatts(clearing.capacity_kw), by)
        self.mine.set(
            "Your agreements",
            megawatts(sum(each.award.capacity_kw for each in won if each.award)),
            f"{len(won):,} of {counted(len(view.cmus), 'CMU')}",
        )
        income = pounds(sum(each.annual_pence for each in won))
        self.income.set("They pay", income, "in the first year, before indexation")
        self.table.show_report(gb_presenter_of(view.auction).results_report(view))

    def _open_agreements(self) -> None:
        if view := self._view:
            clearing = view.result.clearing if view.result else None
            self._shell.navigator.open_awards(
                self._shell,
                view.auction,
                awards=[
                    each.award
                    for each in gb_presenter_of(view.auction).outcomes(view)
                    if each.award
                ],
                price_pence=clearing.price_pence if clearing else 0,
                mode=self._mode,
                company=view.group,
            )


def _tone(values: tuple[Value, ...], column: int) -> str | None:
    has_won = values[2] is not None
    return ("good" if has_won else "muted") if column == 1 else None
