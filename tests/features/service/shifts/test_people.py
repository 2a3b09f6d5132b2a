"""Who works which shift."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hospital_queue.features.service.shifts.people import people_short, who_works
from hospital_queue.scenario.service.hours import WEEKDAYS, clock_of
from tests.features.service.shifts.contracts import assert_is_worked, can_be_worked, each_shift
from tests.services import WAYS_OF_ARRIVING
from tests.support import needs_real_cases, real_case
from tests.weeks import on_shifts, with_a_team

ALWAYS_OPEN = WAYS_OF_ARRIVING["round the clock"]
_SHIFT = st.tuples(st.integers(0, 6), st.sampled_from([7, 9, 14, 21]), st.sampled_from([4, 8, 10, 12]))
_TEAM = st.fixed_dictionaries({
    "people": st.integers(2, 4), "hours": st.sampled_from([24, 37.5, 48]), "part_timers": st.integers(0, 1),
    "rest": st.sampled_from([0, 11, 16]), "days_off": st.integers(1, 4),
})  # fmt: skip


@needs_real_cases(workable=20, unworkable=20)
@settings(max_examples=120)
@given(st.lists(_SHIFT, min_size=4, max_size=11), _TEAM)
def test_a_team_is_told_that_it_can_work_some_shifts_just_when_it_can(shifts, team):
    typed = "\n".join(
        f"{clock_of(start)} to {clock_of(start + hours)}, {WEEKDAYS[day]}" for day, start, hours in shifts
    )
    service = with_a_team(on_shifts(ALWAYS_OPEN, "nurse", typed), "nurse", **team)
    sharing, is_workable = who_works(service, "nurse"), can_be_worked(sorted(shifts), service.resource("nurse").team)
    real_case("workable" if is_workable else "unworkable")
    assert each_shift(service, "nurse") == sorted(shifts)
    assert_is_worked(sharing, service, "nurse")
    assert (not sharing.left_over) == (not people_short(service, "nurse")) == is_workable


def test_the_people_who_are_said_to_be_missing_are_enough_and_no_fewer_are():
    """Round the clock takes 14 shifts of 12 hours, and 37.5 hours hold only three."""
    service = on_shifts(ALWAYS_OPEN, "nurse", "08-20; 20-08")
    assert [people_short(with_a_team(service, "nurse", people=people), "nurse") for people in (2, 4, 5)] == [3, 1, 0]


def test_a_plain_count_needs_its_hours_and_its_heads():
    assert people_short(with_a_team(ALWAYS_OPEN, "nurse", people=8, hours=40), "nurse") == 1  # for 336 hours
    assert people_short(with_a_team(WAYS_OF_ARRIVING["evenly"], "nurse", people=1, hours=60), "nurse") == 1


@pytest.mark.parametrize("spare", [0, 4])
def test_the_largest_team_gets_its_rota_with_no_hour_to_spare(spare):
    shifts = "50, 06-14; 50, 14-22; 40, 22-06"  # 980 shifts, of which each person can work five
    service = with_a_team(on_shifts(ALWAYS_OPEN, "nurse", shifts), "nurse", people=196 + spare, hours=40)
    sharing = who_works(service, "nurse")
    assert_is_worked(sharing, service, "nurse")
    assert not sharing.left_over and min(sum(map(bool, week)) for week in sharing.weeks) >= 4
