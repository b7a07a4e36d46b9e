"""Writes pages with the command, and opens them in a browser.

BOXFILT_GPU names the binary, and BOXFILT_BROWSER is `chromium` (the default) or `firefox-esr`.
Every test also fails on a console error or a request.
"""

import csv
import os
import shutil
import subprocess
from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright

from canvas import DOWNLOADS

ROOT = Path(__file__).resolve().parents[2]
BINARY = Path(os.environ.get("BOXFILT_GPU", ROOT / "target/release/boxfilt-gpu")).resolve()
BROWSER = os.environ.get("BOXFILT_BROWSER", "chromium")


@pytest.fixture(scope="session")
def browser():
    path = shutil.which(BROWSER)
    assert path, f"{BROWSER} is not on PATH; install Debian's package"
    options = {"executable_path": path, "downloads_path": DOWNLOADS.name}
    with sync_playwright() as playwright:
        if "firefox" in BROWSER:
            # This channel drives an unpatched Firefox, through WebDriver BiDi.
            # The driver would not see a page come back from the cache of whole pages.
            no_cache = {"browser.sessionhistory.max_total_viewers": 0}
            yield playwright.firefox.launch(channel="moz-firefox", firefox_user_prefs=no_cache, **options)
        else:
            yield playwright.chromium.launch(**options)


@pytest.fixture
def command(tmp_path):
    """Runs the binary in the test's folder, and gives its standard output."""

    def run(*arguments):
        done = subprocess.run([BINARY, *arguments], cwd=tmp_path, capture_output=True, text=True, check=False)
        assert done.returncode == 0, done.stderr
        return done.stdout

    return run


@pytest.fixture
def table(tmp_path):
    """Writes a CSV file in the test's folder, and gives its name."""

    def write(header, rows):
        with (tmp_path / "cloud.csv").open("w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows([header, *rows])
        return "cloud.csv"

    return write


@pytest.fixture
def show(browser, command, tmp_path):
    """Opens the page that some arguments write. With `framed`, it is in a frame, as in a notebook."""
    context = browser.new_context(viewport={"width": 1200, "height": 900}, offline=True)
    context.set_default_timeout(60_000)
    problems = []

    def open_page(*arguments, framed=False):
        path = tmp_path / "page.html"
        command(*arguments, "-o", path)
        page = context.new_page()
        page.on("console", lambda message: problems.append(message.text))
        page.on("pageerror", lambda error: problems.append(str(error)))
        page.on(
            "request",
            lambda request: request.url.startswith((tmp_path.as_uri(), "data:")) or problems.append(request.url),
        )
        if not framed:
            page.goto(path.as_uri())
            return page
        page.set_content("<iframe sandbox='allow-scripts' width='800' height='700'></iframe>")
        page.locator("iframe").evaluate("(frame, html) => frame.srcdoc = html", path.read_text(encoding="utf-8"))
        return page.frame_locator("iframe")

    yield open_page
    context.close()
    assert problems == []
