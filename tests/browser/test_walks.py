"""The product as its users meet it."""

import json
import re

import openpyxl
from playwright.sync_api import expect

from hospital_queue.records.example import synthetic_log
from hospital_queue.scenario.even_deliveries import delivered
from hospital_queue.scenario.links import to_link
from hospital_queue.scenario.service.day_text import hours_in
from tests.browser.driver import (
    BOOKED,
    LAB,
    WALK_IN,
    Option,
    card,
    download,
    enter,
    go,
    headline,
    press,
    set_up,
    settle,
    upload,
)
from tests.support import COURIER_LAB, FIXTURES


def exact(page, label, value):
    enter(page, f"{label}: exact value", value)


def keep(page, name):
    page.get_by_label("Name the current clinic").fill(name)
    press(page, "Keep")


def test_a_manager_finds_the_stations_and_sends_the_answer(visit, tmp_path):
    page = visit()
    expect(page.get_by_text("This is an example")).to_be_in_viewport()
    set_up(page, "Walk-in clinic", WALK_IN)
    expect(headline(page)).to_contain_text("2 staff are enough for at most 200 patients a day, and 450 come")
    expect(page.get_by_text("Add 3 staff")).to_be_visible()
    press(page, "Apply")
    expect(headline(page)).to_contain_text("meets your target")
    expect(page.locator("header").get_by_role("link", name="Pooling")).to_have_count(0)
    go(page, "Plan")
    enter(page, "One member of staff, an hour", 22)
    expect(page.get_by_text("Keep the staff that you have")).to_be_visible()

    report = visit(download(page, "Report", tmp_path).as_uri(), offline=True)
    expect(report.get_by_text("which meets your target")).to_be_visible()
    expect(report.locator(".js-plotly-plot")).to_have_count(4)  # the three curves, and the day
    assert 1 <= report.pdf(prefer_css_page_size=True).count(b"/Type /Page\n") <= 3
    press(page, "Share")
    assert page.locator("code").inner_text() == page.url
    colleague = visit(page.url)
    expect(colleague.get_by_text("Keep the staff that you have")).to_be_visible()
    expect(colleague.get_by_label("Within", exact=True)).to_have_value("15 min")


def test_a_lab_lead_on_a_phone_finds_the_machines_and_can_undo_it_all(visit):
    page = visit(width=390)
    expect(page.get_by_test_id("stMain").get_by_role("button", name="Set up my clinic")).to_be_in_viewport()
    set_up(page, "Laboratory", LAB)
    expect(headline(page)).to_contain_text("at most 1,504 samples a day, and 1,600 come")
    expect(page.get_by_text("Met", exact=True)).to_have_count(0)
    expect(page.get_by_text("Run 3 machines")).to_be_visible()
    press(page, "Apply")
    expect(headline(page)).to_contain_text("meets your target")
    press(page, "Undo")
    expect(headline(page)).to_contain_text("cannot keep up")
    press(page, "Undo")
    expect(card(page, "Average wait")).to_have_text("1 h 32 min")


def test_back_goes_to_the_last_page_and_the_address_still_agrees(visit):
    page = visit()
    entries = page.evaluate("history.length")
    for stations in (3, 4):
        exact(page, "Stations (c)", stations)
    go(page, "Plan")
    for stations in (5, 6):
        exact(page, "Stations (c)", stations)
    assert page.evaluate("history.length") == entries + 1
    page.go_back()
    page.get_by_role("heading", level=1, name="Overview").wait_for()
    settle(page)
    expect(page.get_by_label("Stations (c): exact value")).to_have_value("6")
    assert "servers=6" in page.url
    page.go_forward()
    expect(page).to_have_url(re.compile(r"/plan\?.*servers=6"))


def test_kept_scenarios_stay_in_their_own_browser_and_its_other_tabs(visit):
    def comparing(page):
        settle(page)
        press(page, "Compare scenarios", "tab")
        return page

    page = comparing(visit("what_if?servers=3"))
    keep(page, "Three")
    page.reload()
    expect(comparing(page).get_by_label("Name of scenario 1")).to_have_value("Three")
    other_tab = page.context.new_page()
    other_tab.goto(page.url)
    keep(comparing(other_tab), "Again")
    expect(page.get_by_label("Name of scenario 2")).to_have_value("Again")
    press(page, "Delete")
    page.reload()
    expect(comparing(page).get_by_label("Name of scenario 1")).to_have_value("Again")
    expect(comparing(visit("what_if")).get_by_label("Name of scenario 1")).to_have_count(0)


def test_scenarios_that_version_3_stored_in_a_browser_are_all_there(visit, address):
    page, stored = visit("what_if"), json.loads((FIXTURES / "v3" / "local_storage.json").read_text("utf-8"))
    page.goto(f"{address}/_stcore/health")  # where the app's own script cannot write over them
    page.evaluate("stored => { sessionStorage.clear(); Object.assign(localStorage, stored) }", stored)
    page.goto(f"{address}/what_if")
    settle(page)
    press(page, "Compare scenarios", "tab")
    for number, name in enumerate(json.loads((FIXTURES / "v3" / "full" / "links.json").read_text("utf-8")), 1):
        expect(page.get_by_label(f"Name of scenario {number}")).to_have_value(name)


def test_a_lab_lead_sizes_pools(visit):
    page = visit("pooling")
    press(page, "Presets")
    press(page, "Pooled PCR lab", "menuitem")
    expect(headline(page)).to_have_text("Use pools of 11, one to a well.")  # Dorfman's size at 1%
    enter(page, "Prevalence, %", 2)
    expect(headline(page)).to_contain_text(
        re.compile("Use pools of [2-7],")
    )  # Dorfman's 8 leaves too many to retest late
    press(page, "Apply")
    go(page, "Overview")
    expect(headline(page)).to_contain_text("meets your target")


def test_an_analyst_goes_from_a_log_to_a_workbook(visit, tmp_path):
    synthetic_log().to_csv(tmp_path / "log.csv", index=False)
    page, names = visit("data"), ["=1+1", "<b>x</b>", "[a](b)"]
    upload(page, tmp_path / "log.csv")
    press(page, "Yes, show the results")
    expect(headline(page)).to_contain_text("Matches your March 2025 data")
    press(page, "Use these")
    go(page, "What if")
    press(page, "Compare scenarios", "tab")
    for stations, name in enumerate(names, 2):
        enter(page, "Staff", stations)
        keep(page, name)
    assert [text.replace("\u2060", "") for text in page.locator("thead th").all_inner_texts()][-3:] == names
    expect(page.locator(".legendtext")).to_have_text(names)

    go(page, "The day")
    press(page, "Rota", "tab")
    press(page, "Add a target")
    enter(page, "Within (target 2)", 20)
    expect(page.get_by_label("Within (target 2)", exact=True)).to_have_value("20 min")  # it can still be changed
    press(page, "Suggest a rota")
    expect(page.get_by_text("meets your targets")).to_be_visible()
    press(page, "Apply")
    wait = card(page, "Average wait").inner_text()
    press(page, "Share")
    book = openpyxl.load_workbook(download(page, "Excel workbook", tmp_path))
    assert [cell.value for cell in book["Comparison"]["A"][1:4]] == names
    saved = download(page, "Save scenario file", tmp_path)
    assert "synthetic-" not in saved.read_text() + page.url

    later = visit("what_if")
    press(later, "Compare scenarios", "tab")
    upload(later, saved)
    expect(later.get_by_label("Name of scenario 2")).to_have_value(names[1])
    go(later, "The day")
    expect(card(later, "Average wait")).to_have_text(wait)


def test_a_reader_finds_table_3(visit):
    page = visit()
    go(page, "Method")
    press(page, "The paper's tables", "tab")
    press(page, "Table 3", "radio")
    expect(page.get_by_role("row").filter(has_text="987.285")).to_contain_text("987.303")
    expect(page.get_by_text("We have not found the slip")).to_be_visible()


def test_a_slider_moves_the_numbers_and_curves_and_apply_works_by_keyboard(visit):
    page = visit()
    curve = page.locator(".scatterlayer .js-line").first
    before = curve.get_attribute("d")
    page.get_by_role("slider", name="Stations").focus()
    page.keyboard.press("ArrowRight")
    expect(card(page, "Average wait")).to_have_text("32 min")
    expect(curve).not_to_have_attribute("d", before)
    settle(page)
    for _ in range(60):
        page.keyboard.press("Tab")
        if "Apply" in page.evaluate("document.activeElement.matches('button') ? document.activeElement.innerText : ''"):
            break
    page.keyboard.press("Enter")
    expect(page.get_by_text("already the cheapest")).to_be_visible()
    assert "primary_rate=0.4835" in page.url


def test_quick_slider_steps_are_not_undone(visit):
    page = visit()
    page.get_by_role("slider", name="Booking window").focus()
    for _ in range(8):
        page.keyboard.press("ArrowRight")
        page.wait_for_timeout(230)
    settle(page)
    expect(page).to_have_url(re.compile("window=22&"))


def test_the_address_follows_every_page_and_survives_a_reload(visit):
    page = visit("?unit=day&servers=3&cost_waiting=7&max_lost=0.02")
    go(page, "What if")
    query = page.url.partition("?")[2]
    for title in ("Pooling", "The day", "Your data", "Method", "Plan"):
        go(page, title)
        assert page.url.partition("?")[2] == query
    page.reload()
    settle(page)
    page.get_by_text("More targets").click()
    expect(page.get_by_label("Max. lost, %", exact=True)).to_have_value("2")
    assert all(part in page.url for part in ("unit=day", "servers=3", "cost_waiting=7"))


def test_a_bad_link_is_named(visit):
    page = visit("plan?servers=900&window=9")
    expect(page.get_by_role("alert")).to_contain_text("servers must be a whole number from 1 to 100; got 900")
    expect(page.get_by_label("Booking window (N): exact value")).to_have_value("9")


def test_the_days_table_takes_a_paste_and_keeps_a_bad_cell(visit):
    page = visit("day", permissions=["clipboard-read", "clipboard-write"])
    press(page, "Edit the day", "tab")

    def paste(text):
        page.evaluate("text => navigator.clipboard.writeText(text)", text)
        page.get_by_test_id("stDataFrame").click(position={"x": 150, "y": 50})
        page.wait_for_timeout(300)
        page.keyboard.press("Control+v")
        page.wait_for_timeout(800)
        settle(page)

    paste("2\t3\t4\n1\t-5\t2")
    expect(page.get_by_role("alert")).to_contain_text("Row 2: “Appointment rate” must be")
    go(page, "Overview")
    go(page, "The day")
    press(page, "Edit the day", "tab")
    expect(page.get_by_role("alert")).to_contain_text("Row 2")
    paste("2\t3\t4\n1\t5\t2")
    assert "periods=2_1.5_4~1_5_2~" in page.url.replace("%7E", "~")  # 3 who come in 2 hours


def test_a_booked_clinic_gets_its_true_wait_and_a_better_list(visit, tmp_path):
    page = visit()
    set_up(page, "Booked clinic", BOOKED)
    expect(headline(page)).to_contain_text("wait 1 min 30 s on average. The clinic finishes at 12:\u206009")
    go(page, "Appointments")
    page.get_by_text("Change the bookings").click()
    enter(page, "A slot every, min", 60)
    enter(page, "Patients in each slot", 6)
    expect(headline(page)).to_contain_text("wait 14 min on average")
    press(page, "A better way to book", "tab")
    expect(page.get_by_text("falls from 14 min to 2 min 37 s")).to_be_visible()
    slots = visit(download(page, "Download to print", tmp_path).as_uri(), offline=True)
    assert sum(map(int, re.findall(r"(\d+) patient", slots.locator("table").inner_text()))) == 18
    expect(slots.locator("td").first).to_have_text("09:00")
    press(page, "Apply the best")
    expect(headline(page)).to_contain_text("wait 2 min 37 s on average. The clinic finishes at 11:\u206050")
    press(page, "Undo")
    expect(headline(page)).to_contain_text("wait 14 min on average")


def test_a_manager_prints_a_rota_that_staff_could_work(visit, tmp_path):
    page = visit()
    rush = {"How many come": 380, "Opening hours": "07:30 to 16:00", "When do they come?": Option("Morning rush")}
    set_up(page, "Walk-in clinic", WALK_IN | rush)
    go(page, "The day")
    press(page, "Rota", "tab")
    press(page, "Suggest a rota")
    expect(page.get_by_text("This rota meets your targets")).to_be_visible()
    printed = visit(download(page, "Download to print", tmp_path).as_uri(), offline=True)
    rows = [row.split("\t") for row in printed.locator("tbody tr").all_inner_texts()]
    shifts = [(hours_in(hours), pause) for _, people, hours, pause, *_ in rows for _ in range(int(people))]
    assert (min(hours.start for hours, _ in shifts), max(hours.end for hours, _ in shifts)) == ("07:30", "16:00")
    assert all(hours.length in (4, 6) or (hours.length == 8 and " to " in pause) for hours, pause in shifts)
    press(page, "Apply")
    report = visit(download(page, "Report", tmp_path).as_uri(), offline=True)
    expect(report.get_by_text(f"work {7 * len(shifts)} shifts a week")).to_be_visible()


def test_the_days_table_stays_put_while_it_is_edited(visit):
    page = visit("day?wait_within=9", width=1180)
    press(page, "Edit the day", "tab")
    table = page.get_by_test_id("stDataFrame")
    top, height = table.bounding_box()["y"], headline(page).bounding_box()["height"]
    enter(page, "Appointment rate (λ): exact value", 9)
    assert headline(page).bounding_box()["height"] > height
    assert table.bounding_box()["y"] == top


def test_a_lab_with_even_deliveries_learns_the_turnaround_and_the_cheapest_way_to_better_it(visit):
    page = visit(to_link(delivered(COURIER_LAB, 4), ""))
    expect(headline(page)).to_contain_text(re.compile(r"about (99|98\.\d|99\.\d)% have a result within 6 h"))
    page = visit(to_link(COURIER_LAB, ""))
    expect(headline(page)).to_contain_text("misses its targets: about 73% have a result within 6 h")
    go(page, "Plan")
    expect(headline(page)).to_contain_text("Have 3 deliveries a day")
    expect(page.get_by_text("Or run 3 machines, for 1,620 a day")).to_be_visible()
    press(page, "Apply")
    go(page, "Overview")
    expect(headline(page)).to_contain_text("meets its targets")
