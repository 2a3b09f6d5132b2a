"""Shifts: how they are typed, stored and laid out."""

import json
from dataclasses import replace
from urllib.parse import parse_qs, urlsplit

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from hospital_queue.model.errors import Refused
from hospital_queue.scenario.files import read_as_stored, write_file
from hospital_queue.scenario.links import from_query, to_link
from hospital_queue.scenario.service.day_text import hours_in
from hospital_queue.scenario.service.days import Day
from hospital_queue.scenario.service.hours import WEEKDAYS, Hours, Profile, clock_of
from hospital_queue.scenario.service.resources import BY_THE_OPEN_DAY
from hospital_queue.scenario.service.shifts import Contracts, ShiftRow
from hospital_queue.scenario.service.shifts_text import shifts_in, shifts_text
from tests.browser.driver import ROOT
from tests.services import WAYS_OF_ARRIVING
from tests.several_steps import changed
from tests.weeks import HANDLER, MINORS_WEEK, PHONE_LINE, WEEKEND_CLOSED, on_shifts, with_a_team

ALWAYS_OPEN = WAYS_OF_ARRIVING["round the clock"]
WEEKDAY_SHIFT = "2, 08:00 to 16:00, Monday to Friday"


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        *((typed, WEEKDAY_SHIFT) for typed in (
            "2 doctors, 08-16, Monday to Friday", "2 x 8am–4pm weekdays", "Mon-Fri 0800-1600 x2", "2x08h-16h mon-fri",
            "Early\t08:00:00\t16:00:00\t2\tMon-Fri\r\n", "2, 8-4, Mon, Tues, Wed, Thurs and Fri",
            "08:00-16:00 2 2 2 2 2 0 0",
            "Shift\tSun\tMon\tTue\tWed\tThu\tFri\tSat\n08:00-16:00\t\t2\t2\t2\t2\t2\t-",
            "08-16 weekdays; 08-16 weekdays",
            "Staff;Start;End;Days\n2;08:00;16:00;Mon-Fri", "\ufeff2\xa0nurses, 08.00 – 16.00, Mondays to Fridays",
            '"2","08:00","16:00","Mon-Fri"', "Staff\tFrom\tTo\tDays\tBreak (min)\n2\t08:00\t16:00\tMon-Fri\t",
        )),
        ("22-08, Fri-Mon", "1, 22:00 to 08:00, Monday and Friday to Sunday"),
        ("Band 5, FY2, 16-24", "1, 16:00 to 24:00, every day"),
        ("End,Staff,Start,Shift\n07:30,2.0,21:00,on-call", "2, 21:00 to 07:30, every day"),
        ("16-24", "1, 16:00 to 24:00, every day"),
        ("3", "3, all the time"),
        ("2, Saturday", "2, all day, Saturday"),
        ("22-08, 30 min break", "1, 22:00 to 08:00, every day, break 02:45 to 03:15"),
        ("2, 08-16, 1 h lunch", "2, 08:00 to 16:00, every day, break 60 min between 11:00 and 13:00"),
        ("2\t08:00\t16:00\t12:00\t12:30", "2, 08:00 to 16:00, every day, break 12:00 to 12:30"),
        ("Staff\tStart\tEnd\tBreak\n1\t08:00\t16:00\t30", "1, 08:00 to 16:00, every day, break 11:45 to 12:15"),
        ("Break\tStaff\tStart\tEnd\n0:30\t1\t08:00\t16:00", "1, 08:00 to 16:00, every day, break 11:45 to 12:15"),
        ("08-12, 15 min unpaid", "1, 08:00 to 12:00, every day, break 09:45 to 10:00"),
        ("Name\tMon\tTue\tWed\nAnn\t08-16\toff\t08-16\nBo\t08-16\t\tAL",
         "2, 08:00 to 16:00, Monday\n1, 08:00 to 16:00, Wednesday"),
        ("08-12, no break", "1, 08:00 to 12:00, every day, no break"),
    ],
)  # fmt: skip
def test_shifts_are_read_as_they_are_typed_or_pasted(typed, meant):
    assert shifts_text(shifts_in(typed)) == meant
    assert shifts_in(meant) == shifts_in(typed)


@pytest.mark.parametrize(
    ("typed", "why"),
    [
        ("08-16\n2, 09-17, Munday", "09-17.*'munday' is not understood"),
        ("08-16, every day except Sunday", "'except' is not understood"),
        *((f"Twilight\t{days}\t14:00\t22:00", "not understood") for days in ("Mon, Wde, Fri", "Mon-Fir", "Mno-Snu")),
        ("Start,End,Staff\n08:00,16:00,", "how many people"),
        ("two, 08-16", "as a figure"),
        ("1.5, 08-16", "not a number of people"),
        ("-1, 08-16", "not a number of people"),
        ("2 08:00 16:00 30", "several numbers"),
        ("2 nurses", "no hours"),
        ("2, 08:00", "no hours"),
        ("08-25", "not a clock time"),
        ("09-13, 14-18", "not within the shift"),
        ("08-12, 3 h break", "over half"),
        ("08-16, break", "how long the break is"),
        ("08-16 0 0 0 0 0 0 0", "nobody works"),
        ("\n".join(f"{clock_of(k / 12)} to 20:00" for k in range(101)), "at most 100 different shifts"),
        ("08-16\n" * 5000, "too long"),
    ],
    ids=lambda value: value[:20],
)
def test_what_is_not_a_shift_is_refused_by_name(typed, why):
    with pytest.raises(Refused, match=why):
        shifts_in(typed)


@given(
    st.lists(st.sampled_from([*"0123456789:-,;\t\n x", " to ", "mon", "sun", "break", " min", "pm", "all day", "²"]))
)
def test_any_text_is_refused_or_read_back_the_same(parts):
    try:
        rows = shifts_in("".join(parts))
    except Refused:
        return
    assert shifts_in(shifts_text(rows)) == rows


def on_duty_at(service, name, hours):
    since = (np.array(hours) - service.timetable.origin) % (24 * len(service.cycle))
    return service.demand.counts[name][np.searchsorted(service.demand.edges, since) - 1]


_SHIFT = st.tuples(st.integers(1, 4), st.integers(0, 47), st.integers(1, 28), st.sets(st.integers(0, 6), min_size=1))


@given(st.lists(_SHIFT, min_size=1, max_size=5))
def test_those_on_duty_and_their_pay_are_what_a_tally_by_the_half_hour_gives(shifts):
    tally, rows = np.zeros(7 * 48), []
    for people, start, length, days in shifts:
        hours = Hours(start=clock_of(start / 2), end=clock_of((start + length) / 2))
        rows.append(ShiftRow(people=people, hours=hours, days=tuple(WEEKDAYS[day] for day in days)))
        for day in days:
            tally[(48 * day + start + np.arange(length)) % len(tally)] += people
    service = changed(ALWAYS_OPEN, "nurse", price=10).with_shifts("nurse", rows)
    assert on_duty_at(service, "nurse", np.arange(7 * 48) / 2 + 0.25).tolist() == tally.tolist()
    assert service.counts["nurse"] == tally.max() and 7 * service.daily_cost == approx(10 * tally.sum() / 2)


def test_the_minors_week_has_the_references_staff_and_demand():
    periods = json.loads((ROOT / "tests" / "reference" / "services.json").read_text("utf-8"))["minors_week"]["periods"]
    for name in ("doctor", "practitioner"):
        assert MINORS_WEEK.demand.counts[name].tolist() == [period[name] for period in periods]
    assert MINORS_WEEK.demand.rates == approx([60 * period["arrival_rate"] for period in periods], abs=1e-4)


def test_days_differ_only_if_their_shifts_do():
    alike = replace(PHONE_LINE, days=(PHONE_LINE.usual, *WEEKEND_CLOSED))
    assert on_shifts(alike, HANDLER, "5, 08-18, Mon-Fri").period == "day"
    thin_friday = on_shifts(alike, HANDLER, "4, 08-18; 1, 08-18, Mon-Thu")
    assert on_duty_at(thin_friday, HANDLER, 24 * np.arange(5) + 9.5).tolist() == [5, 5, 5, 5, 4]


def test_a_day_that_is_open_past_midnight_owns_the_shifts_of_its_small_hours():
    nights = replace(ALWAYS_OPEN, days=(Day(hours=hours_in("20:00 to 04:00"), at_random=50), *WEEKEND_CLOSED))
    staffed = on_shifts(nights, "nurse", "2, 20:00 to 04:00; 1, 01:00 to 04:00, Friday")
    assert on_duty_at(staffed, "nurse", [4 * 24 + 2.5, 5 * 24 + 2.5]).tolist() == [2, 3]


def test_breaks_are_taken_in_turns_past_midnight_and_are_paid():
    service = on_shifts(ALWAYS_OPEN, "nurse", "2, 08-22; 3, 22-08, break 1 h between 01:00 and 03:00")
    assert on_duty_at(service, "nurse", [0.5, 1.5, 2.5, 3.5]).tolist() == [3, 1, 2, 3]
    assert service.paid_hours("nurse") == 2 * 14 + 3 * 10


def test_staff_who_are_paid_by_the_day_are_paid_for_each_shift():
    service = changed(
        on_shifts(ALWAYS_OPEN, "nurse", "2, 08-20; 2, 20-08"), "nurse", price=100, priced_by=BY_THE_OPEN_DAY
    )
    assert service.daily_cost == 400


def test_all_the_time_is_a_plain_count():
    assert on_shifts(ALWAYS_OPEN, "nurse", "3, all the time") == ALWAYS_OPEN.with_counts({"nurse": 3})


@given(st.lists(st.integers(0, 3), min_size=2, max_size=24).filter(lambda counts: counts[0]), st.booleans())
def test_counts_by_the_hour_are_the_same_as_shifts(counts, closes):
    days = (Day(hours=hours_in("08-14"), at_random=9), Day(weekday="Friday", hours=hours_in("07-19"), at_random=9))
    service = replace(ALWAYS_OPEN, days=days) if closes else ALWAYS_OPEN
    hourly = changed(service, "nurse", by_hour=Profile(start="08:00", values=counts))
    layered, times = hourly.with_shifts("nurse", hourly.shifts_of("nurse")), np.arange(7 * 24 - 10) + 0.5
    times = (
        times[(times % 24 > 8) & (times % 24 < 14) | (times // 24 == 4) & (abs(times % 24 - 13) < 6)]
        if closes
        else times
    )
    assert on_duty_at(layered, "nurse", times).tolist() == on_duty_at(hourly, "nurse", times).tolist()
    assert layered.paid_hours("nurse") == approx(hourly.paid_hours("nurse"))


def test_shifts_and_a_team_survive_a_file_and_a_link():
    shifts = "2, all the time; 1, 22-08, Fri-Mon, 30 min break; 1, 08-12, no break"
    service = with_a_team(on_shifts(MINORS_WEEK, "doctor", shifts), "doctor", people=9, part_timers=2, leave=0.2)
    assert from_query(parse_qs(urlsplit(to_link(service, "")).query)) == (service, [])
    assert read_as_stored(write_file(service).encode())[0] == service


def test_hours_become_posts():
    team = Contracts(people=9, hours=40, part_timers=2, part_time_hours=20, leave=0.2)
    assert (team.posts, team.posts_for(320)) == (8, 10)
    for past_a_limit in ({"people": 201}, {"people": 2, "part_timers": 3}, {"days_off": 7}, {"leave": 1}):
        with pytest.raises(Refused):
            Contracts(**past_a_limit)
