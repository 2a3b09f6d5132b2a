"""What a laptop's screen shows without scrolling."""

import pytest
from playwright.sync_api import expect

from hospital_queue.scenario.links import to_link
from tests.browser.driver import WALK_IN, answer, card, headline, serve, settle
from tests.support import BLOOD_DRAW, COURIER_LAB

WIDTH, HEIGHT, SHORTEST_CURVE = 1440, 900, 180


def first_screen(visit, link):
    page = visit(link)
    page.set_viewport_size({"width": WIDTH, "height": HEIGHT})
    settle(page)
    return page


@pytest.mark.parametrize("link", ["", to_link(BLOOD_DRAW, ""), to_link(COURIER_LAB, "")], ids=["paper", "room", "lab"])
def test_the_verdict_cards_advice_and_curves_are_in_sight(visit, link):
    page = first_screen(visit, link)
    cards, charts = page.get_by_test_id("stMetric").all(), page.locator(".js-plotly-plot").all()
    assert len(cards) >= 5 and len(charts) == 3
    for part in (headline(page), page.get_by_role("button", name="Apply").first, *cards, *charts):
        expect(part).to_be_in_viewport(ratio=0.999)
    assert all(chart.locator(".nsewdrag").bounding_box()["height"] >= SHORTEST_CURVE for chart in charts)


def test_the_papers_optimum_is_on_cards_and_on_each_curve(visit):
    page = first_screen(visit, "")
    expect(card(page, "μ1*")).to_have_text("0.7247")
    expect(card(page, "μ2*")).to_have_text("0.4602")
    expect(card(page, "Cost saved")).to_be_in_viewport()
    expect(page.locator(".js-plotly-plot").filter(has_text="Best rates")).to_have_count(3)


def test_after_an_install_rough_cards_come_first_and_the_full_answer_replaces_them(visit, tmp_path):
    with serve(env={"NUMBA_CACHE_DIR": str(tmp_path)}) as (address, _):
        page = visit(f"{address}/set_up")
        answer(page, "Walk-in clinic", WALK_IN | {"How many": 6})
        page.get_by_role("button", name="Show my").click()
        expect(headline(page)).to_contain_text("A first, rough look")
        expect(card(page, "Average wait")).to_contain_text("≈")
        expect(headline(page)).to_contain_text("meets your target", timeout=120_000)
        expect(card(page, "Average wait")).to_have_count(1)
