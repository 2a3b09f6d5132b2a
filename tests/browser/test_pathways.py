"""Two clinics of several steps, set up from the screen alone. Their figures are those of reference/pathways.json."""

import pandas as pd
from playwright.sync_api import expect

from tests.browser.driver import answer, card, choose, download, enter, go, headline, press, settle, type_steps


def start(page, demand):
    page.get_by_test_id("stMain").get_by_role("button", name="Set up my clinic").click()
    answer(page, "Walk-in clinic", demand)


def finish(page):
    press(page, "Show my")
    page.get_by_role("heading", level=1, name="Overview").wait_for()
    settle(page)


def vaccination_centre(page):
    start(page, {"Patients": 60, "Open hours a day": 8})
    type_steps(page, [("check-in", "clerk", 3, 2), ("injection", "nurse", 6, 5), ("observation", "chair", 20, 15)])
    choose(page, "How much it varies (step 3)", "Always the same")
    enter(page, "Within", 30)


def urgent_centre(page):
    start(page, {"Patients": 9})
    steps = [("triage", "triage nurse", 1, 5), ("doctor", "doctor", 3, 15), ("X-ray", "X-ray machine", 1, 12, 30)]
    type_steps(page, [*steps, ("review", "Doctor", None, 5)])
    page.get_by_role("button", name="More").last.click()
    choose(page, "Only after (step 4)", "X-ray")
    page.keyboard.press("Escape")
    page.get_by_text("Urgent patients, and other types").click()
    enter(page, "Share of patients, %", 15)
    choose(page, "When do you know who goes first?", "only after triage")
    choose(page, "Of", "urgent patients")
    choose(page, "Should", "start “doctor”")
    enter(page, "Within", 15)


def test_a_vaccination_centre_hears_that_the_wait_is_for_nurses_and_that_it_meets_its_target(visit, tmp_path):
    page = visit()
    vaccination_centre(page)
    finish(page)
    expect(headline(page)).to_contain_text("wait longest for a nurse")
    expect(headline(page)).to_contain_text("done within 30 min, which meets your target of 90%")
    expect(card(page, "Within 30 min")).to_have_text("≈ 92%")
    expect(card(page, "Time in the clinic")).to_have_text("≈ 24 min")
    expect(page.get_by_text("You need no more staff")).to_be_visible()
    assert page.locator(".js-plotly-plot").first.bounding_box()["y"] < 600  # the picture is on the first screen
    go(page, "The day")
    log = pd.read_csv(download(page, "Download one simulated day", tmp_path))
    assert set(log["resource"].dropna().str.split().str[0]) == {"clerk", "nurse", "chair"}


def test_an_urgent_treatment_centre_is_told_to_add_a_triage_nurse(visit):
    page = visit()
    urgent_centre(page)
    finish(page)
    expect(headline(page)).to_contain_text("wait longest for a triage nurse")
    expect(page.get_by_text("Add 1 triage nurse.")).to_be_visible()
    expect(page.get_by_text("No prices were given")).to_be_visible()
    assert card(page, "Within target").inner_text() in ("≈ 56%", "≈ 57%")
    press(page, "Apply")
    expect(headline(page)).to_contain_text("meets your target")
    press(page, "Change the steps")
    enter(page, "Minutes, on average (step 2)", 20)
    press(page, "Use these steps")
    expect(headline(page)).to_contain_text("3 doctors are enough for at most")
    page.reload()
    expect(headline(page)).to_contain_text("3 doctors are enough for at most", timeout=60_000)
