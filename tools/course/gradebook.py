"""grades.csv: written by `grade`, filled in by the instructor, and read back as it was saved."""

import codecs
import csv
import hashlib
import io
import math
from pathlib import Path

from tools.course import FORMAT, CourseError
from tools.course.marking import Result
from tools.course.submissions import identifier

FRONT = ["student", "status", "tests", "written", "adjustment", "total", "out_of", "comment"]
BACK = ["notes", "file", "id", "answer", "format"]
NEEDED = {"student", "tests", "written", "id", "format"}
Row = dict[str, str]


class Gradebook:
    """Rows are matched by `id`. Rows and columns that `grade` does not own are left alone."""

    def __init__(self, path: Path, written_points: float, test_points: float) -> None:
        self.path, self.written_points, self.test_points = path, written_points, test_points
        self.delimiter, self.columns = ",", FRONT + BACK
        self.rows: list[Row] = []
        if path.exists():
            self._read()

    def record(self, student: str, file: str, result: Result) -> Row:
        tag = identifier(student)
        row = next((row for row in self.rows if row["id"] == tag), None)
        if row is None:
            self.rows.append(row := {})
        notes = list(result.problems.values())
        status = list(result.problems)
        answer = "a" + hashlib.sha256(result.written.encode()).hexdigest()[:8]
        answer = answer if result.written else ""
        if row.get("written", "").strip() and row.get("answer", answer) != answer:
            status.append("answer changed")
            notes.append("The written answer has changed since it was marked.")
        row.update(
            student=_text(student),
            status=", ".join(status) or "graded",
            tests=self._format(result.earned),
            notes=_text(" ".join(notes)),
            file=_text(file),
            id=tag,
            answer=answer,
            format=str(FORMAT),
        )
        row.update({f"test {s.label}": self._format(s.earned) for s in result.scores})
        self._add_up(row)
        return row

    def to_bytes(self) -> bytes:
        columns = dict.fromkeys([*self.columns, *FRONT, *(c for row in self.rows for c in row)])
        text = io.StringIO()
        writer = csv.DictWriter(text, list(columns), delimiter=self.delimiter)
        writer.writeheader()
        writer.writerows(self.rows)
        return text.getvalue().encode("utf-8-sig")  # without the mark, Excel garbles accents

    def _read(self) -> None:
        text = _decode(self.path.read_bytes())
        for delimiter in ",;\t":
            try:
                header, *lines = [*csv.reader(io.StringIO(text, newline=""), delimiter=delimiter)]
            except (csv.Error, ValueError):
                continue
            if NEEDED.issubset(name.strip().lower() for name in header):
                break
        else:
            raise CourseError(
                f"{self.path} must be a CSV file whose first row has the columns "
                f"{', '.join(sorted(NEEDED))}. Put them back, or restore a copy from backups."
            )
        self.delimiter, self.columns = delimiter, []
        header += [""] * (max(map(len, lines), default=0) - len(header))
        for number, name in enumerate(header, 1):
            name = name.strip().lower() if name.strip().lower() in FRONT + BACK else name
            if name in self.columns and name in FRONT + BACK:
                raise CourseError(f"{self.path} has two columns named {name}. Rename one.")
            self.columns.append(name if name and name not in self.columns else f"column {number}")
        for number, line in enumerate(lines, 2):
            if any(line):
                row = dict.fromkeys(self.columns, "") | dict(zip(self.columns, line))
                try:
                    self._check(row)
                except ValueError as error:
                    where = f"{self.path}, row {number} ({row['student']})"
                    raise CourseError(f"{where}: {error}. Nothing was changed.") from None
                self.rows.append(row)

    def _check(self, row: Row) -> None:
        if not row["id"]:
            return  # the instructor's own row
        if _number(row, "format") != FORMAT:
            raise ValueError(f"format is {row['format']!r}, and this mecsense reads {FORMAT}")
        if any(other["id"] == row["id"] for other in self.rows):
            raise ValueError("an earlier row has the same id")
        if not 0 <= _number(row, "written") <= self.written_points:
            raise ValueError(f"written is {row['written']}, not 0 to {self.written_points:g}")
        for column in ("student", "notes", "file"):  # a spreadsheet may drop the apostrophe
            row[column] = _text(row.get(column, ""))
        self._add_up(row)

    def _add_up(self, row: Row) -> None:
        total = sum(_number(row, column) for column in ("tests", "written", "adjustment"))
        waiting = self.written_points and row.get("answer") and not row.get("written", "").strip()
        row["total"] = "" if waiting else self._format(total)
        row["out_of"] = self._format(self.test_points + self.written_points)

    def _format(self, value: float) -> str:
        return f"{value:g}".replace(".", "," if self.delimiter == ";" else ".")


def _decode(content: bytes) -> str:
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return content.decode("utf-16", errors="replace")
    try:
        return content.decode("utf-8-sig")
    except UnicodeDecodeError:
        return content.decode("cp1252", errors="replace")


def _number(row: Row, column: str) -> float:
    text = row.get(column, "").strip()
    try:
        value = float(text.replace(",", ".") or 0)
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise ValueError(f"{column} is {text!r}, which is not a number")
    return value


def _text(value: str) -> str:
    """Keep a spreadsheet from reading the value as a formula, a number or a date."""
    return value if not value or value[0].isalpha() or value[0] == "'" else f"'{value}"
