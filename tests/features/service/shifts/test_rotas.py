"""A week's rota, against trying every one; and for a team."""

from dataclasses import replace
from functools import cache
from itertools import product

import numpy as np
import pandas as pd
import pytest

from hospital_queue import Clinic, solve_day
from hospital_queue.engine.budget import SERVICE_PAGE
from hospital_queue.features.day.short_team import made_workable
from hospital_queue.features.service import advice
from hospital_queue.features.service.shifts import tables, words
from hospital_queue.features.service.shifts.choices import Week
from hospital_queue.features.service.shifts.judge import (
    WORST_DAY,
    WORST_HOUR,
    ServiceJudge,
    as_today,
    gives_up_an_hour,
    with_plenty,
)
from hospital_queue.features.service.shifts.people import weekly_hours, who_works
from hospital_queue.features.service.values import SuggestedRota
from hospital_queue.model.pathway.targets import Target
from hospital_queue.model.shift_rules import ShiftRules
from hospital_queue.runtime.allowance import Allowance
from hospital_queue.scenario import Service
from hospital_queue.scenario.service.breaks import breaks_in
from hospital_queue.scenario.service.day_text import hours_in
from hospital_queue.scenario.service.days import Day
from hospital_queue.scenario.service.resources import Resource
from hospital_queue.scenario.service.shifts import Contracts
from hospital_queue.scenario.service.steps import StepRow
from tests.budgets import SMALL_SERVICE
from tests.features.service.shifts.contracts import assert_is_worked, can_be_worked
from tests.hand_built import service_answer
from tests.services import WAYS_OF_ARRIVING
from tests.several_steps import changed, from_eight
from tests.support import TWO_STEPS
from tests.weeks import HANDLER, MINORS_WEEK, PHONE_LINE, WEEKEND_CLOSED, on_shifts, with_a_team

ONE_NURSE = Clinic(primary_rate=6, secondary_share=0, batch_size=1, window=60)
SHIFTS = [(8, 2), (9, 2), (10, 2), (8, 3), (9, 3)]  # the start and length of each that fits from 08:00 to 12:00
COVERS = np.array([[start <= hour < start + length for hour in range(8, 12)] for start, length in SHIFTS], int)
LATE, SAFE = 0.1, 0.005  # the share who may wait over 15 minutes, and a margin that a simulation can be sure of
SMALL_WEEKS = [
    ((14, 10, 6, 5), (8, 7, 4, 3)),
    ((6, 12, 13, 7), (3, 8, 9, 4)),
    ((12, 5, 5, 12), (9, 3, 3, 8)),
    ((5, 7, 10, 15), (4, 4, 6, 10)),
]


def small_week(monday, others, **more):
    def day(weekday, rates):
        return Day(weekday=weekday, hours=hours_in("08-12"), at_random=sum(rates), shape=from_eight(*rates))

    return Service(
        days=(day(None, others), day("Monday", monday), *WEEKEND_CLOSED),
        steps=(StepRow(name="visit", staff="nurse", mean_time=1 / 6, cv=1),),
        resources=(Resource(name="nurse", count=3, shift_rules=ShiftRules(lengths=[2, 3]), **more),),
        targets=(Target(within=0.25, step="visit", share=1 - LATE),),
    )


@cache
def late_by_the_hour(rates, servers):
    periods = pd.DataFrame({"length": 1, "arrival_rate": rates, "servers": servers})
    return 1 - solve_day(ONE_NURSE, periods, wait_within=0.25).periods["p_within"].to_numpy()


def every_day(rates):
    """Each rota of one day that gives up no hour and not the day, with how many it leaves late. All are exact."""
    for counts in product(range(4), repeat=len(SHIFTS)):
        if (servers := counts @ COVERS).min() >= 1 and servers.max() <= 5:
            late = late_by_the_hour(rates, tuple(servers))
            if late.max() <= WORST_HOUR * (LATE - SAFE) and late @ rates <= WORST_DAY * (LATE - SAFE) * sum(rates):
                yield [shift for shift, count in zip(SHIFTS, counts, strict=True) for _ in range(count)], late @ rates


def every_week(monday, others):
    """The shifts of each that meets the target, from the fewest hours up."""
    allowed, pairs = (LATE - SAFE) * (sum(monday) + 4 * sum(others)), product(every_day(monday), every_day(others))
    weeks = [
        [(day, *shift) for day in range(5) for shift in (usual if day else first)]
        for (first, late_first), (usual, late_usual) in pairs
        if late_first + 4 * late_usual <= allowed
    ]
    return sorted(weeks, key=hours_of)


def hours_of(week):
    return sum(length for *_, length in week)


def exactly_late(service, monday, others):
    on_duty = service.demand.counts["nurse"][service.timetable.is_open].astype(int).reshape(5, 4)
    rates = [monday, *[others] * 4]
    return sum(late_by_the_hour(one, tuple(on)) @ one for one, on in zip(rates, on_duty, strict=True)) / np.sum(rates)


@pytest.mark.slow
@pytest.mark.parametrize("week", SMALL_WEEKS)
def test_a_small_weeks_rota_is_as_short_as_any(week):
    found = advice.rota(small_week(*week), "nurse").answer.scenario
    assert exactly_late(found, *week) <= LATE
    assert weekly_hours(found, "nurse") <= 1.02 * hours_of(every_week(*week)[0])


@pytest.mark.slow
@pytest.mark.parametrize("week", SMALL_WEEKS)
def test_a_small_team_needs_no_more_people_than_the_best_rota_does(week):
    weeks = every_week(*week)

    def can_work(week, people):
        most_in_a_day = max(np.bincount([day for day, *_ in week]))
        team = Contracts(people=people, hours=15)
        return most_in_a_day <= people and hours_of(week) <= 15 * people and can_be_worked(week, team)

    fewest = next(people for people in range(2, 12) if any(can_work(one, people) for one in weeks))
    short = advice.rota(small_week(*week, team=Contracts(people=2, hours=15)), "nurse")
    assert 0 < short.more_people <= fewest - 2
    enough = advice.rota(small_week(*week, team=Contracts(people=2 + short.more_people, hours=15)), "nurse").answer
    assert not enough.too_few and exactly_late(enough.scenario, *week) <= LATE + SAFE


@pytest.mark.slow
def test_a_phone_line_gets_the_best_that_eight_can_do_and_a_rota_once_it_has_the_people():
    short = advice.rota(with_a_team(PHONE_LINE, HANDLER, people=8), HANDLER)
    assert not short.answer.meets_targets and short.answer.worst.value > short.now.worst.value
    assert f"making {8 + short.more_people}" in words.shortage(short)
    assert words.why_too_few(short)[0].startswith("Monday alone takes")
    enough = advice.rota(with_a_team(PHONE_LINE, HANDLER, people=8 + short.more_people), HANDLER)
    assert enough.answer.meets_targets and "No rota" not in words.shortage(enough) and not words.why_too_few(enough)
    assert enough.more_for_every_hour == short.more_for_every_hour - short.more_people
    assert advice.rota(with_a_team(PHONE_LINE, HANDLER, people=7 + short.more_people), HANDLER).more_people == 1
    for service in (short.answer.scenario, enough.answer.scenario):
        assert_is_worked(sharing := who_works(service, HANDLER), service, HANDLER)
        assert not sharing.left_over and service.demand.counts[HANDLER][service.timetable.is_open].all()


@pytest.mark.slow
def test_a_rota_round_the_clock_keeps_to_todays_lengths_and_never_changes_over_at_night():
    found = advice.rota(with_a_team(MINORS_WEEK, "doctor", people=8, hours=40), "doctor").answer
    rows = found.scenario.resource("doctor").shifts
    assert found.meets_targets and not found.too_few and {row.hours.length for row in rows} <= {8, 10}
    assert not [time for row in rows for time in (row.hours.start, row.hours.end) if "00:00" < time < "06:00"]
    assert found.scenario.demand.counts["doctor"].all()
    assert weekly_hours(found.scenario, "doctor") <= weekly_hours(MINORS_WEEK, "doctor") + 7 * 8


def test_now_is_measured_with_the_breaks_that_the_rota_has():
    service = changed(small_week(*SMALL_WEEKS[0]), "nurse", shift_rules=ShiftRules(lengths=[4], break_after=3))
    found, today = advice.rota(service, "nurse", SMALL_SERVICE), advice.answer(service, SMALL_SERVICE.answer)
    assert found.now.scenario.demand.counts["nurse"][found.now.scenario.timetable.is_open].min() == 2
    assert found.now.worst.value < today.worst.value and "Now, with the same breaks" in tables.comparison(found, today)


def test_a_rota_keeps_the_breaks_that_were_given():
    service = small_week(*SMALL_WEEKS[0], breaks=breaks_in("10:15 to 10:20"))
    found = advice.rota(service, "nurse", SMALL_SERVICE)
    staffed = found.answer.scenario
    assert found.now.scenario == service and found.answer.meets_targets
    assert staffed.demand.lengths @ (
        staffed.timetable.is_open & (staffed.demand.counts["nurse"] == 0)
    ) == pytest.approx(25 / 60)


@pytest.mark.parametrize(("shifts", "headline"), [("4, 08-18; 1, 08-17", "Keep today's"), ("4, 08-18", "In this rota")])
def test_a_rota_that_saves_little_and_lengthens_the_wait_is_not_recommended(shifts, headline):
    now, then = service_answer(PHONE_LINE, 28 / 60), service_answer(on_shifts(PHONE_LINE, HANDLER, shifts), 62 / 60)
    now, then = (replace(one, result=replace(one.result, p_overtime=0)) for one in (now, then))
    found = SuggestedRota(HANDLER, now, then, cut_short=False, extra={})
    assert words.suggestion(found, now)[0].startswith(headline) and not words.is_for_the_better(found, now)


def test_a_team_that_cannot_have_somebody_on_every_day_is_told_how_many_it_takes():
    with pytest.raises(ValueError, match=r"too small to have somebody on every day.* takes [3-6] people"):
        advice.rota(with_a_team(WAYS_OF_ARRIVING["evenly"], "nurse", people=1), "nurse", SMALL_SERVICE)


def test_staff_who_cannot_meet_a_target_alone_get_a_rota_and_are_told_who_else_is_short():
    service = TWO_STEPS.with_counts({"nurse": 2})
    found = advice.rota(service, "clerk", SMALL_SERVICE)
    assert "No number of clerks" in words.shortage(found) and "still wait for a nurse" in words.shortage(found)
    assert found.answer.scenario.targets == service.targets and not words.is_for_the_better(found, found.now)


@pytest.mark.parametrize("extra", ["15-23, weekdays", "16-24", "14-22"])
def test_shifts_that_meet_the_targets_pass_the_search_s_quick_look_as_well_as_its_close_one(extra):
    week = Week(on_shifts(MINORS_WEEK, "doctor", f"08-16; 12-20; 16-24; 22-08; {extra}"), "doctor")
    plenty, today = with_plenty(week, SERVICE_PAGE.point), as_today(week, SERVICE_PAGE.answer)
    judge = ServiceJudge(week, plenty, today, np.inf, SERVICE_PAGE.answer, Allowance(np.inf))
    assert not judge.tried(week.on_today).fails.any() and not judge.confirmed(week.on_today).any()


def test_a_rota_that_cannot_be_shared_out_loses_its_least_missed_hours_and_not_its_busiest_day():
    week, effort = Week(small_week((30, 30, 30, 30), (4, 4, 4, 4)), "nurse"), SMALL_SERVICE.answer
    judge = ServiceJudge(week, with_plenty(week, effort), [], np.inf, effort, Allowance(np.inf))
    start = 1 * (week.choices.lengths == 2)
    hours = week.choices.hours
    cut = made_workable(judge, week.choices, start, lambda counts: hours @ counts < hours @ start)
    is_on_monday = week.choices.days == 1
    assert hours @ cut < hours @ start and (cut >= start)[is_on_monday].all()


def test_only_an_hour_far_worse_than_the_target_counts_as_given_up():
    week = ((6, 12, 13, 7), (3, 8, 9, 4))
    late = {count: late_by_the_hour(week[0], (count,) * 4).max() for count in (2, 3)}
    assert LATE < late[3] < WORST_HOUR * LATE < late[2]
    each = (advice.answer(small_week(*week).with_counts({"nurse": count})) for count in (2, 3))
    assert list(map(gives_up_an_hour, each)) == [True, False]


def test_a_period_that_only_the_close_look_fails_is_given_more_and_is_not_called_hopeless():
    week, effort = Week(small_week(*SMALL_WEEKS[0]), "nurse"), SMALL_SERVICE.answer
    judge = ServiceJudge(week, with_plenty(week, effort), [], np.inf, effort, Allowance(np.inf))
    saw_no_queue = judge.tried(servers := 30 * judge.can_staff)
    assert not saw_no_queue.helps.any()
    assert judge.where_to_add(np.arange(len(servers)) == 2, servers, saw_no_queue) == [2]


@pytest.mark.slow
def test_a_rota_ends_no_worse_than_shifts_that_meet_the_targets():
    today = on_shifts(MINORS_WEEK, "doctor", "08-16; 12-20; 16-24; 22-08; 15-23, weekdays")
    assert weekly_hours(advice.rota(today, "doctor").answer.scenario, "doctor") <= weekly_hours(today, "doctor")
