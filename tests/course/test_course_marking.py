"""What students do to a notebook, tried on the template: 2 points by hand and 5 for `bits`."""

import io
import json
import zipfile

import pytest
from course_class import filled_in, model_answers

from tools.course import kernel, source
from tools.course.marking import Marker
from tools.grade import best_notebook

KEY = source.make_key(source.find("_template"), seed=3)
MODEL = model_answers(KEY)
EDITION = source.student_edition(KEY)


def mark(answers=MODEL, seconds=30, **cells):
    return Marker(KEY, seconds).mark(filled_in(EDITION, answers, **cells))


def test_harmless_habits_cost_nothing():
    result = mark(
        first=["%reset -f", "%matplotlib inline", "input()", "exit()", "print('x' * 10**7)"],
        last=["bits = bits(1, 1, 1, 1, 1)\nmy_bits = 'reused after its test'"],
        answers=MODEL | {"by-hand-answer": MODEL["by-hand-answer"] + "\nabs = None"},
    )
    assert (result.earned, result.problems) == (7, {})


def test_an_editor_that_drops_metadata_and_changes_line_ends_costs_nothing():
    notebook = json.loads(filled_in(EDITION, MODEL))
    for cell in notebook["cells"]:
        cell.update(metadata={}, source=cell["source"].replace("\n", " \r\n") + "\n")
    result = Marker(KEY).mark(json.dumps(notebook).encode("utf-8-sig"))
    assert (result.earned, result.problems, result.written) == (7, {}, MODEL["written"])


def test_the_cells_after_a_crash_and_a_stubborn_loop_are_still_marked():
    stubborn = "import signal\nsignal.signal(signal.SIGINT, signal.SIG_IGN)\nwhile True: pass"
    result = mark(first=["import os; os._exit(1)", stubborn], seconds=4)
    assert result.earned == 7
    assert result.problems == {
        "stopped": "A cell made Python exit and another ran for more than 4 s."
    }


def test_a_cell_that_fills_the_memory_is_stopped_and_earlier_answers_survive(monkeypatch):
    monkeypatch.setattr(kernel, "MEMORY", 4e8)
    result = mark(last=["import time\nhoard = b'x' * 450_000_000\ntime.sleep(100)"])
    assert result.earned == 7 and "0.4 GB of memory" in result.problems["stopped"]


def test_a_cell_that_waits_for_ever_is_stopped():
    with kernel.Kernel(seconds=0.3) as running:
        assert running.run("import time; time.sleep(1000)").kind == kernel.STOPPED


def test_a_notebook_for_another_assignment_is_named_as_such():
    notebook = {"cells": [{"cell_type": "code", "source": ["x = 1"]}]}
    result = Marker(KEY).mark(json.dumps(notebook).encode())
    assert (result.earned, list(result.problems)) == (0, ["other notebook"])


@pytest.mark.parametrize(
    "content",
    [b"", b"\xff\xfe\x00", b"<html>", b"[]", b'{"cells": 3}', b'{"cells": [{}]}', b"[" * 10**5],
    ids=range(7),
)
def test_what_is_no_notebook_is_corrupt(content):
    result = Marker(KEY).mark(content)
    assert (result.earned, list(result.problems)) == (0, ["corrupt"])


def test_the_best_notebook_in_a_zip_file_counts(tmp_path):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        archive.writestr("final.ipynb", filled_in(EDITION, MODEL))
        archive.writestr("untouched.ipynb", filled_in(EDITION, {}))
        archive.writestr("__MACOSX/._final.ipynb", b"junk")
    (tmp_path / "work.zip").write_bytes(content.getvalue())
    name, result = best_notebook(Marker(KEY), [tmp_path / "work.zip"])
    assert (name, result.earned) == ("work.zip/final.ipynb", 7)
    assert result.problems["several notebooks"].count(".ipynb (") == 2
