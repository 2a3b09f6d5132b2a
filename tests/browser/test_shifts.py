"""A week's staffing, from the screen alone."""

import re

from playwright.sync_api import expect

from hospital_queue.features.service.shifts.people import weekly_hours
from tests.browser.driver import (
    Option,
    answer,
    card,
    choose,
    download,
    enter,
    fill_in,
    finish,
    go,
    headline,
    press,
    settle,
    type_steps,
)
from tests.browser.test_one_service import service_in
from tests.weeks import CALLS_BY_THE_HOUR, MINORS_BY_THE_HOUR, MINORS_WEEK


def start(page, kind, people, hours, figures):
    page.get_by_test_id("stMain").get_by_role("button", name="Set up my clinic").click()
    answers = {
        "How many come": people,
        "Opening hours": hours,
        "When do they come?": Option("My own figures, by the hour"),
    }
    answer(page, kind, answers | {"Figures by the hour": ", ".join(map(str, figures))})


def unfold(page, title):
    page.locator("summary").filter(has_text=re.compile(f"{title}$")).click()
    settle(page)


def days_that_differ(page, people):
    unfold(page, "what happens at closing")
    for weekday, count in people.items():
        choose(page, "Days that differ", weekday)
        page.keyboard.press("Escape")
        fill_in(page, {f"How many come on {weekday}": count})


def share_on(page, title):
    return float(re.search(r"[\d.]+", card(page, title).inner_text())[0])


def test_the_minors_week_is_told_to_add_at_most_one_doctors_shift(visit):
    page = visit()
    start(page, "Walk-in clinic", 120, "all day", MINORS_BY_THE_HOUR)
    days_that_differ(page, {"Monday": 150, "Saturday": 100, "Sunday": 100})
    steps = [("triage", "nurse", 1, 5), ("consultation", "practitioner or doctor", None, 22)]
    type_steps(page, [*steps, ("x-ray", "radiographer", 1, 10, 40), ("review", "doctor", None, 5)])
    page.get_by_role("button", name="More").last.click()
    choose(page, "Who may need it (step 4)", "Only those who had x-ray")
    page.keyboard.press("Escape")
    unfold(page, "Shifts")
    fill_in(page, {"Shifts of doctors": "08-16\n12-20\n16-24\n22-08", "Shifts of practitioners": "2, 09:00 to 21:00"})
    fill_in(page, {"Within": "2 h"})
    finish(page)
    today = service_in(page)
    assert today.demand.counts["doctor"].tolist() == MINORS_WEEK.demand.counts["doctor"].tolist()
    assert 81 <= share_on(page, "Within 2 h") <= 83
    expect(page.get_by_text(re.compile(r"^Add 1 doctor from"))).to_be_visible()

    go(page, "The week")
    expect(headline(page)).to_contain_text(re.compile("The worst time to come is from .* on Monday"))
    go(page, "Plan")
    expect(page.get_by_role("cell", name="Do without 1")).to_be_visible()
    press(page, "Apply")
    expect(headline(page)).to_contain_text("meets your target")
    assert 0 < weekly_hours(service_in(page), "doctor") - weekly_hours(today, "doctor") <= 7 * 8


def test_a_phone_line_with_a_monday_peak_is_told_how_many_people_its_rota_takes(visit, tmp_path):
    page = visit()
    start(page, "Phone line", 400, "08:00 to 18:00", CALLS_BY_THE_HOUR)
    for day in ("Sat", "Sun"):
        page.get_by_text(day, exact=True).click()
        settle(page)
    days_that_differ(page, {"Monday": 650})
    fill_in(page, {"How many": 5, "Time, on average": 4, "Give up after": 5, "At least, %": 80, "Within": 1})
    finish(page)
    go(page, "The week")
    press(page, "Rota", "tab")
    enter(page, "People in your team", 8)
    press(page, "Suggest a rota")
    told = page.get_by_role("alert").filter(has_text="No rota was found in which your team of 8 meets").inner_text()
    expect(page.get_by_role("cell", name="Person 8")).to_be_visible()
    assert "It misses your targets" in download(page, "Download to print", tmp_path).read_text("utf-8")

    enter(page, "People in your team", people := int(re.search(r"making (\d+)", told)[1]))
    press(page, "Suggest a rota")
    press(page, "Apply")
    assert share_on(page, "Wait at most 1 min") >= 80
    rows = download(page, "Download CSV", tmp_path).read_text("utf-8-sig").splitlines()
    assert len(rows) == 1 + people and rows[0].startswith("Who,Monday,Tuesday")
