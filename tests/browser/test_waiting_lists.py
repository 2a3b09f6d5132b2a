"""The MRI service, set up from the screen alone."""

from playwright.sync_api import expect

from tests.browser.driver import card, choose, download, enter, go, headline, press, set_up

MRI = {
    "Referrals a week": 260, "Slots a week": 250, "Waiting now": 1400, "Appointments missed, %": 6,
    "Share of the list, %": 99, "Has waited under, weeks": 6,
}  # fmt: skip


def test_the_mri_service_needs_276_slots_in_turn_and_298_in_any_order(visit, tmp_path):
    page = visit()
    set_up(page, "A waiting list", MRI)
    expect(headline(page)).to_contain_text("The list grows from 1,400 to about 2,700")
    expect(page.get_by_text("276 a week if you book strictly in turn, and 298 in any order")).to_be_visible()
    expect(page.locator("header").get_by_role("link")).to_have_text(
        ["Overview", "What if", "Plan", "Your data", "Method"]
    )
    for order, slots in (("In any order", 298), ("Strictly in turn", 276)):
        choose(page, "Patients are booked", order)
        expect(page.get_by_text(f"Offer {slots} slots a week")).to_be_visible()
    assert "Offer 276 slots a week" in download(page, "Report", tmp_path).read_text()
    go(page, "Plan")
    press(page, "Apply")
    expect(page.get_by_text("Your slots meet the target")).to_be_visible()
    go(page, "Overview")
    enter(page, "Slots a week: exact value", 278)
    expect(card(page, "Under 6 weeks")).to_have_text("99.6%")  # 0.9966 in reference/waiting_lists.csv
