"""Two booked clinics, set up from the screen alone. Their figures are those of reference/pathways.json."""

import re

import pandas as pd
from playwright.sync_api import expect

from tests.browser.driver import answer, choose, download, enter, finish, go, headline, press, set_clock, settle


def start(page, who, count, types):
    page.get_by_test_id("stMain").get_by_role("button", name="Set up my clinic").click()
    answer(page, "Booked clinic", {"How many": count})
    choose(page, "Each appointment needs one of the", who)
    for number, row in enumerate(types, 1):
        if number > 1:
            press(page, "Add a type")
        for label, value in zip(("Type of appointment", "Minutes, on average", "Patients"), row, strict=True):
            enter(page, label + (f" (type {number})" if number > 1 else ""), value)


def wait_and_finish(page):
    """In whole minutes, and by the clock."""
    text = headline(page).inner_text()
    wait = re.search(r"wait (?:about (\d+) min|about \d+ s|under 1 s)", text)
    return int(wait[1] or 0), re.search(r"finishes at (\d\d:\d\d)", text)[1]


def test_outpatients_wait_17_minutes_and_are_given_a_diary_with_under_5(visit, tmp_path):
    page = visit()
    start(page, "Doctors", 1, [("new", 20, 5), ("follow-up", 6, 12)])
    press(page, "Add a break")
    set_clock(page, "Break starts", "1030")
    set_clock(page, "Break ends", "1045")
    enter(page, "No-shows, %", 15)
    enter(page, "A slot every, min", 10)
    finish(page)
    assert wait_and_finish(page) == (17, "12:03")
    go(page, "Appointments")
    press(page, "A better way to book", "tab")
    best = download(page, "Download CSV", tmp_path)
    slots = pd.read_csv(best)
    assert best.name == "the-best-diary.csv"
    assert slots.groupby("Type")["Patients"].sum().to_dict() == {"new": 5, "follow-up": 12}
    assert not slots["Time"].between("10:30", "10:44").any()
    press(page, "Apply the best")
    wait, finishes = wait_and_finish(page)
    assert wait < 5 and finishes <= "12:03"
    expect(page.get_by_text("No other times would cut the wait")).to_be_visible()
    assert pd.read_csv(download(page, "Download CSV", tmp_path)).equals(slots)

    press(page, "Types, breaks and steps")
    press(page, "Use these")
    expect(page.get_by_role("dialog")).to_have_count(0)
    expect(page.get_by_text("The diary is now")).to_have_count(0)

    press(page, "Types, breaks and steps")
    enter(page, "Patients (type 2)", 8)
    press(page, "Use these")
    expect(page.get_by_text("The diary is now")).to_be_visible()
    expect(page.get_by_test_id("stSidebar")).to_contain_text("8 “follow-up” of 6 min")


def test_a_chemotherapy_unit_is_given_a_diary_that_ends_before_closing(visit):
    page = visit()
    start(page, "Chairs", 12, [("short", 45, 10), ("medium", 105, 10), ("long", 225, 10)])
    set_clock(page, "From", "0800")
    set_clock(page, "Until", "1800")
    press(page, "Very steady", "radio")
    enter(page, "A slot every, min", 15)
    press(page, "Mixed", "radio")
    press(page, "Add a step")
    enter(page, "Minutes", 15)
    enter(page, "How many nurses", 3)
    enter(page, "Start within", 15)
    finish(page)
    expect(headline(page)).to_contain_text("finishes at 19:26")
    expect(headline(page)).to_contain_text("too far past closing time")
    press(page, "Apply")
    settle(page)
    assert wait_and_finish(page)[1] < "18:00"
    expect(headline(page)).to_contain_text("It meets its targets")
