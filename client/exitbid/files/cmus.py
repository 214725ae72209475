"""Reads CMUs from a table in Exitbid's own columns, or from NESO's register."""

import gc
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import lru_cache
from pathlib import Path

from exitbid.files.cmu_table import TOTAL_ROW, CmuTable, LeftOut
from exitbid.files.errors import Fault, FileError
from exitbid.files.headers import ID_WORDS, Fit, Layout, words
from exitbid.files.numerals import parse_whole_number
from exitbid.files.reading import NOT_USED, AnswerOption, Question
from exitbid.files.register import REGISTER, SeveralAuctions, choose_auction, read_register
from exitbid.files.row_uses import TOTAL
from exitbid.files.rows import Table, TableRow
from exitbid.files.sources import Source
from exitbid.files.spelling import FLAGS, either, key
from exitbid.files.tables import read_table
from exitbid_engine.amounts import parse_capacity
from exitbid_engine.gb.bids import TERM, PriceField
from exitbid_engine.gb.cmus import Cmu, Kind, PreRefurbStatus, cmu_problems

__all__ = ["CMU_TABLE", "CmuTable", "LeftOut", "SeveralAuctions", "read_cmus"]

_KIND_WORDS = {
    Kind.EXISTING: ("existing", "existing generating", "existing generation"),
    Kind.NEW_BUILD: ("new build", "new", "new build generating", "new build generation"),
    Kind.REFURBISHING: ("refurbishing", "refurbishing generating", "refurb", "refurbishment"),
    Kind.DSR: ("dsr", "proven dsr", "unproven dsr", "demand side response"),
    Kind.INTERCONNECTOR: ("interconnector", "existing interconnector", "new build interconnector"),
}
KINDS = {
    key(said + noun + ending): kind
    for kind, sayings in _KIND_WORDS.items()
    for said in sayings
    for noun in ("", "gen", "generating", "generation", "generator", "plant", "storage", "battery")
    for ending in ("", "cmu", "unit")
}
MAKERS = dict.fromkeys(("pricemaker", "maker", "pm", "m"), True)
MAKERS |= dict.fromkeys(("pricetaker", "taker", "pt", "t"), False)
_STATUSES = {key(status): status for status in PreRefurbStatus} | {
    "pricetaker": PreRefurbStatus.TAKER,
    "pricemaker": PreRefurbStatus.MAKER,
    "optedout": PreRefurbStatus.OPT_OUT,
}
_AUCTION = "auction_name"
_AGREEMENT = r"(?:capacity )?(?:agreement|contract|obligation)"

CMU_TABLE = Layout(
    "a CMU table",
    columns={
        "cmu_id": ["CMU"],
        "capacity_mw": [],
        "company": ["company name"],
        "parent_company": [],
        "name": ["CMU name"],
        "technology": [],
        "kind": [],
        "price_maker": [],
        "years": ["term", "term years"],
        "pre_refurb_mw": ["pre-refurbishment MW"],
        "pre_refurb_status": ["pre-refurbishment status"],
        "lottery": ["lottery number"],
        "zone": [],
        _AUCTION: [],
    },
    required=[["cmu_id"], ["capacity_mw"]],
    numeric=["capacity_mw", "pre_refurb_mw"],
    unit="MW",
    sheet_name="CMUs",
    sheet_words="cmus?|units|portfolio|assets",
    key="cmu_id",
    labels={"capacity_mw": "De-rated MW", "price_maker": "Price Maker", "years": "Years"},
    means={
        "cmu_id": ID_WORDS,
        "capacity_mw": r"(?:mw |postrefurb )?(?:derated|bidding)(?: capacity| cap)?|capacity|mw"
        r"|drc|capacity after derating",
        "company": r"applicant(?: name)?|name of applicant|owner",
        "parent_company": r"parent",
        "name": r"(?:site|plant|station|asset|project)(?: name)?|(?:cm )?unit name",
        "technology": r"tech|(?:technology|fuel)(?: type| class)?",
        "kind": r"(?:(?:cmu|cm unit|unit) )?(?:type|category|kind|classification)"
        r"|new (?:build )?(?:or )?existing|existing (?:or )?new(?: build)?",
        "price_maker": (
            r"(?:price )?(?:maker|taker)(?: (?:or )?(?:price )?(?:maker|taker))?(?: status)?"
            r"|(?:price |bidding )?status|exits as|pm pt|pt pm"
        ),
        "years": (
            rf"(?:max |maximum )?(?:(?:term|tenor|year)|(?:duration|length) (?:in )?year"
            rf"|{_AGREEMENT} (?:term|duration|length|year|period))(?: in)?(?: year)?"
        ),
        "pre_refurb_mw": r"prerefurb(?: derated| capacity| mw)+",
    },
    unit_words="mwe?|in",
    filler=r"anticipated|net|total|cmu|(?:no|number) of(?= year)|of|requested|sought|y"
    r"|t [14]|\d{4} \d\d",
    other_unit=r"[£€%]|(?<![a-z])(?:kWh?|GW|MWh)\b|^\W*year\W*$",
    preferred={"capacity_mw": "derated|drc|after derating"},
    may_mean={
        "capacity_mw": "capacity|mw|kw|gw|derated|size",
        "kind": "kind|category|new build",
        "price_maker": "maker|taker|pmm",
        "years": "term|duration|length|tenor|^(?:agreement|contract)$",
        "pre_refurb_mw": "prerefurb",
    },
    unrelated="gbp|eur|bid|exit|capex|cost|dba|storage|hours?|h|factor|prerefurb price",
    vocabulary={"kind": KINDS, "price_maker": MAKERS},
    capacities=["capacity_mw", "pre_refurb_mw"],
    in_thousandths=["capacity_mw", "pre_refurb_mw"],
    companions=[*PriceField, TERM, "lowest_exit", "highest_exit", "note", "reason"],
)

_YEARS = re.compile(r"([0-9]{1,2})[ -]*(?:years?|yrs?|y)\.?", re.IGNORECASE)


def read_cmus(source: Path | Source, auction_name: str | None = None) -> CmuTable:
    """`auction_name` is any unambiguous part of an `Auction Name` in a register."""
    with _without_collection():
        table = read_table(source, CMU_TABLE, REGISTER)
        read = cmus_in(table, auction_name)
        table.rows.clear()  # They refer to the table, so only the collector would free them.
        del table
    return read


@contextmanager
def _without_collection() -> Iterator[None]:
    """Python's collector would walk a register's million cells again and again, for nothing."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def cmus_in(table: Table, auction_name: str | None) -> CmuTable:
    refuse_components(table)
    _doubt_columns(table)
    _doubt_sections(table)
    unread = _left_out(table)
    read = (read_register if table.layout is REGISTER else _read_own)(table, auction_name)
    for left in read.left_out:
        why = f"not a bidder: {left.reason[0].lower()}{left.reason[1:].removesuffix('.')}"
        table.reading.left_out[left.row] = TOTAL if left.reason == TOTAL_ROW else why
    read = replace(read, left_out=tuple(sorted([*unread, *read.left_out], key=lambda e: e.row)))
    table.raise_faults()
    if not read.cmus:
        faults = [
            Fault(table.file, "It holds no CMU that can bid. Check that it is the right file.")
        ]
        faults += [Fault(table.file, left.reason, left.row) for left in read.left_out]
        raise FileError(faults)
    return read.read_from("cmus", table.reading)


def parse_years(text: str) -> int:
    """From `15` or `15 years`."""
    said = _YEARS.fullmatch(text)
    return parse_whole_number(said[1] if said else text)


def refuse_components(table: Table) -> None:
    """To take one component for its CMU would lose the others' capacity."""
    # The register of CMUs describes each one's components, too.
    sign = r"\bcomponent\b" if table.reading.is_published else r"\bcomponents?\b"
    if any(re.search(sign, words(each.heading)) for each in table.reading.passed_over):
        at = table.index["CMU ID" if table.layout is REGISTER else "cmu_id"]
        is_named = any(key(each.heading) == "componentid" for each in table.reading.columns)
        if is_named or len({row.cells[at] for row in table.rows}) < len(table.rows):
            message = (
                "It is a register of components, with a row for each part of a CMU. "
                "Use the register of CMUs, or a table with one row a CMU."
            )
            raise FileError(Fault(table.file, message, table.reading.heading_row))


def _doubt_columns(table: Table) -> None:
    reading = table.reading
    for column in reading.passed_over:
        match = CMU_TABLE.match(column.heading)
        if table.layout is REGISTER:
            # Somebody has added it to the register, perhaps to say who is a Price Maker.
            added = match.field if match and match.fit is Fit.NAME and not column.why else ""
            column.expected &= not added
            if added == "price_maker":
                message = f"“{column.heading}” is no column of NESO's register, and is not read."
                answer = AnswerOption("Not used", reading.with_column(column.index, NOT_USED))
                remedy, column.asked = "Put the CMUs in a table of your own to say it.", True
                reading.questions.append(Question(message, (answer,), None, column.index, remedy))
            continue
        taken, asked = table.heading("capacity_mw"), "the capacity is de-rated"
        is_plain = taken != "capacity_mw" and not CMU_TABLE.prefers("capacity_mw", taken)
        if (
            is_plain
            and re.search(r"\b(?:derating|drf)\b", words(column.heading))
            and asked not in reading.choices.answers
        ):
            message = f"“{taken}” is read as de-rated, though there is “{column.heading}” too."
            answer = AnswerOption("It is de-rated already", reading.choices.answering(asked, True))
            remedy = "If it is not, add a column headed De-rated MW."
            reading.questions.append(Question(message, (answer,), remedy=remedy))


def _doubt_sections(table: Table) -> None:
    """Units under a heading of `New build` would be taken for existing ones."""
    reading, asked = table.reading, "the sections are not kinds"
    if table.layout is REGISTER or table.has("kind") or reading.choices.answers.get(asked):
        return
    for number, why in reading.left_out.items():
        label = "".join(reading.grid.rows[number - 1]).strip()
        if why != TOTAL and KINDS.get(key(label), Kind.EXISTING) is not Kind.EXISTING:
            message = f"A heading says “{label}”, but no column gives each CMU's kind."
            answer = AnswerOption("Read them as existing", reading.choices.answering(asked, True))
            remedy = "They are read as existing. Add a column headed Kind."
            reading.questions.append(Question(message, (answer,), remedy=remedy))
            return


def _left_out(table: Table) -> list[LeftOut]:
    reading = table.reading
    at = table.positions["CMU ID" if table.layout is REGISTER else "cmu_id"]
    return [
        LeftOut(
            reading.shown(row, at).strip(), row, TOTAL_ROW if why == TOTAL else f"The row is {why}."
        )
        for row, why in reading.left_out.items()
        if row >= reading.first_row
    ]


def _read_own(table: Table, auction_name: str | None) -> CmuTable:
    names = sorted({row.text(_AUCTION) for row in table.rows} - {""})
    must_choose = auction_name or CMU_TABLE.prefers("capacity_mw", table.heading("capacity_mw"))
    chosen = (
        choose_auction(table.file, names, auction_name) if len(names) > 1 and must_choose else None
    )
    cmus, status_assumed, kind_assumed = [], set(), set()
    first_rows: dict[str, int] = {}
    for row in table.rows:
        cmu_id = row.cmu_id = row.text("cmu_id")
        if chosen and row.text(_AUCTION) not in (chosen, ""):
            table.reading.left_out[row.number] = "another auction’s"
            continue
        cmu = _cmu(row, cmu_id)
        first = first_rows.setdefault(cmu_id.casefold(), row.number)
        if cmu_id and first != row.number:
            row.refuse("cmu_id", f"This id is on row {first} too. Keep one row a CMU.")
        if row.faulty:
            continue
        cmus.append(cmu)
        refurbishing = cmu.kind is Kind.REFURBISHING
        if not row.text("pre_refurb_status" if refurbishing else "price_maker"):
            status_assumed.add(cmu_id)
        if not refurbishing and not row.text("kind"):
            kind_assumed.add(cmu_id)
    assumed = frozenset(status_assumed), frozenset(kind_assumed)
    return CmuTable(tuple(cmus), (), *assumed, auction_name=chosen, file=table.file)


@lru_cache(maxsize=8)
def _maker_words(heading: str) -> dict[str, bool]:
    """Under `Price Taker?`, yes means that it is no Price Maker."""
    is_turned = "taker" in key(heading) and "maker" not in key(heading)
    return {word: flag != is_turned for word, flag in FLAGS.items()} | MAKERS


def _cannot_switch(row: TableRow) -> PreRefurbStatus:
    reading = row.table.reading
    asked = f"{reading.row_key(row.number)}:cannot switch"
    if not reading.choices.answers.get(asked):
        message = f"{row.cmu_id} is refurbishing, but no column gives its MW before refurbishment."
        answer = AnswerOption("It bids only as refurbished", reading.choices.answering(asked, True))
        remedy = "It is read as unable to switch. If it can, add a column headed pre_refurb_mw."
        reading.questions.append(Question(message, (answer,), row.number, remedy=remedy))
    return PreRefurbStatus.OPT_OUT


def _cmu(row: TableRow, cmu_id: str) -> Cmu:
    faults = row.table.faults
    before = len(faults) - row.faulty
    kind = row.choice("kind", KINDS, either(Kind))
    kind_is_faulty = kind is None and len(faults) > before
    capacity_kw = row.amount("capacity_mw", parse_capacity)
    pre_refurb_kw = row.amount("pre_refurb_mw", parse_capacity) or None
    price_maker = row.choice(
        "price_maker", _maker_words(row.table.heading("price_maker")), "yes or no"
    )
    years = row.amount("years", parse_years)
    status = row.choice("pre_refurb_status", _STATUSES, either(PreRefurbStatus))
    kind = kind or (Kind.REFURBISHING if pre_refurb_kw or status else Kind.EXISTING)
    if kind is Kind.REFURBISHING and not (status or row.table.has("pre_refurb_mw")):
        status = _cannot_switch(row)
    cmu = Cmu(
        cmu_id,
        capacity_kw or 0,
        kind,
        kind.price_maker_by_default if price_maker is None else price_maker,
        1 if years is None else years,
        pre_refurb_kw,
        status or (PreRefurbStatus.TAKER if kind is Kind.REFURBISHING else None),
        company=row.text("company"),
        parent_company=row.text("parent_company"),
        name=row.text("name"),
        technology=row.text("technology"),
        lottery=row.amount("lottery", parse_whole_number),
        zone=row.text("zone") or None,
    )
    # A cell that could not be read is not also blamed for being absent.
    unread = {fault.column for fault in faults[before:]}
    for problem in cmu_problems(cmu):
        column = problem.field or "cmu_id"
        if row.table.heading(column) not in unread and not (kind_is_faulty and "refurb" in column):
            row.refuse(column, problem.message, problem.code)
    return cmu
