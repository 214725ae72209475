"""A shared rehearsal's debrief as two tables: who bid what and when, and what each outage cost."""

from collections.abc import Iterator
from typing import Any

from exitbid.common.london import TimeText, time_text
from exitbid.common.report import Report, Value
from exitbid.common.text import countdown_text, counted, named
from exitbid.formats.registry import presenter_of
from exitbid.formats.reports import how_text
from exitbid_host.protocol.messages import AnyView, Channel, Debrief, Outage, Receipt

_PAUSED = "No bidding time: the clock stood still until the desk resumed it."


def bids_report(debrief: Debrief) -> Report:
    """In the order that they were placed."""
    placed = [(receipt, view) for view in debrief.views for receipt in view.receipts]
    rows: list[tuple[Value, ...]] = []
    for receipt, view in sorted(placed, key=lambda pair: pair[0].accepted_at_ms):
        presenter, cmus = presenter_of(view.auction), {cmu.cmu_id: cmu for cmu in view.cmus}
        rows += [
            (
                _time(receipt.accepted_at_ms),
                presenter.round_name(receipt.submission.round_number).capitalize(),
                countdown_text(_spare_ms(view, receipt)),
                receipt.person,
                how_text(receipt),
                change.cmu_id,
                presenter.text(cmus[change.cmu_id], change.bid),
            )
            for change in receipt.submission.changes
        ]
    header = ("Time", "When", "Before the close", "Who", "How", "Unit", "Bid")
    return Report("Who bid what, and when", header, rows)


def outages_report(debrief: Debrief) -> Report:
    rows: list[tuple[Value, ...]] = [
        (
            outage.person or "Everyone",
            _time(outage.from_ms),
            countdown_text(outage.to_ms - outage.from_ms),
            " ".join(_costs(debrief, outage)) if outage.person else _PAUSED,
        )
        for outage in debrief.outages
    ]
    return Report("What each outage cost", ("Who", "From", "Lasted", "What it cost"), rows)


def _costs(debrief: Debrief, outage: Outage) -> Iterator[str]:
    """Only what the server saw. It cannot know of a price that was typed and never sent."""
    view = next(each for each in debrief.views if each.group == outage.group)
    presenter, played = presenter_of(view.auction), view.clock.timetable[: view.clock.round_number]
    closes = {
        number: window.closes_ms
        for number, window in enumerate(played, 1)
        if outage.from_ms < window.closes_ms <= outage.to_ms
    }
    if closes:
        first, last = min(closes), max(closes)
        rounds = presenter.round_name(first) if first == last else f"rounds {first} to {last}"
        yield f"{rounds.capitalize()} closed meanwhile."
        by_then = (each for each in view.receipts if each.submission.round_number <= last)
        covered = {change.cmu_id for each in by_then for change in each.submission.changes}
        if bare := [cmu.cmu_id for cmu in view.cmus if cmu.cmu_id not in covered]:
            yield f"No {presenter.noun} stood for {named(bare)}."
    else:
        yield "No deadline passed."
    during = [
        each for each in view.receipts if outage.from_ms <= each.accepted_at_ms <= outage.to_ms
    ]
    calls = [r for r in during if r.person == outage.person and r.channel is Channel.TELEPHONE]
    if calls:
        took = countdown_text(calls[0].accepted_at_ms - outage.from_ms)
        spare = countdown_text(_spare_ms(view, calls[0]))
        yield f"It took {took} to bid by telephone, with {spare} to spare."
    else:
        yield "Nothing was bid by telephone."
    if others := sum(len(r.submission.changes) for r in during if r.person != outage.person):
        yield f"Colleagues placed {counted(others, presenter.noun)}."
    if outage.sends_lost:
        yield f"{counted(outage.sends_lost, 'send')} never counted."


def _spare_ms(view: AnyView, receipt: Receipt[Any]) -> int:
    window = view.clock.timetable[receipt.submission.round_number - 1]
    return window.closes_ms - receipt.accepted_at_ms


def _time(at_ms: int) -> TimeText:
    return TimeText.of(time_text(at_ms), at_ms)
