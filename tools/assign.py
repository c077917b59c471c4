"""`python run.py assign NAME`: write the student edition of an assignment, and keep its key."""

import argparse
from pathlib import Path

import nbformat

from tools.course import CourseError, command_line, source, store
from tools.course.marking import Marker


def assign(name: str, seed: int, update: bool, course: Path) -> None:
    if seed < 0:
        raise CourseError(f"--seed must be 0 or more, not {seed}.")
    path = source.find(name)
    edition = store.folder(course, path.stem, seed)
    key = source.make_key(path, seed)
    marker = Marker(key)
    files = {
        edition / store.KEY: nbformat.writes(key).encode(),
        edition / "student" / path.name: nbformat.writes(marker.edition).encode(),
    }
    for file, content in files.items():
        if not update and file.exists() and file.read_bytes() != content:
            raise CourseError(
                f"{file} exists, and differs from what the source gives now. "
                "Add --update to replace it and keep a backup, or choose another --seed."
            )
    print("Running the model solution against the tests.", flush=True)
    marker.check_key()
    for file, content in files.items():
        store.save(file, content, edition)
    print(f"Upload {edition / 'student' / path.name}")
    print(f"Keep {edition / store.KEY} private: it has the solutions.")
    print(f"To grade: python run.py grade {path.stem} FOLDER --seed {seed}")


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(
        "python run.py assign", description="Write the student edition of an assignment."
    )
    choices = ", ".join(source.names())
    parser.add_argument("name", metavar="NAME", help=f"{choices}, or the path of a source notebook")
    parser.add_argument("--seed", type=int, default=0, help="picks the networks (default: 0)")
    parser.add_argument("--update", action="store_true", help="replace this seed's edition")
    command_line(parser, assign, arguments)


if __name__ == "__main__":
    main()
