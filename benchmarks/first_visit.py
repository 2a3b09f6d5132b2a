"""The first "Show my clinic" after an install, while the solver is still being compiled."""

import tempfile
import time
from collections.abc import Iterator, Mapping

from playwright.sync_api import sync_playwright

from tests.browser.driver import BOOKED, LAB, WALK_IN, answer, launch, serve, settle

from .timing import within

CLINICS = {"Walk-in clinic": WALK_IN | {"How many": 6}, "Booked clinic": BOOKED, "Laboratory": LAB | {"How many": 3}}
SOON_ENOUGH = 3  # seconds


def first_answer(kind: str, answers: Mapping[str, object]) -> tuple[float, float]:
    """Seconds from the press until the cards are up, and until the whole page is."""
    with (
        tempfile.TemporaryDirectory() as empty,
        serve(env={"NUMBA_CACHE_DIR": empty}) as (address, _),
        sync_playwright() as playwright,
    ):
        page = launch(playwright).new_page(viewport={"width": 1440, "height": 900})
        page.goto(f"{address}/set_up")
        settle(page)
        answer(page, kind, answers)
        settle(page)
        page.get_by_role("button", name="Show my").click()
        start = time.perf_counter()
        page.get_by_test_id("stMetricValue").first.wait_for(timeout=120_000)
        cards = time.perf_counter() - start
        settle(page)
        return cards, time.perf_counter() - start


def rows() -> Iterator[str]:
    for kind, answers in CLINICS.items():
        cards, whole = first_answer(kind, answers)
        work = f"{kind}: the first cards after an install, against 3 s (the whole page took {whole:.0f} s)"
        yield within(work, cards, SOON_ENOUGH, 1)
