"""The part of marking that runs inside the student's kernel."""

import builtins
import contextlib
from typing import Any

from IPython.core.interactiveshell import InteractiveShell

END = ""  # no test has this label
NAMES_AT: dict[str, dict[str, Any]] = {}


def remember(label: str) -> None:
    """Note the student's names as they stand where this test is in the notebook."""
    NAMES_AT[label] = dict(InteractiveShell.instance().user_ns)


def run_test(label: str, given: list[str], test: str) -> None:
    """Run a test on the names that Run All would show it, with the read-only cells restored."""
    shell = InteractiveShell.instance()
    shell.user_ns.update(NAMES_AT[END] | NAMES_AT.get(label, {}))
    # `from numpy import *` must not change what `min` means in a test.
    names = {name: value for name, value in shell.user_ns.items() if name not in vars(builtins)}
    for text in given:
        with contextlib.suppress(Exception):  # it may call an answer that is missing
            exec(shell.transform_cell(text), names)
    exec(shell.transform_cell(test), names)
