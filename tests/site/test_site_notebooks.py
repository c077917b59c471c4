"""The chapters as notebooks: their Markdown, their starters, nbval and a real JupyterLab."""

import re

import pytest
from bs4 import BeautifulSoup
from playwright.sync_api import expect
from small_book import EXPLORER, NOTEBOOKS, cells, code, python, setup_cell, write_notebook

from tools import ROOT
from tools.site import jupyter

# A directive, a role, a target, or an equation label: JupyterLab shows them raw.
MYST = re.compile(r"(?m)(?:```|:::)\{|\{[a-z:-]+\}`|^\([\w-]+\)=$|\\(?:label|eqref|tag)\{")


def nbval(path):
    arguments = ["-m", "pytest", "--nbval-lax", "-x", "-p", "no:cacheprovider", path.name]
    return python(*arguments, cwd=path.parent, MECSENSE_STATIC="1")


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
class TestEveryNotebook:
    def test_has_no_myst(self, path):
        assert [cell.source for cell in cells(path, "markdown") if MYST.search(cell.source)] == []

    def test_is_stored_without_outputs(self, path):
        assert [cell.source for cell in cells(path, "code") if cell.outputs] == []

    def test_opens_with_the_setup_cell(self, path):
        for first in cells(path, "code")[:1]:
            assert first.source == setup_cell().source and "setup" in first.metadata.tags

    def test_links_name_files_beside_it(self, path):
        # Sphinx would also resolve `[x](05-noma)`, which is dead in JupyterLab.
        text = "\n".join(cell.source for cell in cells(path, "markdown"))
        text = re.sub(r"(?s)\$\$.*?\$\$|\$.*?\$|```.*?```|`.*?`", "", text)
        targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", text)
        assert [target for target in targets if not (path.parent / target).is_file()] == []

    def test_starters_say_not_attempted_yet(self, path, site):
        html = (site / "chapters" / f"{path.stem}.html").read_text(encoding="utf-8")
        starters = BeautifulSoup(html, "html.parser").select(".tag_starter .cell_output")
        said = ["not attempted yet" in output.text.lower() for output in starters]
        assert said == [True] * len(cells(path, tag="starter"))


@pytest.mark.parametrize("text", ["```{note}", ":::{tip}", "{ref}`x`", "(x)=", r"$$a\label{b}$$"])
def test_myst_is_recognised(text):
    assert MYST.search(text)


class TestNbval:
    def test_fails_on_a_wrong_formula_in_an_inline_algorithm(self, tmp_path):
        right, wrong = "p_i = s_i / (s_i + r_i)", "p_i = r_i / (s_i + r_i)"
        chapter = cells(ROOT / "chapters" / "02-tdma-slots.ipynb", "code")
        algorithm = next(cell for cell in chapter if right in cell.source)
        algorithm.source = algorithm.source.replace(right, wrong)
        write_notebook(tmp_path / "planted.ipynb", *chapter)
        done = nbval(tmp_path / "planted.ipynb")
        assert done.returncode == 1 and "AssertionError" in done.stdout, done.stdout

    def test_fails_on_an_exception_at_a_later_slider_position(self, tmp_path):
        write_notebook(
            tmp_path / "planted.ipynb", *(code(EXPLORER.format(broken=n)) for n in (0, 3))
        )
        done = nbval(tmp_path / "planted.ipynb")
        assert "planted fault" in done.stdout and "1 failed, 1 passed" in done.stdout, done.stdout


class TestJupyterLab:
    def test_a_slider_replaces_the_figure_and_a_link_opens_a_chapter(self, browser):
        with jupyter.jupyterlab(browser, jupyter.WELCOME) as page:
            jupyter.run_all(page)
            figures = page.locator(jupyter.EXPLORER).first.locator("img")
            for _ in range(3):
                before = figures.get_attribute("src")
                jupyter.move_slider(page)
                expect(figures).to_have_count(1)
                assert figures.get_attribute("src") != before

            page.locator(".jp-MarkdownOutput a[href*='02-tdma-slots.ipynb']").first.click()
            page.wait_for_function(
                "jupyterapp.shell.currentWidget.context.path === '02-tdma-slots.ipynb'"
            )
