"""Advice to a clinic of several steps: its counts, and its rotas."""

from dataclasses import replace

import pytest

from hospital_queue.features.service import advice, words, words_advice
from hospital_queue.features.service.advice import rota
from hospital_queue.features.service.shifts.words import shortage
from hospital_queue.features.service.values import Fix
from hospital_queue.model.pathway.targets import Target
from hospital_queue.scenario.links import to_link
from hospital_queue.scenario.service.day_text import hours_in
from hospital_queue.scenario.service.resources import Resource
from hospital_queue.scenario.service.shifts import rows_from, single_shifts
from hospital_queue.scenario.service.shifts_text import shifts_in
from tests.budgets import SMALL_SERVICE
from tests.dashboard.app import App
from tests.hand_built import service_answer
from tests.services import WAYS_OF_ARRIVING, visit_with
from tests.several_steps import BY_HOUR, EXAMPLES, ON_A_ROTA, RUSH, URGENT_CENTRE, changed, from_eight, priced
from tests.support import TWO_STEPS, evenly, needs_real_cases, real_case, slow_but_for

SHORT_SHIFTS = replace(RUSH.rules_for("nurse"), lengths=[2, 4])


def nurses_shifts(service):
    return single_shifts(service.timetable.worked(service.resource("nurse")))


@pytest.mark.parametrize(
    "scenario",
    slow_but_for([URGENT_CENTRE, TWO_STEPS], [URGENT_CENTRE, TWO_STEPS, BY_HOUR.with_counts({"nurse": 3}), *EXAMPLES]),
)
def test_advice_keeps_its_promise_and_once_applied_asks_for_nothing_more(scenario):
    found = advice.fix(scenario, SMALL_SERVICE)
    then = found.then.scenario if found.then else scenario
    assert advice.answer(then, SMALL_SERVICE.answer).meets_targets
    assert not found.cut_short and advice.fix(then, SMALL_SERVICE).then is None


def test_nobody_is_cut_for_a_target_that_covers_only_some_patients():
    ample = URGENT_CENTRE.with_counts({"nurse": 3, "doctor": 5})
    ample = priced(ample, nurse=1, doctor=1, xray=1)
    assert advice.fix(ample, SMALL_SERVICE).then is None
    covered = replace(ample, targets=(*ample.targets, Target(within=4)))
    assert advice.fix(covered, SMALL_SERVICE).then.scenario.pathway.resources == {"nurse": 2, "doctor": 3, "xray": 1}


def test_one_price_alone_does_not_make_that_resource_the_answer():
    said = words_advice.recommendation(advice.fix(priced(URGENT_CENTRE, doctor=90)))
    assert said.headline == "Add 1 nurse." and "Some prices are missing" in said.detail


@pytest.mark.parametrize("targets", [(), (Target(within=4),)])
def test_an_overloaded_clinic_is_told_its_limit_and_what_would_do(targets):
    app = App(to_link(replace(URGENT_CENTRE.with_counts({"doctor": 2}), targets=targets), ""))
    assert (
        "cannot keep up: 2 doctors are enough for at most 174 patients a day, and 216 come" in app.text
        and not app.at.metric
    )
    assert app.press("Apply").scenario.resource("doctor").count == 3


@pytest.mark.parametrize(("when", "hours"), [("8-12", 4), ("all day", 24)])
def test_patients_who_give_up_do_not_hide_a_shortage(when, hours):
    steps = (TWO_STEPS.steps[0], replace(TWO_STEPS.steps[1], mean_time=0.25, patience=0.25))
    said = words.verdict(advice.answer(replace(TWO_STEPS, steps=steps, days=evenly(12, when))))
    assert f"2 nurses are enough for at most {8 * hours} patients a day, and {12 * hours} come" in said
    assert "% give up" in said


def test_too_many_patients_are_not_blamed_on_the_steps():
    crowded = replace(TWO_STEPS, days=evenly(24_000, "8-9")).with_counts({"clerk": 1600, "nurse": 1600})
    said = words_advice.recommendation(advice.fix(crowded, SMALL_SERVICE))
    assert said.headline == "It would take over 2,000 nurses."
    said = words_advice.recommendation(advice.fix(ON_A_ROTA.with_demand(2.5)))
    assert said.headline.startswith("Add") and "of nurses: after it, a new rota for them, on The day" in said.detail


def test_the_staff_who_hold_a_clinic_up_are_named_although_others_have_a_rota():
    ample = Resource(name="nurse", shifts=shifts_in("9, 08-12"))
    scenario = TWO_STEPS.with_resources(ample, Resource(name="clerk", by_hour=from_eight(2, 0, 0, 2)))
    assert words_advice.recommendation(advice.fix(scenario)).headline.startswith("Add 1 clerk from")
    paid_by_the_day = changed(scenario, "clerk", priced_by="open day")
    assert words_advice.recommendation(advice.fix(paid_by_the_day)).headline.startswith("Cover the hours that have no")


CHECK_IN_ONLY = replace(TWO_STEPS, targets=(Target(within=0.5, step="check-in"),))


@pytest.mark.parametrize("price", [0, 20])
def test_a_target_that_is_met_does_not_excuse_an_overload(price):
    scenario = priced(CHECK_IN_ONLY.with_counts({"nurse": 1}), nurse=price, clerk=price)
    assert advice.answer(scenario).meets_targets
    assert words_advice.recommendation(advice.fix(scenario)).headline == "Add 1 nurse."


def test_a_rota_does_not_starve_patients_whom_no_target_covers():
    scenario = changed(CHECK_IN_ONLY, "nurse", count=3, shift_rules=SHORT_SHIFTS)
    found, today = rota(scenario, "nurse", SMALL_SERVICE).answer, advice.answer(scenario, SMALL_SERVICE.answer)
    assert found.is_sound and found.result.mean_wait <= 1.1 * today.result.mean_wait


def test_no_cut_overloads_a_day_that_closes_and_plan_says_how_few_would_do():
    loose = replace(TWO_STEPS.with_counts({"nurse": 9}), targets=(Target(within=10),))
    assert advice.fix(priced(loose, nurse=30, clerk=20)).then.scenario.resource("nurse").count == 2
    assert "Have 7 fewer nurses" in App(to_link(loose, "")).go("plan").text


def test_a_target_that_the_steps_alone_miss_is_said_to_be_so():
    said = words_advice.recommendation(advice.fix(replace(TWO_STEPS, targets=(Target(within=0.1),))))
    assert "the longest step, “injection”, takes" in said.detail and said.proposed is None


@pytest.mark.slow
@needs_real_cases(missed_outright=1)
def test_a_rota_follows_the_rush_and_meets_the_target_with_no_shift_to_spare():
    scenario = changed(RUSH, "nurse", shift_rules=SHORT_SHIFTS).with_counts({"clerk": 2})
    found = rota(scenario, "nurse").answer
    on_duty = found.scenario.demand.counts["nurse"]
    assert on_duty[0] > on_duty[-1] and found.meets_targets and found.result.late.max() < 0.31
    shifts = nurses_shifts(found.scenario)
    for dropped in set(shifts):
        fewer = tuple(shift for k, shift in enumerate(shifts) if k != shifts.index(dropped))
        leaner = changed(found.scenario, "nurse", shifts=rows_from(fewer))
        result = advice.answer(leaner).result
        assert not result.meets_targets or result.is_borderline or result.late.max() > 0.29
        if not result.meets_targets:
            real_case("missed_outright")
    assert "still wait for a nurse" in shortage(rota(URGENT_CENTRE, "doctor"))


def test_a_wait_is_not_called_the_longest_of_all_when_only_the_early_steps_count():
    """The wait for the injection is far longer, but comes after the step of the target that is missed."""
    scenario = replace(TWO_STEPS, targets=(Target(within=0, share=0.99, step="check-in"),))
    assert "Up to that step, patients wait longest for a clerk" in words.verdict(advice.answer(scenario))
    assert "Patients wait longest for a nurse" in words.verdict(advice.answer(TWO_STEPS))


@pytest.mark.slow
@pytest.mark.parametrize("patience", [None, 1])
def test_a_day_that_ends_on_the_half_hour_needs_no_other_length_of_shift(patience):
    service = visit_with(patience=patience)(WAYS_OF_ARRIVING["by the hour"])
    service = changed(
        service.with_day(0, service.usual.with_hours(hours_in("08:00 to 12:30"))), "nurse", shift_rules=SHORT_SHIFTS
    )
    shifts = nurses_shifts(rota(service, "nurse", SMALL_SERVICE).answer.scenario)
    assert {shift.end - shift.start for shift in shifts} <= {2, 4} and max(shift.end for shift in shifts) == 12.5


@pytest.mark.parametrize("limit", [{"most": 2}, {"shift_rules": replace(SHORT_SHIFTS, available=[(2, 1), (4, 1)])}])
def test_advice_keeps_to_the_staff_that_there_could_be(limit):
    service = changed(TWO_STEPS, "nurse", **limit)
    said = words_advice.recommendation(advice.fix(service, SMALL_SERVICE))
    assert max(one.scenario.counts["nurse"] for one in advice.one_more_and_fewer(service, SMALL_SERVICE)) == 2
    assert said.proposed is None and said.detail.startswith("At best, about") and "add 1 nurse" in said.detail


@pytest.mark.slow
def test_people_whose_shifts_are_longer_than_the_day_work_all_of_it():
    team = replace(SHORT_SHIFTS, lengths=[2, 8], available=[(2, 0), (8, 3)])
    found = rota(changed(WAYS_OF_ARRIVING["evenly"], "nurse", shift_rules=team), "nurse", SMALL_SERVICE)
    assert found.answer.meets_targets and not found.extra
    assert found.answer.scenario.resource("nurse").shift_rules == team


def test_other_staff_are_not_hired_without_a_word_of_the_rota_that_holds_patients_up():
    found = Fix(service_answer(ON_A_ROTA, 0.5, in_time=0.85), service_answer(ON_A_ROTA.with_counts({"clerk": 2}), 0.4))
    assert "first try a new rota" in words_advice.recommendation(found).detail
