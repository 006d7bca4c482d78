import pytest

from tests.tools import program, require

# Without these Chromium calls its makers as it starts.
QUIET = ["--disable-quic", "--disable-background-networking", "--disable-component-update", "--disable-sync"]


def is_the_file(request):
    return request.is_navigation_request() and request.url.startswith("file:")


@pytest.fixture(scope="package")
def browser():
    path = program("chromium")
    try:
        from playwright.sync_api import sync_playwright
    except ImportError:
        require("playwright", None)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=QUIET)


@pytest.fixture(scope="module")
def tab(browser):
    """One tab for a module's tests, since a page is slow to load, and all that went wrong in it."""
    page, faults = browser.new_context(offline=True).new_page(), []
    for event in ("console", "pageerror", "dialog"):
        page.on(event, lambda fault: faults.append(fault))
    page.on("request", lambda request: is_the_file(request) or faults.append(request.url))
    yield page, faults
    page.context.close()


@pytest.fixture
def visit(tab):
    """Opens a file. The test then fails on any console message, alert, error or other request."""
    page, faults = tab

    def open_page(path, width=1200, media="screen"):
        page.keyboard.press("Escape")
        page.set_viewport_size({"width": width, "height": 800})
        page.emulate_media(media=media)
        if page.url != path.as_uri():
            page.goto(path.as_uri())
        return page

    faults.clear()
    yield open_page
    assert not faults
