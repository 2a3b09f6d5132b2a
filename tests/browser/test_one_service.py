"""A service is changed on the screen, and keeps everything."""

import re
from dataclasses import replace
from urllib.parse import parse_qs, urlsplit

from playwright.sync_api import expect

from hospital_queue.scenario.files import write_file
from hospital_queue.scenario.links import from_query
from tests.browser.driver import (
    Option,
    answer,
    enter,
    fill_in,
    finish,
    go,
    headline,
    press,
    set_up,
    settle,
    type_steps,
    upload,
)
from tests.services import TOO_LONG_FOR_A_LINK

BLOOD_DRAW = {
    "How many come": 240, "Opening hours": "07:00 to 15:00",
    "When do they come?": Option("My own figures, by the hour"),
    "Figures by the hour": "50, 55, 40, 30, 20, 20, 15, 10", "Step": "blood draw",
    "Who or what does it": "phlebotomist", "How many": 5, "Time, on average": "6 min", "Most take": "3 to 10",
    "Within": 15,
}  # fmt: skip


def service_in(page):
    service, problems = from_query(parse_qs(urlsplit(page.url).query))
    assert problems == []
    return service


def test_a_blood_draw_room_gains_a_check_in_and_keeps_its_rush_target_team_and_rota(visit):
    page = visit()
    set_up(page, "Walk-in clinic", BLOOD_DRAW)
    go(page, "The day")
    press(page, "Rota", "tab")
    page.get_by_text("Rest, days off, part-timers and breaks").click()
    enter(page, "People for 4-hour shifts", 6)
    press(page, "Suggest a rota")
    press(page, "Apply")
    before = service_in(page)
    (team,) = before.resources
    assert before.has_a_rush and before.targets and team.shifts and team.shift_rules.available

    press(page, "Change my clinic")
    press(page, "More")
    press(page, "Insert a step above step 1")
    page.keyboard.press("Escape")
    fill_in(page, {"Step": "check-in", "Who or what does it": "clerk", "How many": 1, "Time, on average": "90 s"})
    finish(page)
    after = service_in(page)
    assert after.steps[0].name == "check-in"
    assert replace(after, steps=after.steps[1:], resources=after.resources[:1]) == before
    expect(headline(page)).to_contain_text("start “blood draw” within 15 min of arriving, which misses your target")
    expect(page.get_by_text(re.compile(r"^Add 1 clerk from 07:"))).to_be_visible()


def test_a_service_that_is_too_long_for_a_link_survives_a_reload_and_a_new_tab(visit, tmp_path):
    (path := tmp_path / "long.json").write_text(write_file(TOO_LONG_FOR_A_LINK), "utf-8")
    page = visit("what_if")
    press(page, "Compare scenarios", "tab")
    upload(page, path)
    assert "too_long=" in page.url
    page.reload()
    other_tab = page.context.new_page()
    other_tab.goto(page.url)
    for tab in (page, other_tab):
        expect(tab.get_by_label("Nurses", exact=True)).to_have_value("2")
        settle(tab)
        expect(tab.get_by_text("could not be used")).to_have_count(0)
    expect(visit(page.url).get_by_role("alert")).to_contain_text("this browser does not have it")


def test_a_team_a_room_that_is_kept_and_a_break_are_typed_in(visit):
    page = visit()
    press(page, "Set up my clinic")
    demand = {"How many come": 20, "Opening hours": "08:00 to 16:00", "When do they come?": Option("Evenly")}
    answer(page, "Walk-in clinic", demand)
    type_steps(page, [("scope", "an endoscopist and 2 nurses", None, 20), ("recovery", None, None, 45)])
    fill_in(page, {"How many endoscopists": 2, "How many nurses": 3, "Within": "2 h"})
    for step, more in enumerate(
        [{"A place that they need": "room", "How many rooms": 2, "Cleaning afterwards": 5},
         {"A place that they need": "a bed or a trolley", "How many beds": 2, "How many trolleys": 1}]
    ):  # fmt: skip
        page.get_by_role("button", name="More", exact=True).nth(step).click()
        fill_in(page, {f"{label} (step {step + 1})": value for label, value in more.items()})
        if not step:
            page.get_by_text("They keep it until the next step's place is free").click()
            settle(page)
        page.keyboard.press("Escape")
    page.get_by_text("Breaks, and other work", exact=True).click()
    fill_in(page, {"Breaks of endoscopists": "20 min between 12:00 and 13:00"})
    finish(page)
    service = service_in(page)
    scope, recovery = service.steps
    assert service.counts == {"endoscopist": 2, "nurse": 3, "room": 2, "bed": 2, "trolley": 1}
    assert (scope.staff, scope.keeps_place, recovery.place) == (
        {"endoscopist": 1, "nurse": 2},
        True,
        ("bed", "trolley"),
    )
    assert scope.turnover and service.resource("endoscopist").breaks
    expect(page.get_by_text("Add 1 nurse")).to_be_visible()
    expect(page.get_by_text("Rooms are held for want of a bed or a trolley")).to_be_visible()
