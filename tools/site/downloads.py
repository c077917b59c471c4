"""What a reader takes away from the site: the wheel, the notebooks, and Colab and Binder links."""

import json
import re
from pathlib import Path
from typing import Any

import nbformat
from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.errors import ConfigError

from tools.site.execute import code_cells

WHEEL_SECTION = "Run it yourself"
PAGES_BRANCH = "gh-pages"  # where .github/workflows/pages.yml puts the site


def setup(app: Sphinx) -> None:
    app.add_config_value("mecsense_repository", "", "html")
    app.connect("config-inited", read_repository)
    app.connect("doctree-read", offer_wheel, priority=400)  # before Sphinx collects downloads
    app.connect("html-page-context", add_launch_buttons, priority=900)
    app.connect("build-finished", stamp_notebooks)


def read_repository(app: Sphinx, config: Config) -> None:
    options = config.html_theme_options
    url = (options["repository_url"] or "").strip().rstrip("/").removesuffix(".git")
    if url and not re.fullmatch(r"https://[\w.:-]+(/[\w.~-]+){2,}", url):
        raise ConfigError(
            f"The repository url in _config.yml is {url!r}; "
            "it must look like https://github.com/OWNER/NAME."
        )
    config.mecsense_repository = url
    on_github = url.startswith("https://github.com/")
    options.update(repository_url=url if on_github else "", use_repository_button=on_github)


def offer_wheel(app: Sphinx, doctree: nodes.document) -> None:
    """End the Welcome's section on running the book with the wheel and how to install it."""
    for section in doctree.findall(nodes.section):
        if app.env.docname == app.config.root_doc and section[0].astext() == WHEEL_SECTION:
            (wheel,) = Path(app.srcdir).glob("*.whl")
            name = nodes.literal(text=wheel.name)
            link = addnodes.download_reference("", "", name, reftarget=f"/{wheel.name}")
            before = nodes.Text("To run a downloaded chapter alone, save the site's ")
            after = nodes.Text(" beside it and run this once, in a cell:")
            command = f"%pip install {wheel.name}"
            offer = [
                nodes.paragraph("", "", before, link, after),
                nodes.literal_block(command, command, language="text"),
            ]
            subsection = section.first_child_matching_class(nodes.section)
            end = len(section) if subsection is None else subsection
            section[end:end] = offer


def add_launch_buttons(
    app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: nodes.document | None
) -> None:
    """Colab opens the site's stamped copy, which installs the package; Binder has it already."""
    on_github = re.fullmatch("https://github.com/(.+)", app.config.mecsense_repository)
    if not on_github or context.get("page_source_suffix") != ".ipynb":
        return
    repository = on_github[1]
    colab = f"https://colab.research.google.com/github/{repository}/blob/{PAGES_BRANCH}/_sources/"
    binder = f"https://mybinder.org/v2/gh/{repository}/HEAD?urlpath=lab/tree/"
    buttons = [
        {
            "type": "link",
            "text": name,
            "tooltip": f"Run this page on {name}",
            "icon": f"_static/images/{logo}",
            "url": f"{start}{page}.ipynb",
        }
        for name, logo, start in [
            ("Colab", "logo_colab.png", colab),
            ("Binder", "logo_binder.svg", binder),
        ]
    ]
    group = {"type": "group", "tooltip": "Run this page", "icon": "fas fa-rocket"}
    context["header_buttons"].insert(0, group | {"buttons": buttons, "label": "launch-buttons"})


def stamp_notebooks(app: Sphinx, error: Exception | None) -> None:
    """Clear the outputs of the published notebooks, and tell them where the package is."""
    stamp = f"REPOSITORY = {json.dumps(app.config.mecsense_repository)}"
    for path in Path(app.outdir, "_sources").rglob("*.ipynb"):
        notebook = nbformat.read(path, as_version=4)
        for cell in code_cells(notebook):
            cell.update(outputs=[], execution_count=None)
            if "setup" in cell.metadata.get("tags", []):
                cell.source = cell.source.replace('REPOSITORY = ""', stamp)
        nbformat.write(notebook, path)
