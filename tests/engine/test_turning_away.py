"""A step with limited room to wait, against Erlang's formula and the exact solver."""

import math

import pandas as pd
import pytest
from pytest import approx

from hospital_queue import (
    Clinic,
    Diary,
    Pathway,
    PatientType,
    Step,
    TimeTarget,
    best_diary,
    solve,
    solve_day,
    solve_pathway,
    staff_pathway,
)
from tests.engine.test_pathway import agrees, near, one_step


def ward(beds, cv=1.0):
    return Pathway(resources={"bed": beds}, steps=[Step(name="stay", place="bed", window=0, mean_time=4.6, cv=cv)])


def erlang_loss(places, work):
    terms = [work**count / math.factorial(count) for count in range(places + 1)]
    return terms[-1] / sum(terms)


@pytest.mark.parametrize(("beds", "cv"), [(28, 0), (29, 1), (30, 1.5), (10, 0.5)])
def test_erlangs_loss_formula_holds_at_any_spread(beds, cv):
    found, lost = solve_pathway(ward(beds, cv), 5.2), erlang_loss(beds, 5.2 * 4.6)
    assert agrees(found, "p_block", lost) and agrees(found, "mean_time", 4.6) and found.mean_wait == 0
    assert near(found.steps, "stay", "p_block", lost) and near(found.types, "all", "p_block", lost)
    assert found.settled and found.half_width["p_block"] <= 0.02 * max(found.p_block, 0.05)


@pytest.mark.parametrize(
    ("rate", "given"),
    [
        (1.8, {"window": 3}),
        (5, {"window": 20}),
        (2, {"window": 60}),
        (5, {"window": 2, "batch_size": 4, "min_batch": 3}),
        (2.5, {"window": 4, "patience": 1.5}),
    ],
)
def test_one_step_is_the_exact_clinic_even_past_full_load(rate, given):
    exact = solve(Clinic(arrival_rate=rate, primary_rate=1, secondary_share=0, **{"batch_size": 1} | given))
    found = solve_pathway(one_step(2, **given), rate)
    assert all(agrees(found, name, getattr(exact, name)) for name in ("p_block", "p_leave", "mean_wait"))
    assert near(found.steps, "test", "mean_queue", exact.mean_queue) and found.settled


def test_a_day_with_a_rush_turns_away_as_many_as_the_exact_one():
    periods = pd.DataFrame({"length": [2, 3], "arrival_rate": [6, 1]})
    clinic = Clinic(primary_rate=1, secondary_share=0, batch_size=1, window=3)
    exact = solve_day(clinic, periods.assign(servers=2))
    assert agrees(solve_pathway(one_step(2, window=3), periods=periods), "p_block", exact.p_lost)


def test_those_turned_away_count_in_no_mean_and_miss_only_the_targets_that_they_did_not_reach():
    steps = [
        Step(name="desk", staff="clerk", mean_time=1, cv=0, then={"scan": 1}),
        Step(name="scan", staff="scanner", mean_time=10, cv=0, window=1),
    ]
    pathway = Pathway(resources={"clerk": 1, "scanner": 1}, steps=steps)
    found = solve_pathway(pathway, diary=Diary(times=[0, 0, 0, 0], closes=1))
    assert (found.p_block, found.mean_wait, found.mean_time) == approx((0.5, (0 + 10) / 2, (11 + 21) / 2))
    assert found.steps.mean_wait.tolist() == approx([0.5, 4.5]) and found.steps.p_block.tolist() == [0, 0.5]
    assert [found.share_within(99, step) for step in ("desk", "scan", None)] == [1, 0.5, 0.5]


def test_the_last_to_join_is_turned_away_even_if_they_would_go_first():
    types = [PatientType(name="routine"), PatientType(name="urgent", priority=1)]
    pathway = Pathway(resources={"staff": 1}, steps=one_step(cv=0, window=1, mean_time=9).steps, types=types)
    found = solve_pathway(pathway, diary=Diary(times=[0, 1, 2], types=["routine", "routine", "urgent"], closes=3))
    assert found.types.p_block.tolist() == [0, 1]


def test_the_search_adds_places_although_nobody_waits_for_one():
    assert erlang_loss(29, 5.2 * 4.6) > 0.045 > erlang_loss(30, 5.2 * 4.6)
    admitted = [TimeTarget(within=0, share=0.955, step="stay")]
    assert staff_pathway(ward(20), admitted, {"bed": 1}, 5.2).resources == {"bed": 30}
    with pytest.raises(ValueError, match="'bed', which has no price"):
        staff_pathway(ward(20), admitted, {}, 5.2)


def test_a_batch_that_could_never_fill_and_a_diary_that_could_turn_people_away_are_refused():
    with pytest.raises(ValueError, match="no batch could ever fill"):
        one_step(batch_size=5, min_batch=4, window=2)
    with pytest.raises(ValueError, match="step 'test' has a window"):
        best_diary(one_step(window=2), Diary(times=[0, 1, 2], closes=3))
