"""Tells the bidder what became of drafts and sends, for as long as it is so."""

from collections.abc import Callable

from exitbid.bidding.estimate import CAVEAT, marked
from exitbid.bidding.returned import (
    ALREADY_COUNTED,
    NOT_SAVED,
    RECEIPT_LOST,
    REPLACED_BY_TELEPHONE,
    TAKEN_BACK,
    TYPED_OVER,
)
from exitbid.bidding.session import Session
from exitbid.common.text import counted
from exitbid.ui.auction.alarms import Alarms
from exitbid.ui.kit.notices import Notices
from exitbid_engine.clock import Clock, Phase
from exitbid_host.protocol.messages import Answer, Refused

_TOLD_ELSEWHERE = (ALREADY_COUNTED.code, NOT_SAVED, RECEIPT_LOST)


class DraftNotices:
    """The notices of a refusal, a send that was withdrawn, and drafts that a close left behind."""

    def __init__(
        self,
        session: Session,
        notices: Notices,
        alarms: Alarms,
        show_drafts: Callable[[], object],
        review: Callable[[], object],
    ) -> None:
        self._position, self._notices, self._alarms = session.position, notices, alarms
        self._show_drafts, self._review = show_drafts, review
        self._closed_rounds: int | None = None
        self._was_estimate = False
        session.answered.add(self._answered)
        self._position.changed.add(self._drafts_changed)
        self._drafts_changed()

    def show_round(self, clock: Clock, unsent: int) -> None:
        closed = clock.round_number - (clock.phase is not Phase.ENDED)
        before, self._closed_rounds = self._closed_rounds, closed
        was_estimate, self._was_estimate = self._was_estimate, self._position.estimate is not None
        is_confirmed = was_estimate and not self._was_estimate and self._notices.text("missed")
        if before is None or (closed == before and not is_confirmed):
            return
        self._notices.remove("missed")
        self._notices.remove("withdrawn")
        if unsent and closed >= before:
            title = f"{self._position.presenter.round_name(closed).capitalize()} has closed"
            text = f"{counted(unsent, 'draft was', 'drafts were')} not sent, and did not count."
            if self._position.estimate:
                # Below the notice of the outage, which has the way to the telephone.
                self._notices.put_dismissible(
                    "missed", f"{marked(title)}.", f"{text} {CAVEAT}", "draft"
                )
            else:
                self._notices.put_dismissible("missed", f"{title}.", text, "bad")

    def _returned(self, *codes: str) -> list[str]:
        return [key for key, why in self._position.returned.items() if why.code in codes]

    def _refused_count(self) -> int:
        return len(self._position.returned) - len(self._returned(*_TOLD_ELSEWHERE))

    def _drafts_changed(self, _: object = None) -> None:
        if not self._position.drafts:
            self._notices.remove("missed")
        if not self._refused_count():
            self._notices.remove("refused")
        self._show_counted()

    def _show_counted(self) -> None:
        position, cmu_ids = self._position, self._returned(ALREADY_COUNTED.code)
        if not cmu_ids:
            self._notices.remove("counted")
            return
        title, is_news = "That send had already counted.", not self._notices.text("counted")
        stands = position.listed({key: position.standing(key).bid for key in cmu_ids})
        if all(position.readings[key].errors for key in cmu_ids):
            text, remedy = "It can no longer be changed here.", ("Show", self._show_drafts)
        else:
            text = "What you meant is a draft, and counts only if you send it."
            remedy = ("Review and send…", self._review)
        said = f"{text} The server now holds {stands}."
        self._notices.put("counted", title, said, "bad", remedy, rank=6)
        if is_news:
            self._alarms.sound(title, text, loud=True)

    def _answered(self, answer: Answer) -> None:
        for key in ("refused", "missed", "withdrawn"):
            self._notices.remove(key)
        if not isinstance(answer, Refused):
            return
        why, noun = answer.problems[0], self._position.presenter.noun
        returned = self._refused_count()
        if why == TAKEN_BACK:
            self._show_taken_back()
        elif why == TYPED_OVER and not returned:
            text = "The send that you typed over never counted, and now never can."
            self._notices.put_dismissible("withdrawn", "Not sent again.", text, "waiting")
        elif why.code == NOT_SAVED:
            self._alarms.sound("Not sent.", "This computer cannot save.", loud=True)
        elif why.code == RECEIPT_LOST:
            pass  # The notice of a restored server tells of it.
        elif returned:
            again = counted(returned, f"{noun} is a draft", f"{noun}s are drafts")
            remedy = ("Show the drafts", self._show_drafts)
            title, cause = "Not placed.", why.message
            if why == REPLACED_BY_TELEPHONE:
                # "Not placed" would read as if the call had failed.
                title, cause = "Your call did not cover the whole send.", "The rest did not count."
            self._notices.put("refused", title, f"{cause} {again} again.", "bad", remedy, rank=1)
            self._alarms.sound(title, f"{again} again.", loud=True)
        else:
            self._notices.put_dismissible("withdrawn", "Not placed.", why.message, "waiting")

    def _show_taken_back(self) -> None:
        position = self._position
        if outgoing := position.last_taken_back:

            def redraft() -> None:
                self._notices.remove("withdrawn")
                position.redraft_taken_back()

            self._notices.put(
                "withdrawn",
                "Taken back.",
                f"It never counted, and now never can: {position.listed(outgoing.bids)}.",
                "waiting",
                ("Dismiss", lambda: self._notices.remove("withdrawn")),
                other=("Draft it again", redraft),
            )
