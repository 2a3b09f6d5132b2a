"""Booked clinics, set up from the screen alone. Their figures are those of the reference's pathways and services."""

import re

import pandas as pd
from playwright.sync_api import expect
from pytest import approx

from tests.browser.driver import (
    Option,
    answer,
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


def start(page, hours, types):
    page.get_by_test_id("stMain").get_by_role("button", name="Set up my clinic").click()
    answer(page, "Booked clinic", {"Opening hours": hours})
    for number, row in enumerate(types, 1):
        if number > 1:
            press(page, "Add a type of appointment")
        which = f" (type {number})" if number > 1 else ""
        labels = ("Type of appointment", "How many are booked")
        fill_in(page, {label + which: value for label, value in zip(labels, row, strict=True) if value})


def under_more(page, step, answers, tick=None):
    page.get_by_role("button", name="More", exact=True).nth(step - 1).click()
    fill_in(page, {f"{label} (step {step})": value for label, value in answers.items()})
    if tick:
        page.get_by_text(tick).click()
        settle(page)
    page.keyboard.press("Escape")


def breaks(page, by_whom):
    page.get_by_text("Breaks, and other work", exact=True).click()
    fill_in(page, {f"Breaks of {who}": text for who, text in by_whom.items()})


def minutes(text):
    found = re.match(r"(?:about |under )?(?:(\d+) min)? ?(?:(\d+) s)?", text)
    return int(found[1] or 0) + int(found[2] or 0) / 60


def wait_and_finish(page):
    """In minutes, and by the clock."""
    text = headline(page).inner_text().replace("\u2060", "")
    return minutes(text.partition("Booked patients wait ")[2]), re.search(r"at (\d\d:\d\d) on average", text)[1]


def test_outpatients_wait_17_minutes_and_are_given_a_diary_with_under_5(visit, tmp_path):
    page = visit()
    start(page, "09:00 to 12:00", [("new", 5), ("follow-up", 12)])
    type_steps(page, [(None, "doctor", 1)])
    fill_in(page, {"Time for new patients": 20, "Time for follow-up patients": 6})
    breaks(page, {"doctors": "10:30 to 10:45"})
    fill_in(page, {"A slot every, min": 10, "Do not attend, %": 15, "Within": 15, "At most (target 2)": 15})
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
    assert wait < 5 and finishes <= "12:08"
    expect(page.get_by_text("No other times would cut the wait")).to_be_visible()
    assert pd.read_csv(download(page, "Download CSV", tmp_path)).equals(slots)
    enter(page, "Follow-up patients booked", 8)
    expect(page.get_by_test_id("stSidebar")).to_contain_text("13 patients booked")


def test_a_chemotherapy_unit_is_given_a_diary_that_ends_before_closing(visit):
    page = visit()
    start(page, "08:00 to 18:00", [("short", 10), ("medium", 10), ("long", 10)])
    type_steps(page, [("set-up", "nurse", 3, 15), ("infusion", None, None, 45)])
    times = {"Time for medium patients (step 2)": 105, "Time for long patients (step 2)": 225}
    fill_in(page, times | {"Most take (step 2)": "± 20%"})
    under_more(page, 1, {"A place that they need": "chair", "How many chairs": 12})
    under_more(page, 2, {"A place that they need": "chair"})
    fill_in(page, {"A slot every, min": 15, "Order": Option("Mixed"), "Within": 15, "At most (target 2)": 15})
    finish(page)
    assert wait_and_finish(page)[1] in ("19:26", "19:27")
    expect(headline(page)).to_contain_text("which misses your target of 15 min")
    press(page, "Apply")
    assert wait_and_finish(page)[1] < "18:00"
    expect(headline(page)).to_contain_text("meets all its targets")


def test_a_gp_morning_has_own_lists_and_walk_ins_and_gains_a_duty_doctor(visit):
    def walk_ins_wait():
        return minutes(headline(page).inner_text().partition("and walk-ins ")[2])

    page = visit()
    start(page, "08:30 to 12:30", [(None, 48)])
    fill_in(page, {"How many walk in": 12, "Walk-ins": Option("go first"), "When do they come?": Option("Evenly")})
    type_steps(page, [(None, "doctor", 3, 11)])
    fill_in(page, {"Time for walk-in patients": 10, "A slot every, min": 12})
    choose(page, "Who has their own list?", "doctors")
    page.keyboard.press("Escape")
    breaks(page, {"doctor 1": "10:06 to 10:21", "doctor 2": "10:30 to 10:45", "doctor 3": "10:54 to 11:09"})
    fill_in(page, {"Do not attend, %": 5, "Within": 35, "At most (target 2)": 15})
    finish(page)
    wait, finishes = wait_and_finish(page)
    assert wait in (12, 13) and finishes in ("12:39", "12:40") and 2 < walk_ins_wait() < 3  # 12.5 min, and 12:39½

    press(page, "Change my clinic")
    fill_in(page, {"Who or what does it": "duty doctor or doctor 1 or doctor 2 or doctor 3"})
    finish(page)
    assert wait_and_finish(page)[0] < 6 and walk_ins_wait() < 2


def test_endoscopy_is_told_how_many_to_book_and_how_long_its_rooms_wait_for_a_bed(visit):
    page = visit()
    start(page, "08:30 to 12:30", [("upper", None), ("lower", None)])
    type_steps(
        page, [("scope", "an endoscopist and 2 nurses"), ("recovery", None, None, 45), ("discharge", "nurse", None, 8)]
    )
    fill_in(page, {"How many endoscopists": 2, "How many nurses": 5})
    fill_in(page, {"Time for upper patients": 20, "Time for lower patients": 40})
    room = {"A place that they need": "room", "How many rooms": 2, "Cleaning afterwards": 5}
    under_more(page, 1, room, tick="They keep it until the next step's place is free")
    under_more(page, 2, {"A place that they need": "bed", "How many beds": 3})
    press(page, "A list of times", "radio")
    pairs = [(time, "upper") for time in ("8:30", "8:55", "9:20")] + [
        (time, "lower") for time in ("9:45", "10:30", "11:15")
    ]
    diary = "\n".join(map(" ".join, [*pairs, *pairs, ("11:50", "lower")]))
    fill_in(page, {"Booking times, one for each patient, with its type": diary, "Within": 30, "At most (target 2)": 30})
    finish(page)
    wait, finishes = wait_and_finish(page)
    assert wait in (15, 16) and finishes in ("13:57", "13:58")
    held = page.get_by_text("Rooms are held for want of a bed for").inner_text()
    assert minutes(held.partition("bed for ")[2]) == approx(13 * 2.248, abs=1.5)

    choose(page, "Overtime counts until", "“scope” is over")
    go(page, "Appointments")
    press(page, "How many can I book?", "tab")
    count = re.search(r"book (\d+) patients", page.get_by_text("You can book").inner_text())[1]
    assert count in ("13", "14")
