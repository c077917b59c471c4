"""Mark one notebook against the key."""

import builtins
import dataclasses
import json
from typing import NamedTuple

from nbformat import NotebookNode

from tools.course import CourseError, in_kernel, source
from tools.course.kernel import STOPPED, Failure, Kernel

SECONDS = 30.0
HELPER = "__import__('in_kernel')"
LOAD_HELPER = f"""
import importlib.util, sys
_spec = importlib.util.spec_from_file_location("in_kernel", {in_kernel.__file__!r})
sys.modules["in_kernel"] = importlib.util.module_from_spec(_spec)
_spec.loader.exec_module(sys.modules["in_kernel"])
"""


class Cell(NamedTuple):
    """All that is trusted of a submitted cell. Its metadata and outputs are never read."""

    kind: str
    text: str


class Score(NamedTuple):
    label: str
    title: str
    earned: float
    points: float
    remark: str


class Run(NamedTuple):
    outcomes: list[tuple[Failure | None, bool]]  # by test: its failure, and whether that is hidden
    errors: dict[str, Failure]  # by the text of the cell
    stops: list[str]


@dataclasses.dataclass
class Result:
    scores: list[Score]
    problems: dict[str, str]  # status: why
    code: list[tuple[str, str]] = dataclasses.field(default_factory=list)  # text, error
    written: str = ""

    @property
    def earned(self) -> float:
        return sum(score.earned for score in self.scores)


class Marker:
    def __init__(self, key: NotebookNode, seconds: float = SECONDS) -> None:
        self.key, self.seconds = key, seconds
        self.edition = source.student_edition(key)
        self.given = [cell for cell in self.edition.cells if source.is_given(cell)]
        self.tests = [cell for cell in self.edition.cells if source.is_test(cell)]
        self.whole_tests = [cell for cell in key.cells if source.is_test(cell)]

    def check_key(self) -> None:
        """Refuse to go on unless the model solution runs and earns every point."""
        code = [
            (handed_out if source.is_test(cell) else cell).source
            for cell, handed_out in zip(self.key.cells, self.edition.cells)
            if cell.cell_type == "code"
        ]
        run = self.run([_tidy(text) for text in code])
        for text, error in run.errors.items():
            first = text.partition("\n")[0]
            raise CourseError(f"The model solution fails in the cell `{first}`: {_describe(error)}")
        for test, (failure, _) in zip(self.tests, run.outcomes):
            if failure:
                name = source.label(test)
                raise CourseError(f"The model solution fails the test {name}: {_describe(failure)}")

    def unmarked(self, status: str, why: str) -> Result:
        return Result(
            [_score(t, 0, "Not run.") for t in self.tests if source.points([t])], {status: why}
        )

    def mark(self, content: bytes) -> Result:
        try:
            cells = _cells(content)
        except ValueError as error:
            return self.unmarked("corrupt", f"The file {error}.")
        handed_out = {_tidy(cell.source) for cell in self.edition.cells}
        added = [cell for cell in cells if cell.text and cell.text not in handed_out]
        if not added:
            return self.unmarked("blank", "The notebook has no answers in it.")

        run = self.run([cell.text for cell in cells if cell.kind == "code"])
        problems = self._changes(cells)
        if run.stops:
            problems["stopped"] = f"A cell {' and another '.join(dict.fromkeys(run.stops))}."
        scores = [
            _score(test, 0 if failure else source.points([test]), _remark(failure, hidden))
            for test, (failure, hidden) in zip(self.tests, run.outcomes)
            if source.points([test])
        ]
        code = [
            (cell.text, _describe(run.errors[cell.text]) if cell.text in run.errors else "")
            for cell in added
            if cell.kind == "code"
        ]
        written = "\n\n".join(cell.text for cell in added if cell.kind != "code")
        return Result(scores, problems, code, written)

    def run(self, code: list[str]) -> Run:
        """Run a notebook's code cells, and then the key's tests in place of its own."""
        given = [cell.source for cell in self.given]
        labels = {_tidy(test.source): source.label(test) for test in self.tests}
        errors = {}
        with Kernel(self.seconds) as kernel:

            def run_test(test: NotebookNode) -> Failure | None:
                arguments = source.label(test), given, test.source
                return kernel.run(f"{HELPER}.run_test{arguments!r}")

            kernel.run(LOAD_HELPER)
            for text in given:
                if _tidy(text) not in code:
                    kernel.run(text)
            for text in code:
                if text in labels:
                    kernel.run(f"{HELPER}.remember({labels[text]!r})")
                elif error := kernel.run(text):
                    errors[text] = error
            kernel.run(f"{HELPER}.remember({in_kernel.END!r})")
            # No hidden text enters the kernel until the last message that a student will see.
            visible = [run_test(test) for test in self.tests]
            outcomes = [
                (failure, False) if failure else (run_test(test), True)
                for test, failure in zip(self.whole_tests, visible)
            ]
            return Run(outcomes, errors, kernel.stops)

    def _changes(self, cells: list[Cell]) -> dict[str, str]:
        present = {cell.text for cell in cells if cell.kind == "code"}
        changed = [c for c in self.given + self.tests if _tidy(c.source) not in present]
        if not changed:
            return {}
        if len(changed) == len(self.given + self.tests):
            return {"other notebook": "It has none of this assignment's read-only cells."}
        names = ", ".join(map(source.label, changed))
        why = f"Read-only cells were changed or removed: {names}. The originals were used."
        ours = source.SEED_LINE.findall("\n".join(cell.source for cell in self.given))
        if others := set(source.SEED_LINE.findall("\n".join(present))) - set(ours):
            why += f" The notebook has seed {min(others)}, but this edition has seed {ours[0]}."
        return {"tampered": why}


def _cells(content: bytes) -> list[Cell]:
    if not content.strip():
        raise ValueError("is empty")
    try:
        cells = json.loads(content)["cells"]
        return [Cell(cell["cell_type"], _tidy("".join(cell["source"]))) for cell in cells]
    except (ValueError, RecursionError):
        raise ValueError("is cut short, damaged or not a notebook (it is not JSON)") from None
    except (KeyError, TypeError):
        raise ValueError("is JSON, but has no readable notebook cells") from None


def _tidy(text: str) -> str:
    """The text without what editors change by themselves, or what cannot be encoded."""
    lines = text.encode(errors="replace").decode().split("\n")
    return "\n".join(line.rstrip() for line in lines).strip("\n")


def _score(test: NotebookNode, earned: float, remark: str) -> Score:
    first = test.source.partition("\n")[0]
    title = first.lstrip("# ") if first.startswith("#") else source.label(test)
    return Score(source.label(test), title, earned, source.points([test]), remark)


def _describe(failure: Failure) -> str:
    return f"{failure.kind}: {failure.message.strip()}"[:600].removesuffix(": ")


def _remark(failure: Failure | None, hidden: bool) -> str:
    """What the student is told. Of a hidden test, that is only ever a fixed phrase."""
    if failure is None:
        return "Passed."
    if failure.kind == "NotImplementedError":
        return "Not attempted."
    if not hidden:
        if failure.kind == STOPPED:
            return f"The visible test {failure.message}."
        return f"The visible test failed. {_describe(failure)}"
    if failure.kind == STOPPED:
        return "The visible test passed, but a hidden case did not finish."
    if failure.kind != "AssertionError" and failure.kind in dir(builtins):
        return f"The visible test passed, but a hidden case raised {failure.kind}."
    return "The visible test passed, but the result of a hidden case was wrong."
