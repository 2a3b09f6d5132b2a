"""Two labs, set up from the screen alone. Their figures are those of reference/pathways.json."""

import re

from playwright.sync_api import expect

from tests.browser.driver import Option, card, download, enter, finish, go, headline, press, set_up

COURIERS = {
    "How many come": 600, "Opening hours": "08:00 to 20:00", "When do they come?": Option("In deliveries or groups"),
    "Times of deliveries": "10:00, 13:00, 17:30", "How many": 2, "Time, on average": "2.5 h", "How many at a time": 94,
    "At least, %": 95, "Within": "8 h",
}  # fmt: skip


def test_the_courier_lab_is_told_to_keep_two_machines(visit, tmp_path):
    page = visit()
    set_up(page, "Laboratory", COURIERS)
    expect(headline(page)).to_contain_text("About 98% of samples have a result within 8 h")
    for title in ("Plan", "Overview"):
        go(page, title)
        expect(page.get_by_text("Keep 2 machines.")).to_be_visible()
    assert "Keep 2 machines." in download(page, "Report", tmp_path).read_text()
    enter(page, "Machines", 1)
    expect(headline(page)).to_contain_text("1 machine is enough for at most 470 samples a day, and 600 come")
    press(page, "Apply")
    press(page, "Change my lab")
    enter(page, "Opening hours", "8am to 9pm")
    finish(page)
    expect(card(page, "Within 8 h")).to_have_text("over 99.9%")
    expect(page.get_by_label("Samples a day", exact=True)).to_have_value("600")


def test_the_pooled_lab_is_told_pools_of_7_and_keeps_up_with_8_but_not_with_pools_of_1(visit):
    page = visit()
    set_up(page, "Laboratory", COURIERS | {"How many come": 2000, "Size or share of each": "700, 700, 600"})
    go(page, "Pooling")
    enter(page, "Prevalence, %", 2)
    expect(headline(page)).to_have_text("Use pools of 7, one to a well.")
    press(page, "Apply")
    expect(headline(page)).to_have_text("Keep pools of 7.")
    enter(page, "Pool size", 8)
    go(page, "Overview")
    expect(headline(page)).to_contain_text(re.compile(r"About 95\.[1-5]% of samples have a result within 8 h"))
    expect(page.get_by_text("courier comes five minutes late")).to_be_visible()
    go(page, "Pooling")
    enter(page, "Pool size", 1)
    go(page, "Overview")
    expect(headline(page)).to_contain_text("The lab cannot keep up")
