import pytest

from exitbid.files.cmus import read_cmus
from exitbid_engine.gb.cmus import Cmu, Kind, PreRefurbStatus
from tests.files.writing import faults_of, places, text_file


def test_every_column_is_read(tmp_path):
    text = (
        "cmu_id,company,parent_company,name,technology,kind,capacity_mw,pre_refurb_mw,"
        "price_maker,years,pre_refurb_status,lottery\n"
        "R,Firm,Group,Unit,Gas,Refurbishing,180.125,150,YES,15.0,Opt Out,7\n"
    )
    table = read_cmus(text_file(tmp_path, text))
    refurbishing = (Kind.REFURBISHING, True, 15, 150_000, PreRefurbStatus.OPT_OUT)
    assert table.cmus == (Cmu("R", 180_125, *refurbishing, "Firm", "Group", "Unit", "Gas", 7),)
    assert not table.status_assumed | table.kind_assumed


def test_what_the_file_does_not_say_takes_a_default_and_is_marked(tmp_path):
    text = "cmu_id,capacity_mw,kind,price_maker,pre_refurb_mw\nA,1\nB,1,dsr\nC,1,,yes\nD,2,,,1\n"
    table = read_cmus(text_file(tmp_path, text))
    assert [(cmu.kind, cmu.exits_as_price_taker) for cmu in table.cmus] == [
        (Kind.EXISTING, True),
        (Kind.DSR, False),
        (Kind.EXISTING, False),
        (Kind.REFURBISHING, True),
    ]
    assert (table.status_assumed, table.kind_assumed) == ({"A", "B", "D"}, {"A", "C"})


@pytest.mark.parametrize(
    ("typed", "kw"),
    [
        (["1,200", "0.5"], [1_200_000, 500]),
        (["1,200", "0,5"], [1200, 500]),
        (["1,200", "0,750"], [1200, 750]),
        (["1.200", "3"], [1200, 3000]),
        (["1,200.5", "1 200", "12 MW"], [1_200_500, 1_200_000, 12_000]),
        (["1.200,5", "1\xa0200,5"], [1_200_500, 1_200_500]),
        (["0.30000000000000004"], [300]),
    ],
)
def test_a_capacity_is_read_as_the_rest_of_its_column_shows(tmp_path, typed, kw):
    text = "cmu_id;capacity_mw\n" + "".join(f"U{n};{mw}\n" for n, mw in enumerate(typed))
    assert [cmu.capacity_kw for cmu in read_cmus(text_file(tmp_path, text)).cmus] == kw


@pytest.mark.parametrize("typed", [("1,200", "3"), ("1.200", "0,5")])
def test_a_capacity_that_could_mean_two_things_is_refused(tmp_path, typed):
    path = text_file(tmp_path, "cmu_id;capacity_mw\nA;{}\nB;{}\n".format(*typed))
    (fault,) = faults_of(read_cmus, path)
    assert "could mean 1200 or 1.2." in fault.message


def test_a_blank_cell_says_nothing_of_the_decimal_mark(tmp_path):
    text = "cmu_id;capacity_mw;pre_refurb_mw\nA;{};\nB;820;760,125\n"
    assert read_cmus(text_file(tmp_path, text.format("0,5"))).cmus[1].pre_refurb_kw == 760_125
    (fault,) = faults_of(read_cmus, text_file(tmp_path, text.format("5")))
    assert fault.code == "ambiguous-number"


def test_all_faults_are_reported_at_once_and_each_only_once(tmp_path):
    text = (
        "cmu_id,capacity_mw,kind,years,price_maker,pre_refurb_mw\n"
        "A,1.2345\nB,,,16\na,5\n,5\nC,5,rebuilt,,,4\nD,5,,1.5,maybe\nE,5,dsr,,,4\n"
    )
    assert places(faults_of(read_cmus, text_file(tmp_path, text))) == [
        (2, "capacity_mw"),
        (3, "capacity_mw"),
        (3, "years"),
        (4, "cmu_id"),
        (5, "cmu_id"),
        (6, "kind"),
        (7, "price_maker"),
        (7, "years"),
        (8, "pre_refurb_mw"),
    ]


def test_a_misspelt_column_does_not_silently_take_its_default(tmp_path):
    path = text_file(tmp_path, "cmu_id,capacity_mw,price_makr,site,pre_refurb_price\nA,1,yes,x,\n")
    (fault,) = faults_of(read_cmus, path)
    assert "“price_maker”" in fault.message


def test_a_total_is_left_out_and_a_table_with_no_cmu_is_refused(tmp_path):
    table = read_cmus(text_file(tmp_path, "cmu_id,capacity_mw\nA,1\nB,2\nTotal:,3\n"))
    assert (table.capacity_kw, [left.row for left in table.left_out]) == (3000, [4])
    assert "no CMU" in faults_of(read_cmus, text_file(tmp_path, "cmu_id,capacity_mw"))[0].message


def test_a_company_is_an_applicant_or_a_parent_in_any_case(tmp_path):
    text = (
        "cmu_id,capacity_mw,company,parent_company\nA,1,Oak Ltd,\nB,1,OAK LTD,\nC,1,Ash,Oak Ltd\n"
    )
    table = read_cmus(text_file(tmp_path, text))
    assert table.companies() == ["Ash", "Oak Ltd"]
    assert [cmu.cmu_id for cmu in table.of_company(" oak  ltd")] == ["A", "B", "C"]
    for name in ("oak", "Oek Ltd", ""):
        assert "“Oak Ltd”" in faults_of(table.of_company, name)[0].message
