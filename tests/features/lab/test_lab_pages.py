"""A lab by the clock on the pages, in the report and on the command line."""

import io
import json
from dataclasses import replace

import openpyxl
import pytest

from hospital_queue.cli import main
from hospital_queue.display.documents.section import Context
from hospital_queue.report.assembly import gather, report_html, report_workbook
from hospital_queue.scenario import Laboratory, TimedLab
from hospital_queue.scenario.files import write_file
from hospital_queue.scenario.links import to_link
from hospital_queue.scenario.opening_hours import round_the_clock
from tests.dashboard.app import VIEWS, App
from tests.labs import COURIERS, MARKED, SMALL_LAB, WEEK
from tests.support import BLOOD_DRAW, PCR_LAB, TWO_STEPS, slow_but_for


def typed_in(texts, numbers=None):
    app = App().go("set_up").enter("What do you run?", "Laboratory", "radio")
    for label, value in ({"Samples": 600.0, "Samples in a full run": 94.0, "Run time": 2.5} | (numbers or {})).items():
        app.enter(label, value)
    for label, text in texts.items():
        app.enter(label, text, "text_input")
    return app


@pytest.mark.parametrize(
    "lab",
    slow_but_for([SMALL_LAB], [SMALL_LAB, replace(SMALL_LAB, wells=1, prevalence=0.5)]),
    ids=["small", "overloaded"],
)
def test_every_page_answers_and_a_steps_name_stays_text(lab):
    app = App(to_link(lab, ""))
    for view in VIEWS:
        assert not app.go(*view).at.warning, app.text
        assert not [
            one for kind in ("header", "markdown", "caption") for one in app.at.get(kind) if MARKED in one.value
        ]
    report = gather(lab)
    assert not report.notes and "<i>$x$" not in report_html(report)
    cells = [
        cell for sheet in openpyxl.load_workbook(io.BytesIO(report_workbook(report))) for row in sheet for cell in row
    ]
    assert any(MARKED in str(cell.value) for cell in cells) and all(cell.data_type != "f" for cell in cells)


def test_the_pages_the_command_and_the_report_give_one_answer(capsys, tmp_path):
    (path := tmp_path / "lab.json").write_text(write_file(COURIERS))
    assert main(["lab", str(path), "--json"]) == 0
    printed, app = json.loads(capsys.readouterr().out), App(to_link(COURIERS, ""))
    assert printed["advice"]["text"].startswith("Keep 2 machines.") and printed["verdict"] in app.text
    assert all(printed["advice"]["text"] in app.go(page).text.replace("*", "") for page in ("overview", "plan", "day"))
    assert "have a result within" in printed["verdict"]
    assert printed["verdict"] in report_html(gather(COURIERS))
    assert main(["lab", str(path)]) == 0 and "17:30" in capsys.readouterr().out
    assert main(["solve", str(path)]) == 2 and "use the lab command" in capsys.readouterr().err


def test_set_up_takes_days_that_differ_and_finds_the_machines():
    app = typed_in({"Courier times": "10:00, 13:00, 17:30", "Staffed hours": "8-20"})
    app.enter("Share who should", 95.0).enter("Have a result within", 24.0 * 3)
    app.enter("Days that differ", ["Saturday", "Sunday"], "multiselect")
    assert "“Samples” on Saturday needs an answer" in app.press("Show my lab").text
    app.enter("Samples (Saturday)", 300.0).enter("Samples (Sunday)", 0.0).enter("Closed (Sunday)", True, "checkbox")
    app.enter("Staffed hours (Saturday)", "8am to 12pm", "text_input")
    app.enter("Courier times (Saturday)", "10 and 1 pm", "text_input")
    lab = app.press("Show my lab").go("overview").scenario
    assert lab == replace(WEEK, result_within=72) and "You need 2 machines" in app.text and "Monday" in app.text


@pytest.mark.slow
def test_a_lab_with_no_couriers_hours_or_steps_stays_as_it_was():
    assert type(typed_in({}, {"Machines": 2.0}).press("Show my lab").scenario) is Laboratory


def test_bad_couriers_are_named_and_nothing_is_lost():
    app = typed_in({"Courier times": "10:00, 13:00", "Size or share": "100, 200"}).press("Show my lab")
    assert "couriers bring 300 samples, and 600 come in all" in app.text
    assert app.at.text_input[0].value == "10:00, 13:00"


@pytest.mark.slow
def test_a_steady_lab_that_stops_being_open_round_the_clock_keeps_its_samples():
    app = App(to_link(PCR_LAB, "")).go("day").enter("Open round the clock", False, "toggle")
    assert isinstance(app.scenario, TimedLab) and app.scenario.samples == pytest.approx(1500)
    assert "2 machines are enough for at most 729 samples a day" in app.go("overview").text  # 8 × 94 × 0.97
    assert app.press("Undo").scenario == PCR_LAB


@pytest.mark.slow
def test_a_steady_lab_gets_a_pool_in_each_well_and_changes_only_if_it_agrees():
    app = App(to_link(PCR_LAB, "")).go("pooling").enter("Prevalence", 2.0)
    assert "one to a well" in app.text and app.scenario == PCR_LAB
    assert app.press("Apply").scenario.pool_size > 1 and app.scenario.wells == 94


@pytest.mark.slow
@pytest.mark.parametrize(
    "lab",
    [
        PCR_LAB.with_clinic(prevalence=0.01),
        PCR_LAB.with_clinic(min_batch=20),
        PCR_LAB.with_clinic(secondary_share=0.95),
        round_the_clock(PCR_LAB, False),
    ],
)
def test_a_lab_that_would_lose_something_by_the_clock_keeps_one_pool_to_a_run(lab):
    assert "each run as one pool" in App(to_link(lab, "")).go("pooling").text


@pytest.mark.parametrize(
    ("label", "value", "message"),
    [("Machines", 1.5, "“Machines” must be a whole number"), ("Samples a day", 0.0, "must be above 0")],
)
def test_a_bad_number_changes_nothing(label, value, message):
    app = App(to_link(SMALL_LAB, "")).enter(label, value)
    assert message in app.text and app.scenario == SMALL_LAB


@pytest.mark.slow
def test_it_compares_with_itself_and_with_other_kinds():
    kept = [
        replace(SMALL_LAB, machines=3, name="Scenario 1"),
        replace(BLOOD_DRAW, name="Room"),
        replace(TWO_STEPS, name="Steps"),
    ]
    report = gather(SMALL_LAB, Context(kept))
    assert not report.notes and "machines: 3" in report_html(report)
