"""What `assign` and `grade` are made of. docs/grading.md describes the files that they keep."""

import argparse
import sys
from collections.abc import Callable
from pathlib import Path

from tools import ROOT

FORMAT = 1  # of key.ipynb and grades.csv


class CourseError(Exception):
    """A problem that the instructor can put right. It is shown without a traceback."""


def command_line(
    parser: argparse.ArgumentParser, command: Callable[..., None], arguments: list[str] | None
) -> None:
    """Call `command` with the parsed arguments, and turn an expected failure into a message."""
    parser.add_argument(
        "--course",
        type=Path,
        default=ROOT / "course",
        metavar="DIR",
        help="where editions and marks are kept (default: course, beside run.py)",
    )
    try:
        command(**vars(parser.parse_args(arguments)))
    except (CourseError, OSError) as error:
        sys.exit(str(error))
    except KeyboardInterrupt:
        sys.exit("Interrupted. Nothing was lost; run the same command again.")
