import pytest
from axe_playwright_python.sync_playwright import Axe

from hospital_queue.dashboard.navigation import PAGES
from tests.browser.driver import press, settle

CLIPPED = """() => [...document.querySelectorAll('[data-testid=stMain], [data-testid=stMetric] *, h1, h2')]
    .filter(e => e.clientWidth > 1 && e.scrollWidth > e.clientWidth + 1).map(e => e.innerText.slice(0, 60))"""


@pytest.mark.parametrize(("width", "scheme"), [(1440, "light"), (768, "light"), (390, "dark")])
def test_nothing_is_clipped_and_axe_finds_nothing_serious(visit, address, width, scheme):
    page, problems = visit(width=width, color_scheme=scheme), set()
    for name in PAGES:
        page.goto(f"{address}/{name.replace('overview', '')}?wait_within=2")
        settle(page)
        if name == "data":
            press(page, "Try a synthetic example")
        for tab in page.get_by_role("tab").all() or [None]:
            if tab:
                tab.dispatch_event("click")
                settle(page)
            problems |= {(name, "clipped", text) for text in page.evaluate(CLIPPED)}
            for violation in Axe().run(page, options={"resultTypes": ["violations"]}).response["violations"]:
                if violation["impact"] in ("serious", "critical"):
                    problems |= {(name, violation["id"], node["html"][:150]) for node in violation["nodes"]}
    assert sorted(problems) == []
