"""`run.py slides`: the real decks, opened from disk with the network blocked."""

import page_checks as check
from small_book import python

from tools import ROOT
from tools.site.contents import pages
from tools.slides import SLIDES, relink

CLIPPED = """async () => {
    const faults = [];
    for (const [index, slide] of Reveal.getSlides().entries()) {
        Reveal.slide(index);
        await document.fonts.ready;
        const box = slide.firstElementChild;
        if (box.scrollHeight > box.clientHeight + 1 || box.scrollWidth > box.clientWidth + 1
            || box.firstElementChild.style.zoom < 0.7)  // or only too small to read from afar
            faults.push(`slide ${index + 1} does not fit`);
    }
    return faults;
}"""
SHOW = """explorer => {
    Reveal.slide(Reveal.getIndices(explorer.closest('section')).h);
    while (Reveal.nextFragment());
}"""


def open_deck(page, name):
    page.goto((SLIDES / f"{name}.html").as_uri())
    page.wait_for_function("Reveal.isReady()")


def test_links_go_to_decks_or_become_text():
    inner = "[a](05-noma.ipynb#P2) [b](primer.ipynb) [c](#Here) "
    untouched = "[d](https://example.org/x.md) $[0,1](x)$"
    assert relink(inner + untouched, {"05-noma"}) == "[a](05-noma.html) b c " + untouched


def test_every_deck(page, site):
    done = python("-m", "tools.slides", cwd=ROOT)
    assert done.returncode == 0, done.stdout
    home, faults = f"{SLIDES.as_uri()}/", []
    console = check.watch(page, home)
    for name in [chapter.path.stem for chapter in pages() if chapter.number]:
        open_deck(page, name)
        found = check.formulas(page) + check.links(page, home, SLIDES) + page.evaluate(CLIPPED)
        found += [] if page.locator("img").count() else ["no figure"]
        for explorer in page.locator(".mecsense-explorer").all():
            explorer.evaluate(SHOW)
            found += check.explorer_faults(page, explorer)
        faults += [f"{name}: {fault}" for fault in found]
    assert faults + console == []

    page.locator(".content").first.evaluate("content => content.style.height = '5000px'")
    assert page.evaluate(CLIPPED) == ["slide 1 does not fit"]
