"""Moving a shift, making it longer, adding one, and dropping one. `shifts/search.py` chooses among these."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from ....model.clinic import Array
from ....model.errors import Refused
from ....scenario import Service
from ....scenario.service.breaks import in_the_middle
from ....scenario.service.days import week_of
from ....scenario.service.hours import DAY, WEEKDAYS
from ....scenario.service.nouns import is_equipment
from ....scenario.service.resources import BY_THE_HOUR, LONGEST_SHIFT
from ....scenario.service.shifts import ShiftRow, worked
from ..shifts.calendar import Calendar, Days, alike_days, between, minutes_of, on_in_each_minute
from ..shifts.people import people_short, shifts_short
from .lever import NUDGE, Nudged, those_allowed

_MOVES = (1, -1, 2, -2, 3, -3)  # hours
_DECIMALS = 6  # of a guess, so that every machine finds the same order
_A_LOSS = 1.5  # an hour that loses somebody is taken to suffer this many times what it would gain from one more


class Place(NamedTuple):
    """When some people work: on these days, from so many hours after midnight."""

    days: Days
    start: float
    length: float


class Change(NamedTuple):
    """So many `people` leave a `row`, on the days of the `old` place, and work at the `new` one. Either may be None."""

    name: str
    people: int
    new: Place | None
    old: Place | None = None
    row: ShiftRow | None = None

    @property
    def days(self) -> Days:
        place = self.new or self.old
        assert place
        return place.days

    def on(self, days: Days) -> "Change":
        return self._replace(
            new=self.new and self.new._replace(days=days), old=self.old and self.old._replace(days=days)
        )


def _works_by_the_shift(service: Service, name: str) -> bool:
    """Whether it is staff, who could be had for part of the time, and that could be worth doing."""
    steps = [row for row in service.steps if name in row.workers]
    is_staff = steps and all(row.batch_size == 1 for row in steps) and not is_equipment(name)
    is_uneven = service.has_a_rush or len({day.people for day in service.days if day.hours}) > 1
    is_uneven = (is_uneven and not service.has_bookings) or bool(service.on_shifts or service.by_the_hour)
    return bool(is_staff) and is_uneven and service.resource(name).priced_by == BY_THE_HOUR


def may_change(service: Service) -> list[str]:
    """Return the resources whose shifts may be changed. A list belongs to one person."""
    names = [name for name in service.counts if name not in service.lists]
    return [name for name in names if name in service.on_shifts or _works_by_the_shift(service, name)]


def _without(rows: Sequence[ShiftRow], change: Change, calendar: Calendar) -> list[ShiftRow]:
    """Return the rows without the people who leave theirs."""
    left = list(rows)
    for day in change.days:
        same = (
            k
            for k, row in enumerate(left)
            if change.row and (row.hours, row.breaks) == (change.row.hours, change.row.breaks)
        )
        k = next((k for k in same if left[k].is_on(WEEKDAYS[day]) and left[k].people >= change.people), None)
        if k is None:
            raise Refused("nobody is left on that shift")
        row, other_days = left[k], [one for one in calendar.days_of(left[k]) if one != day]
        left[k : k + 1] = [
            *([replace(row, days=calendar.named(other_days))] if other_days else []),
            *(
                [replace(row, days=calendar.named([day]), people=row.people - change.people)]
                if row.people > change.people
                else []
            ),
        ]
    return left


class Shifts:
    """The changes that could be made to one kind of staff's shifts."""

    def __init__(self, today: Service, name: str) -> None:
        self._today, self.name, self._calendar = today, name, Calendar(today, name)
        self._groups, self._staff = alike_days(today), today.resource(name)
        self._on_today = on_in_each_minute(today, today.shifts_of(name)) * self._calendar.is_open
        self._short_today = (people_short(today, name, roughly=True), sum(shifts_short(today, name).values()))

    # Making them

    def _new_row(self, change: Change, new: Place) -> ShiftRow:
        """One that is moved takes its breaks along. A new one has a break if today's have theirs."""
        rules, days = self._calendar.rules, self._calendar.named(new.days)
        if change.row and change.old and change.old.length == new.length:
            return replace(change.row.moved(new.start - change.old.start), people=change.people, days=days)
        row = ShiftRow(people=change.people, hours=between(new.start, new.length), days=days)
        if row.hours and rules.has_break(new.length) and any(one.breaks for one in self._staff.shifts):
            return replace(row, breaks=(in_the_middle(row.hours, rules.break_length, row.people),))
        is_all_day = all(self._calendar.hours_on(day) == row.hours for day in new.days)
        return replace(row, hours=None) if is_all_day and not self._staff.shifts else row

    def made(self, service: Service, change: Change) -> Service:
        rows = service.shifts_of(self.name)
        left = _without(rows, change, self._calendar) if change.old else rows
        if not (rows := (*left, *([self._new_row(change, change.new)] if change.new else []))):
            raise Refused("nobody would be left")
        return service.with_shifts(self.name, self._calendar.tidied(rows)).within_limits()

    def is_possible(self, service: Service, roughly: bool = True) -> bool:
        """Whether it keeps to the user's limits and team, and leaves no time with nobody on that now has somebody."""
        on = on_in_each_minute(service, service.shifts_of(self.name))
        if service.counts[self.name] > max(self._staff.most or np.inf, self._staff.count):
            return False
        if not self._today.pathway.stand_ins(self.name) or self._on_today[self._calendar.is_open].all():
            if ((on == 0) & (self._on_today > 0)).any():
                return False
        people, shifts = self._short_today if roughly else (people_short(self._today, self.name), self._short_today[1])
        return (
            people_short(service, self.name, roughly) <= people
            and sum(shifts_short(service, self.name).values()) <= shifts
        )

    # Which there are

    def _is_allowed(self, place: Place) -> bool:
        calendar, (days, start, length) = self._calendar, place
        is_on_its_day = start >= 0 and all(start < max(DAY, calendar.closing(day)) for day in days)
        return is_on_its_day and calendar.fits(*place) and calendar.is_sociable(days[0], start, length)

    def _worth(self, place: Place | None, pressure: Array) -> float:
        """`pressure` has a figure for each minute of the week."""
        return sum(pressure[minutes_of(day, place.start, place.length)].sum() for day in place.days) if place else 0.0

    def _promise(self, change: Change, pressure: Array) -> float:
        """Return a guess at how much it helps. Hours that it both leaves and takes count for nothing."""
        if not (change.old and change.new):
            return round(self._worth(change.new, pressure) - _A_LOSS * self._worth(change.old, pressure), _DECIMALS)
        start, end = max(change.old.start, change.new.start), min(sum(change.old[1:]), sum(change.new[1:]))
        kept = self._worth(Place(change.days, start, max(end - start, 0)), pressure)
        return round(
            self._worth(change.new, pressure) - kept - _A_LOSS * (self._worth(change.old, pressure) - kept), _DECIMALS
        )

    def likeliest(self, changes: Iterable[Change], pressure: Array, count: int) -> list[Change]:
        return sorted(changes, key=lambda one: -self._promise(one, pressure))[:count]

    def _groups_within(self, days: Days) -> list[Days]:
        return [group for group in self._groups if {*group} <= {*days}]

    def _neediest(self, groups: Sequence[Days], pressure: Array) -> Days:
        return max(groups, key=lambda days: round(self._worth(Place(days, 0, DAY), pressure) / len(days), _DECIMALS))

    def adding(self, pressure: Array, people: int) -> Iterator[Change]:
        """Yield the likeliest of each length: on every day that it fits, and on the sort of day that needs it most."""
        worst = self._neediest(self._groups, pressure)
        for length in self._calendar.lengths_on(worst[0]):
            places = [Place(worst, start, length) for start in self._calendar.starts(worst, length)]
            on_the_worst = [Change(self.name, people, place) for place in places if self._is_allowed(place)]
            on_all = [one.on(self._days_that_allow(one)) for one in on_the_worst]
            yield from dict.fromkeys([*self.likeliest(on_all, pressure, 1), *self.likeliest(on_the_worst, pressure, 1)])

    def _days_that_allow(self, change: Change) -> Days:
        assert change.new
        fitting = [days for days in self._groups if self._is_allowed(change.new._replace(days=days))]
        return tuple(sorted(day for days in fitting for day in days))

    def dropping(self) -> list[Change]:
        """Return one person fewer on each of today's shifts, on all its days and on each sort of day."""
        changes: list[Change] = []
        for row in self._staff.shifts:
            each = [one for one in worked([row], week_of(self._today.days)) if one.day in self._calendar.open_days]
            if days := tuple(one.day for one in each):
                whole = Change(self.name, 1, None, Place(days, each[0].start, each[0].length), row)
                changes += dict.fromkeys([whole, *map(whole.on, self._groups_within(days))])
        return changes

    def _real(self) -> Iterator[tuple[Change, Place]]:
        each = (one for one in self.dropping() if one.row and one.row.hours and one.row.hours.length <= LONGEST_SHIFT)
        return ((one, one.old) for one in each if one.old)

    def moving(self) -> list[Change]:
        moved = [(one, old._replace(start=old.start + move)) for one, old in self._real() for move in _MOVES]
        return [one._replace(new=new) for one, new in moved if self._is_allowed(new)]

    def lengthening(self) -> list[Change]:
        """To any longer length that is allowed, at either end."""
        longer = [
            (one, Place(old.days, start, length))
            for one, old in self._real()
            for length in self._calendar.lengths_on(old.days[0])
            for start in (old.start, old.start + old.length - length)
            if length > old.length
        ]
        return [one._replace(new=new) for one, new in longer if self._is_allowed(new)]

    def nearby(self, change: Change) -> list[Change]:
        """Return a new shift a little earlier and later."""
        places = (
            [change.new._replace(start=change.new.start + move) for move in _MOVES[:4]]
            if change.new and not change.old
            else []
        )
        return [change._replace(new=place) for place in places if self._is_allowed(place)]

    def smaller(self, change: Change, pressure: Array) -> list[Change]:
        """Return it with one person fewer, at its likeliest with each shorter length, and without each sort of day.

        The day that needs it most keeps it.
        """
        fewer = [change._replace(people=change.people - 1)] if change.people > 1 else []
        groups = self._groups_within(change.days)
        may_go = [group for group in groups if group != self._neediest(groups, pressure)]
        other_days = [tuple(day for day in change.days if day not in group) for group in may_go]
        on_fewer_days = self.likeliest([change.on(days) for days in other_days if days], pressure, len(other_days))
        shorter: list[Change] = []
        for length in self._calendar.lengths_on(change.days[0]) if change.new and not change.old else ():
            assert change.new
            places = [Place(change.days, start, length) for start in self._calendar.starts(change.days, length)]
            allowed = [
                change._replace(new=one) for one in places if length < change.new.length and self._is_allowed(one)
            ]
            shorter += self.likeliest(allowed, pressure, 1)
        return [*fewer, *shorter, *on_fewer_days]


def _five_minutes_late(service: Service, name: str, late: ShiftRow) -> Service:
    return service.with_shifts(name, [row.moved(NUDGE) if row == late else row for row in service.shifts_of(name)])


def nudged(service: Service) -> list[Nudged]:
    """Five minutes can matter only to what comes by the clock, in a delivery."""
    staffed = service.resources if service.demand.deliveries else ()
    return [
        Nudged(f"the {row.hours.start} shift starts and ends five minutes late", one)
        for staff in staffed
        for row in staff.shifts
        if row.hours
        for one in those_allowed([partial(_five_minutes_late, service, staff.name, row)])
    ]
