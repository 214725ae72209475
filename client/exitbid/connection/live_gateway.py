"""An HTTPS gateway that notes what a live screen must know besides the view."""

from exitbid.connection.gateway import AccessDenied
from exitbid.connection.https import HttpsGateway
from exitbid_host.protocol.messages import Update


class LiveGateway(HttpsGateway):
    """An `HttpsGateway` that notes whether the server has answered or has denied access.

    Each attribute is set in one step, so any thread may read it.
    """

    has_answered = False
    denied: str | None = None
    """Why the server no longer lets this desktop in."""

    def watch(self, after_revision: int | None) -> Update:
        try:
            update = super().watch(after_revision)
        except AccessDenied as denied:
            self.denied = str(denied)
            raise
        self.has_answered, self.denied = True, None
        return update
