import pytest
from axe_playwright_python.sync_playwright import Axe

from hospital_queue import Targets
from hospital_queue.scenario import PaperClinic
from hospital_queue.scenario.links import to_link
from tests.browser.driver import press, settle
from tests.dashboard.app import ADDRESSES
from tests.support import BLOOD_DRAW, PCR_LAB

CLIPPED = """() => [...document.querySelectorAll('[data-testid=stMain], [data-testid=stMetric] *, h1, h2')]
    .filter(e => e.clientWidth > 1 && e.scrollWidth > e.clientWidth + 1).map(e => e.innerText.slice(0, 60))"""


@pytest.mark.parametrize(
    ("width", "scheme", "scenario"),
    [(1440, "light", PaperClinic(targets=Targets(wait_within=2))), (768, "light", PCR_LAB), (390, "dark", BLOOD_DRAW)],
    ids=["wide", "tablet", "phone"],
)
def test_nothing_is_clipped_and_axe_finds_nothing_serious(visit, address, width, scheme, scenario):
    page, problems = visit(width=width, color_scheme=scheme), set()
    for name in ADDRESSES:
        page.goto(to_link(scenario, f"{address}/{name.replace('overview', '')}"))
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
