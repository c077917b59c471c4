"""The feedback page of a student, and the page on which the instructor reads written answers."""

import re
from pathlib import Path

import jinja2
from markdown_it import MarkdownIt
from nbformat import NotebookNode

from tools.course import source
from tools.course.gradebook import Row
from tools.course.marking import Result
from tools.course.submissions import identifier

TEMPLATES = jinja2.Environment(
    loader=jinja2.FileSystemLoader(Path(__file__).with_name("templates")),
    autoescape=True,
    trim_blocks=True,
)


def filename(student: str) -> str:
    """A name that is legal on every system, and differs between any two students."""
    words = re.sub(r"\W+", "-", student)[:50].strip("-")
    return f"{words}-{identifier(student)}.html".lstrip("-")


def feedback(edition: NotebookNode, student: str, row: Row, result: Result) -> bytes:
    """This page is made from the student edition, so it cannot quote the key."""
    page = TEMPLATES.get_template("feedback.html")
    text = page.render(_heading(edition), student=student, row=row, result=result)
    return text.encode(errors="replace")


def written_answers(key: NotebookNode, results: dict[str, Result], files: dict[str, str]) -> bytes:
    model = [cell.source for cell in key.cells if source.is_written(cell)]
    page = TEMPLATES.get_template("written.html")
    return page.render(_heading(key), model=model, results=results, files=files).encode()


def _heading(notebook: NotebookNode) -> dict[str, object]:
    rubrics = [cell.source for cell in notebook.cells if source.label(cell).startswith("rubric")]
    return {
        "title": notebook.cells[0].source.partition("\n")[0].lstrip("# "),
        "rubric": MarkdownIt("js-default").render("\n\n".join(rubrics)),  # no raw HTML
        "written_points": source.points([c for c in notebook.cells if source.is_written(c)]),
    }
