"""Advice to a lab by the clock."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from hospital_queue.engine.budget import SERVICE_PAGE
from hospital_queue.features.lab.advice import pools
from hospital_queue.features.lab.tables import worst_delivery
from hospital_queue.features.lab.words_advice import pooling_advice
from hospital_queue.features.service import advice, runs
from hospital_queue.features.service.levers import all_levers
from hospital_queue.features.service.trials import Trials
from hospital_queue.features.service.words import verdict
from hospital_queue.features.service.words_advice import recommendation
from hospital_queue.features.service.words_changes import change
from hospital_queue.scenario.timed_lab import LabStep
from tests.budgets import SMALL_SERVICE
from tests.labs import COURIERS, POOLED, SMALL_LAB, WEEK, day
from tests.support import needs_real_cases, real_case


def advised(lab, budget=SMALL_SERVICE):
    return recommendation(advice.fix(lab, budget))


@pytest.mark.parametrize(
    ("machines", "headline"), [(1, "Run 2 machines."), (2, "Keep 2 machines."), (9, "Run 2 machines.")]
)
def test_the_courier_lab_needs_two_machines(machines, headline):
    assert advised(replace(COURIERS, machines=machines, machine_price=500)).headline == headline
    assert advice.enough(replace(COURIERS, machines=1), ["machine"]).scenario.machines == 2


def test_a_machine_with_no_price_is_never_taken_away():
    found = advised(replace(COURIERS, machines=5))
    assert found.proposed is None and "With 2 machines" in found.detail
    assert advised(replace(COURIERS, days=(day(600),))).proposed.machines == 2


@pytest.mark.slow
def test_a_saturday_has_its_hours_moved_for_nothing():
    saturday = day(300, "10:00, 12:30", hours="08:00 to 12:00", weekday="Saturday")
    lab = replace(
        WEEK, days=(COURIERS.usual, saturday, WEEK.days[2]), hour_price=90, machine_price=500, delivery_price=60
    )
    lab = replace(lab, result_share=0.97)
    assert "Saturday 12:30 delivery does worst" in worst_delivery(advice.answer(lab))
    found = advice.fix(lab)
    assert found.extra_cost == 0 and found.then.is_sound
    assert "from 09:00 to 13:00 on Saturday" in recommendation(found).headline


@pytest.mark.slow
def test_a_lab_whose_samples_come_all_weekend_is_told_to_open_then():
    weekend = [replace(day(200, weekday=name), hours=None) for name in ("Saturday", "Sunday")]
    then = advice.fix(replace(COURIERS, days=(day(600), *weekend))).then
    assert then.is_sound and then.scenario.machines == 2 and then.scenario.staffed_hours < 7 * 24
    assert all(one.hours.length >= 2 for one in then.scenario.days)


@pytest.mark.slow
def test_changes_are_tried_together():
    """Machines alone take seven, for 1,500 more a day. A third, an hour longer and a timer take 360."""
    lab = replace(
        COURIERS, days=(day(165, "12:00, 15:00, 16:00", hours="09:00 to 17:00"),), wells=46, run_time=4,
        repeat_share=0.03, steps=(LabStep(name="unpack", mean_time=1 / 60, count=1),), result_share=0.9,
        machine_price=300, hour_price=60, delivery_price=40,
    )  # fmt: skip
    found = advice.fix(lab)
    assert found.then.is_sound and not found.slip and found.extra_cost <= 360
    assert found.then.scenario.demand.deliveries == lab.demand.deliveries, "a favour, and nothing gained by it"


@pytest.mark.slow
def test_pools_that_rest_on_a_tie_are_said_to_and_are_not_advised():
    """With pools of 8, the last courier's retests start at the very minute of closing."""
    late = POOLED.with_day(0, day(2000, "10:00, 13:00, 17:35", "700, 700, 600"))
    found = advice.fix(POOLED)
    assert found.slip.missed.share == pytest.approx(advice.answer(late).attained[0].share, abs=0.04)
    assert "if the 17:30 courier comes five minutes late" in recommendation(found).detail
    said = pooling_advice(pools(POOLED))
    assert said.proposed.pool_size == 7 and "Pools of 8 need fewer tests, but if the 17:30 courier" in said.detail
    assert advice.answer(replace(late, pool_size=7)).attained[0].share == pytest.approx(0.95, abs=0.01)


TIGHT = replace(COURIERS, wells=46, run_time=4, result_share=0.9, machine_price=300, hour_price=60)


@pytest.mark.slow
def test_of_two_changes_that_cost_the_same_the_safer_is_advised():
    """Opening for the noon courier does far better than closing half an hour later."""
    then = advice.fix(replace(TIGHT, days=(day(165, "12:00, 15:00, 16:00", hours="12:30 to 20:30"),))).then
    assert then.scenario.staffed_hours == 8.5 and then.worst.share > 0.99


@pytest.mark.slow
def test_a_cheaper_change_that_rests_on_a_tie_is_named():
    found = advice.fix(replace(TIGHT, days=(day(165, "12:00, 15:00, 16:00", hours="15:30 to 20:30"),)))
    assert found.passed_over.service.daily_cost < found.then.scenario.daily_cost and not found.slip
    assert "It would cost less to staff the lab" in recommendation(found).text


@pytest.mark.slow
def test_hours_that_rest_on_a_tie_are_made_longer_before_a_dearer_machine_is_bought():
    """Opening at noon, four hours earlier, costs 240. A third machine costs 300."""
    found = advice.fix(replace(TIGHT, days=(day(165, "12:00, 15:00, 16:00", hours="16:00 to 20:30"),)))
    assert found.extra_cost <= 240 and not found.slip


def test_plan_does_not_search_again_for_what_overview_found():
    found, options = advice.fix(COURIERS), advice.options(COURIERS)
    assert options.best is found


def test_a_second_missed_target_is_not_hidden():
    lab = replace(COURIERS, urgent_share=0.1, result_within=3, urgent_within=2)
    assert verdict(advice.answer(lab, SMALL_SERVICE.answer)).endswith("1 other target is missed too.")


def test_the_growth_that_advice_can_take_is_true_of_it():
    takes, fails = advice.fix(COURIERS, SMALL_SERVICE).growth
    assert takes and advice.answer(COURIERS.with_demand(1 + takes)).meets_targets
    assert not advice.answer(COURIERS.with_demand(1 + fails)).meets_targets


def test_a_search_with_no_allowance_left_still_tries_hours_and_machines_together():
    found = advice.fix(replace(COURIERS, days=(day(900, "10:00, 20:30"),)), SMALL_SERVICE._replace(changes=1e-6))
    assert found.cut_short and found.then.is_sound and found.then.scenario.staffed_hours > 12


def test_a_search_stops_at_its_allowance_in_the_same_place_each_time():
    def tried():
        trials = Trials(COURIERS, SERVICE_PAGE._replace(changes=0.05))
        labs = [COURIERS.with_samples(count) for count in range(300, 900, 50)]
        return [trials.merit(lab) for lab in labs if trials.may_try(lab)]

    assert 0 < len(first := tried()) < 12 and tried() == first


def test_a_step_that_varies_does_not_make_a_target_impossible():
    lab = replace(COURIERS, machines=4, steps=(LabStep(name="a", mean_time=3),), result_share=0.3, result_within=5.4)
    assert "cannot meet" not in advised(lab).text


def test_longer_hours_that_keep_up_are_shown_though_they_miss_the_target():
    longer = advice.options(replace(COURIERS, machines=1), SMALL_SERVICE).arrangements["longer hours"]
    assert longer.result and not longer.meets_targets


@pytest.mark.slow
def test_pools_spare_the_machines_that_single_tests_would_need():
    singly = replace(POOLED, pool_size=1)
    assert (
        advised(singly, SERVICE_PAGE).proposed == pooling_advice(pools(singly)).proposed == replace(POOLED, pool_size=7)
    )
    unpooled = advised(replace(singly, prevalence=None)).proposed
    assert unpooled.machines * np.ceil(unpooled.staffed_hours / 2.5) * 94 > 2000


@pytest.mark.slow
def test_a_tighter_target_takes_smaller_pools_and_more_tests():
    found = pools(replace(POOLED, result_share=0.956))
    assert found.best.scenario.pool_size < 8 and found.best.is_sound and runs.tests(found.best) > runs.tests(found.now)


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
    assert found.headline.startswith("More machines cannot meet the target") and found.proposed is None
    assert "“run” takes 2 h 30 min" in found.detail and "to keep up takes 2 machines" in found.text


@pytest.mark.parametrize("lab", [COURIERS, WEEK, SMALL_LAB, replace(COURIERS, days=(day(90, "00:10, 23:50"),))])
def test_no_change_loses_a_sample_or_makes_one_come_later(lab):
    def arrival_hours(one):
        return sum(time * size for time, size in one.demand.deliveries)

    offered = [(lever.name, one) for lever in all_levers(lab) for one in lever.offers(lab)]
    assert {"machine", "longer hours", "an extra courier"} <= {name for name, _ in offered}
    for name, one in offered:
        assert one.samples == pytest.approx(lab.samples) and change(lab, one) != "As it is"
        assert (arrival_hours(one) < arrival_hours(lab)) == name.endswith("courier")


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
    now, then = advice.answer(lab), advised(lab, SERVICE_PAGE).proposed or lab
    is_in_doubt = lab.result_within == 2 or now.is_far_past_full_load
    assert (advice.answer(then).result or is_in_doubt) and advised(then, SERVICE_PAGE).proposed is None
    assert advice.answer(then).meets_targets or not now.meets_targets
    if advice.answer(then).meets_targets and not now.meets_targets:
        real_case("mended")
    if lab.prevalence and (pooled := pooling_advice(pools(lab)).proposed):
        real_case("pooled")
        assert pooling_advice(pools(pooled)).proposed is None
