"""grades.csv, after a spreadsheet and an instructor have had it."""

import pytest
from course_class import read_rows, save_rows

from tools.course import CourseError
from tools.course.gradebook import Gradebook
from tools.course.marking import Result, Score


def record(path, *students, written="An answer."):
    book = Gradebook(path, written_points=5, test_points=15)
    result = Result([Score("all", "All", 12, 15, "")], {}, written=written)
    rows = [book.record(student, f"{student}.ipynb", result) for student in students]
    path.write_bytes(book.to_bytes())
    return rows


@pytest.fixture
def path(tmp_path):
    record(tmp_path / "grades.csv", "Łukasz 李")
    return tmp_path / "grades.csv"


def edit(path, how=(), **entries):
    save_rows(path, [row | entries for row in read_rows(path)], *how)


@pytest.mark.parametrize(
    ("delimiter", "encoding", "mark"),
    [(",", "utf-8-sig", "3.5"), (";", "cp1252", "3,5"), ("\t", "utf-16", " 3.5 ")],
)
def test_a_mark_survives_any_way_of_saving(path, delimiter, encoding, mark):
    edit(path, (delimiter, encoding), written=mark, comment='Good; but "why",\nthen?')
    for _ in range(2):
        record(path, "Łukasz 李")
        (row,) = read_rows(path, delimiter)
        assert (row["student"], row["written"]) == ("Łukasz 李", mark)
        assert row["total"].replace(",", ".") == "15.5"
        assert row["comment"] == 'Good; but "why",\nthen?'


@pytest.mark.parametrize("name", ["=1+1", "+1", "-x", "@sum", "\t=1", "00123", "1-2"])
def test_a_name_cannot_become_a_formula_or_a_number(path, name):
    record(path, name)
    record(path, name)
    _, row = read_rows(path)
    assert (row["student"], row["file"]) == (f"'{name}", f"'{name}.ipynb")


def test_a_changed_answer_keeps_its_mark_and_is_pointed_out(path):
    edit(path, written="4")
    (row,) = record(path, "Łukasz 李", written="Another answer.")
    assert (row["status"], row["written"], row["total"]) == ("answer changed", "4", "16")


def test_the_instructors_own_rows_are_kept(path):
    save_rows(path, [*read_rows(path), {"student": "mean", "total": "=AVERAGE(F2:F2)"}])
    record(path, "Łukasz 李")
    assert read_rows(path)[1]["total"] == "=AVERAGE(F2:F2)"


@pytest.mark.parametrize(
    ("entries", "cause"),
    [
        ({"written": "4/5"}, "row 2 .Łukasz 李.: written is '4/5', which is not a number"),
        ({"written": "45"}, "written is 45, not 0 to 5"),
        ({"adjustment": "nan"}, "adjustment is 'nan'"),
        ({"format": "2"}, "format is '2'"),
    ],
)
def test_a_wrong_entry_is_named(path, entries, cause):
    edit(path, **entries)
    with pytest.raises(CourseError, match=cause):
        record(path, "Łukasz 李")


@pytest.mark.parametrize("content", [b"", b"PK\x03\x04\x00\xff", b"student,mark\nAnn,3\n"])
def test_a_file_that_is_not_ours_is_refused(path, content):
    path.write_bytes(content)
    with pytest.raises(CourseError, match="first row has the columns"):
        record(path, "Ann")
