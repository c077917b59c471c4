"""Start Chromium for the tests and the benchmark."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import Browser, sync_playwright

NAMES = ("chromium", "chromium-browser", "google-chrome")


class NoBrowser(Exception):
    """There is no Chromium on this machine."""


@contextmanager
def chromium() -> Iterator[Browser]:
    """The Chromium on the PATH, or else Playwright's own."""
    with sync_playwright() as playwright:
        places = [*map(shutil.which, NAMES), playwright.chromium.executable_path]
        found = [place for place in places if place and Path(place).exists()]
        if not found:
            raise NoBrowser(
                "no Chromium found: put one on the PATH, "
                "or run `playwright install chromium` inside .venv"
            )
        with playwright.chromium.launch(
            executable_path=found[0], args=["--disable-gpu"]
        ) as browser:
            yield browser
