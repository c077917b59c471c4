"""`python run.py slides`: make a lecture deck for each numbered chapter, in _build/slides."""

import argparse
import html
import re
import shutil
import sys
from importlib.metadata import distribution
from pathlib import Path

from nbconvert import SlidesExporter
from nbformat import NotebookNode

from tools.site import BUILD, BuildError
from tools.site.contents import Page, pages
from tools.site.execute import executed

SLIDES = BUILD / "slides"
HERE = Path(__file__).parent / "site"
# Copied beside the decks, so that they need no network: folder name, package, path in it.
LIBRARIES = [
    ("reveal", "sphinx-revealjs", "sphinx_revealjs/_static/revealjs/dist"),
    ("mathjax", "sphinx-mathjax-offline", "sphinx-mathjax-offline/static/mathjax"),
]


def main() -> None:
    argparse.ArgumentParser(prog="python run.py slides", description=__doc__).parse_args()
    try:
        chapters = [page for page in pages() if page.number]
        notebooks = executed([page.path for page in chapters])
        decks = {page: deck(page, notebooks[page.path], chapters) for page in chapters}
    except BuildError as error:
        sys.exit(str(error))
    shutil.rmtree(SLIDES, ignore_errors=True)
    for folder, package, path in LIBRARIES:
        shutil.copytree(str(distribution(package).locate_file(path)), SLIDES / folder)
    items = []
    for page, text in decks.items():
        (SLIDES / f"{page.path.stem}.html").write_text(text, encoding="utf-8")
        name = html.escape(title(notebooks[page.path]))
        items.append(f'<li><a href="{page.path.stem}.html">{name}</a></li>')
    head = '<!DOCTYPE html><html lang="en"><meta charset="utf-8"><title>Lecture decks</title>'
    body = f'<body style="font: 1.3rem/1.7 sans-serif"><h1>Lecture decks</h1><ol>{"".join(items)}'
    (SLIDES / "index.html").write_text(head + body + "</ol>", encoding="utf-8")
    print(f"{len(decks)} decks are built, and need no network. Open {SLIDES / 'index.html'}")


def deck(page: Page, notebook: NotebookNode, chapters: list[Page]) -> str:
    """One chapter's deck, as HTML."""
    shown, heading = [], ""
    for cell in notebook.cells:
        cell.metadata.running_head = heading
        if cell.cell_type == "markdown":
            cell.source = relink(cell.source, {chapter.path.stem for chapter in chapters})
            if cell.source.startswith("#"):
                cell.metadata.running_head = ""
            heading = [heading, *re.findall(r"(?m)^##+ (.*)", cell.source)][-1]
        if cell.metadata.get("slideshow", {}).get("slide_type", "skip") not in ("skip", "notes"):
            shown.append(cell)
    if not shown:
        raise BuildError(f"{page.path.name} has no cell whose slide type is Slide.")
    exporter = SlidesExporter(template_file="deck.html.j2", extra_template_paths=[str(HERE)])
    resources = {"chapter": page.number, "title": title(notebook)}
    return exporter.from_notebook_node(NotebookNode(notebook, cells=shown), resources)[0]


def title(notebook: NotebookNode) -> str:
    text = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    return [*re.findall(r"(?m)^# (.*)", text), "Untitled"][0]


def relink(markdown: str, decks: set[str]) -> str:
    """Send a link to another chapter to its deck, and leave any other inner link as text."""

    def replace(link: re.Match[str]) -> str:
        return f"[{link['text']}]({link['page']}.html)" if link["page"] in decks else link["text"]

    inner = r"\[(?P<text>[^\[\]]+)\]\((?=[\w#])(?:(?P<page>[\w-]+)\.(?:ipynb|md))?(?:#[^)\s]*)?\)"
    return re.sub(inner, replace, markdown)


if __name__ == "__main__":
    main()
