import shutil
from urllib.parse import unquote

import pytest

from tests.demo import demo

__all__ = ["demo"]


@pytest.fixture(scope="package")
def browser():
    names = ("chromium", "chromium-browser", "google-chrome")
    program = next(filter(None, map(shutil.which, names)), None) or pytest.skip("no Chromium")
    with pytest.importorskip("playwright.sync_api").sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=program)


@pytest.fixture
def visit(browser):
    """Open a page offline. The test fails on any console message, or request outside its folder."""
    context, faults = browser.new_context(offline=True), []

    def open_page(path, width=1280):
        page, home = context.new_page(), f"file://{path.parent}/"
        page.set_viewport_size({"width": width, "height": 800})
        page.on("console", lambda message: faults.append(message.text))
        page.on("pageerror", faults.append)
        page.on("request", lambda r: unquote(r.url).startswith(home) or faults.append(r.url))
        page.goto(path.as_uri())
        return page

    yield open_page
    context.close()
    assert faults == []
