"""`run.py` itself. The install is a stand-in, so nothing is downloaded."""

import subprocess
import sys

import pytest
from small_book import python

from tools import ROOT, launch


def test_an_old_python_gets_one_line(tmp_path):
    pretend = "import runpy, sys; sys.version_info = (3, 8, 0); runpy.run_path(sys.argv[1])"
    done = python("-c", pretend, ROOT / "run.py", cwd=tmp_path)
    assert done.returncode == 1
    assert done.stdout.startswith("mecsense needs Python 3.11") and done.stdout.count("\n") == 1


def test_it_needs_only_the_standard_library(tmp_path):
    done = python("-S", ROOT / "run.py", "--help", cwd=tmp_path, PYTHONPATH=None)
    assert done.returncode == 0 and "book" in done.stdout


def test_a_command_runs_from_another_folder(tmp_path):
    installed = (
        "import runpy, sys; from tools import launch; launch.prepare = lambda files: None; "
        "launch.PYTHON = launch.Path(sys.executable); "
        "del sys.argv[0]; runpy.run_path(sys.argv[0])"
    )
    done = python("-c", installed, ROOT / "run.py", "book", "--help", cwd=tmp_path)
    assert done.returncode == 0 and "usage: python run.py book" in done.stdout
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("mishap", [KeyboardInterrupt(), subprocess.CalledProcessError(1, "pip")])
@pytest.mark.parametrize("broken_file", [launch.BASE, launch.COURSE], ids=["first", "later"])
def test_it_recovers_from_an_interrupted_install(tmp_path, monkeypatch, mishap, broken_file):
    venv = tmp_path / ".venv"
    monkeypatch.setattr(launch, "PYTHON", venv / launch.PYTHON.relative_to(launch.VENV))
    monkeypatch.setattr(launch, "VENV", venv)
    monkeypatch.setattr(launch, "ROOT", tmp_path)
    installed, mishaps = [], [mishap]

    def run(*command):
        if "venv" in command:
            subprocess.run([sys.executable, *command[1:], "--without-pip"], check=True)
        elif command[-1] == broken_file and mishaps:
            (venv / "half-written").touch()
            raise mishaps.pop()
        else:
            installed.append(command[-1])

    monkeypatch.setattr(launch, "run", run)
    with pytest.raises(SystemExit, match="Run the same command"):
        launch.main(["test"])

    installed.clear()
    for _ in range(2):  # the second time there is nothing to do
        launch.prepare([launch.BASE, launch.COURSE])
        assert installed == [launch.BASE, launch.COURSE]
    assert not (venv / "half-written").exists()
