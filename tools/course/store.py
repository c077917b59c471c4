"""The instructor's folder: one edition for each assignment and seed, and nothing ever lost."""

import shutil
from pathlib import Path

from nbformat import NotebookNode

from tools.course import FORMAT, CourseError, source

KEY = "key.ipynb"


def folder(course: Path, name: str, seed: int) -> Path:
    return course.resolve() / name / f"seed-{seed}"


def open_edition(course: Path, name: str, seed: int | None) -> tuple[Path, NotebookNode]:
    """The folder and the key of the edition that was handed out."""
    found = (path.parent.name.removeprefix("seed-") for path in (course / name).glob(f"*/{KEY}"))
    seeds = sorted(int(text) for text in found if text.isdecimal())
    listed = ", ".join(map(str, seeds))
    if not seeds:
        raise CourseError(
            f"{course} has no edition of {name!r}. Run `python run.py assign {name} --seed SEED`"
            " with the seed that the students had, or name your folder with --course."
        )
    if seed is None and len(seeds) > 1:
        raise CourseError(f"{name} was assigned with seeds {listed}. Say which with --seed.")
    if seed is not None and seed not in seeds:
        raise CourseError(f"{name} was not assigned with seed {seed}, only with {listed}.")
    edition = folder(course, name, seeds[0] if seed is None else seed)
    key = source.read(edition / KEY)
    version = key.metadata.get("mecsense", {}).get("format", FORMAT)
    if version != FORMAT:
        raise CourseError(f"{edition / KEY} has format {version}. It needs a newer mecsense.")
    return edition, key


def save(path: Path, content: bytes, edition: Path) -> None:
    """Write a file in one step. What it held before goes to the edition's backups."""
    if path.exists():
        if path.read_bytes() == content:
            return
        backups = edition / "backups"
        backups.mkdir(exist_ok=True)
        number = 1
        while (backup := backups / f"{number}-{path.name}").exists():
            number += 1
        shutil.copy2(path, backup)
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = edition / f"{path.name}.part"
    draft.write_bytes(content)
    try:
        draft.replace(path)
    except PermissionError:
        draft.unlink()
        raise CourseError(f"{path} cannot be replaced. Close it and try again.") from None
