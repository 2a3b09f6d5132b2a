"""A service's days: as they are typed, and as the periods that they become."""

from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hospital_queue.scenario.service.day_text import figures_in, hours_in
from hospital_queue.scenario.service.days import Day
from hospital_queue.scenario.service.hours import Hours
from hospital_queue.scenario.units import clock_text
from tests.labs import CLOSED_ON_SUNDAY, SMALL_LAB, THREE_COURIERS, WEEK, Further, day, lab
from tests.several_steps import BY_HOUR, ON_A_ROTA, RUSH
from tests.support import TWO_STEPS

clocks = st.integers(0, 1439).map(clock_text)
hours = st.builds(Hours, start=clocks, end=clocks)


@pytest.mark.parametrize(
    ("sizes", "steady", "expected"),
    [
        ("", "", [1000, 1000]),
        ("1,200, 800", "", [1200, 800]),
        ("1200,800", "", [1200, 800]),
        ("60 %; 40%", "", [1200, 800]),
        ("500,500", "8-18", [500, 500]),
    ],
)
def test_sizes_or_shares(sizes, steady, expected):
    found = day(2000, "9am, 14.30", sizes, steady)
    assert [(one.time, one.size) for one in found.deliveries] == list(zip(["09:00", "14:30"], expected, strict=True))
    assert found.people == 2000


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        (("10, 1:30",), "could be night or day: write 01:30 or 13:30"),
        (("10:00, 10:00",), "two deliveries come at 10:00"),
        (("10, 13", "600"), "one size or share for each delivery"),
        (("10, 13", "50, 50"), "write shares as in 35%"),
        (("10, 13", "400, 400", "8-18"), "bring 800, and 600 come"),
        (("10, 13", "-1, 601"), "not a size"),
        (("10, 13", "", "8-18"), "give each delivery's size"),
        (("", "", "1-5"), "night or day"),
        (("", "", "18:00 to 7:00"), "write 07:00 or 19:00"),
        (("", "", "7-11pm"), "write 07:00 or 19:00"),
        (("", "", "mornings"), "not two clock times"),
    ],
)
def test_what_could_be_misread_is_refused(typed, message):
    with pytest.raises(ValueError, match=message):
        day(600, *typed)


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        ("8-5", "08:00 to 17:00"),
        ("8 to 8", "08:00 to 20:00"),
        ("9–11", "09:00 to 11:00"),
        ("12-9:30", "12:00 to 21:30"),
        ("8am to noon", "08:00 to 12:00"),
        ("9-5pm", "09:00 to 17:00"),
        ("22-6", "22:00 to 06:00"),
        ("08:00-02:00", "08:00 to 02:00"),
        ("from 7am until midnight", "07:00 to 24:00"),
    ],
)
def test_hours_are_read_as_people_say_them(text, meant):
    assert str(hours_in(text)) == meant


@given(hours)
def test_hours_read_back_as_they_are_written(given_hours):
    assert hours_in(str(given_hours)).length == given_hours.length


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"pool_size": 4}, "pools need a prevalence"),
        ({"pool_size": 100, "prevalence": 0.01, "wells": 384}, "a batch may hold 10,000"),
        ({"days": (Day(),)}, "some must come"),
        ({"days": (THREE_COURIERS, THREE_COURIERS)}, "usual day first"),
        ({"days": (day(90_000), *WEEK.days[1:]), "steps": (Further(name="a", mean_time=1),)}, "can be followed"),
    ],
)
def test_a_lab_that_cannot_be_is_refused(changes, message):
    with pytest.raises(ValueError, match=message):
        lab(*changes.pop("days", ()), **changes)


@given(hours, hours, st.none() | hours)
def test_the_hours_never_change_how_many_come(staffed, steady, on_sunday):
    usual = replace(SMALL_LAB.usual, hours=staffed, arrival_hours=steady)
    week = replace(SMALL_LAB, days=(usual, replace(usual, weekday="Sunday", hours=on_sunday)))
    assert week.demand.unbooked == pytest.approx(7 * 60) and week.demand.length == pytest.approx(168)


def test_a_rota_gives_the_counts_by_the_clock_and_its_breaks_are_paid():
    assert ON_A_ROTA.demand.counts["nurse"].tolist() == [3, 3, 1, 2, 2] and ON_A_ROTA.paid_hours("nurse") == 10


def test_demand_and_counts_stay_with_the_clock_when_the_hours_change():
    later = BY_HOUR.with_day(0, BY_HOUR.usual.with_hours(hours_in("09:00 to 13:30"))).demand
    assert later.counts["nurse"].tolist() == [3, 2, 2, 2, 2] and later.rates == pytest.approx([12, 6, 6, 6, 6])


@pytest.mark.parametrize(
    ("text", "minutes", "values"),
    [
        ("24, 12, 6, 6", 60, (24, 12, 6, 6)),
        ("08:00\t24\n09:00\t12\n10:00\t6\n11:00\t6", 60, (24, 12, 6, 6)),
        ("08:00-09:00 50%\n09:00 - 10:00 25%\n10:00 to 11:00 15%\n11:00–12:00 10%", 60, (50, 25, 15, 10)),
        ("1 2 3 4 5 6 7 8", 30, (1, 2, 3, 4, 5, 6, 7, 8)),
    ],
)
def test_figures_are_pasted_by_the_hour_or_the_half_hour(text, minutes, values):
    shape = figures_in(text, RUSH.usual.hours)
    assert (shape.start, shape.minutes, shape.values) == ("08:00", minutes, values)


@pytest.mark.parametrize(
    ("text", "message"),
    [("1 2 3", "takes 4 figures for the hours, or 8"), ("1 2 x 4", "'x' is not a number"), ("0 0 0 0", "all 0")],
)
def test_figures_that_do_not_fit_are_refused(text, message):
    with pytest.raises(ValueError, match=message):
        figures_in(text, RUSH.usual.hours)


def test_a_clinic_that_is_closed_at_the_weekend_is_one_day_and_a_lab_is_a_week():
    assert replace(TWO_STEPS, days=(TWO_STEPS.usual, CLOSED_ON_SUNDAY)).demand.length == 4
    assert lab(THREE_COURIERS, CLOSED_ON_SUNDAY).people == 6 * 600


def test_nobody_may_come_to_a_closed_clinic_unless_they_can_wait_for_it():
    late = (day(40, "10:00, 13:00", hours="08:00 to 12:00"),)
    with pytest.raises(ValueError, match=r"some come while it is closed \(13:00\)"):
        replace(TWO_STEPS, days=late)
    assert replace(TWO_STEPS, days=late, carries_over=True).people == 40
