"""When a shift could be worked. Days are numbered from Monday, and times are in hours since a day's midnight."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace

import numpy as np

from ....model.errors import Refused
from ....scenario import Service
from ....scenario.day_plan import EARLIEST_CHANGE, LATEST_CHANGE
from ....scenario.service.days import week_of
from ....scenario.service.hours import DAY, MINUTES_AN_HOUR, WEEK, WEEKDAYS, Hours, clock_of
from ....scenario.service.shifts import ShiftRow, worked

Days = tuple[int, ...]
_MIDNIGHT = "00:00"
_MINUTES_A_WEEK = int(MINUTES_AN_HOUR * WEEK)


def minutes_of(day: int, start: float, length: float) -> np.ndarray:
    """Return the minutes of the week that this stretch covers."""
    first = round(MINUTES_AN_HOUR * (DAY * day + start))
    return (first + np.arange(round(MINUTES_AN_HOUR * length))) % _MINUTES_A_WEEK


def on_in_each_minute(service: Service, rows: Sequence[ShiftRow]) -> np.ndarray:
    """With any who are on a break."""
    people = np.zeros(_MINUTES_A_WEEK, int)
    for one in worked(rows, week_of(service.days)):
        people[minutes_of(one.day, one.start, one.length)] += one.row.people
    return people


def open_minutes(service: Service) -> np.ndarray:
    """Return whether it is open, in each minute of the week."""
    return on_in_each_minute(service, [ShiftRow()]) > 0


def staffed_minutes(service: Service, name: str) -> np.ndarray:
    """Return whether any of these staff are on shift, in each minute of the week."""
    return on_in_each_minute(service, service.shifts_of(name)) > 0


def to_cover(service: Service, name: str) -> np.ndarray:
    """Return the minutes of the week in which somebody must stay on: those that have somebody today.

    Staff who are on for only part of the time need not, while others who can stand in for them are on.
    """
    is_open = open_minutes(service)
    is_on, *others = (is_open & staffed_minutes(service, one) for one in (name, *service.pathway.stand_ins(name)))
    return is_on if (is_on == is_open).all() or not others else is_on & ~np.any(others, axis=0)


def to_the_minute(hours: float) -> float:
    return round(MINUTES_AN_HOUR * hours) / MINUTES_AN_HOUR


def _is_by_day(time: float) -> bool:
    return EARLIEST_CHANGE <= time % DAY <= LATEST_CHANGE


def between(start: float, length: float) -> Hours:
    return Hours(start=clock_of(start), end=clock_of(start + length))


def alike_days(service: Service, heeds_the_day_before: bool = False) -> list[Days]:
    """Return the open days in groups that have the same hours, demand and shifts.

    Where work waits overnight, or the groups must heed the day before, that day must be alike too. Where a shift could
    pass midnight, so must the hours on either side.
    """
    week, groups = [replace(day, weekday=None) for day in week_of(service.days)], defaultdict[Hashable, list[int]](list)
    for number, day in enumerate(week):
        if day.hours:
            shifts = tuple(row.is_on(WEEKDAYS[number]) for one in service.resources for row in one.rows)
            before, after = week[number - 1], week[(number + 1) % len(week)]
            waits_for_it = before if heeds_the_day_before or service.waits_overnight else None
            joins = (before.hours, after.hours) if day.hours.length == DAY else None
            groups[day, shifts, waits_for_it, joins].append(number)
    return list(map(tuple, groups.values()))


class Calendar:
    """For one kind of staff."""

    def __init__(self, service: Service, name: str) -> None:
        self.service, self.name = service, name
        self._week, self.rules = week_of(service.days), service.rules_for(name)
        self.is_open = open_minutes(service)
        self.open_days = tuple(number for number, day in enumerate(self._week) if day.hours)
        self._today = [one for one in service.week_worked(name) if one.row.hours]
        self._keeps_to_the_day = not service.kind.gives_results

    def hours_on(self, day: int) -> Hours:
        hours = self._week[day].hours
        assert hours
        return hours

    def named(self, days: Iterable[int]) -> tuple[str, ...]:
        """As a row has them: with no names, if they are all the open days."""
        numbers = tuple(sorted(days))
        return () if numbers == self.open_days else tuple(WEEKDAYS[day] for day in numbers)

    def days_of(self, row: ShiftRow) -> Days:
        return tuple(map(WEEKDAYS.index, row.days)) or self.open_days

    def tidied(self, rows: Iterable[ShiftRow], less: ShiftRow | None = None) -> list[ShiftRow]:
        """Return them `less` some people, with one row for all the days of a shift that have the same number on it."""
        people: dict[ShiftRow, Counter[int]] = defaultdict(Counter)
        for row in rows:
            people[replace(row, people=1, days=())].update(dict.fromkeys(self.days_of(row), row.people))
        if less:
            on_it = people[replace(less, people=1, days=())]
            if any(on_it[day] < less.people for day in self.days_of(less)):
                raise Refused("nobody is left on that shift")
            on_it -= Counter(dict.fromkeys(self.days_of(less), less.people))
        return [
            replace(row, people=count, days=self.named(day for day in sorted(by_day) if by_day[day] == count))
            for row, by_day in people.items()
            for count in dict.fromkeys(by_day[day] for day in sorted(by_day))
        ]

    def closing(self, day: int) -> float:
        return self.hours_on(day).opening_hour + self.hours_on(day).length

    def fits(self, days: Days, start: float, length: float) -> bool:
        """Whether it is open all through such a shift, on each of these days."""
        return all(self.is_open[minutes_of(day, start, length)].all() for day in days)

    def is_sociable(self, day: int, start: float, length: float) -> bool:
        """Whether it neither starts nor ends in the night, unless the service or one of today's shifts does then."""
        own, opening = between(start, length), self.hours_on(day)
        usual = [*(one.hours for one in self._today), *([opening] if opening.length < DAY else [])]
        starts_well = _is_by_day(start) or own.start in {one.start for one in usual}
        ends_well = _is_by_day(start + length) or own.end in {_MIDNIGHT, *(one.end for one in usual)}
        return not self._keeps_to_the_day or (starts_well and ends_well)

    def lengths_on(self, day: int) -> list[float]:
        """A shift that is longer than the day is cut to it."""
        return sorted({to_the_minute(min(length, self.hours_on(day).length)) for length in self.rules.lengths} - {0})

    def starts(self, days: Days, length: float) -> list[float]:
        """Return each hour from opening, when it would end at closing, and when today's start; if it fits then."""
        hours = self.hours_on(days[0])
        opens = hours.opening_hour if hours.length < DAY else 0
        times = [*(opens + np.arange(hours.length)), opens + hours.length - length, *(one.start for one in self._today)]
        on_the_day = {to_the_minute(time) for time in times if opens <= time < opens + hours.length}
        return [start for start in sorted(on_the_day) if self.fits(days, start, length)]
