"""Make `.venv` if it is missing or stale, then run a command inside it. Standard library only."""

import hashlib
import os
import subprocess
import sys
from pathlib import Path

from tools import ROOT

VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
BASE = ROOT / "requirements.txt"
COURSE = ROOT / "tools" / "requirements-course.txt"
CONSTRAINTS = ROOT / "tools" / "constraints.txt"

# Each command is the module of the same name in tools/.
COMMANDS = {
    "book": "build the site in _build/html",
    "test": "run ruff, mypy, the tests and every notebook",
    "lab": "open the chapters in JupyterLab",
    "pdf": "build the book as one PDF",
    "slides": "make a lecture deck for each chapter",
    "assign": "write the student edition of an assignment",
    "grade": "grade a folder of submissions",
    "bench": "time each scheme beside a general solver",
}
NEED_COURSE = {"assign", "grade", "test"}


def main(arguments: list[str]) -> int:
    """Run the command that `arguments` names, and return its exit status."""
    if not arguments or arguments[0] in ("-h", "--help"):
        print(usage())
        return 0
    command, *rest = arguments
    if command not in COMMANDS:
        print(f"There is no command {command!r}.\n\n{usage()}", file=sys.stderr)
        return 2
    try:
        prepare([BASE, COURSE] if command in NEED_COURSE else [BASE])
    except subprocess.CalledProcessError:
        sys.exit("The install failed; the cause is above. Run the same command to try again.")
    except KeyboardInterrupt:
        sys.exit("The install was interrupted. Run the same command to start it again.")
    child = subprocess.Popen([PYTHON, "-m", f"tools.{command}", *rest], env=environment())
    while True:
        try:
            return child.wait()
        except KeyboardInterrupt:
            continue  # the child got Ctrl-C too, and decides when to stop


def usage() -> str:
    rows = [f"  {name:8}{purpose}" for name, purpose in COMMANDS.items()]
    return "\n".join(["usage: python run.py COMMAND [--help]", "", *rows])


def environment() -> dict[str, str]:
    """The variables under which every command runs."""
    variables = {k: v for k, v in os.environ.items() if k not in ("PYTHONHOME", "PYTHONPATH")}
    return variables | {
        "PATH": os.pathsep.join([str(PYTHON.parent), os.environ.get("PATH", "")]),
        "PYTHONUTF8": "1",
        "JUPYTER_PREFER_ENV_PATH": "1",  # our kernel, even if the user has one named python3
        "PIP_DISABLE_PIP_VERSION_CHECK": "1",
    }


def prepare(requirements: list[Path]) -> None:
    """Install whichever of the requirements files `.venv` does not yet satisfy."""
    # pip cannot be trusted to repair a half-written package, so the marker stands only
    # while no install is under way, and without it the environment is made anew.
    whole = VENV / "whole"
    if not (whole.exists() and PYTHON.exists()):
        print("Making .venv. This takes a few minutes, once.", flush=True)
        run(sys.executable, "-m", "venv", "--clear", VENV)
        link_checkout()
    for file in requirements:
        stamp = VENV / f"{file.stem}.sha256"
        digest = hashlib.sha256(file.read_bytes() + CONSTRAINTS.read_bytes()).hexdigest()
        if not stamp.exists() or stamp.read_text(encoding="ascii") != digest:
            print(f"Installing {file.name}", flush=True)
            whole.unlink(missing_ok=True)
            run(PYTHON, "-m", "pip", "install", "--quiet", "-r", file)
            stamp.write_text(digest, encoding="ascii")
            whole.touch()


def link_checkout() -> None:
    """Put the checkout on the environment's import path.

    An editable install records an absolute path, which Python reads in the locale's encoding
    and so garbles if it has accents. A relative path is plain ASCII.
    """
    version = f"python{sys.version_info.major}.{sys.version_info.minor}"
    site = VENV / ("Lib" if os.name == "nt" else f"lib/{version}") / "site-packages"
    (site / "mecsense.pth").write_text(os.path.relpath(ROOT, site) + "\n", encoding="ascii")


def run(*command: str | Path) -> None:
    subprocess.run(command, check=True, env=environment())
