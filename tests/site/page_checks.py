"""Checks of one page in a browser. Each returns the faults that it finds, as sentences."""

import re
from urllib.parse import unquote

from bs4 import BeautifulSoup

DESKTOP = {"width": 1280, "height": 900}
PHONE = {"width": 375, "height": 700}


def watch(page, home):
    """Block every request outside `home`. The list that is returned fills as faults occur."""
    faults = []

    def block(route):
        faults.append(f"outside request: {route.request.url}")
        route.abort()

    page.route(re.compile(f"^(?!{re.escape(home)})"), block)
    page.on("pageerror", lambda error: faults.append(f"script error: {error}"))
    page.on(
        "console",
        lambda message: (
            message.type == "error"
            and faults.append(f"console error: {message.text} {message.location['url']}")
        ),
    )
    return faults


def load(page, url):
    page.goto(url)
    page.evaluate(
        "async () => { await window.MathJax?.startup?.promise; await document.fonts.ready }"
    )


def unfold(page):
    page.evaluate("document.querySelectorAll('article details').forEach(d => d.open = true)")


def set_theme(page, theme):
    page.evaluate("theme => { document.documentElement.dataset.theme = theme }", theme)


def weight(file):
    """The bytes of a page's HTML and of the images that it loads."""
    soup = BeautifulSoup(file.read_text(encoding="utf-8"), "html.parser")
    sources = {image["src"] for image in soup.select("img[src]")}
    images = [file.parent / unquote(src) for src in sources if not src.startswith("data:")]
    return sum(path.stat().st_size for path in [file, *images])


def prose(page):
    """The text of the page, without its code and its typeset formulas."""
    return page.evaluate("""() => {
        const copy = document.querySelector('article').cloneNode(true);
        copy.querySelectorAll('pre, code, script, style, mjx-container').forEach(e => e.remove());
        return copy.textContent;
    }""")


def formulas(page):
    # MathJax shows a syntax error as merror, and an unknown command as red text.
    faults = page.evaluate("""() => [
        ...[...document.querySelectorAll('mjx-merror')].map(e => e.dataset.mjxError),
        ...[...document.querySelectorAll('mjx-assistive-mml mtext[mathcolor=red]')]
            .map(e => 'unknown command ' + e.textContent),
    ]""")
    raw = re.findall(r".{0,30}(?:\$|\\[(\[]|\\[a-zA-Z]{2,}).{0,30}", prose(page))
    return faults + [f"not typeset: {text}" for text in raw]


def stray_text(page):
    """Warnings, progress bars, object addresses and markup that was not rendered."""
    outputs = "\n".join(page.locator(".cell_output").all_inner_texts())
    noise = (
        r"Warning:|Traceback|\d+%\||it/s|<Figure size|<Axes|<IPython| at 0x|[HV]Box\(|np\.float64"
    )
    markup = r"\*\*\S|```|\]\(\S+\)|\{[a-z:-]+\}`|:::|\|\s*:?-{3,}"
    faults = re.findall(f".*(?:{noise}).*", outputs) + re.findall(f".*(?:{markup}).*", prose(page))
    widgets = page.locator("article :is(.stderr, progress, script[type*=widget])").count()
    return faults + ["an error stream, progress bar or dead widget"] * widgets


def alt_text(page):
    texts = page.evaluate("[...document.querySelectorAll('article img')].map(image => image.alt)")
    return [f"alt text too short to say anything: {t!r}" for t in texts if len(t.split()) < 5]


SHOWN = """explorer => [...explorer.querySelectorAll('img')]
    .filter(image => image.checkVisibility() && image.naturalWidth).map(image => image.src)"""

LABELS = """slider => {
    const explorer = slider.closest('.mecsense-explorer');
    const index = [...explorer.querySelectorAll('input[type=range]')].indexOf(slider);
    const output = explorer.querySelectorAll('output')[index];
    const text = element => element?.checkVisibility() ? element.innerText.trim() : '';
    return [text(slider.labels[0]).replace(text(output), '').trim(), text(output)];
}"""


def sliders(page):
    """Step every slider through its range by keyboard, then drag it back by mouse."""
    faults = []
    for explorer in page.locator(".mecsense-explorer").all():
        if not explorer.locator("input[type=range]").count():
            faults.append("an explorer has no slider")
        for slider in explorer.locator("input[type=range]").all():
            faults += _slider(page, explorer.element_handle(), slider.element_handle())
    return faults


def _slider(page, explorer, slider):
    start, steps = slider.evaluate("s => [s.value, (s.max - s.min) / (s.step || 1)]")
    faults, seen = [], []
    for key in ["Home"] + ["ArrowRight"] * round(steps):
        slider.press(key)
        (name, value), images = slider.evaluate(LABELS), explorer.evaluate(SHOWN)
        if not name or not value:
            faults.append(f"a slider lacks its name or its value: {name!r}, {value!r}")
        if len(images) != 1:
            faults.append(f"{name} at {value} shows {len(images)} figures")
        if seen and value == seen[-1][0]:
            faults.append(f"{name} shows {value} at two positions")
        if seen and images == seen[-1][1]:
            faults.append(f"{name}: the figure is the same at {seen[-1][0]} and {value}")
        seen.append((value, images))
    slider.evaluate("s => s.scrollIntoView({block: 'center', behavior: 'instant'})")
    box = slider.bounding_box()
    middle = box["y"] + box["height"] / 2
    page.mouse.move(box["x"] + box["width"] - 4, middle)
    page.mouse.down()
    page.mouse.move(box["x"] + 1, middle)
    page.mouse.up()
    if explorer.evaluate(SHOWN) != seen[0][1]:
        faults.append(f"{name} does not follow the mouse")
    slider.fill(start)
    return faults


def overflow(page):
    """At a phone's width, whatever sticks out of the screen and cannot be scrolled by itself."""
    page.set_viewport_size(PHONE)
    faults = page.evaluate("""() => {
        const width = document.documentElement.clientWidth, faults = [];
        if (document.documentElement.scrollWidth > width) faults.push('the page scrolls sideways');
        const visit = element => {
            if (!element.checkVisibility() || element.matches('mjx-assistive-mml, .headerlink')) return;
            const box = element.getBoundingClientRect(), mode = getComputedStyle(element).overflowX;
            const scrolls = ['auto', 'scroll'].includes(mode);
            const cut = ['hidden', 'clip'].includes(mode) && !element.closest('mjx-math')
                && element.scrollWidth > element.clientWidth + 2;
            if (box.width && (box.right > width + 1 || box.left < -1) || cut)
                faults.push(`${element.localName} is cut off: ${element.textContent.slice(0, 60)}`);
            else if (!scrolls) [...element.children].forEach(visit);
        };
        visit(document.querySelector('article'));
        return faults;
    }""")
    return faults
