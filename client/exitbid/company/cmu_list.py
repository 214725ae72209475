"""The CMU table that is being edited: its rows, what each means, and undo."""

from collections import Counter, deque
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace

from exitbid.common.listeners import Listeners
from exitbid.company.cmu_reading import (
    CmuRules,
    ParsedCmu,
    parse_kind,
    parse_status,
    read_row,
    rules_of,
)
from exitbid.company.cmu_rows import (
    BLANK,
    KIND_WORDS,
    LONGEST_TEXT,
    MOST_ROWS,
    STATUS_WORDS,
    CmuField,
    CmuRow,
    row_of,
)
from exitbid.company.model import CompanyAuction
from exitbid_engine.amounts import quoted
from exitbid_engine.gb.cmus import Cmu
from exitbid_engine.problems import Problem, Refusal

_STEPS = 200
_Step = tuple[tuple[CmuRow, ...], CmuRules]


class CmuList:
    """One auction's rows. The place after the last is a blank row, in which typing adds a CMU."""

    def __init__(self, rows: Iterable[CmuRow], rules: CmuRules) -> None:
        self.rows, self.rules = tuple(rows), rules
        self.changed: Listeners[[Sequence[int] | None]] = Listeners()
        """Told the places that read differently, or None if rows came, went or moved."""
        self._readings = [read_row(row, rules) for row in self.rows]
        self._ids = Counter(id_key(row) for row in self.rows)
        self._undo: deque[_Step] = deque(maxlen=_STEPS)
        self._redo: deque[_Step] = deque(maxlen=_STEPS)
        self._count()

    def row(self, place: int) -> CmuRow:
        return self.rows[place] if place < len(self.rows) else BLANK

    def reading(self, place: int) -> ParsedCmu:
        row, reading = self.rows[place], self._readings[place]
        return counting_repeats(row, reading, self._ids)

    @property
    def cmus(self) -> tuple[Cmu, ...]:
        """Those that can bid."""
        return tuple(filter(None, self._cmus))

    @property
    def capacity_kw(self) -> int:
        return sum(cmu.capacity_kw for cmu in self._cmus if cmu)

    def snapshot(self) -> Callable[[CompanyAuction], CompanyAuction]:
        """The change that stores the list as it is now. Any thread may make it."""
        rows, cmus = self.rows, self.cmus
        factors = self.rules.factors if self.rules.factors_imported else None
        return lambda entered: replace(entered, rows=rows, cmus=cmus, factors=factors)

    def places_left_out(self) -> list[int]:
        return [place for place, cmu in enumerate(self._cmus) if cmu is None]

    def type_in(self, cells: Iterable[tuple[int, CmuField, str]]) -> None:
        """Sets cells, as one step. Places past the end add rows."""
        rows: dict[int, CmuRow] = {}
        for place, field, text in cells:
            rows[place] = with_text(rows.get(place) or self.row(place), field, text)
        self.put(rows)

    def put(self, changes: Mapping[int, CmuRow]) -> None:
        rows = list(self.rows)
        for place, row in sorted(changes.items()):
            rows[place : place + 1] = [row]
        if any(row == BLANK for row in changes.values()):
            rows = [row for row in rows if row != BLANK]
        self.replace_all(rows)

    def remove(self, places: Iterable[int]) -> None:
        self.put(dict.fromkeys(places, BLANK))

    def replace_all(self, rows: Iterable[CmuRow], rules: CmuRules | None = None) -> None:
        step = tuple(rows), rules or self.rules
        if len(step[0]) > max(MOST_ROWS, len(self.rows)):
            message = f"That would make {len(step[0]):,} CMUs. A company can have {MOST_ROWS:,}."
            raise Refusal(Problem("too-many-cmus", message))
        if step != (self.rows, self.rules):
            self._undo.append((self.rows, self.rules))
            self._redo.clear()
            self._become(*step)

    def undo(self) -> int | None:
        """Returns the first place that changed."""
        return self._move(self._undo, self._redo)

    def redo(self) -> int | None:
        return self._move(self._redo, self._undo)

    def _move(self, source: deque[_Step], target: deque[_Step]) -> int | None:
        if not source:
            return None
        before = self.rows
        target.append((before, self.rules))
        self._become(*source.pop())
        return next((at for at, row in enumerate(before) if row != self.row(at)), len(before))

    def _become(self, rows: tuple[CmuRow, ...], rules: CmuRules) -> None:
        old, self.rows = self.rows, rows
        if rules is self.rules and len(rows) == len(old):
            places = [at for at, row in enumerate(rows) if row is not old[at]]
            if all(rows[at].cmu_id == old[at].cmu_id for at in places):
                for place in places:
                    self._readings[place] = read_row(rows[place], rules)
                    self._cmus[place] = self.reading(place).cmu
                self.changed.notify(places)
                return
        known = dict(zip(map(id, old), self._readings, strict=True)) if rules is self.rules else {}
        self.rules = rules
        self._readings = [known.get(id(row)) or read_row(row, rules) for row in rows]
        self._ids = Counter(id_key(row) for row in rows)
        self._count()
        self.changed.notify(None)

    def _count(self) -> None:
        self._cmus = [self.reading(place).cmu for place in range(len(self.rows))]


def rows_of(entered: CompanyAuction) -> tuple[CmuRow, ...]:
    return entered.rows or tuple(map(row_of, entered.cmus))


def list_of(entered: CompanyAuction) -> CmuList:
    return CmuList(rows_of(entered), rules_of(entered.auction, entered.factors))


def id_key(row: CmuRow) -> str:
    """Ids that differ only in their capitals are one CMU."""
    return row.cmu_id.casefold()


def counting_repeats(row: CmuRow, reading: ParsedCmu, ids: Mapping[str, int]) -> ParsedCmu:
    """`ids` counts the table's rows by `id_key`."""
    if not row.cmu_id or ids[id_key(row)] == 1:
        return reading
    message = f"{quoted(row.cmu_id)} is on another row too. Keep one row a CMU."
    return replace(reading, faults={**reading.faults, CmuField.ID: Problem("repeated", message)})


def with_text(row: CmuRow, field: CmuField, text: str) -> CmuRow:
    """A kind or a status is written out in full. Anything else stays as it was typed."""
    text = " ".join(text.split())
    if len(text) > LONGEST_TEXT:
        message = f"{quoted(text)} is too long. A cell holds {LONGEST_TEXT} characters."
        raise Refusal(Problem("too-long", message))
    try:
        if field is CmuField.KIND:
            text = KIND_WORDS[parse_kind(text)]
        elif field is CmuField.STATUS:
            text = STATUS_WORDS[parse_status(text)]
    except Refusal:
        pass  # The row shows why.
    if field is CmuField.DERATED:
        row = replace(row, copied_from="")
    return replace(row, **{field.value: text})  # type: ignore[arg-type]
