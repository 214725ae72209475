"""Reading a register of NESO's size, against a bare pass of csv.DictReader."""

import csv
import random
import tempfile
from pathlib import Path

from exitbid.files.cmus import read_cmus
from tests.benchmarks.figures import Figure, best_seconds

ROWS, COLUMNS, AUCTIONS = 18_000, 78, 13


def write_register(path, auction_count):
    chance = random.Random(1)
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file)
        for number in range(ROWS):
            row = {
                "Auction Name": f"{2018 + number % auction_count} (T-4) Four Year Ahead Auction",
                "CMU ID": f"U{number}",
                "Name of Applicant": f"INVENTED COMPANY {number % 350}, LIMITED",
                "Parent Company": f"Invented Group {number % 90}",
                "CM Unit Name": f"Unit {number}",
                "CM Unit Category": chance.choice(["Existing", "New Build"]) + " Generating CMU",
                "CMU Technology": "Storage (Duration 2h)",
                "Pre Qualification Decision": chance.choice(["Prequalified"] * 5 + ["Rejected"]),
                "Opt Out Status": "Opt-In",
                "Maximum Obligation Period": chance.choice([1, 15]),
                "DSR Bidding Capacity": "",
                "De Rated Capacity": chance.randint(100, 500_000) / 1000,
                "Pre Refurbishing De Rated Capacity": "",
                "Post Refurbishing De Rated Capacity": "",
                "CMU confirmed entry into Auction": "Yes",
                "Duration of Capacity Agreement in First Bidding Round": "",
            }
            row |= {
                f"Other {n}": "" if n % 4 else "£25000.00 /MW" for n in range(len(row), COLUMNS)
            }
            writer.writerows([row.values()] if number else [row, row.values()])


def bare_pass(path):
    with path.open(newline="", encoding="utf-8") as file:
        for _ in csv.DictReader(file):
            pass


def ratio(path, auction_count):
    write_register(path, auction_count)
    ours, bare = best_seconds(lambda: read_cmus(path, "2018"), lambda: bare_pass(path))
    count, size_mb = len(read_cmus(path, "2018").cmus), path.stat().st_size / 1e6
    return ours / bare, f"{ours:.3f} s against {bare:.3f} s; {size_mb:.1f} MB, {count:,} CMUs"


def measure():
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "register.csv"
        for name, auction_count in (("one auction of 13", AUCTIONS), ("all in one auction", 1)):
            value, detail = ratio(path, auction_count)
            name = f"Register of {ROWS:,} rows, {name}"
            yield Figure(name, value, "× csv.DictReader", at_most=3, detail=detail)
