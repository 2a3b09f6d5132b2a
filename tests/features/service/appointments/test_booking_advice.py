"""Advice to a booked clinic keeps its closing time, its promises, and its mind."""

import html
from dataclasses import replace
from types import SimpleNamespace

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from hospital_queue import Diary, Targets, solve_diary
from hospital_queue.display.words.recommending import Advice
from hospital_queue.engine.budget import DIARY_PAGE
from hospital_queue.features.service.appointments import advice, tables
from hospital_queue.features.service.appointments.capacity import fullest
from hospital_queue.features.service.appointments.section import section
from hospital_queue.features.service.appointments.words import diary_sentence, pattern_text
from hospital_queue.features.service.appointments.words_advice import booking_advice, capacity_advice
from hospital_queue.features.what_if.comparing.advice import compare
from hospital_queue.features.what_if.comparing.tables import comparison
from hospital_queue.model.diary import apportioned
from hospital_queue.scenario.diaries import booked_counts, mix_of
from hospital_queue.scenario.laying_out import Layout, laid_out
from hospital_queue.scenario.released.session import FurtherStep
from hospital_queue.scenario.service.breaks import Break
from tests.browser.driver import set_up
from tests.budgets import SMALL_DIARY
from tests.support import DOCTORS, OUTPATIENTS, booked_by_type, needs_real_cases, real_case, slow_but_for

LONG_VISITS = set_up.booked(
    opens=480, closes=1080, layout=Layout(20), no_show=0, test_time=140 / 60, cv=0.5, staff=12, wait_within=0.25,
    hourly_cost=0,
)  # fmt: skip


def on_booking(scenario, budget=SMALL_DIARY):
    return booking_advice(advice.better(scenario, budget))


def on_a_rule(scenario, budget=SMALL_DIARY):
    found = advice.with_the_best_rule(advice.better(scenario, budget), budget)
    return Advice("", "", found.simple.scenario if found.today.is_worth_changing_to(found.simple) else None)


def on_staff(scenario, budget=SMALL_DIARY):
    found = advice.better(scenario, budget)
    return stations_advice(found, advice.staffing(found, budget))


def on_capacity(scenario, budget=SMALL_DIARY):
    return capacity_advice(advice.option(scenario, budget=budget), advice.most_bookings(scenario, budget))


def test_a_diary_that_runs_hours_over_is_never_met_unless_the_user_allows_it():
    late = advice.option(LONG_VISITS)
    assert "too far past closing" in diary_sentence(late)
    assert tables.diaries({"Today": late}).at["Targets", "Today"] == "Missed: overtime"
    assert comparison(compare([LONG_VISITS], False)).loc["Its own targets"].item() == "Missed: overtime"
    assert not advice.option(replace(LONG_VISITS, targets=Targets(wait_within=0.25, max_overtime=4))).misses


@pytest.mark.slow
def test_long_visits_get_inside_closing_and_all_30_can_be_booked():
    """12 at 08:00, and then 3 every 40 minutes from 09:30, is 30 patients within these targets."""
    scenario = replace(LONG_VISITS, targets=Targets(wait_within=0.25, max_overtime=1 / 6))
    for proposed in (on_booking(scenario, DIARY_PAGE).proposed, on_capacity(scenario, DIARY_PAGE).proposed):
        then = solve_diary(proposed.clinic, proposed.diary, 0.25)
        assert then.finish < 10 and then.overtime < 1.05 / 6 and then.p_within > 0.895
        assert len(proposed.diary.times) >= 30


@pytest.mark.slow
@pytest.mark.parametrize("visit", [7, 11, 13])
def test_a_plain_diary_that_runs_late_is_rebooked_on_the_grid(visit):
    late = replace(DOCTORS, diary=Diary(times=[0, 0, 1, 1, 1], closes=1)).with_clinic(
        servers=1, primary_rate=60 / visit, primary_cv=0
    )
    assert [round(60 * time) % 5 for time in advice.better(late, SMALL_DIARY).best.scenario.diary.times] == [0] * 5


def test_a_clinic_with_time_to_spare_is_told_to_use_it_and_not_to_add_staff():
    bunched = set_up.booked(
        opens=540, closes=720, layout=Layout(10), no_show=0.1, cv=0.5, staff=1, counts=[7], test_time=0.25,
        wait_within=0.25, hourly_cost=0,
    )  # fmt: skip
    spread = on_booking(bunched)
    then = solve_diary(spread.proposed.clinic, spread.proposed.diary, 0.25)
    assert "finishes later" in spread.text and then.p_within >= 0.9 and then.overtime <= 0.25
    assert on_staff(bunched).proposed is None and on_booking(spread.proposed).proposed is None


@pytest.mark.slow
def test_no_overtime_at_all_still_leaves_room_for_some_patients():
    strict = replace(DOCTORS, targets=Targets(wait_within=0.25, max_overtime=0))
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
    proposed = on_staff(DOCTORS.with_clinic(servers=9)).proposed
    assert proposed.clinic.servers == 2 and on_staff(proposed).proposed is None


def test_the_staff_who_are_short_are_the_ones_added():
    nurse_first = {"further_steps": (FurtherStep(staff="nurse", mean_time=0.3),), "counts": {"nurse": 1}}
    scenario = booked_by_type(
        [("a", 8, 3), ("b", 5, 3)], opens=540, closes=610, layout=Layout(10), no_show=0, cv=0.5, staff=1, **nurse_first
    )
    counts = on_staff(scenario).proposed.counts
    assert counts["nurse"] > 1 and counts["clinician"] == 1


def test_set_up_finds_only_the_count_that_was_left_empty():
    nurse_first = {"further_steps": (FurtherStep(staff="nurse", mean_time=0.3),), "counts": {"nurse": 1}}
    scenario = booked_by_type(
        [("a", 8, 3), ("b", 5, 3)], opens=540, closes=610, layout=Layout(10), no_show=0, cv=0.5, staff=1, **nurse_first
    )
    found = with_enough_stations(scenario)
    assert (found.scenario.counts["nurse"], found.meets_targets) == (1, False)


def test_work_that_cannot_fit_is_told_to_book_fewer():
    overbooked = booked_by_type(
        [("a", 30, 3), ("b", 20, 2)], opens=540, closes=600, layout=Layout(10), no_show=0, cv=0.5, staff=1
    )
    assert "add clinicians, or book fewer" in on_booking(overbooked).text and on_booking(overbooked).proposed is None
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
        "layout": Layout(pick(None, 5), 1, pick(True, False)),
    }
    if pick(True, False, False):
        return set_up.booked(counts=[pick(3, 6)], test_time=pick(0.25, 0.6), hourly_cost=0, **answers)
    answers |= pick({}, {"breaks": (Break(start="09:30", end="09:40"),)})
    answers |= pick(
        {}, {"further_steps": (FurtherStep(staff="nurse", mean_time=0.1),), "counts": {"nurse": pick(1, 2)}}
    )
    return booked_by_type([("new", pick(20, 35), pick(1, 2)), ("review", 15, pick(1, 3))], **answers)


IN_NEED_OF_ADVICE = booked_by_type(
    [("new", 35, 1), ("review", 10, 3)], opens=540, closes=620, layout=Layout(5), no_show=0, cv=0.2, staff=1
)


@pytest.mark.parametrize("budget", slow_but_for([SMALL_DIARY], [SMALL_DIARY, DIARY_PAGE]), ids=["small", "page"])
@pytest.mark.parametrize("ask", [on_booking, on_a_rule, on_staff, on_capacity])
def test_advice_once_applied_asks_for_no_further_change(ask, budget):
    @needs_real_cases(proposed=3 if budget is DIARY_PAGE else 1)
    @settings(max_examples=12 if budget is DIARY_PAGE else 2)
    @example(IN_NEED_OF_ADVICE.with_clinic(servers=4 if ask in (on_staff, on_capacity) else 1))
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
        return apportioned(mix[::-1], patients)[::-1]

    if most:
        real_case("some_fit")
        assert not most.misses and booked_counts(most.scenario) == shared_out(count)
    one_more = laid_out(scenario, scenario.session, shared_out(count + 1), Layout())
    found = advice.better(one_more)
    assert found.today.misses and found.best.misses and found.simple.misses


def one_doctor_short(times):
    """Eight visits of about 20 minutes, which two doctors can do in 90 minutes and one cannot."""
    scenario = booked_by_type(
        [("a", 20, 4), ("b", 19, 4)], opens=540, closes=630, layout=Layout(5), no_show=0, cv=0.2, staff=1
    )
    return replace(scenario, diary=replace(scenario.diary, times=[minutes / 60 for minutes in times]))


@pytest.mark.parametrize(
    ("times", "otherwise"), [([0] * 8, "you would need 7 clinicians"), ([0, 0] + [90] * 6, "however many you added")]
)
def test_nobody_is_added_whom_rebooking_would_spare(times, otherwise):
    """If all come at once, seven clinicians start seven, and the eighth within 15 minutes about half the time."""
    said = on_staff(one_doctor_short(times))
    assert said.headline == "Have 2 clinicians on duty, and rebook the same patients." and otherwise in said.detail
    assert booked_counts(said.proposed) == booked_counts(one_doctor_short(times))
    assert not advice.option(said.proposed).misses and on_staff(said.proposed).proposed is None


@pytest.mark.slow
def test_a_report_says_which_staff_its_diary_is_for():
    text = html.unescape("".join(section(one_doctor_short([0] * 8), None).blocks))
    assert "With 1 clinician, no times were found" in text and "Recommended, with 2 clinicians:" in text
    assert "The best diary's slots, with 2 clinicians" in text
