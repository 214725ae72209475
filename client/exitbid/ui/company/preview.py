"""What many incoming rows would do to the CMU table, as the import's last step shows it."""

from exitbid.common.report import Report, Value, mw
from exitbid.common.text import counted
from exitbid.company.cmu_list import CmuList
from exitbid.company.cmu_merging import Arrival, Merge
from exitbid.company.cmu_reading import CmuRules, ParsedCmu, read_row
from exitbid.company.cmu_rows import KIND_WORDS, CmuRow
from exitbid.company.cmu_text import short_name, verdict
from exitbid.ui.company.model import COLUMNS
from exitbid.ui.importing.changes import Changes
from exitbid_engine.amounts import megawatts

_HEADER = ("CMU", "Change", "De-rated MW", "Kind", "Technology", "In this auction")


def changes_of(merged: Merge, note: str = "", trouble: str = "") -> Changes:
    arrivals = sorted(merged.arrivals, key=lambda each: each.reading.cmu is not None)
    news = [_values(each) for each in arrivals if each.before != each.row]
    report = Report("What would change", _HEADER, news)
    steps = [
        f"{verb} {counted(count, 'CMU')}"
        for verb, count in (("add", merged.added), ("change", merged.changed))
        if count
    ]
    ready = [cmu for each in arrivals if (cmu := each.reading.cmu)]
    capacity = megawatts(sum(cmu.capacity_kw for cmu in ready))
    summary = f"{counted(len(ready), 'CMU')} can bid, with {capacity} de-rated."
    if same := len(arrivals) - len(news):
        summary += f" {counted(same, 'is', 'are')} the same as in the table."
    if merged.not_ready:
        count = counted(merged.not_ready, "CMU")
        trouble = f"{trouble} {count} will be in the table, but left out of plans until put right."
    return Changes(
        report=report,
        verb=" and ".join(steps).capitalize().replace("cmu", "CMU") or "Nothing to change",
        summary=f"{summary} {note}".strip(),
        trouble=trouble.strip(),
        can_apply=bool(steps),
        tone_of=lambda values, column: (
            "draft" if column == len(_HEADER) - 1 and not str(values[-1]).startswith("✓") else None
        ),
    )


def changes_of_factors(cmus: CmuList, rules: CmuRules) -> Changes:
    rows: list[tuple[Value, ...]] = []
    for place, row in enumerate(cmus.rows):
        old, new = cmus.reading(place), read_row(row, rules)
        if _capacity(old) != _capacity(new):
            rows.append((row.cmu_id, _capacity(old), _capacity(new), verdict(new).note))
    count = counted(len(rules.factors.factors), "factor")
    return Changes(
        report=Report("CMUs that would change", ("CMU", "MW now", "MW then", "Note"), rows),
        verb="Use these factors",
        summary=f"{count} from {rules.factors.source}. A de-rated MW that you typed stays.",
        trouble="These factors are for another auction." if rules.factors_assumed else "",
    )


def _capacity(reading: ParsedCmu) -> Value:
    return mw(int(reading.capacity.exact)) if reading.capacity else None


def _differences(before: CmuRow, row: CmuRow) -> str:
    said = [
        f"{column.heading}: {before.text(field) or 'blank'} → {row.text(field)}"
        for column in COLUMNS
        if (field := column.field) and before.text(field) != row.text(field)
    ]
    return "; ".join(said) or "Other details"


def _values(arrival: Arrival) -> tuple[Value, ...]:
    row, reading, before = arrival.row, arrival.reading, arrival.before
    change = "New" if before is None else _differences(before, row)
    state = verdict(reading)
    return (
        row.cmu_id,
        change,
        _capacity(reading),
        KIND_WORDS[reading.kind] if reading.kind else row.kind,
        short_name(row.technology),
        state.note or state.text,
    )
