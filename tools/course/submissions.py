"""Find out who handed in what, from the names in a folder. Nothing here writes."""

import hashlib
import io
import re
import unicodedata
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path, PurePath

from tools.course import CourseError

LARGEST = 100e6  # bytes
JUNK = {"__macosx", "__pycache__", "thumbs.db", "desktop.ini"}
COURSE_SITES = (
    re.compile(r"(?P<name>.+)_(?P<number>\d+)_assignsubmission_"),  # Moodle
    re.compile(r".+?_(?P<name>.+?)_attempt_\d{4}(-\d\d){5}"),  # Blackboard
    re.compile(r"(?P<name>.+?)_(LATE_|late_)?(?P<number>\d{2,})_\d{3,}_."),  # Canvas
)


def find(folder: Path) -> dict[str, list[Path]]:
    """Each student's files, by name."""
    if not folder.is_dir():
        advice = " Unzip it first." if folder.suffix.lower() == ".zip" else ""
        raise CourseError(f"{folder} is not a folder.{advice}")
    entries = _entries(folder)
    if len(entries) == 1 and entries[0].is_dir() and not _site_name(entries[0].name):
        inside = _entries(entries[0])  # unzipping often adds a level
        from_a_site = any(_site_name(path.name) for path in inside)
        if from_a_site or (len(inside) > 1 and all(path.is_dir() for path in inside)):
            entries = inside
    students: dict[str, list[Path]] = defaultdict(list)
    for entry in entries:
        name = _site_name(entry.name) or (entry.name if entry.is_dir() else entry.stem)
        below = [p for p in sorted(entry.rglob("*")) if not _is_junk(p.relative_to(entry))]
        students[printable(name)] += [path for path in (entry, *below) if path.is_file()]
    if not students:
        raise CourseError(f"{folder} has no submissions in it.")
    return dict(sorted(students.items()))


def notebooks(file: Path) -> Iterator[tuple[str, bytes]]:
    """The name and content of a notebook, or of each notebook in a zip file."""
    if file.suffix.lower() not in (".ipynb", ".zip") and ".ipynb" not in file.name.lower():
        return
    _check_size(file.stat().st_size)
    if file.suffix.lower() != ".zip":
        yield printable(file.name), file.read_bytes()
        return
    with zipfile.ZipFile(io.BytesIO(file.read_bytes())) as archive:
        for member in archive.infolist():
            path = PurePath(member.filename)
            if path.suffix.lower() == ".ipynb" and not _is_junk(path):
                _check_size(member.file_size)
                yield printable(f"{file.name}/{member.filename}"), archive.read(member)


def identifier(student: str) -> str:
    """A tag that no spreadsheet mistakes for a number or a date, or spoils by its encoding."""
    return "s" + hashlib.sha256(student.encode()).hexdigest()[:10]


def printable(name: str) -> str:
    """The same text on every system: macOS splits accents off, and bad bytes are escaped."""
    return unicodedata.normalize("NFC", name).encode(errors="backslashreplace").decode()


def _check_size(size: int) -> None:
    if size > LARGEST:
        raise ValueError(f"it is larger than {LARGEST / 1e6:g} MB")


def _entries(folder: Path) -> list[Path]:
    return sorted(path for path in folder.iterdir() if not _is_junk(PurePath(path.name)))


def _is_junk(path: PurePath) -> bool:
    return any(part.startswith((".", "~$")) or part.lower() in JUNK for part in path.parts)


def _site_name(filename: str) -> str | None:
    for pattern in COURSE_SITES:
        if match := pattern.match(filename):
            number = match.groupdict().get("number")
            return f"{match['name']} ({number})" if number else match["name"]
    return None
