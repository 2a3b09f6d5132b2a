"""Shifts as a lever."""

from dataclasses import replace

import pytest

from hospital_queue.features.service import advice, words, words_advice
from hospital_queue.features.service.shifts import tables
from hospital_queue.features.service.shifts.people import weekly_hours
from hospital_queue.features.service.words_changes import change
from hospital_queue.model.pathway.targets import Target
from hospital_queue.scenario import Service
from hospital_queue.scenario.service.day_text import hours_in
from hospital_queue.scenario.service.days import Day
from hospital_queue.scenario.service.hours import Profile
from hospital_queue.scenario.service.resources import Resource
from hospital_queue.scenario.service.steps import StepRow
from tests.budgets import SMALL_SERVICE
from tests.several_steps import changed, from_eight, priced
from tests.weeks import HANDLER, MINORS_WEEK, PHONE_LINE, on_shifts, with_a_team

MORNING_RUSH = Service(
    days=(Day(hours=hours_in("08:00 to 16:00"), at_random=64, shape=from_eight(3, 3, 3, 3, 1, 1, 1, 1)),),
    steps=(StepRow(name="visit", staff="nurse", mean_time=1 / 6),),
    resources=(Resource(name="nurse", count=2),),
    targets=(Target(within=0.25, step="visit"),),
)


def advised(service, budget=SMALL_SERVICE):
    return words_advice.recommendation(advice.fix(service, budget))


def test_a_rush_gets_a_shift_and_not_one_more_all_day_and_then_needs_nothing():
    said = advised(MORNING_RUSH)
    assert said.headline.startswith("Add 1 nurse from 0") and weekly_hours(said.proposed, "nurse") == 7 * (16 + 4)
    assert "28 more hours a week" in said.text
    assert advised(said.proposed).proposed is None


def test_a_move_that_costs_nothing_comes_first():
    late = priced(on_shifts(MORNING_RUSH, "nurse", "2, 08-16; 1, 11-15"), nurse=30)
    said = advised(late)
    assert "instead of 11:00 to 15:00" in said.headline and said.detail.startswith("For no extra cost")
    table = tables.options(advice.options(late, SMALL_SERVICE))
    assert table["Hours a week"][1] == "the same" and table["Change"].iloc[-1].startswith("Do without 1 nurse from 11")
    assert table["Cost"].iloc[-1] == "120 less a day"


def test_a_machine_is_not_hired_for_a_morning():
    scanners = replace(
        MORNING_RUSH,
        steps=(replace(MORNING_RUSH.steps[0], staff="scanner"),),
        resources=(Resource(name="scanner", count=2),),
    )
    assert advised(scanners).headline == "Add 1 scanner."


def test_no_change_leaves_a_time_with_nobody_on():
    service = on_shifts(MORNING_RUSH, "nurse", "2, 08-14; 1, 10-16")
    for one in advice.options(service, SMALL_SERVICE).worth_showing:
        assert one.scenario.demand.counts["nurse"].all()


@pytest.mark.parametrize(
    "limited", [changed(MORNING_RUSH, "nurse", most=2), with_a_team(MORNING_RUSH, "nurse", people=3)]
)
def test_nobody_is_told_to_add_a_shift_that_they_cannot_have(limited):
    said = advised(limited)
    assert said.proposed is None and "With no limits, you could add 1 nurse from" in said.detail


def test_a_team_that_cannot_work_its_shifts_is_told_so_first_though_the_figures_are_met():
    now = advice.answer(with_a_team(on_shifts(MORNING_RUSH, "nurse", "4, 08-16"), "nurse", people=5, hours=40))
    assert now.meets_targets and words.in_brief(now) == "Too few people"
    assert words.verdict(now).startswith("Your 5 nurses cannot work these shifts, which take 6 people.")
    assert advised(now.scenario).headline.startswith("Ask for a rota that your nurses can work")


@pytest.mark.parametrize(
    ("shifts", "said"),
    [
        ("08-16; 12-20; 2, 16-24; 22-08", "Add 1 doctor from 16:00 to 24:00, every day"),
        ("08-16; 14-22; 16-24; 22-08", "Have 1 doctor work 14:00 to 22:00 instead of 12:00 to 20:00, every day"),
        ("08-16; 12-20, Mon-Sat; 16-24; 22-08", "Do without 1 doctor from 12:00 to 20:00, on Sunday"),
        ("08-16; 12-20; 16-24; 22-08; 2, 09-17, weekdays", "Add 2 doctors from 09:00 to 17:00, Monday to Friday"),
        (
            "08-16; 12-22, weekdays; 12-20, weekends; 16-24; 22-08; 11-19, Mon",
            "Add 1 doctor from 11:00 to 19:00, on Monday; "
            "and have 1 doctor work 12:00 to 22:00 instead of 12:00 to 20:00, Monday to Friday",
        ),
        ("; ".join(f"{hour:02}:00 to 23:30" for hour in range(10)), "Give doctors other shifts"),
    ],
)
def test_a_change_of_shifts_is_said_as_a_manager_would(shifts, said):
    assert change(MINORS_WEEK, on_shifts(MINORS_WEEK, "doctor", shifts)) == said


@pytest.mark.slow
def test_the_minors_week_needs_at_most_one_more_doctors_shift():
    found, evenings = advice.fix(MINORS_WEEK), on_shifts(MINORS_WEEK, "doctor", "08-16; 12-20; 2, 16-24; 22-08")
    assert found.now.worst.value == pytest.approx(0.8189, abs=0.012)
    assert advice.answer(evenings).worst.value == pytest.approx(0.92, abs=0.012)
    more = [weekly_hours(found.then.scenario, name) - weekly_hours(MINORS_WEEK, name) for name in MINORS_WEEK.counts]
    assert found.then.is_sound and 0 < sum(more) <= 7 * 8
    two_on_monday = on_shifts(MINORS_WEEK, "doctor", "08-16; 12-20; 16-24; 22-08; 12-22, Mon; 06-14, Mon")
    assert advice.answer(two_on_monday).is_sound and sum(more) <= 1.25 * 18


@pytest.mark.slow
def test_a_shift_on_weekdays_and_one_more_on_monday_is_not_missed_for_a_longer_one_on_six_days():
    shape = Profile(start="00:00", values=(2, 1, 1, 1, 1, 1, 2, 3, 6, 8, 9, 9, 8, 8, 7, 7, 8, 8, 8, 7, 5, 4, 3, 3))
    steps = [replace(row, cv=0.5) for row in MINORS_WEEK.steps]
    steps[-1] = replace(steps[-1], mean_time=8 / 60)
    unit = replace(MINORS_WEEK, days=tuple(replace(day, shape=shape) for day in MINORS_WEEK.days), steps=tuple(steps))
    by_hand = on_shifts(unit, "doctor", "08-16; 12-20; 16-24; 22-08; 08-16, Mon-Fri; 16-24, Mon")
    assert advice.answer(by_hand).is_sound
    advised = advice.fix(unit).then.scenario
    assert sum(weekly_hours(advised, name) - weekly_hours(by_hand, name) for name in unit.counts) <= 0
    assert "Only shifts of 8 and 10 hours were tried" in words_advice.recommendation(advice.fix(unit)).text


@pytest.mark.slow
def test_a_much_busier_week_gets_no_night_shift_that_an_evening_one_beats():
    busier = MINORS_WEEK.with_demand(1.15)
    by_hand = on_shifts(busier, "doctor", "08-16; 12-20; 16-24; 22-08; 08-16, Mon-Fri; 16-24, Mon-Fri; 10-18, Mon")
    assert advice.answer(by_hand).is_sound
    advised = advice.fix(busier).then.scenario
    assert sum(weekly_hours(advised, name) - weekly_hours(by_hand, name) for name in busier.counts) <= 0


@pytest.mark.slow
def test_the_worst_day_is_not_left_out_to_flatter_the_week():
    large = PHONE_LINE.with_demand(8).with_counts({HANDLER: 40})
    on_monday = [one for one in advice.fix(large).then.scenario.week_worked(HANDLER) if one.day == 0]
    assert sum(one.row.people for one in on_monday) > 40


def test_no_shift_is_spared_whose_loss_leaves_a_break_with_nobody_on():
    service = on_shifts(MORNING_RUSH, "nurse", "4, 08-12; 2, 12-16, 20 min break")
    assert advice.options(service, SMALL_SERVICE).spare.scenario.demand.counts["nurse"].all()


def test_a_team_with_no_cover_for_leave_is_not_told_that_it_needs_nobody():
    service = with_a_team(on_shifts(MORNING_RUSH, "nurse", "4, 08-16"), "nurse", people=6, hours=40, leave=0.2)
    assert "you need 1 more whole-time post" in advised(service).headline  # 224 hours, at 32 for each post


def test_advice_names_a_gap_in_the_shifts_though_the_targets_are_met():
    service = on_shifts(MORNING_RUSH, "nurse", "5, 08:00 to 15:00; 5, 15:05 to 16:00")
    assert advised(service).detail.startswith("You are open from 15:00 to 15:05 every day, with no nurses on shift.")


def test_two_kinds_of_staff_that_are_both_far_too_few_are_not_each_sent_to_the_other():
    steps = (StepRow(name="triage", staff="clerk", mean_time=0.5), StepRow(name="visit", staff="nurse", mean_time=0.5))
    service = replace(
        MORNING_RUSH,
        steps=steps,
        resources=(Resource(name="clerk"), Resource(name="nurse")),
        targets=(Target(within=2),),
    )
    service = on_shifts(on_shifts(service, "clerk", "08-12; 12-16"), "nurse", "08-12; 12-16")
    assert advice.answer(advised(service).proposed, SMALL_SERVICE.answer).is_sound
