import math
from dataclasses import replace
from itertools import combinations_with_replacement
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hospital_queue import Clinic, Diary, best_diary, solve_diary
from hospital_queue.model.clinic import INPUTS
from hospital_queue.simulation.station.diary import simulate_diary

REFERENCE = pd.read_csv(Path(__file__).parents[1] / "reference" / "diary.csv", dtype={"times": str}).to_dict("records")
ONE = Clinic(primary_rate=1, secondary_share=0, batch_size=1, servers=1)
DOCTORS = replace(ONE, primary_rate=1 / 17, primary_cv=0.5, servers=2)
BLOCKS = Diary(times=[0] * 6 + [60] * 6 + [120] * 6, closes=180, no_show=0.15)
# R. Mahes, Appointment-Scheduling: the optimal static schedule of ten patients.
PUBLISHED = Diary(
    times=[
        0, 1.0060071, 2.51514233, 4.10467352, 5.71586396, 7.32586284, 8.91668111, 10.46217557, 11.90389501, 13.02920249,
    ],
    closes=20,
)  # fmt: skip


@pytest.mark.parametrize("row", REFERENCE)
def test_reference(row):
    clinic = Clinic(**{name: value for name, value in row.items() if name in INPUTS and not pd.isna(value)})
    diary = Diary(times=list(map(float, row["times"].split())), closes=row["closes"], no_show=row["no_show"])
    result = solve_diary(clinic, diary)
    assert result.exact
    for name in ("mean_wait", "finish", "overtime"):
        assert getattr(result, name) == pytest.approx(row[name], rel=1e-8)


def test_the_published_optimum():
    result = solve_diary(ONE, PUBLISHED)
    assert (10 * result.mean_wait + result.idle) / 2 == pytest.approx(4.693543139196, rel=1e-8)
    assert result.finish == pytest.approx(14.806495, abs=1e-6)


def test_two_patients_by_hand():
    result = solve_diary(ONE, Diary(times=[2, 0], closes=2), wait_within=1)
    assert result.patients["mean_wait"].tolist() == pytest.approx([0, math.exp(-2)])
    assert result.patients["p_within"].tolist() == pytest.approx([1, 1 - math.exp(-3)])
    assert result.p_overtime == pytest.approx(1)


@settings(max_examples=25)
@given(
    times=st.lists(st.sampled_from([0, 0, 1, 2.5, 4, 7]), min_size=1, max_size=12),
    servers=st.integers(1, 3),
    batch=st.sampled_from([(1, 1), (3, 1), (3, 2), (4, 4)]),
    cv=st.sampled_from([0.6, 1, 1.5]),
    prevalence=st.sampled_from([None, 0.2]),
    no_show=st.sampled_from([0, 0.3]),
    within=st.sampled_from([0, 1.5, 3]),
)
def test_exact_and_simulated_agree(times, servers, batch, cv, prevalence, no_show, within):
    clinic = Clinic(servers=servers, batch_size=batch[0], min_batch=batch[1], primary_cv=cv, prevalence=prevalence)
    diary = Diary(times=times, closes=9, no_show=no_show)
    exact, run = solve_diary(clinic, diary, within), simulate_diary(clinic, diary, within, 200_000)
    assert exact.exact and {"mean_wait", "p_within", "finish", "overtime", "idle"} <= run.half_width.keys()
    for name, width in run.half_width.items():
        assert getattr(run, name) == pytest.approx(getattr(exact, name), abs=2.5 * width + 1e-3), name
    assert run.patients["p_within"].to_numpy() == pytest.approx(exact.patients["p_within"].to_numpy(), abs=0.02)
    assert run.patients["mean_wait"].to_numpy() == pytest.approx(exact.patients["mean_wait"], rel=0.05, abs=0.08)


def test_fixed_tests_that_end_as_the_next_patient_comes_make_nobody_wait():
    diary = Diary(times=np.arange(30) * 0.1, closes=3)
    result = solve_diary(replace(ONE, primary_rate=10, primary_cv=0), diary, wait_within=0)
    assert (result.exact, result.mean_wait, result.p_within, result.p_overtime) == (False, 0, 1, 0)
    assert result.finish == pytest.approx(3)


def test_a_wait_counts_from_the_later_of_booking_and_arrival():
    fixed = replace(ONE, primary_rate=0.1, primary_cv=0)
    early = solve_diary(fixed, Diary(times=[0, 6], closes=30, lateness=-5))
    late = solve_diary(fixed, Diary(times=[0, 6], closes=30, lateness=5))
    assert early.patients["mean_wait"].tolist() == late.patients["mean_wait"].tolist() == pytest.approx([0, 4])
    assert (early.finish, late.finish) == pytest.approx((20, 25))


def test_walk_ins_wait_as_in_an_mm1_queue_and_only_they_are_turned_away():
    result = solve_diary(replace(ONE, window=500), Diary(times=[0], closes=5000, walk_in_rate=0.5))
    assert result.walk_in_wait == pytest.approx(1, rel=0.03)
    full = solve_diary(replace(ONE, window=0), Diary(times=[0, 0, 0], closes=1, walk_in_rate=1))
    assert (full.mean_wait, full.walk_in_wait) == pytest.approx((1, 0), abs=0.02)


def test_a_long_diary_settles_to_the_dm1_queue():
    result, sigma = solve_diary(ONE, Diary(times=np.arange(2000) / 0.6, closes=4000)), 0.5
    for _ in range(200):
        sigma = math.exp(-(1 - sigma) / 0.6)
    assert result.exact
    assert result.patients["mean_wait"].iloc[-1] == pytest.approx(sigma / (1 - sigma), rel=1e-8)


@pytest.mark.parametrize(
    ("changes", "named"),
    [
        ({"times": []}, "times is empty"),
        ({"times": [0, 200]}, "after closes"),
        ({"times": [0, "9:00"]}, "booking 2: times"),
        ({"times": [math.nan]}, "booking 1: times"),
        ({"times": "0 10"}, "times must be a list"),
        ({"times": [0] * 2001}, "at most 2,000"),
        ({"no_show": 1}, "no_show"),
        ({"lateness_sd": -1}, "lateness_sd"),
    ],
)
def test_a_bad_diary_is_refused_by_name(changes, named):
    with pytest.raises(ValueError, match=named):
        replace(BLOCKS, **changes)


def test_the_free_search_finds_the_published_optimum():
    found = solve_diary(ONE, best_diary(ONE, Diary(times=range(10), closes=20), finish_by=14.806495))
    assert found.finish <= 14.806495 + 1e-6
    assert found.mean_wait == pytest.approx(solve_diary(ONE, PUBLISHED).mean_wait, rel=0.01)


def test_the_grid_search_matches_the_reference():
    better = best_diary(DOCTORS, BLOCKS, step=5)
    found = solve_diary(DOCTORS, better)
    assert len(better.times) == 18 and not any(time % 5 for time in better.times)
    assert found.finish <= REFERENCE[1]["finish"] + 1e-6
    assert found.mean_wait <= 1.01 * REFERENCE[2]["mean_wait"]


@pytest.mark.slow
@pytest.mark.parametrize("clinic", [ONE, replace(ONE, batch_size=2), replace(ONE, batch_size=3, min_batch=2)])
def test_a_small_search_is_as_good_as_trying_everything(clinic):
    diary = Diary(times=[0, 0, 0, 3, 3], closes=5, no_show=0.1)
    limit = solve_diary(clinic, diary).finish
    every = [
        solve_diary(clinic, replace(diary, times=(0, *rest))) for rest in combinations_with_replacement(range(6), 4)
    ]
    least = min(one.mean_wait for one in every if one.finish <= limit + 1e-9)
    assert solve_diary(clinic, best_diary(clinic, diary, step=1)).mean_wait <= 1.01 * least


@pytest.mark.slow
@pytest.mark.parametrize("changes", [{"lateness_sd": 5}, {"walk_in_rate": 0.02}])
def test_a_simulated_search_holds_on_other_random_numbers(changes):
    diary = replace(BLOCKS, **changes)
    now, then = (
        simulate_diary(DOCTORS, one, None, 500_000, seed=9) for one in (diary, best_diary(DOCTORS, diary, step=5))
    )
    assert then.mean_wait < 0.7 * now.mean_wait
    assert then.finish < now.finish + 2 * now.half_width["finish"]


def test_an_impossible_finish_says_what_is_possible():
    with pytest.raises(ValueError, match=r"finish_by cannot be met.* 10$"):
        best_diary(ONE, PUBLISHED, finish_by=9)
    assert best_diary(ONE, PUBLISHED, step=4) == PUBLISHED  # nothing on so coarse a grid is as good
    assert best_diary(ONE, Diary(times=[3], closes=5)).times == (3,)
