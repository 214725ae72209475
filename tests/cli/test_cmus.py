import json

from exitbid.cli import main
from tests.files.writing import text_file

REGISTER = """Auction Name,CMU ID,Name of Applicant,De Rated Capacity
2027-28 (T-4),OLD,Firm,9
2028-29 (T-4),A,Firm,1200.5
2028-29 (T-4),B,Firm,0.25
2028-29 (T-4),C,Firm,
"""


def test_the_json_has_the_cmus_their_total_and_the_rows_left_out(tmp_path, capsys):
    assert (
        main(["cmus", str(text_file(tmp_path, REGISTER)), "--auction-name", "28-29", "--json"]) == 0
    )
    report = json.loads(capsys.readouterr().out)
    assert (report["count"], report["capacity_mw"]) == (2, "1200.750")
    assert [(cmu["cmu_id"], cmu["capacity_mw"]) for cmu in report["cmus"]] == [
        ("A", "1200.500"),
        ("B", "0.250"),
    ]
    reason = "It has no de-rated capacity above 0 MW."
    assert report["left_out"] == [{"cmu_id": "C", "row": 5, "reason": reason}]


def test_people_see_what_was_assumed_and_left_out(tmp_path, capsys):
    assert main(["cmus", str(text_file(tmp_path, REGISTER)), "--auction-name", "28-29"]) == 0
    printed = capsys.readouterr().out
    assert "Price Taker*" in printed
    assert "2028-29 (T-4): 2 CMUs, 1,200.750 MW. 1 row left out." in printed


def test_several_auctions_are_listed_with_the_option_that_chooses(tmp_path, capsys):
    assert main(["cmus", str(text_file(tmp_path, REGISTER)), "--json"]) == 2
    out, err = capsys.readouterr()
    assert not out
    assert "--auction-name" in err
    assert err.endswith("\n  2028-29 (T-4)\n  2027-28 (T-4)\n")
