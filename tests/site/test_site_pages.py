"""Every built page, in Chromium, with every outside request blocked."""

import re

import page_checks as check
import pytest
from playwright.sync_api import expect
from small_book import apart

from tools.site.contents import pages

WELCOME = pages()[0].name


@pytest.mark.parametrize("name", apart(page.name for page in pages()))
def test_page(page, site, home, name):
    console = check.watch(page, home)
    check.load(page, f"{home}{name}.html")
    assert check.everything(page, home, site) + console == []
    assert check.weight(site / f"{name}.html") <= 2_000_000


@pytest.mark.parametrize("from_disk", [False, True], ids=["served", "from disk"])
def test_search_finds_mccormick(page, site, home, from_disk):
    start = f"{site.as_uri()}/" if from_disk else home
    console = check.watch(page, start)
    page.goto(f"{start}search.html?q=McCormick")
    expect(page.locator("#search-results a[href*='06-']").first).to_be_visible(timeout=60_000)
    assert console == []


def test_site_works_from_disk(page, site):
    console = check.watch(page, site.as_uri())
    page.goto((site / "index.html").as_uri())
    page.wait_for_url(f"**/{WELCOME}.html")
    assert page.locator(".mecsense-explorer").count()
    assert check.sliders(page) == []
    page.locator("a.right-next").click()
    check.load(page, page.url)
    assert page.locator("mjx-container").count()
    assert check.formulas(page) + check.menu(page) + console == []


def test_chapters_are_numbered_as_their_files_are(page, home):
    page.goto(f"{home}{pages()[-1].name}.html")
    entries = page.locator(".bd-docs-nav a.reference").all_inner_texts()
    shown = [re.match(r"\s*(\d*)", entry)[1] for entry in entries]
    assert shown == [re.match(r"chapters/0*(\d*)", page.name)[1] for page in pages()]
