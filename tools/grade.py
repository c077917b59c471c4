"""`python run.py grade NAME FOLDER`: write grades.csv and a feedback page for each student."""

import argparse
from pathlib import Path

from tools.course import CourseError, command_line, pages, source, store, submissions
from tools.course.gradebook import Gradebook
from tools.course.marking import SECONDS, Marker, Result

WARNING = "Grading runs the students' code with your rights."


def grade(name: str, folder: Path, seed: int | None, timeout: float, course: Path) -> None:
    if not timeout > 0:
        raise CourseError(f"--timeout must be more than 0, not {timeout:g}.")
    edition, key = store.open_edition(course, Path(name).name.removesuffix(".ipynb"), seed)
    if edition.is_relative_to(folder.resolve()):
        raise CourseError(f"{folder} holds the key too. Give the submissions their own folder.")
    students = submissions.find(folder)
    marker = Marker(key, timeout)
    path = edition / "grades.csv"
    written_points = source.points([cell for cell in key.cells if source.is_written(cell)])
    test_points = source.points(marker.tests)
    Gradebook(path, written_points, test_points)  # a mistyped mark shows before the long wait
    print(WARNING, flush=True)
    marker.check_key()

    chosen, results = {}, {}
    for number, (student, files) in enumerate(students.items(), 1):
        chosen[student], result = best_notebook(marker, files)
        results[student] = result
        line = f"{number}/{len(students)} {student!r}: {result.earned:g} of {test_points:g}"
        print(line, *(f"({status})" for status in result.problems), flush=True)

    book = Gradebook(path, written_points, test_points)  # with any marks entered meanwhile
    rows = {name: book.record(name, chosen[name], result) for name, result in results.items()}
    store.save(path, book.to_bytes(), edition)
    (edition / "feedback").mkdir(exist_ok=True)
    for student, result in results.items():
        page = pages.feedback(marker.edition, student, rows[student], result)
        (edition / "feedback" / pages.filename(student)).write_bytes(page)
    (edition / "written.html").write_bytes(pages.written_answers(key, results, chosen))

    print(f"Marks: {path}\nFeedback pages: {edition / 'feedback'}")
    for student, row in rows.items():
        if "answer changed" in row["status"]:
            print(f"The written answer of {student!r} has changed since you marked it.")
    if waiting := sum(not row["total"] for row in rows.values()):
        print(f"Written answers still to mark: {waiting}. Read them in {edition / 'written.html'}")


def best_notebook(marker: Marker, files: list[Path]) -> tuple[str, Result]:
    """The notebook that earns most. In a tie, one with a written answer, then the last by name."""
    marked = []
    for file in files:
        try:
            notebooks = list(submissions.notebooks(file))
        except Exception as error:  # a damaged zip file raises any of a dozen kinds
            why = submissions.printable(f"The file cannot be read: {error}.")
            marked.append((submissions.printable(file.name), marker.unmarked("corrupt", why)))
        else:
            marked += [(name, marker.mark(content)) for name, content in notebooks]
    if not marked:
        found = ", ".join(submissions.printable(file.name) for file in files) or "nothing"
        return "", marker.unmarked("no notebook", f"No .ipynb file was handed in. Found: {found}.")
    name, best = max(reversed(marked), key=lambda pair: (pair[1].earned, bool(pair[1].written)))
    if len(marked) > 1:
        listed = ", ".join(f"{file} ({result.earned:g})" for file, result in marked)
        best.problems["several notebooks"] = f"Points by notebook: {listed}. {name} counts."
    return name, best


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(
        "python run.py grade", description=f"Grade a folder of submissions. {WARNING}"
    )
    parser.add_argument("name", metavar="NAME", help="the assignment")
    parser.add_argument("folder", metavar="FOLDER", type=Path, help="the submissions, unzipped")
    parser.add_argument("--seed", type=int, help="which edition, if you assigned more than one")
    parser.add_argument(
        "--timeout",
        type=float,
        default=SECONDS,
        metavar="SECONDS",
        help=f"processor time that one cell may take (default: {SECONDS:g})",
    )
    command_line(parser, grade, arguments)


if __name__ == "__main__":
    main()
