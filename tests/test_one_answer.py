"""For each question, the page, the command and the report give the same answer."""

import html
import json
import re
import time
from dataclasses import replace
from itertools import count

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from hospital_queue import Clinic, Diary, Targets, best_diary, roster, rota
from hospital_queue.cli import main
from hospital_queue.display.documents.section import Context
from hospital_queue.display.words.estimates import CUT_SHORT
from hospital_queue.features.what_if.advice import overview_curves
from hospital_queue.model.shift_rules import ShiftRules
from hospital_queue.model.speed_options import SpeedOptions
from hospital_queue.records.example import synthetic_log
from hospital_queue.report.assembly import gather, report_html
from hospital_queue.runtime.allowance import Allowance
from hospital_queue.scenario import DayPlan, OwnClinic, PaperClinic
from hospital_queue.scenario.files import read_file
from hospital_queue.scenario.links import to_link
from hospital_queue.scenario.slots import with_clocks
from hospital_queue.scenario.stored import opened
from tests.dashboard.app import App
from tests.support import BLOOD_DRAW, COURIER_LAB, STORED_DOCTORS

ROOM = Clinic(arrival_rate=12, primary_rate=6, secondary_share=0, batch_size=1, window=200, servers=3)
CLINICS = {
    "paper": PaperClinic(targets=Targets(wait_within=2)),
    "walk-in": replace(
        BLOOD_DRAW.with_day(start_queue=1), speeds=SpeedOptions(primary_quickest=0.08, primary_premium=3)
    ),
}


def page(scenario, *view):
    app = App.showing(scenario)
    app.open["slow speeds"] = True
    return app.go(*view)


def words(text):
    return " ".join(text.replace("*", "").split())


def report(scenario, context=None):
    body = re.sub(r"<script.*?</script>", "", report_html(gather(scenario, context)), flags=re.S)
    return words(html.unescape(re.sub("<[^>]+>", " ", body)))


@pytest.mark.parametrize("name", CLINICS)
def test_how_the_clinic_is_doing(name, command):
    scenario = CLINICS[name]
    verdict = page(scenario, "overview").at.header[0].value
    assert "on average" in verdict and command("solve", scenario).startswith(verdict)
    assert words(verdict) in report(scenario)


@pytest.mark.slow
@pytest.mark.parametrize("name", CLINICS)
@pytest.mark.parametrize(("subcommand", "button"), [("plan", "apply staffing"), ("optimize", "apply speeds")])
def test_what_to_change(name, subcommand, button, command):
    scenario, flags = CLINICS[name], ["--estimate"] if subcommand == "optimize" else []
    advice, app = command(subcommand, scenario, "--json", *flags)["advice"], page(scenario, "plan")
    assert ". " in advice["text"]
    assert all(words(sentence) in words(app.text) for sentence in advice["text"].split(". "))
    assert words(advice["text"]) in report(scenario)
    app.at.button(button).click()
    assert vars(app.run().scenario.clinic) == advice["clinic"] != vars(scenario.clinic)


@pytest.mark.slow
def test_a_lab_that_must_be_simulated_gets_its_plan_cards_and_curves_everywhere(command):
    app, printed = page(COURIER_LAB, "overview"), report(COURIER_LAB)
    advice = command("plan", COURIER_LAB, "--json")["advice"]["text"]
    assert "have a result within" in advice and words(advice) in printed
    assert len(app.at.metric) >= 5 and len(app.charts) == 3
    assert all(f"{card.label} {card.value}" in printed for card in app.at.metric)
    drawn = [json.loads(chart.spec)["layout"]["yaxis"]["title"]["text"] for chart in app.charts]
    assert all(f'"text":"{title}"' in report_html(gather(COURIER_LAB)) for title in drawn)


def test_a_released_walk_in_clinic_gets_its_services_advice_everywhere(command):
    advice, app = command("plan", BLOOD_DRAW, "--json")["advice"], App(to_link(BLOOD_DRAW, "")).go("plan")
    assert advice["text"] == command("advise", BLOOD_DRAW, "--json")["advice"]["text"]
    assert all(words(sentence) in words(app.text) for sentence in advice["text"].split(". "))
    assert app.press("Apply").scenario.counts == {"staff": advice["clinic"]["servers"]} == {"staff": 6}


def test_the_effect_of_demand(command):
    scenario = PaperClinic()
    drawn = json.loads(page(scenario, "overview").charts[0].spec)["data"][0]
    rows = command("sweep", scenario, "--arrival-rate", *map(repr, drawn["x"]), "--json")["rows"]
    assert [row["mean_queue"] for row in rows] == approx(drawn["y"])
    assert overview_curves(scenario.clinic, "arrival_rate")["mean_queue"] == approx(drawn["y"])
    assert json.dumps(drawn["y"], separators=(",", ":")) in report_html(gather(scenario))


@pytest.mark.parametrize("name", CLINICS)
def test_the_day(name, command):
    scenario = CLINICS[name].with_day(shape="lunch")
    sentence = page(scenario, "day").at.header[0].value
    assert "queue" in sentence and command("day", scenario).startswith(sentence)
    assert words(sentence) in report(scenario)


def test_scenarios_compared():
    app = page(PaperClinic(), "what_if", "Compare scenarios").press("Keep").enter("Stations", 3.0)
    printed = report(app.scenario, Context(app.at.session_state["visit"].kept))
    cells = app.at.table[0].value.to_numpy().ravel()
    assert len(cells) > 10 and all(cell.replace("\\", "") in printed for cell in cells)


def suggested_rota(scenario, command):
    """As the page applies it, once the command and the report are seen to agree."""
    app = page(scenario, "day", "Rota").press("Suggest a rota")
    printed, shown = command("rota", scenario), words(app.text)
    staffed, (sentence, _, _, *notes) = app.press("Apply").scenario, printed.split("\n\n")
    assert "shift" in sentence and all(words(text) in shown for text in (sentence, *notes))
    assert words(sentence) in report(staffed)
    found = command("rota", scenario, "--json")
    assert [(one["start"], one["end"]) for one in found["shifts"]] == [one[:2] for one in staffed.day.shifts]
    return found


@pytest.mark.slow
def test_a_rota_with_no_wait_target_leaves_no_period_worse_than_today(command):
    scenario = OwnClinic(clinic=ROOM, day=DayPlan(closes="12:00", shift_rules=ShiftRules(lengths=[2, 4])))
    worst_today = max(row["mean_wait"] for row in command("day", scenario, "--json")["periods"])
    assert max(row["mean_wait"] for row in suggested_rota(scenario, command)["periods"]) <= worst_today * 1.001


@pytest.mark.slow
def test_a_rota_round_the_clock_changes_nobody_at_night(command):
    demand = tuple((3, rate, 2) for rate in (2, 9, 9, 9, 9, 2, 2, 2))  # the rush starts at 03:00
    day = DayPlan(opens="00:00", periods=demand, repeats=True, shift_rules=ShiftRules(lengths=[6, 9, 12]))
    scenario = OwnClinic(clinic=replace(ROOM, window=20), targets=Targets(wait_within=0.5), day=day)
    clocks = {one[end] % 24 for one in suggested_rota(scenario, command)["shifts"] for end in ("start", "end")}
    assert min(clocks) >= 6


@pytest.mark.slow
def test_better_bookings_keep_a_lunch_break(command):
    scenario = opened(
        with_clocks(STORED_DOCTORS, [540] * 4 + [580] * 4 + [620] * 4 + [780] * 4 + [820] * 4, closes=900)
    )
    times = command("diary", scenario, "--step", repr(5 / 60), "--json")["times"]
    assert not [time for time in times if 2 < time < 4]
    app = page(scenario, "appointments", "A better way to book")
    assert words(re.search("Spread the same bookings.*", app.text)[0]) in report(scenario)
    assert app.press("Apply the best").scenario.diary.times == approx(times)


@pytest.mark.slow
@pytest.mark.parametrize("columns", [slice(None), ["arrival", "primary_start", "primary_end"]])
def test_what_a_file_gives(columns, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    synthetic_log().loc[:, columns].to_csv("log.csv", index=False)
    assert main(["fit", "log.csv", "-o", "clinic.json"]) == 0
    fitted, _ = read_file((tmp_path / "clinic.json").read_bytes())
    app = App().go("data")
    app.at.file_uploader[0].upload("log.csv", (tmp_path / "log.csv").read_bytes())
    used = app.run().confirm().press("Use these").scenario
    assert (used.steps, used.days, used.counts, used.source.inputs) == (
        fitted.steps,
        fitted.days,
        fitted.counts,
        fitted.source.inputs,
    )
    assert f"From a file of {fitted.source.rows:,} rows" in report(used)


STEADY = Clinic(
    primary_rate=10, primary_cv=0.5, secondary_rate=6, secondary_cv=0.5, secondary_share=0.05, batch_size=1, window=30
)
MORNING = pd.DataFrame({"length": 0.5, "arrival_rate": np.repeat([60, 75, 70, 55, 45, 38, 35, 30, 25, 17], 2)})
BLOCKS = Diary(times=[0, 1, 2] * 6, closes=3)
SEARCHES = {
    "rota": lambda: rota(ROOM, MORNING[-4:], Targets(wait_within=0.25), [1, 2]).shifts.to_csv(),
    "roster": lambda: roster(ROOM, MORNING[-6:], Targets(wait_within=0.25)).to_csv(),
    "diary": lambda: best_diary(STORED_DOCTORS.clinic, BLOCKS, step=1 / 12),
}


@pytest.mark.slow
@pytest.mark.parametrize("search", SEARCHES)
def test_a_search_gives_the_same_on_a_machine_where_every_step_takes_a_minute(search, monkeypatch):
    usual, minutes = SEARCHES[search](), count(0, 60)
    for clock in ("monotonic", "perf_counter", "process_time", "time"):
        monkeypatch.setattr(time, clock, lambda: next(minutes))
    assert SEARCHES[search]() == usual


@pytest.mark.slow
def test_a_rota_that_ends_on_its_allowance_says_so_and_is_still_the_best_known():
    found = rota(STEADY, MORNING, Targets(wait_within=0.25), lengths=[4, 8], break_after=6)
    assert found.cut_short
    assert (found.shifts.end - found.shifts.start).sum() <= 64


@pytest.mark.slow
def test_every_search_says_when_its_allowance_ran_out(command, monkeypatch, caplog):
    spend = Allowance.spend
    monkeypatch.setattr(Allowance, "spend", lambda allowance, work: spend(allowance, 1e7 * work))
    walk_in = OwnClinic(clinic=replace(ROOM, window=17), targets=Targets(wait_within=0.25))
    assert CUT_SHORT in command("rota", walk_in)
    assert CUT_SHORT in page(walk_in, "day", "Rota").press("Suggest a rota").text
    assert CUT_SHORT in command("day", walk_in, "--roster")
    assert roster(walk_in.clinic, MORNING[-6:], walk_in.targets).attrs["cut_short"]
    booked = replace(STORED_DOCTORS, diary=replace(BLOCKS, no_show=0.123))
    assert CUT_SHORT in command("diary", booked, "--best")
    assert CUT_SHORT in report(opened(booked))
    assert CUT_SHORT in page(opened(booked), "overview").text
    best_diary(booked.clinic, booked.diary)
    assert "stopped at its limit" in caplog.text
