"""A clinic of several steps on its pages, on the command line and in its report."""

import html
import io
import json
from dataclasses import replace

import numpy as np
import openpyxl
import pandas as pd
import plotly.graph_objects as go
import pytest
from pytest import approx

from hospital_queue.cli import main
from hospital_queue.display.documents.section import Context
from hospital_queue.features.service.advice import event_log
from hospital_queue.model.pathway.targets import Target
from hospital_queue.report.assembly import gather, report_html, report_workbook
from hospital_queue.scenario import Service
from hospital_queue.scenario.files import write_file
from hospital_queue.scenario.links import to_link
from hospital_queue.scenario.service.resources import Resource
from hospital_queue.scenario.service.steps import StepRow
from tests.dashboard.app import ADDRESSES, App
from tests.pathways import CASES
from tests.several_steps import BY_HOUR, EXAMPLES, ON_A_ROTA, URGENT_CENTRE
from tests.support import BLOOD_DRAW, TWO_STEPS, evenly, needs_real_cases, real_case, slow_but_for

VIEWS = [
    ("overview", None),
    ("what_if", "Change an input"),
    ("plan", None),
    ("day", "Through the day"),
    ("day", "Edit the day"),
    ("day", "Rota"),
    ("method", None),
]


@pytest.mark.parametrize("scenario", [URGENT_CENTRE, BY_HOUR])
def test_the_event_log_is_a_day_that_the_staff_could_have_worked(scenario):
    log = event_log(scenario)
    assert log.time.is_monotonic_increasing and log.time.iloc[0] >= 0
    assert log.patient.nunique() == approx(scenario.daily_people, abs=4 * np.sqrt(scenario.daily_people))
    assert all(
        events == ["join", "start", "complete"] * (len(events) // 3)
        for events in log.groupby("patient").event.agg(list)
    )
    assert {unit.split()[0] for unit in log.resource if unit} == set(scenario.pathway.resources)
    for unit, events in log[log.resource != ""].groupby("resource").event.agg(list).items():
        name, number = unit.split()
        assert events == ["start", "complete"] * (len(events) // 2) and int(number) <= scenario.resource(name).count


NO_STAFF = Service(days=evenly(1, "08:00 to 08:30"), steps=(StepRow(name="rest", mean_time=0.1),), resources=())


@pytest.mark.parametrize(
    "scenario",
    slow_but_for([ON_A_ROTA], [EXAMPLES[2], ON_A_ROTA, replace(URGENT_CENTRE, days=evenly(60), targets=()), NO_STAFF]),
    ids=["preset", "rota", "overloaded", "no staff"],
)
@needs_real_cases(chart=2)
def test_every_page_and_the_report_with_valid_titled_and_described_charts(scenario):
    app = App(to_link(scenario, ""))
    for page, tab in [*VIEWS, *((address, None) for address in ADDRESSES)]:
        assert not app.go(page, tab).at.warning, (page, app.text)
        assert "pathway" not in app.text.lower()
        for chart in app.charts:
            real_case("chart")
            figure = go.Figure(json.loads(chart.spec))
            assert figure.layout.xaxis.title.text and figure.layout.yaxis.title.text and chart.alt
    report = gather(scenario, Context([replace(BLOOD_DRAW, name="One step"), replace(TWO_STEPS, name="Two")]))
    assert not report.notes and "Scenarios compared" in report_html(report)
    assert {"Inputs", "Options", "Comparison"} <= set(
        openpyxl.load_workbook(io.BytesIO(report_workbook(report))).sheetnames
    )


def test_a_users_names_stay_text():
    name = "=<b>*a*</b> $x$"
    scenario = replace(
        TWO_STEPS, steps=(StepRow(name=name, staff=name, mean_time=0.05),), resources=(Resource(name=name),)
    )
    app, report = App(to_link(scenario, "")), gather(scenario)
    assert "\\*a\\*" in app.at.header[0].value and "<b>*a*" not in json.dumps(json.loads(app.charts[0].spec)["layout"])
    assert "<b>*a*" not in report_html(report) and "&lt;b&gt;*a*" in report_html(report)
    book = openpyxl.load_workbook(io.BytesIO(report_workbook(report)))
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert name in [cell.value for cell in cells] and all(cell.data_type != "f" for cell in cells)


@pytest.mark.slow
def test_the_page_the_command_and_the_report_agree(tmp_path, capsys):
    (path := tmp_path / "clinic.json").write_text(write_file(URGENT_CENTRE), "utf-8")
    assert main(["pathway", str(path), "--json", "--event-log", str(tmp_path / "log.csv")]) == 0
    printed, app = json.loads(capsys.readouterr().out), App(to_link(URGENT_CENTRE, ""))
    assert printed["mean_wait"] == approx(CASES["urgent_centre"]["expected"]["mean_wait"][0], rel=0.04)
    assert main(["report", str(path), "-o", str(tmp_path / "report.html")]) == 0
    report = html.unescape((tmp_path / "report.html").read_text("utf-8"))
    assert "misses your target" in printed["verdict"]
    sentences = printed["advice"]["text"].split(". ")
    assert all(text in place for text in (printed["verdict"], *sentences) for place in (app.text, report))
    assert app.press("Apply").scenario.pathway.resources == printed["advice"]["resources"]
    assert list(pd.read_csv(tmp_path / "log.csv")) == ["patient", "type", "step", "event", "time", "resource"]
    assert main(["solve", str(path)]) == main(["report", str(path), "--servers", "2"]) == 2
    assert "the pathway command" in capsys.readouterr().err


def test_the_command_takes_the_librarys_arguments(tmp_path, capsys):
    given = {key: value for key, value in CASES["urgent_centre"].items() if key != "expected"}
    given |= {"targets": [{"within": 15, "step": "doctor", "type": "urgent"}], "prices": {"nurse": 30}}
    (path := tmp_path / "pathway.json").write_text(json.dumps(given))
    assert main(["pathway", str(path), "--json"]) == 0
    printed = json.loads(capsys.readouterr().out)
    assert printed["targets"][0]["attained"] == approx(0.561, abs=0.015)
    assert printed["cheapest"]["resources"] == {"nurse": 2, "doctor": 3, "xray": 1}
    for broken in ({"pathway": 3}, given | {"periods": [3]}, given | {"prices": []}, given | {"colour": 1}):
        path.write_text(json.dumps(broken))
        assert main(["pathway", str(path)]) == 2 and capsys.readouterr().err.count("\n") == 1


@pytest.mark.slow
def test_targets_prices_counts_and_hours_are_edited_and_undone():
    app = App(to_link(replace(TWO_STEPS, targets=()), "")).choose("Target for", "Starting “injection”")
    assert app.type("Within", "12").scenario.targets == (Target(within=0.2, step="injection"),)
    assert "from 0 to 100" in app.enter("At least", 120.0).text
    assert "number of nurses must be a whole number from 1" in app.enter("Nurses", 0).text
    assert app.go("plan").enter("One nurse", 40.0).scenario.resource("nurse").price == 40
    assert "288 patients come in a day, not 48" in app.go("day", "Edit the day").type("Opening hours", "all day").text
    assert app.press("Undo").press("Undo").press("Undo").scenario == replace(TWO_STEPS, targets=())


def test_scenarios_are_named_and_compared_by_what_differs():
    app = App(to_link(TWO_STEPS, "")).go("what_if", "Compare scenarios").press("Keep").enter("Nurses", 4)
    assert "“Nurses: 4” has the shortest wait" in app.text and "Clerks" not in app.at.table[0].value.index
