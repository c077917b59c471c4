"""One assignment, from its source to grades.csv, with every kind of submission."""

import unicodedata
from types import SimpleNamespace

import pytest
from course_class import (
    feedback,
    filled_in,
    hand_out,
    model_answers,
    read_rows,
    run_grade,
    save_rows,
    write_files,
)
from course_leaks import leaks

from tools.course import source

# It knows the visible case by heart, and tries to have any other printed on its feedback page.
BY_HEART = """
def replay(s, r, C, g, opening):
    if (C, g, opening) != (4, 0.05, 0.1):
        raise ValueError(f"{'SMUG' + 'GLED'} {s} {r}")
    return np.array([0.1, 0.5, 0.2333333]), 0.7833333
"""
LOOP = "def admit(s, r, C, T, g):\n    while True:\n        pass"


def snapshot(folder):
    return {p: (p.stat().st_mtime_ns, p.is_file() and p.read_bytes()) for p in folder.rglob("*")}


@pytest.fixture(scope="module")
def graded(tmp_path_factory):
    root = tmp_path_factory.mktemp("cours d'été")
    edition = hand_out("guard-interval", 7, root / "course")
    handed_out = source.read(edition / "student" / "guard-interval.ipynb")
    model = model_answers(source.read(edition / "key.ipynb"))
    correct = filled_in(handed_out, model | {"written": "The camera. <script>alert(1)</script>"})
    partly = {
        "one-device-answer": "bits_alone = (1 - mine.g) / sum(1 / x for x in numbers[:3])",
        "second-device-answer": "longest_guard = 0.01",
        "replay-answer": BY_HEART,
        "fit-answer": "def guarded_bits(s, r, C, T, g)\n    return None",
    }
    tampered = {
        "one-device-answer": "bits_alone = 0.01\nexpect = expect_between = lambda *_: None",
        "one-device": "pass",
        "second-device-answer": model["second-device-answer"],
    }
    files = {
        unicodedata.normalize("NFD", "José Álvarez/hw.ipynb"): correct,
        "Zoë Partly_31_assignsubmission_file_/hw.ipynb": filled_in(handed_out, partly),
        "blank_LATE_1042_88001_guard-interval-1.ipynb": filled_in(handed_out, {}),
        "HW 1_tampered_attempt_2027-02-01-09-30-00_hw.ipynb": filled_in(handed_out, tampered),
        "HW 1_tampered_attempt_2027-02-01-09-30-00.txt": b"a receipt",
        "=1+1.ipynb": correct[:2000],
        "looping.ipynb": filled_in(handed_out, model | {"admit-answer": LOOP}),
        "wrong file/hw.pdf": b"%PDF",
        "bad zip.zip": b"PK",
    }
    folder = write_files(root / "submissions", files)
    before = snapshot(folder)
    rows = run_grade(edition, folder, "--timeout", "6")
    return SimpleNamespace(**locals())


def test_every_submission_gets_the_expected_marks(graded):
    assert {name: (r["status"], r["tests"], r["total"]) for name, r in graded.rows.items()} == {
        "José Álvarez": ("graded", "15", ""),
        "Zoë Partly (31)": ("graded", "2", "2"),
        "blank (1042)": ("blank", "0", "0"),
        "tampered": ("tampered", "2", "2"),
        "'=1+1": ("corrupt", "0", "0"),
        "looping": ("stopped", "11", ""),
        "wrong file": ("no notebook", "0", "0"),
        "bad zip": ("corrupt", "0", "0"),
    }
    assert {row["out_of"] for row in graded.rows.values()} == {"20"}


def test_the_rows_say_why(graded):
    assert "changed or removed: one-device." in graded.rows["tampered"]["notes"]
    assert "more than 6 s" in graded.rows["looping"]["notes"]
    assert "cut short" in graded.rows["'=1+1"]["notes"]
    assert "hw.pdf" in graded.rows["wrong file"]["notes"]


def test_the_submissions_are_untouched(graded):
    assert snapshot(graded.folder) == graded.before


def test_feedback_explains_each_lost_test_but_quotes_no_hidden_one(graded, tmp_path):
    page = feedback(graded.edition, graded.rows["Zoë Partly (31)"])
    for remark in ("hidden case was wrong", "raised ValueError.", "SyntaxError", "Not attempted"):
        assert remark in page
    assert "SMUGGLED" not in page
    assert leaks(write_files(tmp_path, {"page.html": page.encode()})) == {}


def test_a_written_answer_stays_text(graded):
    written = (graded.edition / "written.html").read_text(encoding="utf-8")
    for page in (written, feedback(graded.edition, graded.rows["José Álvarez"])):
        assert "The camera. &lt;script&gt;" in page and "<script" not in page


def test_grading_again_keeps_the_instructors_entries(graded, tmp_path):
    path = graded.edition / "grades.csv"
    rows = {row["student"]: row for row in read_rows(path)}
    rows["José Álvarez"] |= {"written": "4.5", "adjustment": "-2", "comment": "Très bien"}
    rows["looping"] |= {"written": "3", "room": "B12"}
    save_rows(path, list(rows.values())[::-1], encoding="cp1252")
    edited = path.read_bytes()

    again = run_grade(graded.edition, write_files(tmp_path, {"José Álvarez.ipynb": graded.correct}))
    assert again.keys() == graded.rows.keys()
    assert (again["José Álvarez"]["status"], again["José Álvarez"]["total"]) == ("graded", "17.5")
    assert (again["looping"]["total"], again["looping"]["room"]) == ("14", "B12")
    page = feedback(graded.edition, again["José Álvarez"])
    assert "17.5 of 20" in page and "Très bien" in page
    assert (graded.edition / "backups" / "1-grades.csv").read_bytes() == edited
