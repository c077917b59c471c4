"""Every chapter has the parts that the book promises, and the appendices cite what exists."""

import pkgutil
import re

import pytest
from small_book import cells

import mecsense
import mecsense.draw
import mecsense.practice
from tools import ROOT
from tools.site.contents import pages

CHAPTERS = [page for page in pages() if page.number]
KIND = r"\*(Pen|Keyboard) · (easy|medium|hard)( · breaks an assumption)?\*"


def text(path):
    """A notebook as one text, in which each cell starts with a line of its tags."""
    return "".join(f"\n@{' '.join(c.metadata.get('tags', []))}\n{c.source}" for c in cells(path))


def exercises(page):
    return re.split(r"(?m)^### Exercise ", text(page.path))[1:]


@pytest.mark.parametrize("page", CHAPTERS, ids=lambda page: page.name)
class TestEveryChapter:
    def test_has_goals_an_explorer_and_a_summary(self, page):
        parts = ["**In this chapter.**", "**Predict.**", "explore(", "**What to notice.**"]
        parts += ["## What to remember"]
        assert [part for part in parts if part not in text(page.path)] == []

    def test_has_numbered_exercises_and_one_breaks_an_assumption(self, page):
        numbers = [exercise.partition(":")[0] for exercise in exercises(page)]
        assert len(numbers) >= 5
        assert numbers == [f"{page.number}.{k + 1}" for k in range(len(numbers))]
        assert any("· breaks an assumption*" in exercise for exercise in exercises(page))

    def test_each_exercise_is_rated_and_has_a_hint_and_an_executed_solution(self, page):
        for exercise in exercises(page):
            assert re.search(KIND, exercise), exercise
            assert re.findall("<summary>(.*)</summary>", exercise) == ["Hint", "Solution"], exercise
            assert re.search(r"(?s)\n@solution hide-cell\n.*(assert |\.confirm\()", exercise)

    def test_each_keyboard_exercise_has_a_starter_and_a_confirmed_check(self, page):
        for exercise in exercises(page):
            if "*Keyboard ·" in exercise:
                check = "check_" + exercise.partition(":")[0].replace(".", "_")
                assert re.search(rf"\n@starter\n[^@]*{check}\(", exercise), exercise
                assert f"{check}.confirm(" in exercise, exercise


def test_an_exercise_that_the_text_mentions_exists():
    mentioned = {
        (int(chapter), int(k))
        for page in pages()
        for chapter, k in re.findall(r"Exercise (\d+)\.(\d+)", page.path.read_text("utf-8"))
    }
    assert mentioned == {(p.number, k + 1) for p in CHAPTERS for k in range(len(exercises(p)))}


class TestMap:
    TEXT = (ROOT / "chapters" / "map.md").read_text("utf-8")

    def test_lists_every_result_of_the_paper(self):
        results = ["P1", "P1.1", "P1.2", "P1.3", "P2", "P2.1", "Lemma 1"]
        results += [f"{kind} {k}" for kind in ("Theorem", "Algorithm") for k in (1, 2, 3)]
        results += [f"Figure {k}" for k in range(1, 7)]
        assert [result for result in results if f"| **{result}**" not in self.TEXT] == []

    def test_cites_functions_that_exist(self):
        names = re.findall(r"\{py:func\}`([\w.]+) <", self.TEXT)
        assert names and all(callable(pkgutil.resolve_name(f"mecsense.{name}")) for name in names)

    def test_cites_tests_that_exist(self):
        written = "".join(path.read_text("utf-8") for path in ROOT.glob("tests/package/*.py"))
        cited = re.findall(r"`(test_\w+)`", self.TEXT)
        assert cited and [name for name in cited if f"def {name}(" not in written] == []


def test_the_reference_has_every_public_name(site):
    page = (site / "chapters" / "reference.html").read_text("utf-8")
    modules = [mecsense, mecsense.draw, mecsense.practice]
    names = []
    for module in modules:
        for name in module.__all__:
            if hasattr(member := getattr(module, name), "__all__"):
                modules.append(member)
            else:
                names.append(f"{module.__name__}.{name}")
    assert [name for name in names if f'id="{name}"' not in page] == []
