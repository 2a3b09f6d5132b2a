"""Waiting lists, set up from the screen alone."""

from playwright.sync_api import expect

from tests.browser.driver import CHOOSE, card, choose, download, enter, go, headline, press, set_up, upload
from tests.features.waiting_list.test_list_past import UNREPORTED

MRI = {
    "Referrals a week": 260, "Slots a week": 250, "Waiting now": 1400, "Appointments missed, %": 6,
    "Share of the list, %": 99, "Their wait": "under 6 weeks",
}  # fmt: skip
SKIN = {
    "Referrals a week": 90, "Urgent referrals a week, on top": 35, "Follow-ups for each new patient": 1.4,
    "Clinics": CHOOSE, "Clinics a week": 22, "Template for one clinic": "6 new and 10 follow-ups",
    "By weeks waited": CHOOSE,
    "The list by weeks waited, a band on each line": "0-16 weeks: 1440\n16-36 weeks: 960", "Appointments missed, %": 8,
    "Share of the list, %": 92, "Their wait": "within 18 weeks",
}  # fmt: skip


def test_the_mri_service_needs_about_277_slots_in_turn_and_298_in_any_order(visit, tmp_path):
    page = visit()
    set_up(page, "A waiting list", MRI)
    expect(headline(page)).to_contain_text("The list grows from 1,400 to about 2,700")
    expect(page.get_by_text("about 277 slots a week, and about 298 if you book in any order")).to_be_visible()
    expect(page.locator("header").get_by_role("link")).to_have_text(
        ["Overview", "What if", "Plan", "Your data", "Method"]
    )
    for order, slots in (("In any order", 298), ("Strictly in turn", 278)):  # 276 reach it, and do not keep up
        choose(page, "Patients are booked", order)
        expect(page.get_by_text(f"Offer {slots} slots a week")).to_be_visible()
    assert "Offer 278 slots a week" in download(page, "Report", tmp_path).read_text()
    go(page, "Plan")
    press(page, "Apply")
    expect(page.get_by_text("Your slots meet the target")).to_be_visible()
    go(page, "Overview")
    enter(page, "Slots a week: exact value", 278)
    expect(card(page, "Under 6 weeks")).to_have_text("99.6%")  # 0.9966 in reference/waiting_lists.csv


def test_the_skin_clinic_needs_26_clinics_of_6_new_and_10_follow_ups(visit):
    page = visit()
    set_up(page, "A waiting list", SKIN)
    expect(card(page, "Waiting on")).to_have_text("2,620")  # as in reference/follow_ups.csv
    expect(card(page, "Within 18 weeks")).to_have_text("59.7%")
    expect(card(page, "Follow-ups overdue")).to_have_text("15")
    expect(page.get_by_text("Run 26 clinics a week")).to_be_visible()
    expect(page.get_by_text("154 new slots a week, and 26 clinics of 6 new and 10 follow-ups")).to_be_visible()
    expect(page.get_by_text("brings more follow-ups, from 12 weeks later")).to_be_visible()
    press(page, "Apply")
    expect(page.get_by_text("Your slots meet the target")).to_be_visible()


def test_a_return_with_unreported_removals_is_forecast_along_its_own_trend(visit):
    page = visit()
    go(page, "Your data")
    upload(page, UNREPORTED)
    press(page, "Yes, show the results")
    expect(headline(page)).to_contain_text("about 37 more a week leave it")
    press(page, "Use these")
    go(page, "Overview")
    assert abs(int(card(page, "Waiting on").inner_text().replace(",", "")) / 4751 - 1) < 0.06
    expect(page.get_by_text("when there were 4,507")).to_be_visible()
