"""A service that is one queue is answered exactly, and the simulator agrees."""

import math
from dataclasses import replace

import pytest
from pytest import approx

from hospital_queue.features.service import advice
from hospital_queue.model.pathway.targets import BUSY, LOST, MEAN_WAIT, TOTAL_WAIT, Target
from hospital_queue.scenario.service.days import Day
from tests.services import WAYS_OF_ARRIVING, visit_with

STEADY = visit_with(cv=1)(WAYS_OF_ARRIVING["round the clock"])
ON_WAITS = (
    Target(within=0.1, step="visit"), Target(measure=TOTAL_WAIT, within=0.1), Target(measure=MEAN_WAIT, within=1),
    Target(measure=BUSY, share=0.9),
)  # fmt: skip


def test_two_nurses_give_erlangs_figures():
    result, load = advice.answer(STEADY).result, 0.6
    must_wait, clears_at = 2 * load**2 / (1 + load), 20 - 12
    assert result.exact and result.mean_wait == approx(must_wait / clears_at)
    assert result.attained[0].value == approx(1 - must_wait * math.exp(-clears_at * 0.1))


def test_with_no_seats_they_give_erlangs_loss_formula_whatever_the_variation():
    for cv in (1, 0.2):
        result = advice.answer(visit_with(seats=0, cv=cv)(STEADY)).result
        assert result.p_block == approx(0.72 / (1 + 1.2 + 0.72), abs=2 * result.half_width["p_block"] + 1e-9)


@pytest.mark.parametrize(
    ("way", "figures"),
    [
        ("round the clock", {"seats": 3, "extra_share": 0.3, "extra_time": 0.15}),
        ("round the clock", {"patience": 0.1, "patience_cv": 1}),
        ("round the clock", {"patience": 0.2, "patience_cv": 1, "seats": 2}),
        ("round the clock", {"batch_size": 3, "waits_to_fill": True, "mean_time": 0.3, "seats": 9}),
        ("by the hour", {"seats": 4}),
        ("by the half-hour", {"extra_share": 0.3, "extra_time": 0.15, "seats": 30}),
    ],
)
def test_the_simulator_agrees(way, figures):
    service = visit_with(cv=1, **figures)(WAYS_OF_ARRIVING[way])
    service = replace(service, targets=(*ON_WAITS, Target(measure=LOST, share=0.1)))
    exact, simulated = advice.answer(service).result, advice.simulated(service).result
    assert exact.exact and not simulated.exact
    for name in ("mean_wait", "mean_time", "p_leave", "p_block", "overtime"):
        assert exact.totals[name] == approx(simulated.totals[name], abs=2 * simulated.half_width[name] + 1e-6), name
    for ours, theirs in zip(exact.attained, simulated.attained, strict=True):
        assert ours.value == approx(theirs.value, abs=2 * theirs.half_width + 1e-4), ours.target


def test_a_clinics_week_is_its_days_and_only_a_labs_queue_waits_overnight():
    day = visit_with(mean_time=0.15)(WAYS_OF_ARRIVING["evenly"])
    week = replace(day, days=(day.usual, replace(day.usual, weekday="Saturday"), Day(weekday="Sunday", hours=None)))
    one, six, overnight = (advice.answer(one).result for one in (day, week, replace(week, carries_over=True)))
    assert (six.mean_wait, six.overtime) == approx((one.mean_wait, one.overtime), rel=0.05)
    assert overnight.mean_wait > 5 * one.mean_wait and not overnight.overtime
