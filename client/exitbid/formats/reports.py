"""The parts of a bidder's records that are the same in every format."""

from typing import Any

from exitbid.bidding.position import Position
from exitbid.common.london import date_time_text
from exitbid.common.report import Report, Value
from exitbid_host.protocol.messages import Receipt


def how_text(receipt: Receipt[Any]) -> str:
    parts = [receipt.channel.capitalize()]
    if receipt.entered_by:
        parts.append(f"entered by {receipt.entered_by}")
    if receipt.approved_by:
        parts.append(f"approved by {receipt.approved_by}")
    return ", ".join(parts)


def attempts_report(position: Position) -> Report:
    rows: list[tuple[Value, ...]] = [
        (
            date_time_text(attempt.host_time_ms),
            date_time_text(attempt.desktop_time_ms),
            attempt.event,
            attempt.detail,
            attempt.submission_id,
        )
        for attempt in reversed(position.log)
    ]
    header = ("Server time, estimated", "Computer time", "Event", "Detail", "Submission")
    return Report("Attempts", header, rows)
