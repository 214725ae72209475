"""A clean table, dressed at random as an analyst might, is read the same or says what differs."""

import io
import os
import random
from decimal import Decimal
from pathlib import Path

import pytest
from xlsxwriter import Workbook

from exitbid.files.bids import read_bids
from exitbid.files.cmus import read_cmus
from exitbid.files.errors import FileError
from exitbid.files.sources import Source
from exitbid_engine.gb.cmus import Cmu

TABLES = int(os.environ.get("EXITBID_TABLES", "60"))
HEADINGS = {
    "cmu_id": ["CMU", "CMU Ref", "Unit ID", "Code"],
    "exit_price": ["Exit Bid (£/kW/yr)", "T-4 exit price", "Walk-away", "Limit"],
    "one_year_price": ["DBA", "1-yr price", "Fallback", "Switch to 1 year at"],
    "capacity_mw": ["De-rated MW", "Capacity (MW)", "Size"],
    "kind": ["Type", "Category", "Group"],
    "years": ["Agreement length", "Term (yrs)", "Tenure"],
}
OTHERS = ["Region", "Missing money", "Analyst", "Capex", "Score", "Revised", "Comment", ""]
NOTES = ["Source: model v12", "* Real 2023 prices", "Checked by the desk.", "Notes:"]


def clean_table(chance, kind):
    ids = [f"OAK-{number}" for number in range(1, chance.randint(3, 9))]

    def figure():
        return Decimal(chance.randint(100, 7400)) / 100

    if kind == "bids":
        rows = [[each, figure(), chance.choice(["", figure()])] for each in ids]
        return [["cmu_id", "exit_price", "one_year_price"], *rows]
    terms = [["existing", 1], ["new-build", 15]]
    rows = [[each, figure(), *chance.choice(terms)] for each in ids]
    return [["cmu_id", "capacity_mw", "kind", "years"], *rows]


def dressed(chance, table):
    """Its rows, and the new heading of each field."""
    names = {name: chance.choice([name, *HEADINGS[name]]) for name in table[0]}
    header, rows = list(names.values()), [list(row) for row in table[1:]]
    total = [chance.choice(["Total", "Portfolio total", ""]), sum(row[1] for row in rows)]
    total += [""] * (len(header) - 2)
    section = [chance.choice(["Gas", "Storage sites"]), *[""] * (len(header) - 1)]
    for heading in chance.sample(OTHERS, chance.randint(0, 3)):
        at, is_text = chance.randint(0, len(header)), chance.random() < 0.5
        for row in rows:
            row.insert(
                at, chance.choice(["north", "see model"]) if is_text else chance.randint(1, 900)
            )
        for row, cell in ((header, heading), (total, ""), (section, "")):
            row.insert(at, cell)

    def maybe(*rows):
        return rows if chance.random() < 0.5 else ()

    rows[chance.randrange(len(rows)) : 0] = maybe(section)
    below = [*maybe(total), *maybe([], [chance.choice(NOTES)])]
    return [*maybe(["Oak Power: T-4"], []), header, *rows, *below], names


def saved(chance, rows):
    if chance.random() < 0.6:
        mark, width = chance.choice(",;\t"), max(map(len, rows))
        lines = (mark.join(map(str, [*row, *[""] * (width - len(row))])) for row in rows)
        return "\n".join(lines).encode()
    sheets = [
        ("Ours", rows),
        ("Cover", [["Prepared for the board"]]),
        ("Model", [["a", 1], [2, 3]]),
    ]
    chance.shuffle(sheets := sheets[: chance.randint(1, 3)])
    with Workbook(data := io.BytesIO(), {"in_memory": True}) as book:
        for name, cells in sheets:
            sheet = book.add_worksheet(name)
            for number, row in enumerate(cells):
                sheet.write_row(number, 0, row)
    return data.getvalue()


def values(kind, source):
    """Each field's values, by id."""
    if kind == "bids":
        bids = read_bids(source, [Cmu(f"OAK-{n}", 80_000) for n in range(1, 10)]).bids
        found = {each: (bid.exit_pence, bid.one_year_pence) for each, bid in bids.items()}
        fields = ["exit_price", "one_year_price"]
    else:
        found = {c.cmu_id: (c.capacity_kw, c.kind, c.years) for c in read_cmus(source).cmus}
        fields = ["capacity_mw", "kind", "years"]
    return {name: {each: row[at] for each, row in found.items()} for at, name in enumerate(fields)}


def assert_all_accounted_for(reading):
    told = "\n".join(map(str, [*reading.account(), *reading.warnings()]))
    for number, cells in enumerate(reading.grid.rows, 1):
        if reading.heading_row <= number < reading.first_row:
            continue
        for column, cell in zip(reading.columns, cells, strict=False):
            if cell and not reading.row(number).used:
                assert f"{number} (" in told or f"row {number}" in told
            elif cell and not column.field:
                assert (column.heading or f"olumn {column.letters}") in told
    assert all(each.name in told for each in reading.sheets if each.name != reading.sheet)


@pytest.mark.parametrize("kind", ["bids", "cmus"])
def test_a_dressed_table_reads_the_same_or_says_what_differs(kind):
    same = 0
    for seed in range(TABLES):
        chance = random.Random(seed)
        table = clean_table(chance, kind)
        right = values(kind, Source.pasted("\n".join(",".join(map(str, row)) for row in table)))
        rows, names = dressed(chance, table)
        source = Source(Path("table"), data=saved(chance, rows))
        try:
            read = values(kind, source)
        except FileError as error:
            told = f"{error} {source.reading.account()} {source.reading.warnings()}"
            unread = set(names) - {each.field for each in source.reading.columns}
            causes = [*(names[name] for name in unread), "numbers under no heading"]
            assert any(cause in told for cause in causes), (seed, rows, told)
            continue
        assert_all_accounted_for(source.reading)
        passed_over = [each.heading for each in source.reading.passed_over]
        for name in right:
            assert read[name] == right[name] or names[name] in passed_over, (seed, rows)
            assert read[name].keys() == right[name].keys(), (seed, rows)
        same += read == right
    assert same > TABLES / 3
