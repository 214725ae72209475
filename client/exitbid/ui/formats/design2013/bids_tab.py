"""The Bids tab of the 2013 design: each CMU's clock and term, and a curve known as a range."""

from collections.abc import Sequence
from dataclasses import replace

from exitbid.bidding.bid_table import BidRow, StyledText, Tone
from exitbid.bidding.position import Position
from exitbid.common.text import counted
from exitbid.formats.design2013.bid_text import place_in, place_lines
from exitbid.ui.bid_table.columns import Column, bid_columns, typed_column
from exitbid.ui.formats.gb.bids_tab import BidsTab
from exitbid.ui.formats.gb.demand_chart import DemandCard
from exitbid.ui.kit.widgets import STRETCH, card, heading, hint
from exitbid.ui.shell import Shell
from exitbid_engine.gb.announcements import Announcement
from exitbid_engine.gb.auction import Auction
from exitbid_engine.gb.bids import NO_BID, TERM, PriceField
from exitbid_engine.gb.design2013.parameters import options, outer_curves
from exitbid_engine.gb.design2013.places import stage_of
from exitbid_engine.gb.design2013.terms import chosen_term, longest_term
from exitbid_host.protocol.messages import BidderView

_WAITING = (
    "A zone offers more than it can deliver, so its own clock comes down until the rest fits. "
    "The main clock then starts from the Price Cap.\n\n"
    "The zone keeps its price, unless a wider clock comes down to that. Then its CMUs re-enter."
)


class Design2013BidsTab(BidsTab):
    """The Bids tab under the 2013 design."""

    def __init__(self, shell: Shell, position: Position) -> None:
        super().__init__(shell, position, design2013_columns(position), _MainDemand())
        self.waiting = card(heading("The main clock waits"), hint(_WAITING), STRETCH, gap=6)
        self.side.addWidget(self.waiting, 1)

    def show_view(self, view: BidderView) -> None:
        super().show_view(view)
        is_zonal = bool(stage_of(view.announcements[-1]).running)
        self.waiting.setVisible(is_zonal)
        self.demand.setHidden(is_zonal)


class _MainDemand(DemandCard):
    def curves(self, auction: Auction) -> Sequence[Auction]:
        return outer_curves(auction) if options(auction).target_range_kw else (auction,)

    def band(self, auction: Auction, announcement: Announcement) -> tuple[int, int] | None:
        supply_kw, step_kw = stage_of(announcement).supply_kw, auction.excess_rounding_kw
        if supply_kw is None:
            return super().band(auction, announcement)
        return max(0, supply_kw - step_kw // 2), supply_kw - step_kw // 2 + step_kw - 1


def design2013_columns(position: Position) -> list[Column]:
    design, columns = options(position.auction), bid_columns(position.auction)
    if design.term_each_round:
        # Not a figure, so that nothing takes it for a price.
        term = replace(typed_column("Chosen term", TERM), is_figure=False)
        columns = [term if each.field == PriceField.ONE_YEAR else each for each in columns]
    if not (design.zones or design.term_each_round):
        return columns
    cmu, status, size, _, *others = columns
    size = _stacked(position.auction, size)
    if not design.zones:
        return [cmu, status, size, *others]
    cmu = replace(cmu, sample="Moorside battery ··", lines=_id_and_name)
    return [cmu, _clock_column(position), status, size, *others]


def _id_and_name(row: BidRow) -> tuple[StyledText, ...]:
    return StyledText(row.cmu.cmu_id, Tone.PLAIN), StyledText(row.cmu.name or row.cmu.technology)


def _stacked(auction: Auction, size: Column) -> Column:
    """With the term beneath it, which leaves room for the design's own columns."""
    is_chosen = options(auction).term_each_round

    def lines(row: BidRow) -> tuple[StyledText, ...]:
        years = chosen_term(auction, row.cmu, NO_BID)
        can_change = is_chosen and longest_term(auction, row.cmu) > 1
        term = f"default {years} yr" if can_change else counted(years, "year")
        return *size.lines(row), StyledText(term)

    return replace(size, lines=lines, sample="default 10 yr" if is_chosen else size.sample)


def _clock_column(position: Position) -> Column:
    def words(row: BidRow) -> tuple[str, str]:
        if row.is_out:
            return row.cmu.zone or "Main", "out"
        return place_lines(place_in(position.view, row.cmu))

    def lines(row: BidRow) -> tuple[StyledText, ...]:
        name, state = words(row)
        return StyledText(name, Tone.PLAIN), StyledText(state)

    return Column("Clock", "held at £20.00", lines, words)
