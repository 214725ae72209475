"""Says when a colleague bids, and sets that bid beside a draft for the same CMU."""

from exitbid.bidding.position import Position
from exitbid.bidding.presenter import is_over
from exitbid.common.report import Report, Value
from exitbid.common.text import counted
from exitbid.ui.auction.messages import excerpt
from exitbid.ui.auction.receipts.table import WrappedTable
from exitbid.ui.auction.screen import AuctionScreen
from exitbid.ui.kit import dialogs
from exitbid.ui.kit.widgets import STRETCH, button, card, hint, row
from exitbid_host.protocol.messages import Receipt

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
            _tell_of(screen, theirs)
        elif landed:
            notices.remove("colleague")
        notices.drop_stale()
        if not clashes:
            notices.remove("conflict")
            return
        cmu_id, stands, who, mine = clashes[0]
        more = f" {len(clashes) - 1:,} more changed too." if clashes[1:] else ""
        if not notices.text("conflict") and theirs:
            screen.alarms.sound("A colleague changed what you drafted.", "", loud=False)
        notices.remove("colleague")
        title = f"{who} changed {cmu_id} after you drafted yours."
        text = f"What stands: {stands}. Your draft: {mine}.{more}"
        remedy = ("Decide…", lambda: ConflictDialog(screen).open())
        # Above the refusal that it caused, since this has the way on.
        notices.put("conflict", title, text, "bad", remedy, rank=2)

    position.changed.add(follow)
    follow()


class ConflictDialog(dialogs.Dialog):
    """Sets a colleague's bids beside my drafts for the same units, and asks which should stand."""

    def __init__(self, screen: AuctionScreen) -> None:
        super().__init__(screen, f"Which {screen.position.presenter.noun} should stand?")
        self._screen, position = screen, screen.position
        self.table = WrappedTable("Bids that differ")
        self.table.source.tone_of = lambda _, column: "draft" if column == 3 else None
        ways = row(
            *(button("Decide later", self.reject), STRETCH),
            button("&Keep what stands", self._keep),
            button("&Review and send mine…", self._review),
        )
        self.lay_out(
            hint(f"{_ADVICE} Prices are {position.presenter.price_unit}."),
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
        self._screen.position.discard([str(values[0]) for values in self.table.source.report.rows])
        self._screen.notices.remove("refused")

    def _review(self) -> None:
        self.accept()
        self._screen.review()


def _clashes(position: Position) -> list[tuple[Value, ...]]:
    found: list[tuple[Value, ...]] = []
    for cmu_id in position.drafts:
        unit_state = position.unit_state(cmu_id)
        is_open = not (unit_state.is_out or is_over(position.view))
        if (
            is_open
            and unit_state.changed_by
            and unit_state.reading
            and not unit_state.reading.errors
        ):
            stands, mine = (
                unit_state.text(unit_state.standing.bid),
                unit_state.text(unit_state.reading.bid),
            )
            found.append((cmu_id, stands, unit_state.changed_by, mine))
    return found


def _tell_of(screen: AuctionScreen, receipts: list[Receipt]) -> None:
    """It is news while those bids stand, until the next round is due."""
    position, number = screen.position, screen.position.view.clock.round_number
    placed = {c.cmu_id: (c.bid, r.person) for r in receipts for c in r.submission.changes}
    bids = {key: bid for key, (bid, _) in placed.items() if position.standing(key).bid == bid}
    if not bids:
        screen.notices.remove("colleague")
        return

    def is_news() -> bool:
        is_current = position.view.clock.round_number == number and not is_over(position.view)
        return is_current and all(position.standing(key).bid == bids[key] for key in bids)

    people = " and ".join(dict.fromkeys(placed[key][1] for key in bids))
    title = f"{people} placed {counted(len(bids), position.presenter.noun)}."
    listed = "; ".join(f"{key}: {position.unit_state(key).text(bid)}" for key, bid in bids.items())
    screen.notices.put_dismissible("colleague", title, excerpt(listed), "waiting")
    screen.notices.keep_while("colleague", is_news)
