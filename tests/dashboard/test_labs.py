"""Couriers and timers, on the pages and in a log."""

from dataclasses import replace
from urllib.parse import parse_qs, urlsplit

import numpy as np
import pandas as pd
import pytest

from hospital_queue.features.performance import advice as performance_advice
from hospital_queue.features.pooling import advice as pooling_advice
from hospital_queue.features.staffing import advice as staffing_advice
from hospital_queue.features.staffing.words import staffing_recommendation
from hospital_queue.model.targets import Targets, acceptable
from hospital_queue.records.estimating.fit import fit
from hospital_queue.records.estimating.guess import guess
from hospital_queue.records.reading.table import read_table
from hospital_queue.report.assembly import gather, report_html, report_workbook
from hospital_queue.scenario.files import read_file, write_file
from hospital_queue.scenario.links import from_query, to_link
from tests.dashboard.app import VIEWS, App
from tests.support import COURIER_LAB

FULL_RUNS = COURIER_LAB.with_clinic(arrival_rate=200, group_size=1, arrival_cv=1, min_batch=94)
EVERYTHING = COURIER_LAB.with_clinic(
    min_batch=94, max_hold=0.125, vacation_time=0.01, vacation_speed=0.5, vacation_recall=0.2
)


def advised(scenario):
    return staffing_recommendation(scenario, performance_advice.priced(scenario), staffing_advice.choice(scenario))


@pytest.mark.slow
def test_every_page_and_export_takes_every_new_field():
    app = App(to_link(EVERYTHING, ""))
    for page, tab in VIEWS:
        assert not app.go(page, tab).at.warning, app.text
    contents = gather(EVERYTHING)
    assert "delivered 2 times a day" in report_html(contents) and report_workbook(contents).startswith(b"PK")
    assert from_query(parse_qs(urlsplit(to_link(EVERYTHING, "")).query)) == (EVERYTHING, [])
    assert read_file(write_file(EVERYTHING).encode())[0] == EVERYTHING


@pytest.mark.slow
@pytest.mark.parametrize(
    ("scenario", "step"),
    [
        (COURIER_LAB, "Have 3 deliveries a day"),
        (COURIER_LAB.with_prices(delivery=900), "Run 3 machines"),
        (FULL_RUNS, "part-filled run after"),
    ],
)
def test_the_cheapest_lever_is_advised_and_keeps_its_promise(scenario, step):
    found = advised(scenario)
    assert step in found.headline and acceptable(scenario.targets, performance_advice.priced(found.proposed))


def test_a_delivery_without_a_price_is_said_to_be_free():
    assert "count as free" in advised(COURIER_LAB.with_prices(delivery=0)).detail


@pytest.mark.parametrize("targets", [Targets(), Targets(turnaround_within=7 / 24)])
def test_a_quiet_lab_gets_a_timer_with_its_pools(targets):
    quiet = replace(
        FULL_RUNS.with_clinic(arrival_rate=30, prevalence=0.01, batch_size=10, min_batch=10), targets=targets
    )
    best = pooling_advice.pools(quiet).best
    assert best["max_hold"] <= 4 / 24 + 1e-9 and best["tests_per_patient"] < 0.5


@pytest.mark.slow
def test_a_labs_answers_follow_its_other_inputs():
    app = App(to_link(COURIER_LAB.with_clinic(min_batch=94), "")).enter("Samples arriving, per day: exact", 600.0)
    clinic = app.enter("Run size: exact", 48.0).scenario.clinic
    assert (clinic.group_size, clinic.min_batch) == (300, 48)
    assert (
        "must hold over 1" in app.enter("Samples arriving, per day: exact", 1.0).text and app.scenario.clinic == clinic
    )


@pytest.mark.slow
def test_pointless_and_impossible_settings_are_named():
    assert "“Batch timer” has no effect" in App("?max_hold=2").text
    assert "group of 40 patients can never fit" in App("?group_size=40").text


def fitted(hours):
    stamps = pd.Timestamp("2025-03-13") + pd.to_timedelta(np.round(np.sort(hours) * 3600), "s")
    table = read_table(pd.DataFrame({"received": stamps}).to_csv(index=False).encode())
    return fit(table, guess(table))


RNG = np.random.default_rng(5)


@pytest.mark.parametrize("logging_takes", [0, 0.2])
def test_deliveries_are_noticed(logging_takes):
    hours = (6.0 * np.arange(40) + 1).repeat(RNG.poisson(120, 40))
    found = fitted(hours + logging_takes * RNG.random(len(hours)))
    assert found.pattern == pytest.approx({"group_size": 120, "arrival_cv": 0}, rel=0.05)
    assert found.estimates["arrival_rate"].value == pytest.approx(20, rel=0.06)


@pytest.mark.parametrize(
    ("hours", "pattern"),
    [
        (RNG.exponential(0.1, 3000).cumsum(), {}),
        (np.floor(RNG.exponential(0.03, 3000).cumsum()), {}),
        (np.floor(RNG.exponential(0.01, 3000).cumsum() * 60) / 60, {}),
        (24 * RNG.integers(0, 20, 3000) + RNG.triangular(8, 9, 17, 3000), {}),
        (RNG.gamma(4, 0.025, 3000).cumsum(), {"arrival_cv": 0.5}),
        (RNG.gamma(0.4, 0.25, 3000).cumsum(), {"arrival_cv": 1.58}),
        (RNG.exponential(0.3, 1000).cumsum().repeat(1 + RNG.poisson(1.5, 1000)), {"group_size": 2.5}),
    ],
    ids=["random", "floored to the hour", "to the minute", "a daily rush", "steady", "bursty", "small groups"],
)
def test_how_evenly_they_come(hours, pattern):
    assert fitted(hours).pattern == pytest.approx(pattern, rel=0.1)
