"""Reads rows for the CMU table from NESO's register, or from the user's own sheet."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from exitbid.common.text import named
from exitbid.company.cmu_list import id_key, with_text
from exitbid.company.cmu_rows import BLANK, KIND_WORDS, STATUS_WORDS, CmuField, CmuRow, row_of
from exitbid.company.model import same_name
from exitbid.files.cmu_table import Companies, LeftOut
from exitbid.files.cmus import CMU_TABLE, cmus_in, refuse_components
from exitbid.files.errors import Fault, FileError
from exitbid.files.headers import words
from exitbid.files.numerals import parse_whole_number
from exitbid.files.reading import AnswerOption, Question
from exitbid.files.register import REGISTER, choose_auction
from exitbid.files.rows import Table, TableRow
from exitbid.files.sources import Source
from exitbid.files.spelling import FLAGS, key
from exitbid.files.tables import read_table
from exitbid_engine.gb.cmus import Kind, PreRefurbStatus
from exitbid_engine.problems import Refusal

_CONNECTION = "connection_mw"
SHEET = replace(
    CMU_TABLE,
    columns={**CMU_TABLE.columns, _CONNECTION: []},
    required=[["cmu_id"], ["capacity_mw", _CONNECTION]],
    numeric=[*CMU_TABLE.numeric, _CONNECTION],
    labels={**CMU_TABLE.labels, _CONNECTION: "Connection MW"},
    means={**CMU_TABLE.means, _CONNECTION: r"(?:grid )?connection(?: capacity)?"},
    may_mean={**CMU_TABLE.may_mean, _CONNECTION: "connection"},
    capacities=[*CMU_TABLE.capacities, _CONNECTION],
    in_thousandths=[*CMU_TABLE.in_thousandths, _CONNECTION],
)
"""A CMU table, in which a connection capacity may stand for the de-rated one."""

_PASTE = replace(SHEET, required=[["cmu_id"]])
"""A paste may add only a kind, say, to rows that are there."""

_OPTED_OUT = STATUS_WORDS[PreRefurbStatus.OPT_OUT]
_TEXTS = {
    "cmu_id": CmuField.ID,
    "technology": CmuField.TECHNOLOGY,
    "kind": CmuField.KIND,
    "name": CmuField.NAME,
}
_NUMBERS = {
    "years": CmuField.YEARS,
    "capacity_mw": CmuField.DERATED,
    "connection_mw": CmuField.CONNECTION,
    "pre_refurb_mw": CmuField.PRE_REFURB,
}
_FLAGGED = {True: STATUS_WORDS[PreRefurbStatus.MAKER], False: STATUS_WORDS[PreRefurbStatus.TAKER]}


@dataclass(frozen=True)
class FoundCmus:
    """The rows in a file, of every company in it."""

    rows: tuple[CmuRow, ...] = ()
    is_register: bool = False
    auction_name: str | None = None
    """The register's name for the auction that they entered."""
    left_out: tuple[LeftOut, ...] = ()

    @cached_property
    def owners(self) -> Companies[CmuRow]:
        return Companies("", self.rows, lambda row: (row.company, row.parent_company))

    @cached_property
    def companies(self) -> list[str]:
        """To choose among. Empty if all the rows have one applicant or one parent."""
        applicants = {row.company.casefold() for row in self.rows}
        parents = {(row.parent_company or row.company).casefold() for row in self.rows}
        return self.owners.names() if len(applicants) > 1 and len(parents) > 1 else []

    def company_like(self, name: str) -> str | None:
        """The one with that name, if need be with `Ltd` for `Limited` or with neither."""
        found = [each for each in self.companies if same_name(each, name)] or [
            each for each in self.companies if _bare(each) == _bare(name)
        ]
        return found[0] if len(found) == 1 else None


def read_rows(source: Source, present: Sequence[CmuRow], auction_name: str | None) -> FoundCmus:
    """`present` are the table's rows. Raises `SeveralAuctions` if the name picks none."""
    table = read_table(source, _PASTE if source.is_pasted else SHEET, REGISTER)
    refuse_components(table)
    if table.layout is REGISTER:
        return _register(table, auction_name)
    found = _sheet(table, auction_name)
    if not found.rows:
        raise FileError(Fault(table.file, "It holds no CMU. Check that it is the right file."))
    _doubt_capacity(table)
    return replace(found, rows=_with_present_parts(table, found.rows, present))


def _doubt_capacity(table: Table) -> None:
    """A battery's 100 MW of plain capacity may be only 22 MW de-rated."""
    reading = table.reading
    taken = next((each for each in reading.columns if each.field == "capacity_mw"), None)
    if taken is None or taken.key in reading.choices.columns or table.has(_CONNECTION):
        return
    is_said = taken.heading == taken.field or SHEET.prefers(taken.field, taken.heading)
    has_factors = any("derating" in words(each.heading) for each in reading.passed_over)
    if not is_said and (has_factors or table.has("technology")):
        answers = tuple(
            AnswerOption(f"It is {SHEET.label(field)}", reading.with_column(taken.index, field))
            for field in (taken.field, _CONNECTION)
        )
        taken.asked = True
        message = f"“{taken.name}” does not say whether it is de-rated."
        reading.questions.append(Question(message, answers, column=taken.index))


def _with_present_parts(
    table: Table, rows: tuple[CmuRow, ...], present: Sequence[CmuRow]
) -> tuple[CmuRow, ...]:
    """Asks about refurbishing CMUs of which nothing gives the MW before refurbishment."""

    def is_stated(row: CmuRow) -> bool:
        return bool(row.pre_refurb_mw) or row.status == _OPTED_OUT

    known = {id_key(row) for row in present if is_stated(row)}
    refurbishing = (r for r in rows if r.kind == KIND_WORDS[Kind.REFURBISHING] and r.derated_mw)
    ids = [row.cmu_id for row in refurbishing if not (is_stated(row) or id_key(row) in known)]
    reading, asked = table.reading, f"cannot switch: {ids}"
    if ids and asked not in reading.choices.answers:
        message = f"No column gives the MW before refurbishment of {named(ids)}."
        answers = (
            AnswerOption("Bid only as refurbished", reading.choices.answering(asked, True)),
            AnswerOption("I will type it in", reading.choices.answering(asked, False)),
        )
        reading.questions.append(Question(message, answers))
    opted_out = set(ids) if reading.choices.answers.get(asked) else set()
    return tuple(replace(r, status=_OPTED_OUT) if r.cmu_id in opted_out else r for r in rows)


def _register(table: Table, auction_name: str | None) -> FoundCmus:
    read = cmus_in(table, auction_name)
    rows = (
        row_of(cmu, has_kind=cmu.cmu_id not in read.kind_assumed, has_status=False)
        for cmu in read.cmus
    )
    return FoundCmus(tuple(rows), True, read.auction_name, left_out=read.left_out)


def _sheet(table: Table, auction_name: str | None) -> FoundCmus:
    names = sorted({row.text("auction_name") for row in table.rows} - {""})
    chosen, rows = choose_auction(table.file, names, auction_name), []
    for row in table.rows:
        if row.text("auction_name") in (chosen, ""):
            rows.append(_row(row))
        else:
            table.reading.left_out[row.number] = "another auction’s"
    table.raise_faults()
    return FoundCmus(tuple(row for row in rows if row != BLANK), auction_name=chosen)


def _row(cells: TableRow) -> CmuRow:
    """A cell that makes no sense is kept as it is, for the table to explain."""
    cells.cmu_id = cells.text("cmu_id")
    row = CmuRow(
        company=cells.text("company"),
        parent_company=cells.text("parent_company"),
        lottery=cells.amount("lottery", parse_whole_number),
        zone=cells.text("zone") or None,
    )
    texts = {column: cells.text(column) for column in _TEXTS}
    texts |= {column: cells.amount(column, str) or "" for column in _NUMBERS}
    if not texts["pre_refurb_mw"].strip("0."):
        texts["pre_refurb_mw"] = ""
    if cells.text("pre_refurb_status") and not texts["kind"]:
        texts["kind"] = "refurbishing"
    # A refurbishing CMU is itself a Price Maker, so a yes says nothing of its present part.
    is_refurbishing = texts["pre_refurb_mw"] or key(texts["kind"]).startswith("r")
    said = cells.text("price_maker")
    flag = FLAGS.get(key(said))
    status = said if flag is None else "" if is_refurbishing else _FLAGGED[flag]
    texts["status"] = cells.text("pre_refurb_status") or status
    for column, field in (_TEXTS | _NUMBERS | {"status": CmuField.STATUS}).items():
        try:
            row = with_text(row, field, texts[column])
        except Refusal as refusal:
            cells.refuse(column, str(refusal))
    return row


def _bare(company: str) -> str:
    return key(company).removesuffix("limited").removesuffix("ltd").removesuffix("plc")
