"""Who handed in what, from the names that course sites and people give to files."""

import pytest
from course_class import write_files

from tools.course import CourseError, pages, submissions

WHEN = "attempt_2027-02-01-09-30-00"
LAYOUTS = {
    "folders": {
        "Ana María": ["Ana María/a.ipynb", "Ana María/old/b.ipynb"],
        "李 明": ["李 明/a.ipynb"],
    },
    "named files": {"O'Neil, P.": ["O'Neil, P..ipynb"], "00123": ["00123.ipynb"]},
    "Canvas": {
        "leeann (1042)": ["leeann_1042_88001_hw.ipynb", "leeann_LATE_1042_88007_hw-1.ipynb"],
        "leeann (1043)": ["leeann_1043_88002_hw_2027_001_final.ipynb"],
    },
    "Moodle": {
        "Zoë Ng (31)": ["Zoë Ng_31_assignsubmission_file_hw.ipynb"],
        "Zoë Ng (32)": ["Zoë Ng_32_assignsubmission_file/hw.ipynb"],
    },
    "Blackboard": {
        "ann_lee": [f"HW 1_ann_lee_{WHEN}.txt", f"HW 1_ann_lee_{WHEN}_hw.ipynb"],
        "bob_lee": [f"HW 1_bob_lee_{WHEN}_hw.ipynb"],
    },
}


def found(folder):
    return {
        student: [path.relative_to(folder).as_posix() for path in files]
        for student, files in submissions.find(folder).items()
    }


@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_student_gets_their_own_files(layout, tmp_path):
    names = [name for files in LAYOUTS[layout].values() for name in files]
    junk = [".DS_Store", "__MACOSX/._hw.ipynb", ".ipynb_checkpoints/hw-checkpoint.ipynb"]
    assert found(write_files(tmp_path, dict.fromkeys(names + junk, b""))) == LAYOUTS[layout]


@pytest.mark.parametrize("layout", ["folders", "Canvas", "Moodle", "Blackboard"])
def test_the_extra_folder_that_unzipping_makes_is_no_student(layout, tmp_path):
    names = [f"download/{name}" for files in LAYOUTS[layout].values() for name in files]
    assert found(write_files(tmp_path, dict.fromkeys(names, b""))).keys() == LAYOUTS[layout].keys()


def test_a_wrong_folder_is_refused_with_the_cause(tmp_path):
    with pytest.raises(CourseError, match="no submissions"):
        submissions.find(tmp_path)
    with pytest.raises(CourseError, match="Unzip it first"):
        submissions.find(tmp_path / "submissions.zip")


def test_feedback_files_are_legal_and_distinct_even_where_case_is_ignored():
    names = [pages.filename(s).lower() for s in ("Ann", "ann", "a/b:c", "a?b*c", "..", "é" * 300)]
    assert len(set(names)) == 6
    assert not any(set(name) & set('/\\:?*<>|"') or len(name.encode()) > 255 for name in names)
