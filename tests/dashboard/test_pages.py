import json
import re

import plotly.graph_objects as go
import pytest

from hospital_queue import Clinic
from hospital_queue.display.documents.section import Context
from hospital_queue.report.assembly import gather, report_html
from hospital_queue.scenario import PaperClinic
from hospital_queue.scenario.files import read_file, write_file
from hospital_queue.scenario.links import to_link
from hospital_queue.scenario.presets import PRESETS
from hospital_queue.scenario.stored import opened
from tests.dashboard.app import CLINICS, VIEWS, App
from tests.support import BLOOD_DRAW, COURIER_LAB, KINDS, slow_but_for


@pytest.mark.parametrize("clinic", slow_but_for(["paper", "service", "small lab"], CLINICS))
def test_every_page_with_valid_titled_and_described_charts(clinic):
    app = App(CLINICS[clinic])
    app.open["slow speeds"], count = True, 0
    for page, tab in VIEWS:
        assert not app.go(page, tab).at.warning, (page, app.text)
        for chart in app.charts:
            figure, count = go.Figure(json.loads(chart.spec)), count + 1
            assert figure.layout.xaxis.title.text and figure.layout.yaxis.title.text and chart.alt
    assert count >= {"walk-in": 24, "service": 10, "lab": 9}.get(clinic, 25)  # a service has fewer pages


def test_overview_answers_and_applies():
    app = App()
    cards = [metric.value for metric in app.at.metric]
    assert cards == ["1 h 32 min", "4 h 22 min", "0.92", "1 in 5,300", "38%", "0.7247", "0.4602", "217"]
    clinic = app.press("Apply").scenario.clinic
    assert (clinic.primary_rate, clinic.secondary_rate) == pytest.approx((0.72473, 0.46022), rel=1e-4)
    assert "already the cheapest" in app.text


def test_values_survive_page_changes_and_a_preset_clears_them():
    app = App().enter("Stations", 5.0, "slider").go("plan").enter("Wait target", 30.0).go("day").go("overview")
    assert (app.scenario.clinic.servers, app.scenario.targets.wait_within) == (5, 0.5)
    assert app.preset("The paper's example").scenario == PaperClinic()


def test_slider_ranges_adapt():
    app = App().enter("Appointment rate", 2000.0)
    assert app.at.slider[0].value == app.scenario.clinic.arrival_rate == 2000
    assert 2000 < app.at.slider[0].max <= 10_000


def test_a_six_minute_test_stays_six_minutes_in_any_unit():
    app = App.showing(BLOOD_DRAW).enter("Time unit", "minute", "selectbox")
    assert (app.scenario.clinic.arrival_rate, app.at.slider[1].label, app.at.slider[1].value) == (
        0.75,
        "Test time, min",
        6,
    )
    assert "costs 2.20 a minute" in app.text


def test_every_apply_preset_and_use_these_can_be_undone_and_a_sliders_steps_are_one():
    app = App().enter("Stations", 3.0, "slider").enter("Stations", 4.0, "slider")
    before = [PaperClinic(), app.scenario]
    before += [app.press("Apply").scenario, app.preset("Walk-in rapid tests (illustrative)").scenario]
    app.go("data").press("Try a synthetic example").press("Use these")
    assert not app.scenario.daily_cost  # the illustration's prices are not this clinic's
    assert [app.press("Undo").scenario for _ in before] == before[::-1]
    assert "Undo" not in [button.label for button in app.at.button]


@pytest.mark.parametrize("kind", KINDS)
def test_at_most_eight_inputs_are_in_sight(kind):
    app = App(f"?kind={kind}&arrival_cv=0.5&vacation_time=1")  # which no service has
    app.open["more"] = False
    assert 0 < len(app.run().at.sidebar.slider) + len(app.at.sidebar.selectbox) <= 8
    assert len(app.at.sidebar.number_input) == len(app.at.sidebar.slider)  # each slider's twin


def test_an_example_price_is_only_a_hint_until_the_user_gives_theirs():
    app = App("?wait_within=1").go("plan")
    assert app.at.main.number_input[1].placeholder == "Example: 200"
    assert "cost" not in app.at.main.markdown[0].value
    assert "It costs 800 an hour" in app.enter("Cost of a station", 200.0).text
    assert app.enter("Cost of a station", None).scenario == PaperClinic(targets=app.scenario.targets)


def test_a_test_can_be_given_as_a_time():
    app = App().enter("Give tests as", "Time", "segmented_control").enter("Primary test time", 10.0)
    assert app.scenario.clinic.primary_rate == 6


@pytest.mark.parametrize(
    ("label", "value"),
    [("Smallest batch", 9), ("Stations", 2.5), ("Secondary test share", 120), ("Appointment rate", 0)],
)
def test_an_impossible_value_gets_a_message_and_the_rest_stay(label, value):
    app = App().enter("Booking window", 20.0).enter(label, float(value))
    assert label in app.at.error[0].value
    assert app.scenario.clinic == Clinic(window=20)


def test_a_stale_twin_does_not_undo_a_quick_slider():
    app = App().enter("Stations", 3.0, "slider")
    for stale, stations in ((2.0, 4), (3.0, 5), (4.0, 3)):
        next(box for box in app.at.number_input if box.label.startswith("Stations")).set_value(stale)
        assert app.enter("Stations", float(stations), "slider").scenario.clinic.servers == stations
    assert app.enter("Stations", 2.0).scenario.clinic.servers == 2


def test_scenarios_are_kept_renamed_restored_and_deleted():
    app = App().go("what_if", "Compare scenarios").press("Keep").enter("Stations", 3.0).press("Keep")
    assert "32 min (1 h less)" in app.text
    assert "another scenario" in app.enter("Name of scenario 2", "Scenario 1", "text_input").at.error[0].value.lower()
    app.enter("Name of scenario 2", "Three", "text_input").press("Restore").press("Delete")
    assert app.scenario.clinic == Clinic()
    assert [kept.name for kept in app.at.session_state["visit"].kept] == ["Three"]


def test_a_bad_file_changes_nothing():
    app = App("?servers=4").go("what_if", "Compare scenarios")
    app.at.file_uploader[0].upload("s.json", b"{")
    assert "damaged" in app.run().text
    app.go("data").at.file_uploader[0].upload("log.csv", b"colour\nred\n")
    assert "recognised" in app.run().text
    assert app.scenario.clinic == Clinic(servers=4)


def test_a_role_is_corrected_under_its_column_and_a_refusal_shows_the_reading():
    app = App.showing(opened(BLOOD_DRAW)).go("data")
    app.at.file_uploader[0].upload("log.csv", b"colour,abc_min\nred,5\nred,10\nblue,15\n")
    assert "no column was recognised" in app.run().text.lower()
    assert [text.value for text in app.at.text] == ["red\nred\nblue", "5\n10\n15"]
    app.enter("Role of abc", "primary_duration", "selectbox").confirm().press("Use these")
    assert app.scenario.steps[0].mean_time == pytest.approx(1 / 6)


def test_two_readings_are_put_as_one_question_and_the_report_says_what_came_from_data():
    app = App.showing(opened(BLOOD_DRAW)).go("data")
    app.at.file_uploader[0].upload("log.csv", b"date,qqq,xyz\n2024-01-01,36,7\n2024-01-02,38,3\n2024-01-03,34,9\n")
    assert "“qqq” has 36, 38, 34" in app.run().text
    scenario = app.press("“qqq”").confirm().press("Use these").scenario
    assert scenario.people == pytest.approx(36)
    assert read_file(write_file(scenario).encode())[0] == scenario
    page = report_html(gather(scenario))
    assert "From a file of 3 rows with 3 dates: patients arriving." in page
    shown = re.sub(r"<(script|style).*?</\1>", "", page, flags=re.S)
    assert "From a file of 3 rows" in shown and "qqq" not in shown
    assert "changed since: patients arriving" in report_html(gather(scenario.with_demand(2)))


def test_a_question_about_a_file_is_asked_on_the_page():
    app = App.showing(opened(BLOOD_DRAW)).go("data")
    app.at.file_uploader[0].upload("log.csv", b"duration\n5\n10\n15\n")
    app.run().enter("Durations are in", "minute", "selectbox").confirm().press("Use these")
    assert app.scenario.steps[0].mean_time == pytest.approx(1 / 6)


def test_two_edits_that_arrive_together_after_an_undo_both_count():
    app = App().enter("Stations", 3.0, "slider").press("Undo")
    next(slider for slider in app.at.slider if slider.label.startswith("Stations")).set_value(3.0)
    assert app.enter("Batch size", 5.0, "slider").scenario.clinic == Clinic(servers=3, batch_size=5)


@pytest.mark.slow
def test_an_edit_that_arrives_with_a_press_comes_before_it():
    app = App().go("what_if", "Compare scenarios")
    next(box for box in app.at.number_input if box.label.startswith("Stations")).set_value(5.0)
    assert app.press("Keep").at.session_state["visit"].kept[0].clinic.servers == 5
    lab, preset = App(to_link(COURIER_LAB, "")), "Walk-in rapid tests (illustrative)"
    next(box for box in lab.at.number_input if box.label.startswith("Run time")).set_value(2.0)
    assert lab.preset(preset).scenario == PRESETS[preset]
    assert lab.press("Undo").scenario.clinic.primary_rate == 12  # a day


@pytest.mark.slow
def test_a_labs_levers_are_not_left_over_for_another_kind():
    app = App(to_link(COURIER_LAB, "")).go("plan").enter("What may change", ["group_size"], "pills")
    levers = app.at.session_state["visit"].levers
    assert app.preset("The paper's example").at.pills[0].value == ["servers"]
    assert not gather(app.scenario, Context(levers=levers)).notes


def test_the_storage_warning_goes_with_its_cause():
    app = App().go("what_if", "Compare scenarios")
    app.at.session_state["visit"].storage_problem = "The scenarios stored in this browser could not be opened."
    assert app.run().at.warning
    assert not app.press("Keep").at.warning


@pytest.mark.parametrize(
    ("moved", "risk"),
    [
        ("starlette.formparsers.MultiPartParser", "temporary file"),
        ("streamlit.runtime.memory_uploaded_file_manager.MemoryUploadedFileManager.remove_session_files", "memory"),
    ],
)
def test_the_app_starts_and_says_what_it_cannot_promise_if_an_internal_moves(moved, risk, monkeypatch):
    assert "stays in memory, for you alone" in App().go("data").text
    monkeypatch.setattr(moved, None)
    app = App().go("data")
    assert risk in app.at.warning[0].value
    assert "for you alone" not in app.text
