import pytest
from axe_playwright_python.sync_playwright import Axe

from hospital_queue import Targets
from hospital_queue.dashboard.pages import PAGES
from hospital_queue.scenario import OneStep, PaperClinic
from hospital_queue.scenario.links import to_link
from hospital_queue.scenario.stored import opened
from tests.browser.driver import press, settle
from tests.labs import SMALL_LAB
from tests.support import BLOOD_DRAW, PCR_LAB, TWO_STEPS
from tests.waiting_lists import BACKLOG

OPEN = "path => { history.pushState({}, '', path); dispatchEvent(new PopStateEvent('popstate')) }"  # as Forward does
VIOLATIONS = "exclude => axe.run({exclude}, {resultTypes: ['violations']}).then(found => found.violations)"
SIDEBAR = "[data-testid=stSidebar]"  # the same on every page
CLIPPED = """() => [...document.querySelectorAll('[data-testid=stMain], [data-testid=stMetric] *, h1, h2')]
    .filter(e => e.clientWidth > 1 && e.scrollWidth > e.clientWidth + 1).map(e => e.innerText.slice(0, 60))"""


@pytest.mark.parametrize(
    ("width", "scheme", "scenario"),
    [
        (1440, "light", PaperClinic(targets=Targets(wait_within=2))),
        (768, "light", PCR_LAB),
        (390, "dark", BLOOD_DRAW),
        (390, "light", TWO_STEPS),
        (390, "dark", SMALL_LAB),
        (390, "light", BACKLOG),
    ],
    ids=["wide", "tablet", "phone", "steps", "lab", "list"],
)
def test_nothing_is_clipped_and_axe_finds_nothing_serious(visit, width, scheme, scenario):
    page, problems = visit(to_link(scenario, ""), width, scheme), set()
    page.evaluate(Axe().axe_script)
    for name, title in {one.address: one.title_for(opened(scenario)) for one in PAGES}.items():
        page.evaluate(OPEN, f"/{name.replace('overview', '')}")
        page.get_by_role("heading", level=1, name=title).wait_for()
        settle(page)
        if name == "data" and isinstance(scenario, OneStep):
            press(page, "Try a synthetic example")
        for tab in page.get_by_role("tab").all() or [None]:
            if tab:
                tab.dispatch_event("click")
                settle(page)
            problems |= {(name, "clipped", text) for text in page.evaluate(CLIPPED)}
            for violation in page.evaluate(VIOLATIONS, [] if name == "overview" else [SIDEBAR]):
                if violation["impact"] in ("serious", "critical"):
                    problems |= {(name, violation["id"], node["html"][:150]) for node in violation["nodes"]}
    assert sorted(problems) == []
