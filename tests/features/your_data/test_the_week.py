"""A file's week, shifts, types, runs and stays become the service's."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from hospital_queue.features.your_data.advice_causes import checked
from hospital_queue.features.your_data.advice_service import as_found
from hospital_queue.features.your_data.advice_updating import could_update, updated
from hospital_queue.features.your_data.values import Missing
from hospital_queue.model.pathway.targets import Target
from hospital_queue.scenario import Service
from hospital_queue.scenario.service.days import Day, Delivery, week_of
from hospital_queue.scenario.service.hours import ALL_DAY, Hours
from hospital_queue.scenario.service.resources import Resource
from hospital_queue.scenario.service.shifts_text import shifts_in
from hospital_queue.scenario.service.steps import StepRow
from hospital_queue.scenario.stored import opened
from tests.records.clinic_logs import arrivals, events_of, served, stamped, two_steps
from tests.records.logs import found
from tests.records.test_real_faults import SPELLS, STAND_INS
from tests.support import SMALL_SESSION

WEEK_WITH_SHIFTS = found((STAND_INS / "week_with_shifts.csv").read_bytes())


def week_from(*pattern, **more):
    times = stamped(arrivals(np.random.default_rng(1), *pattern, **more))
    return week_of(as_found(found(pd.DataFrame({"Arrival time": times}))).service.days)


def test_a_monday_peak_and_a_morning_shift_are_kept():
    service, missing = as_found(WEEK_WITH_SHIFTS)
    monday, *others, saturday, sunday = week_of(service.days)
    assert not any(missing) and (saturday.hours, sunday.hours) == (None, None)
    assert monday.people > 1.15 * others[0].people and str(monday.hours) == "08:00 to 15:00"
    assert service.resource("treatment staff").shifts == shifts_in("2, all the time\n1, 08:00 to 11:00")


def test_quiet_nights_are_open_and_keep_their_own_rate():
    by_hour = [1.5] * 7 + [5, 10, 15, 17, 15] + [10] * 8 + [4] * 4
    for day in week_from(by_hour, opens=0, days=56, factors=[1] * 7):
        assert day.hours == ALL_DAY
        assert day.rates_at(np.array([3.5, 10.5])) == approx([1.5, 17], rel=0.25)


def test_days_and_hours_that_differ_only_by_chance_are_alike():
    week = week_from([10] * 8)
    assert len(set(week[:5])) == 1 and week[0].shape is None and week[0].people == approx(80, rel=0.05)


def test_a_night_service_keeps_its_small_hours_with_the_evening_before():
    week = week_from([12] * 8, opens=18)
    assert [str(day.hours) for day in week] == ["18:00 to 02:00"] * 5 + ["None"] * 2


def test_a_short_saturday_has_hours_of_its_own():
    rng = np.random.default_rng(0)
    times = np.append(arrivals(rng, [10] * 9), arrivals(rng, [10] * 3, opens=9, factors=[0] * 5 + [1, 0]))
    week = week_of(as_found(found(pd.DataFrame({"Arrival time": stamped(np.sort(times))}))).service.days)
    assert [str(day.hours) for day in week[4:]] == ["08:00 to 17:00", "09:00 to 12:00", "None"]


def test_a_log_from_noon_to_noon_is_one_day_and_not_two_halves():
    times = arrivals(np.random.default_rng(0), [30] * 24, opens=12, days=1)
    assert as_found(found(pd.DataFrame({"Arrival time": stamped(times)}))).service.people == approx(
        len(times), rel=0.02
    )


def test_counts_for_each_day_give_the_weekdays_and_leave_the_hours_to_be_asked():
    dates = pd.bdate_range("2026-03-02", periods=40)
    counts = np.random.default_rng(0).poisson(np.where(dates.day_of_week == 0, 150, 100))
    service, missing = as_found(found(pd.DataFrame({"Date": dates, "Attendances": counts})))
    assert [day.people for day in week_of(service.days)] == approx([150, 100, 100, 100, 100, 0, 0], rel=0.06)
    assert missing == Missing(hours=True, times=("visit",), counts=("staff",))


def test_each_type_has_its_own_hours_and_time():
    rng = np.random.default_rng(0)
    each = {"child": (arrivals(rng, [6] * 4 + [1] * 4), 8), "adult": (arrivals(rng, [3] * 4 + [8] * 4), 20)}
    logs = [
        pd.DataFrame({"Type": name, "Arrival": stamped(came), "Start": stamped(start), "End": stamped(end)})
        for name, (came, minutes) in each.items()
        for start, end, _ in [served(rng, came, 4, minutes)]
    ]
    service = as_found(found(pd.concat(logs).sort_values("Arrival"))).service
    assert dict(service.steps[0].times) == approx({"child": 8 / 60, "adult": 20 / 60}, rel=0.06)
    assert service.steps[0].cv == approx(0.5, abs=0.05)
    assert service.demand.streams["child"][[1, 6]] == approx([6, 1], abs=1.2)


def test_staff_who_were_rarely_all_busy_are_asked_for_and_not_guessed():
    log = two_steps(0, doctors=7, away=1 / 3, after_each=True)
    assert as_found(found(log)).service.counts["doctor"] == 7
    assert as_found(found(log.drop(columns=["Triage by", "Doctor by"]))).missing == Missing(counts=("doctor",))


def test_overlap_alone_gives_the_shifts_of_staff_who_had_a_queue():
    log = pd.read_csv(STAND_INS / "week_with_shifts.csv").drop(columns=["Check-in by", "Treatment by"])
    service = as_found(found(log)).service
    assert service.paid_hours("treatment staff") == approx(17, abs=0.5)


LAB = Service(
    days=(
        Day(hours=Hours(start="08:00", end="17:00"), at_random=48, arrival_hours=ALL_DAY, deliveries=(
            Delivery(time="09:00", size=120), Delivery(time="14:30", size=80),
        )),
    ),
    carries_over=True,
    steps=(
        StepRow(name="booking in", staff="clerk", mean_time=1 / 60),
        StepRow(name="run", staff="machine", mean_time=1.5, cv=0, batch_size=40),
    ),
    resources=(Resource(name="clerk", count=2), Resource(name="machine", count=2)),
)  # fmt: skip


@pytest.mark.parametrize("rule", [{}, {"waits_to_fill": True, "timer": 0.25}])
def test_a_labs_deliveries_and_runs_come_back(rule):
    lab = LAB.with_step(replace(LAB.step("run"), **rule))
    result = found(events_of(lab, 4, 0)[0])
    back = as_found(result).service
    assert [(one.time, one.size) for one in back.usual.deliveries] == [
        ("09:00", approx(120, rel=0.05)), ("14:30", approx(80, rel=0.05)),
    ]  # fmt: skip
    run = back.step("run")
    assert (run.batch_size, run.timer, back.counts["machine"]) == (40, rule.get("timer"), 2)
    assert back.carries_over and back.kind.gives_results and back.usual.at_random == approx(48, rel=0.15)
    assert checked(back, result).comparison.check.fits


def test_stays_make_a_ward_whose_beds_are_asked_for():
    service, missing = as_found(found(SPELLS))
    assert service.nouns.has_stays and service.places == ["bed"] and missing == Missing(counts=("bed",))
    assert (service.daily_people, service.steps[0].mean_time) == approx((5, 24 * 5.382), rel=0.01)


def test_an_update_keeps_all_that_the_file_cannot_tell():
    own = Service(
        days=(Day(hours=Hours(start="09:00", end="17:00"), at_random=30),),
        steps=(
            StepRow(name="Check-in", staff="clerk", mean_time=0.1),
            StepRow(name="Treatment", staff="nurse", mean_time=0.5, seats=25, patience=2),
        ),
        resources=(Resource(name="clerk", price=18), Resource(name="nurse", count=6, price=32, most=7)),
        targets=(Target(within=0.25, step="Treatment"),),
    )
    new = as_found(WEEK_WITH_SHIFTS)
    assert could_update(own, new, WEEK_WITH_SHIFTS) is own
    service = updated(own, new, WEEK_WITH_SHIFTS).service
    nurse, treatment = service.resource("nurse"), service.step("Treatment")
    assert (nurse.price, nurse.most, treatment.seats, treatment.patience, service.targets) == (
        32,
        7,
        25,
        2,
        own.targets,
    )
    assert (service.days, nurse.shifts) == (new.service.days, new.service.resources[1].shifts)
    assert updated(service, new, WEEK_WITH_SHIFTS).service == service
    assert checked(service, WEEK_WITH_SHIFTS).comparison.check.fits


@pytest.mark.parametrize("name", ["times_given_twice.csv", "starts_and_ends_only.csv", "part_beside_total.csv"])
def test_a_file_without_bookings_leaves_a_diary_alone(name):
    own, result = opened(SMALL_SESSION), found((STAND_INS / name).read_bytes())
    service = updated(own, as_found(result), result).service
    assert service.days == own.days and checked(service, result) is None


@pytest.mark.parametrize("dropped", [[], ["Status"]])
def test_a_book_with_walk_ins_keeps_those_who_missed(dropped):
    rng = np.random.default_rng(0)
    slots = pd.Series(stamped([1440 * day + 540 + 15 * slot for day in range(28) for slot in range(24)]))
    has_come = slots.index % 8 > 0
    book = pd.DataFrame({"Appointment": slots, "Arrival": (slots - pd.Timedelta("5min")).where(has_come)})
    walk_ins = pd.DataFrame({"Arrival": stamped(arrivals(rng, [1] * 6, opens=9, factors=[1] * 7))})
    table = pd.concat([book, walk_ins]).assign(Status=lambda t: np.where(t.Arrival.notna(), "Attended", "DNA"))
    service = as_found(found(table.drop(columns=dropped))).service
    assert (len(service.usual.bookings), service.usual.at_random) == (24, approx(len(walk_ins) / 28, rel=0.1))
    assert (service.attendance.no_show, 60 * service.attendance.lateness) == approx((1 / 8, -5))


def test_a_service_with_a_step_that_the_file_lacks_is_still_updated_and_checked():
    new = as_found(WEEK_WITH_SHIFTS)
    paying = StepRow(name="paying", staff="cashier", mean_time=0.02)
    own = replace(
        new.service, steps=(*new.service.steps, paying), resources=(*new.service.resources, Resource(name="cashier"))
    )
    assert could_update(own, new, WEEK_WITH_SHIFTS) and updated(own, new, WEEK_WITH_SHIFTS).service == own
    assert checked(own, WEEK_WITH_SHIFTS).comparison.check.fits


def test_three_theatres_are_there_all_day_and_until_the_last_case_is_over():
    service = as_found(found((STAND_INS / "theatre_room_time.csv").read_bytes())).service
    assert service.resources == (Resource(name="theatre", count=3),) and service.usual.hours.end == "15:45"
