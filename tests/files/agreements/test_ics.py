from datetime import date

from exitbid.files.agreements import rates
from exitbid.files.agreements.exports import write_ics


def test_events_last_a_day_and_a_name_stays_text(tmp_path):
    path, name = tmp_path / "auction.ics", "T-4; a, b\r\nBEGIN:VEVENT " + "é" * 60
    milestones = rates.milestones(date(2024, 2, 27))
    write_ics(path, name, milestones, 0)
    folded = path.read_bytes().split(b"\r\n")
    assert max(map(len, folded)) <= 75
    lines = "\r\n".join(line.decode() for line in folded).replace("\r\n ", "").split("\r\n")
    assert (
        lines.count("BEGIN:VEVENT") == len({x for x in lines if x[:4] == "UID:"}) == len(milestones)
    )
    at = lines.index("DTSTART;VALUE=DATE:20240227")
    assert lines[at + 1] == "DTEND;VALUE=DATE:20240228"
    assert lines[at + 2] == f"SUMMARY:T-4\\; a\\, b  BEGIN:VEVENT {'é' * 60}: Auction starts"
