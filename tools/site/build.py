"""Gather the executed pages in one folder, and run Jupyter Book on it.

Sphinx sees nothing but that folder, so nothing outside `_toc.yml` can be published.
"""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import nbformat
from jupyter_book.sphinx import build_sphinx

from tools import ROOT
from tools.site import BuildError
from tools.site.contents import pages
from tools.site.execute import executed

PICTURES = (".png", ".jpg", ".svg")


def build(builder: str, target: Path) -> None:
    """Build the whole book in `target`, which is replaced only if the build succeeds."""
    paths = [page.path for page in pages()]
    notebooks = executed([path for path in paths if path.suffix == ".ipynb"])
    pictures = [path for path in (ROOT / "chapters").rglob("*") if path.suffix in PICTURES]
    target.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=target.parent, prefix="building-") as folder:
        source, output = Path(folder, "source"), Path(folder, "output")
        for path in [*paths, *pictures, ROOT / "_toc.yml"]:
            copy = source / path.relative_to(ROOT)
            copy.parent.mkdir(parents=True, exist_ok=True)
            if path in notebooks:
                nbformat.write(notebooks[path], copy)
            else:
                shutil.copyfile(path, copy)
        make_wheel(source)
        print("Typesetting the pages.", flush=True)
        if not sphinx(builder, source, output):
            raise BuildError("The build failed: every warning above counts as an error.")
        if target.exists():
            shutil.rmtree(target)
        output.rename(target)


def make_wheel(folder: Path) -> None:
    command = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", str(folder)]
    done = subprocess.run(command, cwd=ROOT, capture_output=True)
    if done.returncode:
        raise BuildError(f"The wheel could not be built:\n{done.stderr.decode(errors='replace')}")


def sphinx(builder: str, source: Path, output: Path) -> bool:
    """Run Sphinx from nothing, since it does not repeat a warning about a page it has cached."""
    status = build_sphinx(
        source,
        output,
        builder=builder,
        noconfig=True,
        path_config=ROOT / "_config.yml",
        confoverrides={"external_toc_path": "_toc.yml", "latex_individualpages": False},
        freshenv=True,
        warningiserror=True,
        keep_going=True,
        quiet=True,
    )
    return status == 0
