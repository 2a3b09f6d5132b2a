"""Advice to a lab by the clock."""

from dataclasses import replace

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from hospital_queue.engine.budget import LAB_PAGE
from hospital_queue.features.lab import advice, search
from hospital_queue.features.lab.changes import changes_to
from hospital_queue.features.lab.tables import worst_delivery
from hospital_queue.features.lab.trials import Trials
from hospital_queue.features.lab.values import Lever
from hospital_queue.features.lab.words_advice import change, pooling_advice, recommendation
from hospital_queue.scenario.timed_lab import LabStep
from tests.budgets import SMALL_LAB_BUDGET
from tests.labs import COURIERS, POOLED, SMALL_LAB, WEEK, day
from tests.support import needs_real_cases, real_case


def advised(lab, budget=SMALL_LAB_BUDGET):
    return recommendation(advice.fix(lab, budget))


@pytest.mark.parametrize(
    ("machines", "headline"), [(1, "Run 2 machines."), (2, "Keep 2 machines."), (9, "Run 2 machines.")]
)
def test_the_courier_lab_needs_two_machines(machines, headline):
    assert advised(replace(COURIERS, machines=machines, machine_price=500)).headline == headline
    assert advice.with_enough_machines(replace(COURIERS, machines=1)).scenario.machines == 2


def test_a_machine_with_no_price_is_never_taken_away():
    found = advised(replace(COURIERS, machines=5))
    assert found.proposed is None and "With 2 machines" in found.detail
    assert advised(replace(COURIERS, days=(day(600),))).proposed.machines == 2


@pytest.mark.slow
def test_a_saturday_gets_only_the_hours_that_it_needs():
    saturday = day(300, "10:00, 12:30", hours="08:00 to 12:00", weekday="Saturday")
    lab = replace(
        WEEK, days=(COURIERS.usual, saturday, WEEK.days[2]), hour_price=90, machine_price=500, delivery_price=60
    )
    lab = replace(lab, result_share=0.97)
    assert "Saturday 12:30 delivery does worst" in worst_delivery(advice.answer(lab))
    assert advised(lab).headline == "Staff the lab from 08:00 to 14:00 on Saturday."


@pytest.mark.slow
def test_a_lab_whose_samples_come_all_weekend_is_told_to_open_then():
    weekend = [replace(day(200, weekday=name), hours=None) for name in ("Saturday", "Sunday")]
    lab = replace(COURIERS, days=(day(600), *weekend))
    assert advised(lab).headline == "Staff the lab round the clock on usual days, Saturday and Sunday."


def test_a_search_with_no_allowance_left_still_tries_hours_and_machines_together():
    now = advice.answer(replace(COURIERS, days=(day(900, "10:00, 20:30"),)))
    found = search.meeting_the_targets(now, SMALL_LAB_BUDGET._replace(search=1e-6))
    assert found.cut_short and found.then.is_sound and found.then.scenario.staffed_hours > 12


def test_a_search_stops_at_its_allowance_in_the_same_place_each_time():
    def tried():
        trials = Trials(LAB_PAGE._replace(search=0.05))
        labs = [COURIERS.with_samples(count) for count in range(300, 900, 50)]
        return [trials.glance(lab).scenario for lab in trials.while_allowed(labs)]

    assert 0 < len(first := tried()) < 12 and tried() == first


def test_a_step_that_varies_does_not_make_a_target_impossible():
    lab = replace(COURIERS, machines=4, steps=(LabStep(name="a", mean_time=3),), result_share=0.3, result_within=5.4)
    assert "No change can" not in advised(lab).text


def test_longer_hours_that_keep_up_are_shown_though_they_miss_the_target():
    longer = dict(advice.options(replace(COURIERS, machines=1), SMALL_LAB_BUDGET))[Lever.LONGER_HOURS]
    assert longer.result and not longer.meets_targets


@pytest.mark.slow
def test_pools_spare_the_machines_that_single_tests_would_need():
    singly = replace(POOLED, pool_size=1)
    assert advised(singly, LAB_PAGE).proposed == pooling_advice(advice.pools(singly)).proposed == POOLED
    assert advised(replace(singly, prevalence=None)).proposed.machines >= 5  # 2,000 / 470


@pytest.mark.slow
def test_a_tighter_target_takes_smaller_pools_and_more_tests():
    found = advice.pools(replace(POOLED, result_share=0.956))
    assert found.best.scenario.pool_size < 8 and found.best.is_sound and found.best.tests > found.now.tests


def test_a_change_that_costs_nothing_comes_before_a_machine():
    found = advised(replace(COURIERS, result_share=0.99, machine_price=500))
    assert found.headline == "Staff the lab from 08:30 to 20:30." and "no extra cost" in found.detail


@pytest.mark.parametrize(("hour_price", "headline"), [(50, "Staff the lab from"), (500, "Run 2 machines")])
def test_prices_choose_between_hours_and_a_machine(hour_price, headline):
    lab = replace(COURIERS, machines=1, result_within=None, machine_price=500, hour_price=hour_price)
    assert advised(lab).headline.startswith(headline)


def test_the_step_that_cannot_keep_up_is_the_one_that_gets_more():
    lab = replace(COURIERS, result_within=None, steps=(LabStep(name="booking in", mean_time=2 / 60, count=1),))
    assert advised(lab).proposed.counts == {"machine": 2, "booking in": 2}


def test_a_target_shorter_than_a_run_is_called_impossible():
    found = advised(replace(COURIERS, result_within=2, machines=1))
    assert "a sample that never waits takes 2 h 30 min" in found.headline and found.proposed is None


@pytest.mark.parametrize("lab", [COURIERS, WEEK, SMALL_LAB, replace(COURIERS, days=(day(90, "00:10, 23:50"),))])
def test_no_change_loses_a_sample_or_makes_one_come_later(lab):
    def arrival_hours(one):
        return sum(time * size for time, size in one.demand.deliveries)

    offered = changes_to(lab, ())
    assert offered[Lever.MACHINES] and offered[Lever.LONGER_HOURS] and offered[Lever.EXTRA_COURIER]
    for lever, changes in offered.items():
        for one in changes:
            assert one.lab.samples == pytest.approx(lab.samples) and change(lab, one.lab)
            is_a_courier = lever in (Lever.EARLIER_COURIER, Lever.EXTRA_COURIER)
            assert (arrival_hours(one.lab) < arrival_hours(lab)) == is_a_courier


@st.composite
def labs(draw):
    def pick(*values):
        return draw(st.sampled_from(values))

    usual = day(pick(40, 150), *pick(["10:00, 16:00"], ["", "", "09:00 to 17:00"], []), hours=pick("8-16", "8-20", ""))
    return replace(
        COURIERS, days=(usual,), wells=pick(12, 30), machines=pick(1, 2, 5), result_within=pick(None, 2, 5, 20),
        result_share=0.9, prevalence=pick(None, None, 0.03), machine_price=pick(0, 300), hour_price=pick(0, 40),
    )  # fmt: skip


@pytest.mark.slow
@needs_real_cases(mended=2, pooled=1)
@settings(max_examples=15)
@example(replace(COURIERS, machines=1, prevalence=0.03))
@given(labs())
def test_advice_keeps_up_and_once_applied_asks_for_no_further_change(lab):
    now, then = advice.answer(lab), advised(lab, LAB_PAGE).proposed or lab
    is_in_doubt = lab.is_too_slow or now.is_far_past_full_load
    assert (advice.answer(then).result or is_in_doubt) and advised(then, LAB_PAGE).proposed is None
    assert advice.answer(then).meets_targets or not now.meets_targets
    if advice.answer(then).meets_targets and not now.meets_targets:
        real_case("mended")
    if lab.prevalence and (pooled := pooling_advice(advice.pools(lab)).proposed):
        real_case("pooled")
        assert pooling_advice(advice.pools(pooled)).proposed is None
