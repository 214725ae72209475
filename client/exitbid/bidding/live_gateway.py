"""An HTTPS gateway that notes what a live screen must know besides the view."""

from exitbid.bidding.credentials import Credentials
from exitbid.bidding.gateway import AccessDenied
from exitbid.bidding.https import HttpsGateway
from exitbid.bidding.proxies import ProxySettings
from exitbid_host.protocol import BidderView, Update


class LiveGateway(HttpsGateway):
    """Each attribute is set in one step, so any thread may read it."""

    def __init__(self, credentials: Credentials, proxy: ProxySettings, shown: BidderView) -> None:
        super().__init__(credentials, proxy)
        self.shown = shown
        """What the bidder has been shown. Its owner keeps it up to date."""
        self.has_answered = False
        self.denied: str | None = None
        """Why the host no longer lets this desktop in."""
        self.rewound: BidderView | None = None
        """The host's view, if it lacks what an earlier one had: it was restored from a backup."""

    def watch(self, after_revision: int | None) -> Update:
        # Taken before asking, since the replies of two threads can pass each other.
        shown = self.shown
        try:
            update = super().watch(after_revision)
        except AccessDenied as denied:
            self.denied = str(denied)
            raise
        view = update.view
        if view and (view.revision < shown.revision or {*shown.receipts} - {*view.receipts}):
            self.rewound = view
        self.has_answered, self.denied = True, None
        return update
