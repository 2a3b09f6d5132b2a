"""The model's waits beside a log's: the verdict, its cause, the correction, and where the verdict then stands."""

import json
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from hospital_queue.cli import main
from hospital_queue.features.service.advice import answer
from hospital_queue.features.your_data.advice_causes import checked
from hospital_queue.features.your_data.advice_corrections import corrected
from hospital_queue.features.your_data.advice_service import as_found
from hospital_queue.features.your_data.advice_updating import updated
from hospital_queue.features.your_data.values import Change, Reason
from hospital_queue.scenario import Service
from hospital_queue.scenario.check import DIFFERS, DataCheck
from hospital_queue.scenario.files import read_file, write_file
from hospital_queue.scenario.links import to_link
from hospital_queue.scenario.service.days import Day
from hospital_queue.scenario.service.resources import Resource
from hospital_queue.scenario.service.steps import StepRow
from tests.dashboard.app import App
from tests.dashboard.test_own_clinic import report_text
from tests.features.your_data.test_files_on_the_page import with_file
from tests.records.clinic_logs import events_of, random_service, total_wait, two_steps
from tests.records.logs import found
from tests.records.test_real_faults import RIGHT, STAND_INS
from tests.support import BLOOD_DRAW

AWAY = two_steps(0, doctors=2, minutes=7, away=1 / 3)


def examined(log):
    result = found(log)
    return checked(as_found(result).service, result)


@pytest.fixture
def printed(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        assert main([*map(str, arguments), "--json"]) == 0
        return json.loads(capsys.readouterr().out)

    return run


@pytest.mark.slow
def test_the_week_with_shifts_waits_as_its_log_did_by_command_and_on_the_page(printed, tmp_path):
    log, wait = "week_with_shifts.csv", RIGHT["week_with_shifts.csv"]["mean_wait_minutes"]
    assert printed("fit", STAND_INS / log, "-o", "clinic.json")["check"]["verdict"] == "matches"
    assert 60 * printed("pathway", "clinic.json")["mean_wait"] == approx(wait, rel=0.15)
    app = with_file(log).press("Use these").go("overview")
    assert replace(app.scenario, name="Fitted clinic") == read_file((tmp_path / "clinic.json").read_bytes())[0]
    for text in (app.text, report_text(app.scenario)):
        assert "Matches your data for February to April 2026: patients waited 12 min" in text


@pytest.mark.slow
@settings(max_examples=25)
@given(st.integers(0, 10_000))
def test_the_event_log_of_any_service_gives_one_that_waits_as_long(seed):
    """The log has about 25,000 patients, so that chance alone does not move its wait by as much."""
    service = random_service(seed)
    log, wait = events_of(service, round(25_000 * len(service.cycle) / service.people / 7), seed)
    assert 60 * answer(as_found(found(log)).service).result.mean_wait == approx(wait, rel=0.15)


@pytest.mark.slow
def test_a_right_model_is_said_not_to_match_at_most_once_in_ten():
    logs = [events_of(random_service(seed), 1 + seed % 4, seed)[0] for seed in range(30)]
    logs += [two_steps(seed, doctors=3) for seed in range(10)]
    assert [examined(log).comparison.check.verdict for log in logs].count(DIFFERS) <= len(logs) / 10


@pytest.mark.parametrize("after_each", [True, False])
@pytest.mark.parametrize("names", [[], ["Triage by", "Doctor by"]])
def test_staff_who_were_away_a_third_of_the_time_are_caught_and_corrected(after_each, names):
    log = two_steps(1, doctors=5, away=1 / 3, after_each=after_each)
    comparison, cause, correction = examined(log.drop(columns=names))
    assert (comparison.check.verdict, 60 * comparison.check.observed) == (DIFFERS, approx(total_wait(log), rel=0.01))
    assert (cause.reason, cause.step) == (Reason.IDLE, "doctor")
    assert correction.change.with_patients == approx({"doctor": 2 / 3}, abs=0.05)


def test_a_delay_that_is_no_queue_is_not_blamed_on_the_staff():
    comparison, cause, correction = examined(two_steps(0, delay=10))
    assert (comparison.check.verdict, cause.reason) == (DIFFERS, Reason.DELAY)
    assert correction.change == ({}, {"doctor": approx(10 / 60, rel=0.15)})


def test_a_step_that_the_user_adds_for_a_delay_counts_as_part_of_the_wait_and_outlasts_an_update():
    result = found(two_steps(0, delay=10))
    new = as_found(result)
    triage, doctor = new.service.steps
    own = replace(new.service, steps=(triage, StepRow(name="walk", mean_time=10 / 60, cv=0), doctor))
    assert checked(own, result).comparison.check.fits
    assert updated(own, new, result).service.steps == own.steps


def test_last_months_share_is_fitted_again_if_this_month_differs():
    result = found(AWAY)
    own = corrected(as_found(result).service, Change({"doctor": 0.9}))
    _, cause, correction = checked(own, result)
    assert (cause.reason, correction.change.with_patients["doctor"]) == (Reason.ANOTHER_SHARE, approx(2 / 3, abs=0.05))


def test_steps_whose_errors_cancel_out_do_not_match():
    result = found(two_steps(0, doctors=3))
    fitted = as_found(result).service
    wrong = fitted.with_counts({"doctor": 6}).with_step(replace(fitted.steps[0], mean_time=5.6 / 60))
    check = checked(wrong, result).comparison.check
    assert check.verdict == DIFFERS and check.step


def test_other_work_holds_the_staff_and_not_the_patient():
    """It queues as an M/M/1 whose service is the longer time."""
    service = Service(
        days=(Day(at_random=24 * 3),),
        steps=(StepRow(name="visit", staff="doctor", mean_time=0.15, cv=1),),
        resources=(Resource(name="doctor", with_patients=0.75),),
    )
    now = answer(service)
    assert (now.result.mean_wait, now.result.mean_time, now.loads["doctor"]) == approx((0.3, 0.45, 0.6), rel=0.04)


def test_other_work_does_not_hold_the_room():
    service = Service(
        days=(Day(at_random=24 * 3),),
        steps=(StepRow(name="visit", staff="doctor", place="room", mean_time=0.25),),
        resources=(Resource(name="doctor", count=20, with_patients=0.5), Resource(name="room")),
    )
    assert answer(service).loads == approx({"doctor": 3 * 0.5 / 20, "room": 0.75}, rel=0.03)


@pytest.mark.slow
def test_a_mismatch_stays_in_sight_until_the_correction_is_taken():
    app = with_file("away.csv", data=AWAY.to_csv(index=False).encode())
    assert "so do not rely on this yet" in app.press("Use these").go("overview").at.warning[0].value
    assert "do not rely on this yet" in App(to_link(app.scenario, "")).text
    assert "do not rely on this yet" in report_text(app.scenario)
    app.go("data").enter("Correct the model", True, "toggle").press("Use these").go("overview")
    assert "Matches your March 2026 data" in app.text and app.scenario.resource("doctor").with_patients < 0.7
    assert app.go("set_up").press("Show my clinic").scenario.check.fits
    assert "before you changed" not in App(to_link(app.scenario, "")).text
    assert "That check was made before you changed the clinic." in app.go("overview").enter("Doctors", 3.0).text


def test_the_command_offers_the_correction_and_takes_it_when_told(printed, tmp_path):
    AWAY.to_csv("away.csv", index=False)
    assert "--correct" in printed("fit", "away.csv", "--check")["check"]["text"]
    assert printed("fit", "away.csv", "--correct", "-o", "clinic.json")["check"]["verdict"] == "matches"
    assert 60 * printed("pathway", "clinic.json")["mean_wait"] == approx(total_wait(AWAY), rel=0.15)


def test_solve_still_takes_what_fit_writes_for_one_step(printed):
    log = two_steps(0)[["Arrived", "Triage start", "Triage end"]]
    log[(log.Arrived.dt.day_of_week == 0) | (log.index % 2 == 0)].to_csv("log.csv", index=False)
    printed("fit", "log.csv", "-o", "clinic.json")
    assert printed("solve", "clinic.json")["primary_rate"] == approx(20, rel=0.06)


def test_a_verdict_is_kept_in_the_file_and_the_link_of_a_clinic_too():
    clinic = replace(BLOOD_DRAW.with_clinic(group_size=2), check=DataCheck(verdict=DIFFERS, observed=0.75, model=0.2))
    assert read_file(write_file(clinic).encode())[0] == clinic
    assert "waited 45 min, and the model gives 12 min for that file, so do not rely" in App(to_link(clinic, "")).text
