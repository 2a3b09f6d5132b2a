import json
import subprocess
import sys

import pytest
from pytest import approx

from hospital_queue.cli import main
from hospital_queue.engine.budget import Budget
from hospital_queue.records.example import synthetic_log
from tests.support import FIXTURES, ROOT

FILE = str(FIXTURES / "scenarios-v1.json")


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        assert main([*arguments, "--json"]) == 0
        return json.loads(capsys.readouterr().out)

    return run


def test_solve_from_flags_or_a_file(run):
    assert run("solve", "--primary-rate", "0.1")["mean_queue"] == approx(8.48320052581)
    assert run("solve", FILE, "--name", "Zoë’s defaults", "--min-batch", "2")["mean_queue"] == approx(0.836881628181)


def test_sweep(run):
    rows = run("sweep", "--primary-rate", "0.1:0.3:3", "--batch-size", "1", "3")["rows"]
    assert [row["mean_queue"] for row in rows[1::2]] == approx([8.48320052581, 2.68407027992, 1.3671141967])


def test_optimize(run):
    best = run("optimize", "--cost-waiting", "10")
    assert (best["cost"], best["binding"]) == (approx(560.4564), ["max_lost"])


def test_plan(run):
    assert [row["servers"] for row in run("plan", "--servers", "1:4", "--max-lost", "0.01")["options"]] == [3, 2, 4]


def test_simulate(run):
    result = run("simulate", "--seed", "2")
    assert result["mean_queue"] == approx(0.921327, abs=2 * result["half_width"]["mean_queue"])
    assert result["exact"] is False


def test_day(run):
    result = run("day", "--periods", str(ROOT / "tests/reference/day.csv"))
    assert result["timeline"][-1]["mean_queue"] == approx(3.83869512368)


def test_a_roster_with_no_wait_target_does_not_leave_the_work_for_overtime(run):
    present, chosen = run("day", "--servers", "4"), run("day", "--servers", "4", "--roster")
    assert [row["servers"] for row in chosen["periods"]] != [row["servers"] for row in present["periods"]]
    assert (
        max(row["mean_wait"] for row in chosen["periods"])
        <= max(row["mean_wait"] for row in present["periods"]) * 1.001
    )


def test_a_plan_with_no_answer_names_the_nearest(capsys):
    assert main(["plan", "--servers", "1:3", "--max-mean-wait", "0.01"]) == 0
    lines = capsys.readouterr().out.splitlines()
    assert (lines[3].split()[0], lines[-1]) == ("3", "Missed: The average wait is at most 36 s.")


def test_fit_writes_a_scenario_without_ids(run, tmp_path):
    synthetic_log().rename(columns={"arrival": "Kuwasili"}).drop(columns="result").to_csv("log.csv", index=False)
    result = run("fit", "log.csv", "--column", "arrival=kuwasili", "-o", "clinic.json")
    assert result["primary_rate"] == approx(5, rel=0.05)
    assert (result["prevalence"], result["servers"], result["rows_skipped"], result["warnings"]) == (None, 3, 0, [])
    assert run("solve", "clinic.json")["arrival_rate"] == approx(18, rel=0.05)
    assert "synthetic-" not in (tmp_path / "clinic.json").read_text()


@pytest.mark.parametrize(
    ("arguments", "named"),
    [
        ("solve --servers 0", "servers"),
        ("solve --window x", "window"),
        ("solve --speed 1", "--speed"),
        ("nothing", "nothing"),
        ("solve missing.json", "missing.json"),
        ("solve --primary-cv 0", "simulate"),
        ("optimize --cost-primary 0", "finite"),
        ("sweep --arrival-rate 1:2", "arrival_rate"),
        ("plan --arrival-rate 1,2", "arrival_rate"),
        ("optimize --primary-range 1", "primary_range"),
        ("fit .", "directory"),
        ("report -o x.pdf", ".html"),
        ("day --start-queue 99", "start_queue"),
        ("simulate --patients 1", "patients"),
    ],
)
def test_bad_input_is_one_line_and_status_2(arguments, named, capsys):
    assert main(arguments.split()) == 2
    out, err = capsys.readouterr()
    assert (out, err.count("\n")) == ("", 1)
    assert named in err


@pytest.mark.slow
@pytest.mark.parametrize(("ours", "theirs"), [("hospital_queue.cli", "streamlit"), ("hospital_queue", "plotly")])
def test_the_library_and_the_commands_load_only_what_they_need(ours, theirs):
    check = f"import sys, {ours}; sys.exit('{theirs}' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", check], cwd=ROOT).returncode == 0


@pytest.mark.slow
def test_a_roster_chosen_on_simulated_days_is_not_called_exact(run, capsys, monkeypatch):
    """With no time for an exact search, only the day that is shown afterwards is exact."""
    monkeypatch.setattr("hospital_queue.features.day.rosters.ROSTER_PERIOD", Budget(0, 5000))
    flags = ["day", "--max-mean-wait", "0.77"]
    assert (run(*flags)["exact"], run(*flags, "--roster")["exact"]) == (True, False)
    assert main([*flags, "--roster"]) == 0
    assert "Estimated by simulation" in capsys.readouterr().out


def test_optimize_within_ranges_and_simulate_to_a_precision(run):
    best = run("optimize", "--primary-range", "0.4:0.5", "--secondary-range", "0.3", "0.3")
    assert (best["primary_rate"], best["secondary_rate"]) == (approx(0.5), 0.3)
    result = run("simulate", "--precision", "0.01")
    assert result["half_width"]["mean_wait"] <= 0.01 * result["mean_wait"]


NOISY_SOLVER = """
import os
from hospital_queue.cli import main
from hospital_queue.features.day import programs
milp = programs.milp
def noisy(*arguments, **options):
    os.write(1, b"noise"), os.write(2, b"noise")
    return milp(*arguments, **options)
programs.milp = noisy
main()
"""


@pytest.mark.slow
def test_what_a_solver_prints_does_not_spoil_the_json():
    command = [sys.executable, "-c", NOISY_SOLVER, "rota", "--lengths", "10", "--max-mean-wait", "3", "--json"]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, check=True)
    assert b"noise" in done.stderr and json.loads(done.stdout)["shifts"]
