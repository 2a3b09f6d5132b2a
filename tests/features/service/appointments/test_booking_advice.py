"""Advice to a booked clinic keeps its closing time, its promises, and its mind."""

import html
from dataclasses import replace
from types import SimpleNamespace

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from hospital_queue import Diary, Targets, solve_diary
from hospital_queue.display.words.recommending import Advice
from hospital_queue.engine.budget import DIARY_PAGE, SERVICE_PAGE
from hospital_queue.features.service.advice import enough, fix
from hospital_queue.features.service.appointments import advice, tables
from hospital_queue.features.service.appointments.capacity import fullest
from hospital_queue.features.service.appointments.section import of_a_service
from hospital_queue.features.service.appointments.words import diary_sentence, pattern_text
from hospital_queue.features.service.appointments.words_advice import booking_advice, capacity_advice
from hospital_queue.features.service.words_advice import recommendation
from hospital_queue.features.what_if.comparing.advice import compare_any
from hospital_queue.features.what_if.comparing.tables import any_comparison
from hospital_queue.model.diary import apportioned
from hospital_queue.scenario.diaries import booked_counts, mix_of, model_for
from hospital_queue.scenario.laying_out import Layout, laid_out
from hospital_queue.scenario.released.session import Break, FurtherStep
from hospital_queue.scenario.stored import opened
from tests.budgets import SMALL_DIARY, SMALL_SERVICE
from tests.support import (
    DOCTORS,
    OUTPATIENTS,
    STORED_DOCTORS,
    allowing,
    at_times,
    booked,
    booked_by_type,
    needs_real_cases,
    real_case,
    slow_but_for,
)

LONG_VISITS = booked(
    opens=480, closes=1080, layout=Layout(20), no_show=0, test_time=140 / 60, cv=0.5, staff=12, wait_within=0.25,
    hourly_cost=0,
)  # fmt: skip


def on_booking(scenario, budget=SMALL_DIARY):
    return booking_advice(advice.better(scenario, budget))


def on_a_rule(scenario, budget=SMALL_DIARY):
    found = advice.with_the_best_rule(advice.better(scenario, budget), budget)
    return Advice("", "", found.simple.scenario if found.today.is_worth_changing_to(found.simple) else None)


def on_overview(scenario, budget=SMALL_DIARY):
    return recommendation(fix(scenario, SERVICE_PAGE if budget is DIARY_PAGE else SMALL_SERVICE))


def test_a_diary_that_runs_hours_over_is_never_met_unless_the_user_allows_it():
    late = advice.option(LONG_VISITS)
    assert "too far past closing" in diary_sentence(late)
    assert tables.diaries({"Today": late}).at["Targets", "Today"] == "Missed: overtime"
    assert any_comparison(compare_any([LONG_VISITS])).loc["Targets"].item() == "Missed"
    assert not advice.option(allowing(LONG_VISITS, 240)).misses


def on_capacity(scenario, budget=SMALL_DIARY):
    return capacity_advice(advice.option(scenario, budget=budget), advice.most_bookings(scenario, budget))


@pytest.mark.slow
def test_long_visits_get_inside_closing_and_all_30_can_be_booked():
    """12 at 08:00, and then 3 every 40 minutes from 09:30, is 30 patients within these targets."""
    scenario = allowing(LONG_VISITS, 10)
    for proposed in (on_booking(scenario, DIARY_PAGE).proposed, on_capacity(scenario, DIARY_PAGE).proposed):
        then = solve_diary(model_for(proposed), proposed.diary, 0.25)
        assert then.finish < 10 and then.overtime < 1.05 / 6 and then.p_within > 0.895
        assert len(proposed.diary.times) >= 30


@pytest.mark.slow
@pytest.mark.parametrize("visit", [7, 11, 13])
def test_a_plain_diary_that_runs_late_is_rebooked_on_the_grid(visit):
    late = replace(STORED_DOCTORS, diary=Diary(times=[0, 0, 1, 1, 1], closes=1))
    late = opened(late.with_clinic(servers=1, primary_rate=60 / visit, primary_cv=0))
    assert [round(60 * time) % 5 for time in advice.better(late, SMALL_DIARY).best.scenario.diary.times] == [0] * 5


def test_a_clinic_with_time_to_spare_is_told_to_use_it_and_not_to_add_staff():
    bunched = booked(
        opens=540, closes=720, layout=Layout(10), no_show=0.1, cv=0.5, staff=1, counts=[7], test_time=0.25,
        wait_within=0.25, hourly_cost=0,
    )  # fmt: skip
    spread = on_booking(bunched)
    then = solve_diary(model_for(spread.proposed), spread.proposed.diary, 0.25)
    assert "finishes later" in spread.text and then.p_within >= 0.9 and then.overtime <= 0.25
    assert on_overview(bunched).proposed == spread.proposed and on_booking(spread.proposed).proposed is None


@pytest.mark.slow
def test_no_overtime_at_all_still_leaves_room_for_some_patients():
    strict = opened(replace(STORED_DOCTORS, targets=Targets(wait_within=0.25, max_overtime=0)))
    assert 5 < len(on_capacity(strict).proposed.diary.times) < 18


def test_a_count_that_only_thorough_searches_reach_takes_few_of_them():
    tried = []

    def diary_of(patients, misses=()):
        return SimpleNamespace(result={"bookings": patients}, misses=misses)

    def thoroughly(patients):
        tried.append(patients)
        return diary_of(patients) if patients <= 700 else None

    assert fullest(diary_of(18), lambda patients: None, thoroughly).result["bookings"] == 700
    assert len(tried) < 25 and 701 in tried


def test_spare_staff_are_let_go_all_at_once():
    proposed = on_overview(DOCTORS.with_counts({"clinician": 9})).proposed
    assert proposed.counts == {"clinician": 2} and on_overview(proposed).proposed is None


def test_the_staff_who_are_short_are_the_ones_added():
    nurse_first = {"further_steps": (FurtherStep(staff="nurse", mean_time=0.3),), "counts": {"nurse": 1}}
    scenario = booked_by_type(
        [("a", 8, 3), ("b", 5, 3)], opens=540, closes=610, layout=Layout(10), no_show=0, cv=0.5, staff=1, **nurse_first
    )
    counts = on_overview(scenario).proposed.counts
    assert counts["nurse"] > 1 and counts["clinician"] == 1


def test_set_up_finds_only_the_count_that_was_left_empty():
    nurse_first = {"further_steps": (FurtherStep(staff="nurse", mean_time=0.3),), "counts": {"nurse": 1}}
    scenario = booked_by_type(
        [("a", 8, 3), ("b", 5, 3)], opens=540, closes=610, layout=Layout(10), no_show=0, cv=0.5, staff=1, **nurse_first
    )
    found = enough(scenario, ["clinician"], SMALL_SERVICE)
    assert (found.scenario.counts["nurse"], found.meets_targets) == (1, False)


def test_work_that_cannot_fit_is_told_to_book_fewer():
    overbooked = booked_by_type(
        [("a", 30, 3), ("b", 20, 2)], opens=540, closes=600, layout=Layout(10), no_show=0, cv=0.5, staff=1
    )
    assert "staff or places, or book fewer" in on_booking(overbooked).text and on_booking(overbooked).proposed is None
    assert len(on_capacity(overbooked).proposed.diary.times) < 3


@pytest.mark.slow
def test_outpatients_have_a_rule_that_a_clerk_can_follow():
    simple = advice.better(OUTPATIENTS).simple
    assert pattern_text(simple.scenario).startswith("“follow-up”: ") and "uneven" not in pattern_text(simple.scenario)
    assert 60 * simple.result["mean_wait"] < 5
    assert "average overtime rises" in on_booking(OUTPATIENTS, DIARY_PAGE).text


def test_a_better_average_does_not_hide_a_longer_wait_for_one_type():
    scenario = booked_by_type(
        [("long", 40, 1), ("short", 5, 4)], opens=540, closes=660, layout=Layout(1), no_show=0, cv=1, staff=1,
        wait_within=3,
    )  # fmt: skip
    assert "the wait of “long” rises" in on_booking(scenario).text


@st.composite
def booked_clinics(draw):
    def pick(*values):
        return draw(st.sampled_from(values))

    answers = {"opens": 540, "closes": 540 + pick(60, 80), "no_show": pick(0, 0.15), "cv": pick(0.2, 0.5, 1)}
    answers |= {
        "staff": pick(1, 1, 3),
        "wait_within": pick(0.1, 0.25),
        "layout": Layout(pick(None, 5), mixed=pick(True, False)),
    }
    if pick(True, False, False):
        return booked(counts=[pick(3, 6)], test_time=pick(0.25, 0.6), hourly_cost=0, **answers)
    answers |= pick({}, {"breaks": (Break(start="09:30", end="09:40"),)})
    answers |= pick(
        {}, {"further_steps": (FurtherStep(staff="nurse", mean_time=0.1),), "counts": {"nurse": pick(1, 2)}}
    )
    return booked_by_type([("new", pick(20, 35), pick(1, 2)), ("review", 15, pick(1, 3))], **answers)


IN_NEED_OF_ADVICE = booked_by_type(
    [("new", 35, 1), ("review", 10, 3)], opens=540, closes=620, layout=Layout(5), no_show=0, cv=0.2, staff=1
)


@pytest.mark.parametrize("budget", slow_but_for([SMALL_DIARY], [SMALL_DIARY, DIARY_PAGE]), ids=["small", "page"])
@pytest.mark.parametrize("ask", [on_booking, on_a_rule, on_overview, on_capacity])
def test_advice_once_applied_asks_for_no_further_change(ask, budget):
    @needs_real_cases(proposed=3 if budget is DIARY_PAGE else 1)
    @settings(max_examples=12 if budget is DIARY_PAGE else 2)
    @example(IN_NEED_OF_ADVICE.with_counts({"clinician": 4 if ask is on_capacity else 1}))
    @given(booked_clinics())
    def stands(scenario):
        if proposed := ask(scenario, budget).proposed:
            real_case("proposed")
            assert ask(proposed, budget).proposed is None
            now, then = (advice.option(one, budget=budget) for one in (scenario, proposed))
            assert ask in (on_booking, on_a_rule) or not then.misses - now.misses

    stands()


@pytest.mark.slow
@needs_real_cases(some_fit=6)
@settings(max_examples=12)
@given(booked_clinics())
def test_no_diary_that_the_product_can_find_holds_more_than_it_says(scenario):
    most, mix = advice.most_bookings(scenario), mix_of(scenario)
    count = most.result["bookings"] if most else 0

    def shared_out(patients):
        """A tie goes to the shorter type, which is listed last here."""
        return dict(zip(mix, apportioned([*mix.values()][::-1], patients)[::-1], strict=True))

    if most:
        real_case("some_fit")
        assert not most.misses and booked_counts(most.scenario.diary, mix) == shared_out(count)
    one_more = laid_out(scenario, Layout(), shared_out(count + 1))
    found = advice.better(one_more)
    assert found.today.misses and found.best.misses and found.simple.misses


def one_doctor_short(times):
    """Eight visits of about 20 minutes, which two doctors can do in 90 minutes and one cannot."""
    scenario = booked_by_type(
        [("a", 20, 4), ("b", 19, 4)], opens=540, closes=630, layout=Layout(5), no_show=0, cv=0.2, staff=1
    )
    return at_times(scenario, times, scenario.diary.types)


@pytest.mark.parametrize(("times", "otherwise"), [([0] * 8, "add 6 clinicians"), ([0, 0] + [90] * 6, None)])
def test_nobody_is_added_whom_rebooking_would_spare(times, otherwise):
    """If all come at once, seven clinicians start seven, and the eighth within 15 minutes about half the time."""
    said = on_overview(one_doctor_short(times))
    assert said.headline == "Add 1 clinician, and rebook the same patients."
    assert f"To keep today's diary, {otherwise}" in said.text if otherwise else "To keep" not in said.text
    assert sorted(said.proposed.diary.types) == sorted(one_doctor_short(times).diary.types)
    assert not advice.option(said.proposed).misses and on_overview(said.proposed).proposed is None


@pytest.mark.slow
def test_a_report_says_which_staff_its_diary_is_for():
    text = html.unescape("".join(of_a_service(one_doctor_short([0] * 8), None).blocks))
    assert "With today's staff and places, no times were found" in text
    assert "Recommended, with 2 clinicians: its slots" in text


def test_nobody_is_rebooked_into_a_long_gap_between_types():
    day = booked_by_type(
        [("a", 15, 4), ("b", 10, 4)], opens=540, closes=900, layout=Layout(10), no_show=0, cv=0.5, staff=1
    )
    found = advice.better(at_times(day, [0, 0, 10, 20, 240, 240, 250, 260], ["a", "b"] * 4), SMALL_DIARY)
    assert found.has_a_long_gap and found.best.result["mean_wait"] < found.today.result["mean_wait"]
    assert not [time for time in found.best.scenario.diary.times if 21 / 60 < time < 4]
