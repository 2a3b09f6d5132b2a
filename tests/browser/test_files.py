"""A file that cannot tell everything leads to Set up, with the rest left empty."""

import re

from playwright.sync_api import expect

from tests.browser.driver import card, enter, go, headline, press, upload
from tests.records.test_guessing_less import STAND_INS


def to_set_up(page, name):
    go(page, "Your data")
    upload(page, STAND_INS / name)
    press(page, "Yes, show the results")
    press(page, "Use these")
    page.get_by_role("heading", level=1, name="Set up").wait_for()


def test_a_list_by_bands_needs_its_referrals_and_slots(visit):
    page = visit()
    to_set_up(page, "list_size_as_arrivals.csv")
    expect(page.get_by_label("Referrals a week", exact=True)).to_have_value("")
    answers = {"Referrals a week": 200, "Slots a week": 190, "Share of the list, %": 90, "Their wait": "52 weeks"}
    for label, value in answers.items():
        enter(page, label, value)
    press(page, "Show my list")
    expect(headline(page)).to_contain_text("The list hardly changes, from 5,920")  # as in the file's year


def test_milestones_need_their_times(visit):
    page = visit()
    to_set_up(page, "milestone_events.csv")
    expect(page.get_by_label("How many come", exact=True)).to_have_value("75")  # the cases on its one date
    expect(page.get_by_label("Step (step 2)", exact=True)).to_have_value("Triage")
    expect(page.get_by_label("Time, on average (step 2)", exact=True)).to_have_value("")


def test_monthly_totals_become_patients_a_day(visit):
    page = visit()
    to_set_up(page, "period_yyyy_mm_pt.csv")
    expect(page.get_by_label("How many come", exact=True)).to_have_value("181")  # 7.545 an hour, for 24 hours
    expect(page.get_by_role("combobox", name="In how long")).to_have_value("a day")


def test_a_week_with_shifts_waits_as_its_log_did_with_nothing_typed(visit):
    page = visit("data")
    upload(page, STAND_INS / "week_with_shifts.csv")
    expect(headline(page)).to_have_text("Is this right?")
    press(page, "Yes, show the results")
    press(page, "Use these")
    go(page, "Overview")
    expect(page.get_by_text("Matches your data for February to April 2026")).to_be_visible()
    assert abs(int(re.search(r"(\d+) min", card(page, "Average wait").inner_text())[1]) / 12 - 1) < 0.15
