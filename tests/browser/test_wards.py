"""A ward, from the screen alone."""

import re

from playwright.sync_api import expect
from pytest import approx

from hospital_queue.scenario.links import to_link
from tests.browser.driver import Option, answer, card, download, fill_in, finish, go, headline, press, settle
from tests.browser.test_one_service import service_in
from tests.browser.test_shifts import share_on, unfold
from tests.wards import SURGICAL_WARD


def start(page, answers):
    page.get_by_test_id("stMain").get_by_role("button", name="Set up my clinic").click()
    answer(page, "Ward", answers)


def set_up_28_beds(page):
    start(page, {"Admissions a day": 5.2, "Average stay": 4.6, "Longest tenth stay over": 11, "How many beds": 28})
    fill_in(page, {"At most, %": 5})


def set_up_the_surgical_ward(page):
    start(page, {"Admissions a day": 3.6, "Average stay": 5, "Longest tenth stay over": 13.86, "How many beds": 28})
    page.get_by_role("button", name="More", exact=True).click()
    fill_in(page, {"Cleaning afterwards (step 1)": "2 h"})
    page.keyboard.press("Escape")
    unfold(page, "than on others")
    fill_in(page, {"Sat": 2.52, "Sun": 2.52})
    fill_in(page, {"When none is free, they": Option("Use a spare, or else wait"), "How many spare beds": 2})
    page.get_by_text("Some admissions are planned").click()
    settle(page)
    fill_in(page, {f"Planned, {day}": 3 for day in ("Mon", "Tue", "Wed", "Thu", "Fri")})
    fill_in(page, {"Average stay": 3, "Longest tenth stay over": 5})


def test_a_ward_of_28_beds_is_told_to_have_30_in_a_report_that_a_board_could_read(visit, tmp_path):
    page = visit()
    set_up_28_beds(page)
    finish(page)
    expect(headline(page)).to_have_text("6.5% of patients are sent elsewhere, which misses your target of 5%.")
    expect(page.get_by_text("Open 2 more beds, making 30.")).to_be_visible()
    report = download(page, "Report", tmp_path).read_text("utf-8")
    said = re.sub(r"<(style|svg|script).*?</\1>|<[^>]+>", " ", report, flags=re.DOTALL)
    assert "Open 2 more beds, making 30." in said and "Occupancy of beds" in said
    assert not re.search(r"(?i)overtime|staff|on duty|\b0 min|(?<!hospital-)queue", said)

    go(page, "Plan")
    expect(page.get_by_role("cell", name=re.compile("Shorten “stay” from 4.6 days to 4.3 days"))).to_be_visible()
    press(page, "Apply")
    assert service_in(page).counts == {"bed": 30}


def test_the_surgical_ward_cancels_one_planned_admission_in_ten_and_most_on_friday(visit):
    page = visit()
    set_up_the_surgical_ward(page)
    finish(page)
    typed = service_in(page)
    assert (typed.days, typed.counts) == (SURGICAL_WARD.days, SURGICAL_WARD.counts)
    assert [step.cv for step in typed.steps] == approx([0.5, 1.5], abs=0.01)
    assert share_on(page, "Planned: cancelled") == approx(9.6, abs=0.7)
    expect(headline(page)).to_contain_text("That is worst on Friday")
    expect(card(page, "Occupancy")).to_contain_text("79%")


def test_opening_more_after_another_edit_loses_nothing(visit):
    page = visit(to_link(SURGICAL_WARD, ""))
    press(page, "Change my ward")
    fill_in(page, {"How many beds": 29})
    for step in range(2):
        page.get_by_role("button", name="More", exact=True).nth(step).click()
        expect(page.get_by_label(f"Cleaning afterwards (step {step + 1})", exact=True)).to_have_value("2 h")
        page.keyboard.press("Escape")
    fill_in(page, {"How many beds": 30})
    finish(page)
    assert service_in(page) == SURGICAL_WARD.with_counts({"bed": 30})
