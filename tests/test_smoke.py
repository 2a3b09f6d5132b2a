"""Every public function, file reader and page, once. `make test-oldest` runs this on the oldest dependencies."""

import io

import pandas as pd
import pytest
from pytest import approx

from hospital_queue import (
    Clinic,
    Diary,
    Targets,
    best_diary,
    optimize,
    plan,
    roster,
    rota,
    simulate,
    solve,
    solve_day,
    solve_diary,
    sweep,
)
from hospital_queue.cli import main
from hospital_queue.engine.warm_up import warm_up
from hospital_queue.records.example import synthetic_log
from hospital_queue.scenario.links import to_link
from tests.dashboard.app import VIEWS, App
from tests.support import TWO_STEPS, reference


@pytest.fixture(scope="module", autouse=True)
def machine_code():
    warm_up()


def test_the_library():
    day = reference("day")
    assert solve(Clinic()).wait_quantile(0.9) == approx(4.3688, abs=1e-4)
    assert simulate(Clinic()).mean_queue == approx(0.921327, rel=0.05)
    assert sweep(Clinic(), primary_rate=[0.1]).mean_queue[0] == approx(8.483201)
    assert optimize(Clinic()).cost == approx(975.402, rel=1e-6)
    assert plan(Clinic(), servers=[2, 3]).servers.tolist() == [3, 2]
    assert solve_day(Clinic(), day, 0, wait_within=1).timeline.mean_queue.iloc[-1] == approx(day.mean_queue.iloc[-1])
    assert not solve_day(Clinic(primary_cv=0, patience=3), day, 2).exact
    assert solve_day(Clinic(), roster(Clinic(), day, Targets(max_mean_wait=1))).periods.mean_wait.max() <= 1


def test_files_in_and_out(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    log = synthetic_log(days=5)
    log.to_csv("log.csv", index=False)
    log.to_excel("log.xlsx", index=False, engine="xlsxwriter")
    for name in ("log.csv", "log.xlsx"):
        assert main(["fit", name, "--json", "-o", "clinic.json"]) == 0
        assert pd.read_json(io.StringIO(capsys.readouterr().out), typ="series")["servers"] == 3
    assert main(["report", "clinic.json", "-o", "report.html", "-o", "report.xlsx"]) == 0
    assert "left out" not in capsys.readouterr().out


@pytest.mark.slow
def test_every_page():
    app = App()
    for page, tab in VIEWS:
        assert not app.go(page, tab).at.warning
    assert "Matches your March 2025 data" in app.go("data").press("Try a synthetic example").text


def test_a_clinic_of_several_steps():
    app = App(to_link(TWO_STEPS, ""))
    assert "longest for a nurse" in app.text and not app.go("day").at.warning and not app.go("plan").at.warning


def test_diaries_rotas_cycles_and_groups():
    diary = Diary(times=[0, 0, 0, 4, 4, 4], closes=8)
    single = Clinic(batch_size=1)
    assert solve_diary(single, best_diary(single, diary, step=0.5)).mean_wait < solve_diary(single, diary).mean_wait
    flat = pd.DataFrame({"length": [0.5] * 4, "arrival_rate": 0.6, "servers": 2})
    grouped = Clinic(group_size=2)
    assert solve_day(grouped, flat, repeats=True).mean_wait == pytest.approx(1.19957268825)  # the reference's
    assert rota(Clinic(), flat, Targets(max_mean_wait=1), lengths=[1, 2]).day.periods.mean_wait.max() <= 1
