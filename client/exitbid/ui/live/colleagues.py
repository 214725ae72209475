"""Says when a colleague bids, and sets that bid beside a draft for the same CMU."""

from exitbid.bidding.meaning import counted
from exitbid.bidding.position import AnyPosition
from exitbid.bidding.reports import Report, Value
from exitbid.ui import dialogs
from exitbid.ui.auction.screen import AuctionScreen
from exitbid.ui.messages.inbox import excerpt
from exitbid.ui.receipts.table import WrappedTable
from exitbid.ui.widgets import STRETCH, button, card, hint, row
from exitbid_host.protocol import Receipt

_HEADER = ("For", "Stands now", "Placed by", "Your draft")
_ADVICE = "What stands now counts, unless you send yours in its place."


def add_colleagues(screen: AuctionScreen) -> None:
    position, notices = screen.position, screen.notices
    seen = len(position.view.receipts)

    def follow(_: object = None) -> None:
        nonlocal seen
        view, clashes = position.view, _clashes(position)
        landed, seen = view.receipts[seen:], len(view.receipts)
        theirs = [each for each in landed if view.person not in (each.person, each.approved_by)]
        if theirs:
            title, text = _landed(position, theirs)
            notices.put_dismissible("colleague", title, text, "waiting")
        elif landed:
            notices.remove("colleague")
        if not clashes:
            notices.remove("conflict")
            return
        cmu_id, stands, who, mine = clashes[0]
        more = f" {len(clashes) - 1:,} more changed too." if clashes[1:] else ""
        if not notices.text("conflict") and theirs:
            screen.alarms.sound("A colleague changed what you drafted.", "", loud=False)
        notices.remove("colleague")
        notices.put(
            *("conflict", f"{who} changed {cmu_id} after you drafted yours."),
            f"What stands: {stands}. Your draft: {mine}.{more}",
            *("bad", ("Decide…", lambda: ConflictDialog(screen).open())),
        )

    position.changed.add(follow)
    follow()


class ConflictDialog(dialogs.Dialog):
    def __init__(self, screen: AuctionScreen) -> None:
        super().__init__(screen, f"Which {screen.position.dialect.noun} should stand?")
        self._screen, position = screen, screen.position
        self.table = WrappedTable("Bids that differ")
        self.table.source.tone_of = lambda _, column: "draft" if column == 3 else None
        ways = row(
            *(button("Decide later", self.reject), STRETCH),
            button("&Keep what stands", self._keep),
            button("&Review and send mine…", self._review),
        )
        self.lay_out(
            hint(f"{_ADVICE} Prices are {position.dialect.price_unit}."),
            card(self.table, margin=2),
            ways,
        )
        self.resize(820, 340)
        position.changed.add(self._show)
        self.finished.connect(lambda: position.changed.remove(self._show))
        self._show()

    def _show(self, _: object = None) -> None:
        self.table.show_report(Report("Conflicts", _HEADER, _clashes(self._screen.position)))

    def _keep(self) -> None:
        self.accept()
        self._screen.position.discard([str(values[0]) for values in self.table.source.rows])
        self._screen.notices.remove("refused")

    def _review(self) -> None:
        self.accept()
        self._screen.review()


def _clashes(position: AnyPosition) -> list[tuple[Value, ...]]:
    found: list[tuple[Value, ...]] = []
    for cmu_id in position.drafts:
        facts = position.facts(cmu_id)
        if facts.changed_by and facts.reading and not facts.reading.errors:
            stands, mine = facts.text(facts.standing.bid), facts.text(facts.reading.bid)
            found.append((cmu_id, stands, facts.changed_by, mine))
    return found


def _landed(position: AnyPosition, receipts: list[Receipt]) -> tuple[str, str]:
    people = " and ".join(dict.fromkeys(receipt.person for receipt in receipts))
    bids = {c.cmu_id: c.bid for receipt in receipts for c in receipt.submission.changes}
    listed = "; ".join(f"{key}: {position.facts(key).text(bid)}" for key, bid in bids.items())
    return f"{people} placed {counted(len(bids), position.dialect.noun)}.", excerpt(listed)
