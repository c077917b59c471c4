"""The book's pages, as `_toc.yml` lists them."""

from pathlib import Path
from typing import NamedTuple

import yaml

from tools import ROOT
from tools.site import BuildError


class Page(NamedTuple):
    name: str  # as in _toc.yml: "chapters/05-noma"
    part: str = ""
    number: int | None = None

    @property
    def path(self) -> Path:
        for suffix in (".ipynb", ".md"):
            if (path := ROOT / (self.name + suffix)).exists():
                return path
        raise BuildError(f"_toc.yml lists {self.name}, but there is no such .ipynb or .md file.")


def pages() -> list[Page]:
    """Every page in reading order, the Welcome first."""
    toc = yaml.safe_load((ROOT / "_toc.yml").read_text(encoding="utf-8"))
    found = [Page(toc["root"])]
    for part in toc["parts"]:
        for entry in part["chapters"]:
            number = 1 + sum(bool(page.number) for page in found) if part.get("numbered") else None
            found.append(Page(entry["file"], part["caption"], number))
    return found
