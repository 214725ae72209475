"""Reads rows for the CMU table from NESO's register, or from the user's own sheet."""

import re
from dataclasses import dataclass, replace
from functools import cached_property

from exitbid.company.cmu_list import with_text
from exitbid.company.cmu_rows import BLANK, STATUS_WORDS, CmuField, CmuRow, row_of
from exitbid.company.model import same_name
from exitbid.files.cmu_table import Companies, LeftOut
from exitbid.files.cmus import CMU_TABLE, cmus_in, refuse_components
from exitbid.files.errors import Fault, FileError
from exitbid.files.headers import ID_WORDS, words
from exitbid.files.numerals import parse_whole_number
from exitbid.files.other_auction import other_auction
from exitbid.files.register import REGISTER, SeveralAuctions, choose_auction
from exitbid.files.rows import Table, TableRow
from exitbid.files.sources import Source
from exitbid.files.spelling import FLAGS, key
from exitbid.files.tables import read_table
from exitbid_engine.gb.auction import Auction
from exitbid_engine.gb.cmus import PreRefurbStatus
from exitbid_engine.problems import Refusal

_CONNECTION = "connection_mw"
SHEET = replace(
    CMU_TABLE,
    columns={**CMU_TABLE.columns, _CONNECTION: []},
    required=[["cmu_id"], ["capacity_mw", _CONNECTION]],
    numeric=[*CMU_TABLE.numeric, _CONNECTION],
    means={**CMU_TABLE.means, _CONNECTION: r"(?:grid )?connection(?: capacity)?"},
    may_mean={**CMU_TABLE.may_mean, _CONNECTION: "connection"},
    capacities=[*CMU_TABLE.capacities, _CONNECTION],
    in_thousandths=[*CMU_TABLE.in_thousandths, _CONNECTION],
)
"""A CMU table, in which a connection capacity may stand for the de-rated one."""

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
    auction_names: tuple[str, ...] = ()
    """All that the register holds, if there are several. There are no rows until one is chosen."""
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


def read_rows(source: Source, auction: Auction, auction_name: str | None = None) -> FoundCmus:
    """Of a register's several auctions it reads the one named or, failing that, `auction`."""
    table = read_table(source, SHEET, REGISTER)
    refuse_components(table)
    read = _register if table.layout is REGISTER else _sheet
    try:
        found = read(table, None)
    except SeveralAuctions as several:
        fitting = [name for name in several.names if other_auction(auction, name) is None]
        fitting = [auction_name] if auction_name in several.names else fitting
        found = read(table, fitting[0]) if len(fitting) == 1 else FoundCmus()
        found = replace(found, auction_names=several.names)
    if not (found.rows or found.auction_names):
        message = "It holds no CMU that can bid. Check that it is the right file."
        raise FileError(Fault(table.file, message))
    return found


def has_headings(cells: list[str]) -> bool:
    """Whether a pasted block starts with the names of its columns."""
    return any(re.fullmatch(ID_WORDS, words(cell)) for cell in cells) and len(cells) > 1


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
