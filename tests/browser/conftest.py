import pytest
from playwright.sync_api import expect, sync_playwright

from tests.browser.driver import launch, serve, settle

expect.set_options(timeout=30_000)


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        yield launch(playwright) or pytest.skip("no Chromium is installed, so the browser tests did not run")


@pytest.fixture(scope="session")
def address(browser):
    with serve() as (address, _):
        yield address


@pytest.fixture
def visit(browser, address):
    """Opens a page as a new visitor. Every test then checks that no request left the machine."""
    contexts, requests = [], []

    def visit(path="", width=1440, **options):
        contexts.append(browser.new_context(viewport={"width": width, "height": 1000}, **options))
        page = contexts[-1].new_page()
        page.on("request", lambda request: requests.append(request.url))
        page.on("websocket", lambda socket: requests.append(socket.url))
        page.goto(path if "://" in path else f"{address}/{path}")
        if not path.startswith("file:"):
            settle(page)
        assert requests  # or the check below would prove nothing
        return page

    yield visit
    for context in contexts:
        context.close()
    assert [
        url
        for url in requests
        if not url.startswith(("http://127.0.0.1:", "ws://127.0.0.1:", "blob:", "data:", "file:"))
    ] == []
