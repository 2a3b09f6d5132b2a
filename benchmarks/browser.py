"""From a slider step to the updated page, in Chromium. Every step is a clinic that the server has not seen."""

import statistics
import sys
from collections.abc import Iterator

from playwright.sync_api import Page, sync_playwright

from tests.browser.driver import launch, serve, settle

from .timing import within

# Resolves once all three charts have been redrawn with new data and the script has finished.
_WATCH = """() => {
    const curves = () => [...document.querySelectorAll('.js-plotly-plot')]
        .map(p => JSON.stringify(p._fullData?.map(t => t.y)));
    const before = curves();
    window.took = new Promise(resolve => document.addEventListener('keydown', () => {
        const start = performance.now();
        const check = () => {
            const idle = document.querySelector('[data-testid=stApp]').dataset.testScriptState === 'notRunning';
            const now = curves();
            if (idle && now.length === 3 && now.every((curve, k) => curve && curve !== before[k]))
                resolve(performance.now() - start);
            else setTimeout(check, 10);
        };
        check();
    }, {once: true, capture: true}));
}"""


def step(page: Page) -> float:
    page.get_by_role("slider").first.focus()
    page.evaluate(_WATCH)
    page.keyboard.press("ArrowRight")
    seconds = page.evaluate("window.took") / 1000
    settle(page)
    return seconds


def against_bare_page(*flags: str) -> list[float]:
    """Our median step, and the bare page's."""
    bare = (sys.executable, "-m", "streamlit", "run", "benchmarks/bare_page.py", *flags)
    with serve() as (ours, _), serve(bare) as (baseline, _), sync_playwright() as playwright:
        browser = launch(playwright)
        pages = [browser.new_page(viewport={"width": 1440, "height": 1000}) for _ in range(2)]
        for page, address in zip(pages, (ours, baseline), strict=True):
            page.goto(address)
            page.locator(".js-plotly-plot").nth(2).wait_for()
            settle(page)
        times = [[step(page) for page in pages] for _ in range(25)][4:]
    return [statistics.median(column) for column in zip(*times, strict=True)]


def rows() -> Iterator[str]:
    """The app switches off Streamlit's garbage collection after each run. That would speed up a bare page too."""
    ours, as_it_comes = against_bare_page("--runner.postScriptGC=true")
    yield within("Slider step to the updated Overview, against a bare page", ours, as_it_comes, 1.3)
    ours, tuned = against_bare_page("--runner.postScriptGC=false")
    yield within("The same, with the app's setting for garbage collection on the bare page too", ours, tuned, 1.3)
