"""Two clinics of several steps, set up from the screen alone. Their figures are those of reference/pathways.json."""

import pandas as pd
from playwright.sync_api import expect

from tests.browser.driver import Option, answer, card, choose, download, enter, finish, go, headline, press, type_steps


def start(page, demand):
    page.get_by_test_id("stMain").get_by_role("button", name="Set up my clinic").click()
    answer(page, "Walk-in clinic", demand | {"When do they come?": Option("Evenly")})


def vaccination_centre(page):
    start(page, {"How many come": 480, "Opening hours": "08:00 to 16:00"})
    type_steps(page, [("check-in", "clerk", 3, 2), ("injection", "nurse", 6, 5), ("observation", "chair", 20, 15)])
    enter(page, "Most take (step 3)", "always the same")
    enter(page, "Within", 30)


def urgent_centre(page):
    start(page, {"How many come": 216, "Opening hours": "all day"})
    steps = [("triage", "triage nurse", 1, 5), ("doctor", "doctor", 3, 15), ("X-ray", "X-ray machine", 1, 12, 30)]
    type_steps(page, [*steps, ("review", "Doctor", None, 5)])
    page.get_by_role("button", name="More").last.click()
    choose(page, "Who may need it (step 4)", "Only those who had X-ray")
    page.keyboard.press("Escape")
    page.get_by_text("Urgent cases, and other types").click()
    enter(page, "Share of all, %", 15)
    choose(page, "When do you know who goes first?", "only after triage")
    choose(page, "Of", "urgent patients")
    choose(page, "Target for", "Starting “doctor”")
    enter(page, "Within", 15)


def test_a_vaccination_centre_hears_that_the_wait_is_for_nurses_and_that_it_meets_its_target(visit, tmp_path):
    page = visit()
    vaccination_centre(page)
    finish(page)
    expect(headline(page)).to_contain_text("wait longest for a nurse")
    expect(headline(page)).to_contain_text("done within 30 min, which meets your target of 90%")
    expect(card(page, "Within 30 min")).to_have_text("≈ 92%")
    expect(card(page, "Total time")).to_have_text("≈ 24 min")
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
    assert card(page, "Urgent start within 15 min").inner_text() in ("≈ 56%", "≈ 57%")
    press(page, "Apply")
    expect(headline(page)).to_contain_text("meets your target")
    press(page, "Change my clinic")
    enter(page, "Time, on average (step 2)", 20)
    finish(page)
    expect(headline(page)).to_contain_text("3 doctors are enough for at most")
    page.reload()
    expect(headline(page)).to_contain_text("3 doctors are enough for at most", timeout=60_000)
