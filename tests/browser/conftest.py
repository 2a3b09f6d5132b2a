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


@pytest.fixture(scope="session")
def warm_tab(browser):
    """A new browser profile takes three times as long to load the app, so tests pass this one on."""
    return browser.new_context().new_page()


def as_new(tab, address):
    """Leave the tab with no session, history or stored scenario, and no other tab beside it."""
    for other in set(tab.context.pages) - {tab}:
        other.close()
    tab.goto(f"{address}/_stcore/health")
    tab.evaluate("localStorage.clear(); sessionStorage.clear()")
    tab.context.new_cdp_session(tab).send("Page.resetNavigationHistory")


@pytest.fixture
def visit(browser, warm_tab, address):
    """Opens a page as a new visitor. Every test then checks that no request left the machine."""
    pages, requests = [], []

    def note(request):
        requests.append(request.url)

    def visit(path="", width=1440, color_scheme="light", **options):
        is_free = warm_tab not in pages and not options and "://" not in path
        pages.append(page := warm_tab if is_free else browser.new_context(**options).new_page())
        page.set_viewport_size({"width": width, "height": 1000})
        page.emulate_media(color_scheme=color_scheme)
        page.on("request", note)
        page.on("websocket", note)
        page.goto(path if "://" in path else f"{address}/{path}")
        if not path.startswith("file:"):
            settle(page)
        assert requests  # or the check below would prove nothing
        return page

    yield visit
    for page in pages:
        page.remove_listener("request", note)
        page.remove_listener("websocket", note)
        if page is warm_tab:
            as_new(page, address)
        else:
            page.context.close()
    local = ("http://127.0.0.1:", "ws://127.0.0.1:", "blob:", "data:", "file:")
    assert [url for url in requests if not url.startswith(local)] == []
