"""Advice to a lab by the clock."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from hospital_queue.engine.budget import SERVICE_PAGE
from hospital_queue.features.service import advice, runs
from hospital_queue.features.service.advice import pools
from hospital_queue.features.service.levers import all_levers
from hospital_queue.features.service.panels.runs import worst_delivery
from hospital_queue.features.service.trials import Trials
from hospital_queue.features.service.words import verdict
from hospital_queue.features.service.words_advice import recommendation
from hospital_queue.features.service.words_changes import change
from hospital_queue.features.service.words_pooling import pooling_advice
from hospital_queue.scenario.service.day_text import hours_in
from tests.budgets import SMALL_SERVICE
from tests.labs import (
    CLOSED_ON_SUNDAY,
    COURIERS,
    POOLED,
    SMALL_LAB,
    THREE_COURIERS,
    WEEK,
    Further,
    day,
    lab,
    pooled_lab,
)
from tests.several_steps import changed
from tests.support import needs_real_cases, real_case


def advised(service, budget=SMALL_SERVICE):
    return recommendation(advice.fix(service, budget))


@pytest.mark.parametrize(
    ("machines", "headline"), [(1, "Run 2 machines."), (2, "Keep 2 machines."), (9, "Run 2 machines.")]
)
def test_the_courier_lab_needs_two_machines(machines, headline):
    assert advised(lab(machines=machines, machine_price=500)).headline == headline
    assert advice.enough(lab(machines=1), ["machine"]).scenario.counts["machine"] == 2


def test_a_machine_with_no_price_is_never_taken_away():
    found = advised(lab(machines=5))
    assert found.proposed is None and "With 2 machines" in found.detail
    assert advised(lab(day(600))).proposed.counts["machine"] == 2


@pytest.mark.slow
def test_a_saturday_has_its_hours_moved_for_nothing():
    saturday = day(300, "10:00, 12:30", hours="08:00 to 12:00", weekday="Saturday")
    service = lab(
        THREE_COURIERS, saturday, CLOSED_ON_SUNDAY, hour_price=90, machine_price=500, delivery_price=60,
        result_share=0.97,
    )  # fmt: skip
    assert "Saturday 12:30 delivery does worst" in worst_delivery(advice.answer(service))
    found = advice.fix(service)
    assert found.extra_cost == 0 and found.then.is_sound
    assert "from 09:00 to 13:00 on Saturday" in recommendation(found).headline


@pytest.mark.slow
def test_a_lab_whose_samples_come_all_weekend_is_told_to_open_then():
    weekend = [replace(day(200, weekday=name), hours=None) for name in ("Saturday", "Sunday")]
    then = advice.fix(lab(day(600), *weekend)).then
    assert then.is_sound and then.scenario.counts["machine"] == 2 and then.scenario.timetable.open_hours < 7 * 24
    assert all(one.hours.length >= 2 for one in then.scenario.days)


@pytest.mark.slow
def test_changes_are_tried_together():
    """Machines alone take seven, for 1,500 more a day. A third, an hour longer and a timer take 360."""
    service = lab(day(165, "12:00, 15:00, 16:00", hours="09:00 to 17:00"), wells=46, run_time=4,
        repeat_share=0.03, steps=(Further(name="unpack", mean_time=1 / 60, count=1),), result_share=0.9,
        machine_price=300, hour_price=60, delivery_price=40,
    )  # fmt: skip
    found = advice.fix(service)
    assert found.then.is_sound and not found.slip and found.extra_cost <= 360
    assert found.then.scenario.demand.deliveries == service.demand.deliveries, "a favour, and nothing gained by it"


@pytest.mark.slow
def test_pools_that_rest_on_a_tie_are_said_to_and_are_not_advised():
    """With pools of 8, the last courier's retests start at the very minute of closing."""
    late = pooled_lab("17:35")
    found = advice.fix(POOLED)
    assert found.slip.missed.value == pytest.approx(advice.answer(late).attained[0].value, abs=0.04)
    assert "if the 17:30 courier comes five minutes late" in recommendation(found).detail
    said = pooling_advice(pools(POOLED))
    assert said.proposed.run.pool_size == 7 and "Pools of 8 need fewer tests, but if the 17:30 courier" in said.detail
    assert advice.answer(pooled_lab("17:35", pool_size=7)).attained[0].value == pytest.approx(0.95, abs=0.01)


def tight(hours):
    usual = day(165, "12:00, 15:00, 16:00", hours=hours)
    return lab(usual, wells=46, run_time=4, result_share=0.9, machine_price=300, hour_price=60)


@pytest.mark.slow
def test_of_two_changes_that_cost_the_same_the_safer_is_advised():
    """Opening for the noon courier does far better than closing half an hour later."""
    then = advice.fix(tight("12:30 to 20:30")).then
    assert then.scenario.timetable.open_hours == 8.5 and then.worst.value > 0.99


@pytest.mark.slow
def test_a_cheaper_change_that_rests_on_a_tie_is_named():
    found = advice.fix(tight("15:30 to 20:30"))
    assert found.passed_over.service.daily_cost < found.then.scenario.daily_cost and not found.slip
    assert "It would cost less to staff the lab" in recommendation(found).text


@pytest.mark.slow
def test_hours_that_rest_on_a_tie_are_made_longer_before_a_dearer_machine_is_bought():
    """Opening at noon, four hours earlier, costs 240. A third machine costs 300."""
    found = advice.fix(tight("16:00 to 20:30"))
    assert found.extra_cost <= 240 and not found.slip


def test_plan_does_not_search_again_for_what_overview_found():
    found, options = advice.fix(COURIERS), advice.options(COURIERS)
    assert options.best is found


def test_a_second_missed_target_is_not_hidden():
    service = lab(urgent_share=0.1, result_within=3, urgent_within=2)
    assert verdict(advice.answer(service, SMALL_SERVICE.answer)).endswith("1 other target is missed too.")


def test_the_growth_that_advice_can_take_is_true_of_it():
    takes, fails = advice.fix(COURIERS, SMALL_SERVICE).growth
    assert takes and advice.answer(COURIERS.with_demand(1 + takes)).meets_targets
    assert not advice.answer(COURIERS.with_demand(1 + fails)).meets_targets


def test_a_search_with_no_allowance_left_still_tries_hours_and_machines_together():
    found = advice.fix(lab(day(900, "10:00, 20:30")), SMALL_SERVICE._replace(changes=1e-6))
    assert found.cut_short and found.then.is_sound and found.then.scenario.timetable.open_hours > 12


def test_a_search_stops_at_its_allowance_in_the_same_place_each_time():
    def tried():
        trials = Trials(COURIERS, SERVICE_PAGE._replace(changes=0.05))
        labs = [COURIERS.with_demand(count / 600) for count in range(300, 900, 50)]
        return [trials.merit(service) for service in labs if trials.may_try(service)]

    assert 0 < len(first := tried()) < 12 and tried() == first


def test_a_step_that_varies_does_not_make_a_target_impossible():
    service = lab(machines=4, steps=(Further(name="a", mean_time=3),), result_share=0.3, result_within=5.4)
    assert "cannot meet" not in advised(service).text


def test_longer_hours_that_keep_up_are_shown_though_they_miss_the_target():
    longer = advice.options(lab(machines=1), SMALL_SERVICE).arrangements["longer hours"]
    assert longer.result and not longer.meets_targets


@pytest.mark.slow
def test_pools_spare_the_machines_that_single_tests_would_need():
    singly = pooled_lab(pool_size=1)
    assert advised(singly, SERVICE_PAGE).proposed == pooling_advice(pools(singly)).proposed == pooled_lab(pool_size=7)
    unpooled = advised(pooled_lab(pool_size=1, prevalence=None)).proposed
    assert unpooled.counts["machine"] * np.ceil(unpooled.timetable.open_hours / 2.5) * 94 > 2000


@pytest.mark.slow
def test_a_tighter_target_takes_smaller_pools_and_more_tests():
    found = pools(pooled_lab(result_share=0.956))
    assert (
        found.best.scenario.run.pool_size < 8 and found.best.is_sound and runs.tests(found.best) > runs.tests(found.now)
    )


def test_a_change_that_costs_nothing_comes_before_a_machine():
    found = advised(lab(result_share=0.99, machine_price=500))
    assert found.headline == "Staff the lab from 08:30 to 20:30." and "no extra cost" in found.detail


@pytest.mark.parametrize(("hour_price", "headline"), [(50, "Staff the lab from"), (500, "Run 2 machines")])
def test_prices_choose_between_hours_and_a_machine(hour_price, headline):
    service = lab(machines=1, result_within=None, machine_price=500, hour_price=hour_price)
    assert advised(service).headline.startswith(headline)


def test_the_step_that_cannot_keep_up_is_the_one_that_gets_more():
    service = lab(result_within=None, steps=(Further(name="booking in", mean_time=2 / 60, count=1),))
    assert advised(service).proposed.counts == {"machine": 2, "booking in": 2}


def test_a_target_shorter_than_a_run_is_called_impossible():
    found = advised(lab(result_within=2, machines=1))
    assert found.headline.startswith("More machines cannot meet the target") and found.proposed is None
    assert "“run” takes 2 h 30 min" in found.detail and "to keep up takes 2 machines" in found.text


@pytest.mark.parametrize("service", [COURIERS, WEEK, SMALL_LAB, lab(day(90, "00:10, 23:50"))])
def test_no_change_loses_a_sample_or_makes_one_come_later(service):
    def arrival_hours(one):
        return sum(time * size for time, size in one.demand.deliveries)

    offered = [(lever.name, one) for lever in all_levers(service) for one in lever.offers(service)]
    assert {"machine", "longer hours", "an extra courier"} <= {name for name, _ in offered}
    for name, one in offered:
        assert one.people == pytest.approx(service.people) and change(service, one) != "As it is"
        assert (arrival_hours(one) < arrival_hours(service)) == name.endswith("courier")


@st.composite
def labs(draw):
    def pick(*values):
        return draw(st.sampled_from(values))

    usual = day(pick(40, 150), *pick(["10:00, 16:00"], ["", "", "09:00 to 17:00"], []), hours=pick("8-16", "8-20", ""))
    return lab(usual, wells=pick(12, 30), machines=pick(1, 2, 5), result_within=pick(None, 2, 5, 20),
        result_share=0.9, prevalence=pick(None, None, 0.03), machine_price=pick(0, 300), hour_price=pick(0, 40),
    )  # fmt: skip


@pytest.mark.slow
@needs_real_cases(mended=2, pooled=1)
@settings(max_examples=15)
@example(lab(machines=1, prevalence=0.03))
@given(labs())
def test_advice_keeps_up_and_once_applied_asks_for_no_further_change(service):
    now, then = advice.answer(service), advised(service, SERVICE_PAGE).proposed or service
    is_in_doubt = [one.within for one in service.targets] == [2] or now.is_far_past_full_load
    assert (advice.answer(then).result or is_in_doubt) and advised(then, SERVICE_PAGE).proposed is None
    assert advice.answer(then).meets_targets or not now.meets_targets
    if advice.answer(then).meets_targets and not now.meets_targets:
        real_case("mended")
    if service.run.pools and (pooled := pooling_advice(pools(service)).proposed):
        real_case("pooled")
        assert pooling_advice(pools(pooled)).proposed is None


@pytest.mark.parametrize("allowed", ["08:00 to 20:00", "06:30 to 21:15", "22:00 to 20:30", "09:00 to 23:00"])
def test_no_change_opens_outside_the_hours_that_are_possible(allowed):
    service, could = replace(WEEK, could_open=hours_in(allowed)), hours_in(allowed)
    offered = [one for lever in all_levers(service) for one in (*lever.offers(service), lever.at_its_utmost(service))]
    new_hours = {
        new.hours for one in offered for old, new in zip(WEEK.days, one.days, strict=True) if new.hours != old.hours
    }
    assert could in new_hours and all(
        could.since_opening(one.opening_hour) + one.length <= could.length for one in new_hours
    )


def test_a_lab_with_no_room_for_a_machine_opens_for_longer_or_is_told_what_it_would_take():
    full = changed(lab(machines=1, result_within=None, machine_price=500, hour_price=500), "machine", most=1)
    assert advised(full).headline.startswith("Staff the lab from")
    stuck = advised(replace(full, could_open=full.usual.hours))
    assert (
        stuck.proposed is None and "No way was found to keep up" in stuck.headline and "run 2 machines" in stuck.detail
    )


def cramped(analysers, technicians):
    service = lab(
        day(300, "09:00, 12:30, 16:30", "80, 130, 90", hours="08:00 to 18:00"), wells=30, run_time=0.75,
        result_within=3, result_share=0.9, machines=analysers,
        steps=(Further(name="booking in", mean_time=2 / 60, count=technicians),),
    )  # fmt: skip
    return replace(changed(changed(service, "machine", most=2), "booking in", most=3), could_open=hours_in("7-18"))


@pytest.mark.slow
def test_two_couriers_are_changed_together_where_that_spares_a_machine():
    """The last half an hour earlier, an extra one at 11:00 and a timer give 93% for one more delivery."""
    service = changed(changed(cramped(1, 2), "machine", price=300), "booking in", price=200)
    found = advice.fix(replace(service, prices=replace(service.prices, delivery=20)))
    assert found.then.is_sound and found.extra_cost <= 20


@pytest.mark.parametrize(
    ("couriers", "sizes", "said"),
    [
        ("10:00, 12:00, 17:00", "", "Have the 13:00 and 17:30 couriers come at 12:00 and 17:00"),
        (
            "10:00, 13:00, 15:00, 17:00", "200, 200, 100, 100",
            "Have the 17:30 courier come at 17:00, and add a courier at 15:00, with 100 samples that now come at 17:30",
        ),
    ],
)  # fmt: skip
def test_every_change_to_the_couriers_is_said(couriers, sizes, said):
    assert change(COURIERS, lab(day(600, couriers, sizes))) == said


@pytest.mark.slow
@pytest.mark.parametrize(("analysers", "technicians"), [(1, 2), (2, 2), (2, 3)])
def test_where_more_machines_are_not_possible_waiting_to_fill_may_be_the_answer(analysers, technicians):
    then = advice.fix(cramped(analysers, technicians)).then
    assert then.is_sound and then.scenario.counts["machine"] <= 2 and then.scenario.usual.hours.end <= "18:00"


@pytest.mark.parametrize(("priced_by", "weekly"), [("day", 7 * 200), ("open day", 6 * 200), ("hour", 64 * 200)])
def test_a_price_is_for_the_days_or_hours_that_it_says(priced_by, weekly):
    service = changed(WEEK, "machine", price=200, priced_by=priced_by)
    assert 7 * service.extra_cost(service.with_counts({"machine": 3})) == pytest.approx(weekly)
