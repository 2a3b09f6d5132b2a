import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from pytest import approx

from hospital_queue import Clinic, solve, solve_day
from hospital_queue.model.measures import Within
from hospital_queue.model.periods import check_periods
from hospital_queue.simulation.station.day import simulate_day
from tests.support import clinics, reference

SHIFTS = pd.DataFrame(
    {"length": [2, 3, 1, 4, 2, 1], "arrival_rate": [0.5, 2, 1, 0, 1.5, 0.4], "servers": [1, 3, 0, 2, 1, 0]}
)
SINGLE = Clinic(primary_rate=2, secondary_share=0, batch_size=1)


def day_of(*rows):
    return pd.DataFrame(rows, columns=["length", "arrival_rate", "servers"])


def test_reference_values():
    expected = reference("day")
    line = solve_day(Clinic(), expected).timeline.set_index("time").loc[expected.time]
    for name in ("mean_queue", "p_block"):
        assert line[name].tolist() == approx(expected[name].tolist(), abs=1e-10)


@settings(max_examples=10)
@given(clinics(spread=0.3))
def test_a_long_day_tends_to_the_steady_state(clinic):
    steady = solve(clinic)
    day = solve_day(clinic, day_of(*[(1500, clinic.arrival_rate, clinic.servers)] * 3), wait_within=1.5)
    middle, moment = day.periods.iloc[1], day.timeline.set_index("time").loc[3000]
    assert day.exact
    for name in ("mean_queue", "p_block", "mean_wait", "utilization"):
        assert moment[name] == approx(getattr(steady, name), rel=1e-6, abs=1e-9), name
    assert (middle.mean_wait, middle.p_lost) == approx((steady.mean_wait, steady.p_lost), rel=1e-6, abs=1e-9)
    assert middle.p_within == approx(steady.wait_cdf(1.5), abs=1e-7)
    assert middle.tested == approx(1500 * steady.throughput, rel=1e-6)


@settings(max_examples=15)
@given(clinics(spread=0.4))
def test_agrees_with_the_simulator_through_shifts_breaks_and_a_backlog(clinic):
    backlog = clinic.window // 2
    exact = solve_day(clinic, SHIFTS, backlog, wait_within=2.5)
    estimate = simulate_day(clinic, check_periods(SHIFTS), backlog, Within(2.5), days=20_000)
    assert exact.tested + exact.lost == approx(backlog + SHIFTS.length @ SHIFTS.arrival_rate, rel=1e-10)
    assert {"mean_wait", "p_within", "p_lost", "overtime"} <= estimate.half_width.keys()
    for name, width in estimate.half_width.items():
        assert getattr(estimate, name) == approx(getattr(exact, name), abs=2 * width + 2e-4), name
    for name, tolerance in {"p_within": 0.03, "p_lost": 0.02, "utilization": 0.02, "tested": 0.08}.items():
        assert estimate.periods[name].tolist() == approx(exact.periods[name].tolist(), abs=tolerance), name
    for name in ("mean_queue", "p_block", "utilization"):
        assert estimate.timeline[name].tolist() == approx(exact.timeline[name].tolist(), rel=0.02, abs=0.04), name


def test_a_backlog_by_hand():
    """Five wait for one station at rate 2: the last starts after four tests, and all is done after five."""
    day = solve_day(SINGLE, day_of((1e-9, 0, 1)), 5)
    assert (day.backlog_cleared, day.overtime, day.tested) == approx((2, 2.5, 5))


def test_a_wait_counts_the_shift_that_comes_on_later():
    day = solve_day(SINGLE, day_of((2, 1e-9, 0), (1, 0, 1)), wait_within=0.5)
    closed = day.timeline[day.timeline.time <= 2]
    assert closed.mean_wait.tolist() == approx((2 - closed.time).tolist(), abs=1e-7)
    assert (day.periods.mean_wait[0], day.p_within) == approx((1, 0.25), abs=1e-5)


def test_a_station_going_off_shift_finishes_its_batch():
    assert solve_day(SINGLE, day_of((1e-9, 0, 1), (1, 0, 0)), 1).overtime == approx(math.exp(-2) / 2)


def test_closing_takes_part_filled_batches():
    day = solve_day(replace(SINGLE, batch_size=5, min_batch=5), day_of((3, 0, 2)), 2)
    assert (day.backlog_cleared, day.overtime, day.tested) == approx((3, 0.5, 2))


def test_splitting_periods_changes_nothing():
    halves = SHIFTS.loc[SHIFTS.index.repeat(2)].assign(length=lambda table: table.length / 2)
    whole, split = (solve_day(Clinic(min_batch=2), table, 3, wait_within=1.7) for table in (SHIFTS, halves))
    assert (split.mean_wait, split.overtime) == approx((whole.mean_wait, whole.overtime), rel=1e-9)
    assert split.p_within == approx(whole.p_within, abs=1e-7)


def test_a_huge_window_is_followed_only_as_far_as_it_fills():
    """Nobody is tested, so the queue is the Poisson count of arrivals."""
    day = solve_day(replace(SINGLE, window=10_000), day_of((1, 300, 0), (1, 0, 1)))
    row = day.timeline.set_index("time").loc[1]
    assert day.exact
    assert (row.mean_queue, row.queue_q10, row.queue_q90) == approx((300, 278, 322))


@pytest.mark.parametrize("inputs", [{"primary_cv": 0}, {"primary_cv": 0.05}])
def test_too_large_is_simulated_and_says_so(inputs):
    day = solve_day(Clinic(**inputs), SHIFTS)
    assert not day.exact
    assert day.half_width["mean_wait"] > 0
    assert np.isfinite(day.timeline.to_numpy(float)).all()


@pytest.mark.parametrize(
    ("periods", "message"),
    [(day_of((1, 1, 1), (0, 1, 1)), "row 2: length"), (day_of((1, -1, 1)), "row 1: arrival_rate"),
     (day_of((1, 1, 1.5)), "row 1: servers"), (day_of((1, None, 1)), "row 1: arrival_rate is empty"),
     (day_of((1, 1, 0)), "every period"), (day_of(*[(1, 1, 1)] * 337), "336"), (day_of(), "from 1"),
     (SHIFTS.drop(columns="servers"), "servers"), ([1], "DataFrame"), (day_of((1e9, 1e9, 1)), "too many")],
)  # fmt: skip
def test_bad_periods(periods, message):
    with pytest.raises(ValueError, match=message):
        solve_day(Clinic(), periods)


def test_a_backlog_must_fit_the_window():
    with pytest.raises(ValueError, match="start_queue"):
        solve_day(Clinic(), SHIFTS, 15)
