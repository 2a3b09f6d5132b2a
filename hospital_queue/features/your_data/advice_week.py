"""The days and the shifts that a file shows."""

import math
from dataclasses import replace

import numpy as np

from ...model.clinic import Array
from ...model.pathway.definition import MAX_COUNT
from ...records.estimating import staffing
from ...records.estimating.findings import DayFound, Findings, UsualBook, WorkLog
from ...records.estimating.week import SLOTS_AN_HOUR
from ...scenario import Service
from ...scenario.service.bookings import Booking, time_at
from ...scenario.service.days import Day, Delivery, week_of
from ...scenario.service.hours import ALL_DAY, DAY, MINUTES_AN_HOUR, WEEKDAYS, Hours, Profile, clock_of
from ...scenario.service.resources import Resource
from ...scenario.service.shifts import ShiftRow

_CLOSED = Day(hours=None)
_TOO_LONG_TO_SHOW_SHIFTS = 0.75  # hours. A few such bookings a day show who was there, and not from when.
_NO_WEEK = (None,) * len(WEEKDAYS)


def rounded(value: float) -> float:
    """Return it to three digits, or to a whole number if that has more."""
    return float(f"{value:.3g}") if value < 1000 else float(round(value))


def _span(*days: DayFound | None) -> Hours | None:
    """Return the hours that take in those of all these days. A day with no times lasts all day."""
    if not (found := [day for day in days if day]):
        return None
    opens, closes = min(day.opens or 0 for day in found), max(day.closes or DAY for day in found)
    return Hours(start=clock_of(opens), end=clock_of(closes)) if closes - opens < DAY else ALL_DAY


def _shape(day: DayFound) -> Profile | None:
    if not day.rates:
        return None
    return Profile(start=clock_of(int(day.opens or 0)), values=list(map(rounded, day.rates)), minutes=day.minutes)


def _day(coming: DayFound | None, hours: Hours | None) -> Day:
    if coming is None:
        return Day(hours=hours)
    own_hours = _span(coming)
    return Day(
        hours=hours,
        at_random=rounded(coming.at_random),
        arrival_hours=own_hours if coming.at_random and own_hours != hours else None,
        shape=_shape(coming),
        deliveries=tuple(Delivery(time=clock_of(time), size=rounded(size)) for time, size in coming.deliveries),
    )


def _booked_day(book: UsualBook | None, walk_ins: DayFound | None, visit: float) -> Day:
    """It closes after its last slot, or later if a `visit` of so many minutes needs that."""
    if book is None:
        return _day(walk_ins, _span(walk_ins))
    last_is_seen = math.ceil(SLOTS_AN_HOUR * (book.clocks[-1] + visit) / MINUTES_AN_HOUR) / SLOTS_AN_HOUR
    closes = min(last_is_seen, DAY) if book.clocks[-1] + visit > book.closes else book.closes / MINUTES_AN_HOUR
    session = DayFound(book.clocks[0] / MINUTES_AN_HOUR, closes, 0)
    bookings = tuple(Booking(time=time_at(minutes / MINUTES_AN_HOUR)) for minutes in book.clocks)
    return replace(_day(walk_ins, _span(session, walk_ins)), bookings=bookings)


def _visit_minutes(found: Findings) -> float:
    return (found.only_step and found.only_step.minutes) or 0


def carries_over(found: Findings) -> bool:
    return bool(found.log and found.week and not found.book and staffing.carries_over(found.log))


def week_in(found: Findings) -> list[Day] | None:
    """Return the seven days. Where work is delivered or waits overnight, its own times show the opening hours."""
    if found.book:
        books = found.books if any(found.books) else [found.book] * len(WEEKDAYS)
        return [_booked_day(*day, _visit_minutes(found)) for day in zip(books, found.walk_ins or _NO_WEEK, strict=True)]
    if not found.week:
        return None
    if found.has_stays:
        return [_day(day, ALL_DAY) for day in found.week]
    if found.log and carries_over(found):
        return [_day(day, _span(work)) for day, work in zip(found.week, staffing.working_week(found.log), strict=True)]
    has_started_work = found.log is not None and found.has_deliveries and found.log.rows["start"].notna().any()
    working = staffing.working_week(found.log) if found.log and has_started_work else _NO_WEEK
    return [_day(day, _span(day, work)) if day else _CLOSED for day, work in zip(found.week, working, strict=True)]


def opening_hours(service: Service) -> dict[int, tuple[float, float]]:
    """Return when each weekday opens and closes, in whole slots."""
    spans = {k: day.hours for k, day in enumerate(week_of(service.days)) if day.hours}
    slots = {
        k: (SLOTS_AN_HOUR * one.opening_hour, SLOTS_AN_HOUR * (one.opening_hour + one.length))
        for k, one in spans.items()
    }
    return {k: (math.floor(first) / SLOTS_AN_HOUR, math.ceil(end) / SLOTS_AN_HOUR) for k, (first, end) in slots.items()}


def _shifts_on(weekday: int, numbers: Array, service: Service) -> list[ShiftRow]:
    if not numbers.any():
        return []
    day, opens = week_of(service.days)[weekday], opening_hours(service)[weekday][0]
    by_hour = Profile(
        start=clock_of(opens), values=numbers.clip(max=MAX_COUNT).tolist(), minutes=MINUTES_AN_HOUR // SLOTS_AN_HOUR
    )
    layers = Resource(name="staff", by_hour=by_hour).as_shifts([day] * len(WEEKDAYS))
    return [replace(row, days=(WEEKDAYS[weekday],)) for row in layers]


def as_it_was_staffed(service: Service, resource: Resource, log: WorkLog, steps: list[str]) -> Resource:
    """Return the resource with a shift for each stretch in which one more was on, at the log's own `steps`."""
    hours = opening_hours(service)
    on_duty = staffing.on_duty(log, steps, hours)
    if service.has_bookings and service.steps[0].mean_time >= _TOO_LONG_TO_SHOW_SHIFTS:
        on_duty = {k: np.full_like(numbers, numbers.max()) for k, numbers in on_duty.items()}
    rows = resource.with_shifts(row for k in hours for row in _shifts_on(k, on_duty[k], service)).shifts
    open_days = tuple(WEEKDAYS[k] for k in hours)
    if not rows:
        return replace(resource, count=min(int(max(map(max, on_duty.values()))), MAX_COUNT) or resource.count)
    return resource.with_shifts(replace(row, days=()) if row.days == open_days else row for row in rows)
