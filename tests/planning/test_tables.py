import pytest

from exitbid.files.bids import read_bids
from exitbid.files.cmus import read_cmus
from exitbid.files.errors import FileError
from exitbid.files.exports import write_report
from exitbid.files.sources import Source
from exitbid.planning.tables import plan_report, read_plan_table
from tests.planning.plans import CMUS, full_plan, table_with


def read(tmp_path, text, encoding="utf-8"):
    (tmp_path / "plan.csv").write_text(text, encoding)
    return read_plan_table(tmp_path / "plan.csv", CMUS)


@pytest.mark.parametrize("suffix", ["csv", "tsv", "xlsx"])
def test_an_export_reads_back_as_the_plan_its_cmus_and_its_bids(tmp_path, suffix):
    plan, path = full_plan(), tmp_path / f"plan.{suffix}"
    write_report(path, plan_report(plan))
    assert table_with(*read_plan_table(path, CMUS)).plan.entries == plan.entries
    assert read_cmus(path).cmus == plan.cmus
    assert read_bids(path, CMUS).bids == plan.snapshot().bids


def test_a_file_as_people_type_it_reads_the_same(tmp_path):
    text = "Our plan\n\nCMU;Exit Bid (£/kW);Lowest price;Comments\n\ntaker;£18,50;20;Café\n"
    assert read(tmp_path, text, "cp1252") == [
        ("TAKER", "exit_price", "18.50"),
        ("TAKER", "lowest_exit", "20.00"),
        ("TAKER", "note", "Café"),
    ]


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("cmu_id,exit_price,lowest_exit\nTAKER,18,1.234", "row 2, lowest_exit .CMU TAKER"),
        ("cmu_id,exit_price,note\nTAKR,18,x", "The CMU is unknown"),
        ("cmu_id,exit_price\nTAKER,18\nTAKER,19", "row 2 too"),
        ("cmu_id,note\nTAKER,x", "No column is Exit"),
    ],
)
def test_nothing_is_guessed_or_passed_over(tmp_path, text, said):
    with pytest.raises(FileError, match=said):
        read(tmp_path, text)


@pytest.mark.parametrize(("heading", "field"), [("Minimum", "lowest"), ("max price", "highest")])
def test_a_column_that_may_be_a_limit_is_asked_about(heading, field):
    source = Source.pasted(f"cmu_id,exit_price,{heading}\nTAKER,18,20")
    read_plan_table(source, CMUS)
    (question,) = source.reading.questions
    assert question.answers[0].choices.columns == {heading: f"{field}_exit"}
