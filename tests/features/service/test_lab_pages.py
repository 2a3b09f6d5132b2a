"""A lab by the clock on the pages, in the report and on the command line."""

import io
import json
from dataclasses import replace

import openpyxl
import pytest

from hospital_queue.cli import main
from hospital_queue.display.documents.section import Context
from hospital_queue.report.assembly import gather, report_html, report_workbook
from hospital_queue.scenario.files import write_file
from hospital_queue.scenario.links import to_link
from hospital_queue.scenario.stored import opened
from tests.dashboard.app import VIEWS, App
from tests.labs import COURIERS, MARKED, SMALL_LAB, small_lab
from tests.support import BLOOD_DRAW, PCR_LAB, TWO_STEPS, slow_but_for


@pytest.mark.parametrize(
    "lab",
    slow_but_for([SMALL_LAB], [SMALL_LAB, small_lab(wells=1, prevalence=0.5)]),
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
    assert all(printed["advice"]["text"] in app.go(page).text.replace("*", "") for page in ("overview", "plan"))
    assert "have a result within" in printed["verdict"]
    assert printed["verdict"] in report_html(gather(COURIERS))
    assert main(["lab", str(path)]) == 0 and "17:30" in capsys.readouterr().out
    assert main(["solve", str(path)]) == 2 and "use the advise command" in capsys.readouterr().err


@pytest.mark.slow
def test_a_steady_lab_that_stops_being_open_round_the_clock_keeps_its_samples():
    app = App(to_link(PCR_LAB, "")).go("day", "Edit the day").type("Opening hours", "08:00 to 18:00")
    assert app.scenario.people == pytest.approx(1500)
    assert app.scenario.capacity("machine") == pytest.approx(2 * 94 * (4 - 0.087), rel=0.07)  # a repeat may cost a run
    assert "2 machines are enough for at most" in app.go("overview").text
    assert app.press("Undo").scenario == opened(PCR_LAB)


@pytest.mark.slow
def test_a_steady_lab_gets_a_pool_in_each_well_and_changes_only_if_it_agrees():
    app = App(to_link(PCR_LAB, "")).go("pooling").enter("Prevalence", 2.0)
    assert "one to a well" in app.text and app.scenario.run.pool_size == 1
    assert app.press("Apply").scenario.run.pool_size > 1 and app.scenario.run.batch_size == 94


@pytest.mark.parametrize(
    ("label", "value", "message"),
    [("Machines", 1.5, "number of machines must be a whole number"), ("Samples a day", 0.0, "must be above 0")],
)
def test_a_bad_number_changes_nothing(label, value, message):
    app = App(to_link(SMALL_LAB, "")).enter(label, value)
    assert message in app.text and app.scenario == SMALL_LAB


@pytest.mark.slow
def test_it_compares_with_itself_and_with_other_kinds():
    kept = [
        replace(small_lab(machines=3), name="Scenario 1"),
        replace(BLOOD_DRAW, name="Room"),
        replace(TWO_STEPS, name="Steps"),
    ]
    report = gather(SMALL_LAB, Context(kept))
    assert not report.notes and "machines: 3" in report_html(report)


@pytest.mark.slow
def test_a_released_lab_whose_runs_are_pools_keeps_one_pool_to_a_run():
    assert "each run as one pool" in App(to_link(PCR_LAB.with_clinic(prevalence=0.01), "")).go("pooling").text
