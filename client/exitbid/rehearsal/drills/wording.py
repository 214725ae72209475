"""A drill's words for bids, taken from the auction's presenter."""

from typing import Any

from exitbid.formats.registry import presenter_of
from exitbid_host.protocol.messages import AnyView, Submission

_MOST_LISTED = 3


def listed(view: AnyView, submission: Submission[Any]) -> str:
    presenter, cmus = presenter_of(view.auction), {cmu.cmu_id: cmu for cmu in view.cmus}
    changes = submission.changes
    said = [f"{c.cmu_id}, {presenter.text(cmus[c.cmu_id], c.bid)}" for c in changes[:_MOST_LISTED]]
    more = len(changes) - len(said)
    return "; ".join([*said, f"and {more} more"] if more else said)


def read_back(view: AnyView, cmu_id: str, bid: Any) -> str:
    cmu = next(each for each in view.cmus if each.cmu_id == cmu_id)
    phrases = presenter_of(view.auction).phrases(cmu, bid, view.bids[cmu_id].bid)
    return ", ".join([cmu_id, *(f"{phrase.figures}, {phrase.words}" for phrase in phrases)])
