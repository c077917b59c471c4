"""What a reader downloads must run far from the checkout, with only the package and a kernel.

Everything here runs in live mode, under a locale that is not UTF-8, in a path with spaces and
accents. Dependencies are linked in from this environment, so no network is needed.
"""

import json
import os
import shutil
import subprocess
import sys
import sysconfig
import tomllib
import venv
from importlib.metadata import distribution
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient
from packaging.requirements import Requirement
from small_book import NOTEBOOKS, apart, copy_project, python, setup_cell

from tools import ONE_THREAD, ROOT, kernels

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
READER = {
    "LC_ALL": "C",
    "PYTHONCOERCECLOCALE": "0",
    "PYTHONUTF8": "0",
    "PYTHONPATH": None,
    "MECSENSE_STATIC": None,
    **ONE_THREAD,
}
SOLVE_AND_DRAW = """
import sys
from importlib.resources import files
import mecsense, mecsense.draw

assert mecsense.__file__.startswith(sys.prefix), mecsense.__file__
network = mecsense.read_network(files("mecsense") / "devices.csv")
plan = mecsense.SCHEMES["tdma"](network)
mecsense.verify(plan)
mecsense.draw.timeline(plan).savefig("timeline.png")
"""


def environment(folder, requirements):
    """Make an environment of `requirements` and what they require, and return its Python."""
    venv.create(folder, symlinks=os.name != "nt")
    paths = sysconfig.get_paths("venv", vars={"base": folder, "platbase": folder})
    waiting, seen = list(requirements), set()
    while waiting:
        requirement = Requirement(waiting.pop())
        if requirement.marker and not requirement.marker.evaluate({"extra": ""}):
            continue
        package = distribution(requirement.name)
        if package.name not in seen:
            seen.add(package.name)
            waiting += package.requires or []
            for file in package.files:
                if ".." not in file.parts and file.locate().exists():
                    link(file.locate(), Path(paths["purelib"], file))
    return Path(paths["scripts"], Path(sys.executable).name)


def link(source, target):
    target.parent.mkdir(parents=True, exist_ok=True)
    try:
        os.link(source, target)
    except OSError:  # another disk
        shutil.copy2(source, target)


@pytest.fixture(scope="session")
def reader(site, tmp_path_factory):
    """The Python of a reader who has installed the site's wheel."""
    # A later Python may load no compiled module, NumPy included, from a path that it cannot decode.
    name = "my énv" if sys.version_info < (3, 12) else "my env"
    folder = tmp_path_factory.mktemp("reader") / name
    executable = environment(folder, [*PROJECT["dependencies"], "ipykernel"])
    (wheel,) = site.rglob("*.whl")
    done = python("-m", "pip", "--python", executable, "install", "--no-index", wheel, cwd=folder)
    assert done.returncode == 0, done.stdout
    return executable


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "mes téléchargements").mkdir()
    return tmp_path / "mes téléchargements"


@pytest.mark.parametrize("name", apart(path.name for path in NOTEBOOKS))
def test_a_downloaded_chapter_runs_alone(name, site, reader, folder, tmp_path, monkeypatch):
    kernel = tmp_path / "kernels" / "reader" / "kernel.json"
    kernel.parent.mkdir(parents=True)
    command = [str(reader), "-m", "ipykernel_launcher", "-f", "{connection_file}"]
    kernel.write_text(json.dumps({"argv": command, "language": "python"}), encoding="utf-8")
    monkeypatch.setenv("JUPYTER_PATH", str(tmp_path))
    variables = {key: value for key, value in (os.environ | READER).items() if value is not None}

    notebook = nbformat.read(site / "_sources" / "chapters" / name, as_version=4)
    with kernels.connection() as config:
        client = NotebookClient(notebook, kernel_name="reader", config=config)
        client.execute(cwd=folder, env=variables)

    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert [o for o in outputs if o.output_type == "error" or o.get("name") == "stderr"] == []
    explorers = any("explore(" in cell.source for cell in notebook.cells if "outputs" in cell)
    assert not explorers or "SelectionSliderModel" in json.dumps(notebook.metadata.widgets)


def test_the_wheel_solves_and_draws_the_example_table(reader, folder):
    done = python("-c", SOLVE_AND_DRAW, cwd=folder, executable=reader, **READER)
    assert done.returncode == 0, done.stdout
    assert (folder / "timeline.png").stat().st_size > 5000


def test_the_reader_has_nothing_else(reader, folder):
    for module in ("tools", "cvxpy", "pytest"):
        done = python("-c", f"import {module}", cwd=folder, executable=reader, **READER)
        assert "ModuleNotFoundError" in done.stdout


def test_without_the_package_a_chapter_says_how_to_install_it(folder):
    done = python("-S", "-c", setup_cell().source, cwd=folder, **READER)
    last_line = done.stdout.splitlines()[-1]
    assert last_line.startswith("ImportError") and "%pip install" in last_line


@pytest.mark.skipif(not shutil.which("git"), reason="git is not installed")
def test_on_colab_a_chapter_installs_the_package_from_a_git_url(folder, tmp_path):
    repository = copy_project(tmp_path / "my repository")
    git = ["git", "-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for command in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "Test"]):
        subprocess.run(git + command, cwd=repository, check=True, capture_output=True)
    colab = environment(tmp_path / "colab", [*PROJECT["dependencies"], "pip", "hatchling"])

    pretend = "import sys; sys.modules['google.colab'] = sys\n"
    cell = setup_cell().source.replace('REPOSITORY = ""', f'REPOSITORY = "{repository.as_uri()}"')
    offline = {"PIP_NO_INDEX": "1", "PIP_NO_BUILD_ISOLATION": "0"}  # pip reads 0 as "no isolation"
    script = pretend + cell + SOLVE_AND_DRAW
    done = python("-c", script, cwd=folder, executable=colab, **READER, **offline)
    assert done.returncode == 0, done.stdout
    assert (folder / "timeline.png").stat().st_size > 5000
