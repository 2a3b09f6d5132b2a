"""Groups, timetables, timers, other duties and turnaround."""

import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import brentq

from hospital_queue import Clinic, Diary, Targets, optimize, plan, rota, simulate, solve, solve_day, solve_diary, sweep
from hospital_queue.exact.rules import rules_for
from hospital_queue.exact.steady.groups import banded_steady_state
from hospital_queue.exact.steady.long_run import measures_from
from hospital_queue.model.clinic import INPUTS, points
from hospital_queue.model.measures import MEANS, Within
from hospital_queue.model.periods import check_periods
from hospital_queue.simulation.station.day import simulate_day

REFERENCE = pd.read_csv(Path(__file__).parents[1] / "reference" / "groups_vacations.csv").to_dict("records")
MM1 = Clinic(arrival_rate=0.6, primary_rate=1, secondary_share=0, batch_size=1, servers=1, window=400)
LAB = Clinic(
    arrival_rate=1000 / 24, primary_rate=1 / 3, secondary_rate=1 / 3, secondary_share=0.03, batch_size=94, servers=2,
    window=10_000, primary_cv=0, secondary_cv=0, arrival_cv=0, group_size=250,
)  # fmt: skip
CLINICS = st.builds(
    lambda batch, **others: Clinic(batch_size=batch[0], min_batch=batch[1], **others),
    batch=st.sampled_from([(1, 1), (3, 1), (3, 2), (4, 4)]),
    arrival_rate=st.sampled_from([0.3, 0.8, 2]),
    servers=st.integers(1, 3),
    window=st.sampled_from([3, 9, 20]),
    primary_cv=st.sampled_from([0.7, 1, 1.4]),
    patience=st.sampled_from([None, 5]),
    prevalence=st.sampled_from([None, 0.15]),
)


def close(run, name, expected):
    return abs(getattr(run, name) - expected) <= 2.2 * run.half_width[name] + 1e-9


@pytest.mark.parametrize("row", REFERENCE)
def test_reference(row):
    clinic = Clinic(**{name: value for name, value in row.items() if name in INPUTS and not pd.isna(value)})
    expected, run = {name: value for name, value in row.items() if name in MEANS}, simulate(clinic, 400_000)
    assert len(expected) >= 5 and [name for name in expected if not close(run, name, expected[name])] == []
    if clinic.vacation_time is None:
        assert {name: getattr(solve(clinic), name) for name in expected} == pytest.approx(expected, rel=1e-9)


@settings(max_examples=40)
@given(CLINICS)
def test_the_banded_solver_agrees_with_level_reduction(clinic):
    totals, _ = banded_steady_state(rules_for(clinic))
    for name, column in measures_from(points(clinic), totals).items():
        assert column.item() == pytest.approx(getattr(solve(clinic), name), rel=1e-10), name


@settings(max_examples=25)
@given(CLINICS, st.sampled_from([1.3, 3, 9]))
def test_groups_exact_and_simulated_agree(clinic, size):
    clinic = replace(clinic, group_size=size)
    exact, run = solve(clinic), simulate(clinic, 300_000)
    assert [name for name in MEANS if not close(run, name, getattr(exact, name))] == []
    assert run.queue_distribution == pytest.approx(exact.queue_distribution, abs=0.012)
    for t in (0, 1, 4):
        assert run.wait_cdf(t) == pytest.approx(exact.wait_cdf(t), abs=2.2 * run.wait_cdf_half_width(t))


@pytest.mark.slow
@settings(max_examples=12)
@given(CLINICS, st.sampled_from([1.5, 6]))
def test_a_day_of_groups(clinic, size):
    clinic = replace(clinic, group_size=size)
    periods = pd.DataFrame({"length": [3, 2, 3], "arrival_rate": [1, 2, 0.5], "servers": [2, 0, 1]})
    exact, run = (
        solve_day(clinic, periods, 2, wait_within=2.5),
        simulate_day(clinic, check_periods(periods), 2, Within(2.5), 20_000),
    )
    assert {"mean_wait", "p_within", "p_lost", "overtime"} <= run.half_width.keys()
    assert exact.exact and [name for name in run.half_width if not close(run, name, getattr(exact, name))] == []
    flat = pd.DataFrame({"length": [9], "arrival_rate": clinic.arrival_rate, "servers": clinic.servers})
    cycle, steady = solve_day(clinic, flat, wait_within=2, repeats=True), solve(clinic)
    assert (cycle.mean_wait, cycle.p_within) == pytest.approx((steady.mean_wait, steady.wait_cdf(2)), abs=1e-6)


def test_closed_forms():
    assert solve(replace(MM1, group_size=2.5)).mean_queue == pytest.approx(2.475, rel=1e-9)
    sigma = brentq(lambda x: x - math.exp(-(1 - x) / 0.6), 0, 0.9)
    cases = [
        ({"vacation_time": 2}, "mean_wait", 3.5),
        ({"vacation_time": 2, "vacation_speed": 0.3}, "mean_in_system", 2.246387253),  # Servi and Finn
        ({"vacation_time": 2, "vacation_speed": 0.3, "vacation_recall": 1}, "mean_in_system", 2.102459016),  # Li, Tian
        ({"arrival_cv": 0}, "mean_wait", sigma / (1 - sigma)),
    ]
    for changes, name, expected in cases:
        assert close(simulate(replace(MM1, **changes), 1_000_000), name, expected), changes
        assert close(simulate(replace(MM1, **changes), precision=0.01), name, expected), changes
        with pytest.raises(ValueError, match=next(iter(changes))):
            solve(replace(MM1, **changes))
    # In a D/M/1 queue an arrival finds it empty with chance 1 - σ, but it is so for 1 - ρ of the time.
    assert simulate(replace(MM1, arrival_cv=0)).queue_distribution[0] == pytest.approx(1 - 0.6 * sigma, abs=0.005)


def test_a_timer():
    """With stations to spare, a batch is its first patient and the Poisson number who come before the timer ends."""
    clinic = Clinic(
        arrival_rate=2,
        primary_rate=5,
        secondary_share=0,
        batch_size=50,
        min_batch=50,
        window=99,
        servers=9,
        max_hold=1.5,
    )
    run = simulate(clinic)
    assert close(run, "mean_batch", 4) and close(run, "mean_wait", (1.5 + 3 * 0.75) / 4) and run.wait_cdf(1.5) == 1
    assert close(simulate(Clinic(min_batch=3, max_hold=0)), "mean_wait", solve(Clinic()).mean_wait)
    assert close(simulate(Clinic(min_batch=3, max_hold=1e6)), "mean_wait", solve(Clinic(min_batch=3)).mean_wait)


def test_turnaround():
    result = solve(MM1)  # exponential, at rate μ - λ
    assert result.turnaround_cdf([0, 1, 5]) == pytest.approx(1 - np.exp(-0.4 * np.array([0, 1, 5])), abs=1e-9)
    assert result.turnaround_quantile(0.9) == pytest.approx(math.log(10) / 0.4, rel=1e-6)
    for clinic in (Clinic(primary_cv=0.5, group_size=2), Clinic(min_batch=3, prevalence=0.1), Clinic(window=0)):
        exact, run = solve(clinic), simulate(clinic)
        assert run.turnaround_cdf(6) == pytest.approx(exact.turnaround_cdf(6), abs=2 * run.turnaround_cdf_half_width(6))
        assert run.turnaround_quantile(0.9) == pytest.approx(exact.turnaround_quantile(0.9), rel=0.02)
    for name, value in (("patience", 3), ("prevalence", 0.1)):
        with pytest.raises(ValueError, match=name):
            solve(Clinic(**{name: value})).turnaround_cdf(1)


@pytest.mark.parametrize("hours", [1, 1 / 24, 60])
def test_results_at_exactly_the_target_are_not_late(hours):
    lab = replace(LAB, arrival_rate=LAB.arrival_rate / hours, primary_rate=1 / 3 / hours, secondary_rate=1 / 3 / hours)
    four, two = (simulate(replace(lab, group_size=size), 2_000_000) for size in (250, 500))
    assert (four.turnaround_cdf(6 * hours), two.turnaround_cdf(6 * hours)) == pytest.approx((0.99, 0.73), abs=0.007)
    assert (four.mean_wait / hours, two.mean_wait / hours) == pytest.approx((47 / 60, 160 / 60), rel=0.02)


def test_intervals_cover_with_large_groups():
    clinic = Clinic(arrival_rate=30, primary_rate=0.5, secondary_share=0, batch_size=50, window=700, group_size=100)
    exact, runs = solve(clinic), [simulate(clinic, 150_000, seed) for seed in range(60)]
    for name in ("mean_wait", "p_block", "utilization"):
        assert sum(abs(getattr(run, name) - getattr(exact, name)) <= run.half_width[name] for run in runs) >= 53, name


@pytest.mark.parametrize(("cv", "size"), [(0, 1), (0, 2.5), (0.5, 3), (2, 1)])
def test_a_day_keeps_its_demand_whatever_the_gaps(cv, size):
    periods = pd.DataFrame({"length": [4, 3, 2], "arrival_rate": [1, 0, 2], "servers": 2})
    day = solve_day(Clinic(arrival_cv=cv, group_size=size), periods, start_queue=1)
    assert day.periods.arrivals.tolist() == pytest.approx([4, 0, 4], rel=0.04)


@pytest.mark.slow
def test_the_fields_work_in_every_decision():
    clinic, targets = Clinic(group_size=2), Targets(turnaround_within=12)
    assert sweep(Clinic(), group_size=[1, 2]).mean_wait.tolist() == pytest.approx([1.5358, 1.19957268825], rel=1e-4)
    fewest = plan(clinic, targets=targets, servers=range(1, 6)).servers.min()
    assert (
        solve(replace(clinic, servers=fewest)).turnaround_cdf(12)
        >= 0.9
        > solve(replace(clinic, servers=fewest - 1)).turnaround_cdf(12)
    )
    best = optimize(clinic, targets=Targets(turnaround_within=4))
    assert best.performance.turnaround_cdf(4) == pytest.approx(0.9, abs=1e-4) and "turnaround_within" in best.binding
    assert plan(replace(clinic, vacation_time=1), targets=targets, servers=[4], estimate=True).exact.tolist() == [False]
    day = pd.DataFrame({"length": [2] * 12, "arrival_rate": LAB.arrival_rate})
    found = rota(LAB, day, Targets(turnaround_within=7), lengths=[8, 12], repeats=True)
    assert (found.day.periods.p_turnaround >= 0.9).all() and found.paid_time < 72


def test_a_diary_ignores_how_others_arrive_but_not_other_duties():
    alone = Diary(times=[0], closes=1)
    assert solve_diary(replace(MM1, group_size=3, arrival_cv=0), alone).exact
    assert solve_diary(replace(MM1, vacation_time=2), alone).mean_wait == pytest.approx(2, rel=0.02)
    with pytest.raises(ValueError, match="vacation_time needs a window"):
        Clinic(window=0, vacation_time=1)
