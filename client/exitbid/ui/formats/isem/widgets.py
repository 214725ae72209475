"""The widgets of Ireland's I-SEM auction, as one bundle."""

from exitbid.files.isem.units import read_units
from exitbid.ui.auction.history import receipts_page
from exitbid.ui.auction.pages import BidderWidgets
from exitbid.ui.formats.bundle import DeskWidgets, FormatWidgets, OverviewTable
from exitbid.ui.formats.isem import desk
from exitbid.ui.formats.isem.debrief import MarketDebrief
from exitbid.ui.formats.isem.gate import GateCard
from exitbid.ui.formats.isem.offers_tab import OffersTab
from exitbid.ui.formats.isem.results import StepResults

WIDGETS = FormatWidgets(
    bidder=BidderWidgets(
        clock=GateCard,
        bids=OffersTab,
        results=StepResults,
        debrief=MarketDebrief,
        records={
            "My offers": receipts_page(
                "No offer has been confirmed yet. Draft one in the Offers tab, and send it."
            )
        },
        read_units=lambda path, view: read_units(path, view.auction),
        has_plan_tab=False,
    ),
    desk=DeskWidgets(
        clock=GateCard,
        table=OverviewTable("Areas", desk.ABOUT_AREAS, desk.areas_report),
        result_summary=desk.result_summary,
        bid_entry=desk.OfferEntry,
    ),
)
