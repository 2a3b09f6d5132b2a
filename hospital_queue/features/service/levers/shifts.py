"""Moving a shift, making it longer, adding one, and dropping one. `shifts/search.py` chooses among these."""

from collections.abc import Iterable, Iterator
from functools import partial

from ....model.clinic import Array
from ....scenario import Service
from ....scenario.service.days import week_of
from ....scenario.service.hours import DAY
from ....scenario.service.nouns import is_equipment
from ....scenario.service.resources import BY_THE_HOUR, LONGEST_SHIFT
from ....scenario.service.shifts import ShiftRow, worked
from ..shifts.calendar import Calendar, Days, alike_days, minutes_of
from ..shifts.changes import Change, Place
from .lever import NUDGE, Nudged, those_allowed

_SLIDES = (2, -2, 1, -1)  # hours. The first that helps is taken, so a long way takes few steps.
_FURTHEST_SLIDE = 7  # hours: across a night
_MOVES = (1, -1, 2, -2, 3, -3)
_DECIMALS = 6  # of a guess, so that every machine finds the same order
_NEARLY_AS_NEEDY = 0.5  # a busy day leaves its queue to the next, which then looks the needier
_A_LOSS = 1.5  # an hour that loses somebody is taken to suffer this many times what it would gain from one more


def _works_by_the_shift(service: Service, name: str) -> bool:
    """Whether it is staff, who could be had for part of the time, and that could be worth doing."""
    steps = [row for row in service.steps if name in row.workers]
    is_staff = steps and all(row.batch_size == 1 for row in steps) and not is_equipment(name)
    has_peaks = service.has_uneven_demand and not service.has_bookings
    is_uneven = has_peaks or bool(service.on_shifts or service.by_the_hour)
    return bool(is_staff) and is_uneven and service.resource(name).priced_by == BY_THE_HOUR


def may_change(service: Service) -> list[str]:
    """Return the resources whose shifts may be changed. A list belongs to one person."""
    names = [name for name in service.counts if name not in service.lists]
    return [name for name in names if name in service.on_shifts or _works_by_the_shift(service, name)]


class Shifts:
    """The changes that could be made to one kind of staff's shifts, and guesses at which would help.

    A `pressure` says roughly how much one more would help, in each minute of the week.
    """

    def __init__(self, calendar: Calendar) -> None:
        today = calendar.service
        self._today, self.name, self._calendar = today, calendar.name, calendar
        self._groups, self._staff = alike_days(today), today.resource(self.name)
        self._finer_groups = alike_days(today, heeds_the_day_before=today.demand.repeats)

    def _is_allowed(self, place: Place) -> bool:
        calendar, (days, start, length) = self._calendar, place
        is_on_its_day = start >= 0 and all(start < max(DAY, calendar.closing(day)) for day in days)
        return is_on_its_day and calendar.fits(*place) and calendar.is_sociable(days[0], start, length)

    def _worth(self, place: Place | None, pressure: Array) -> float:
        return sum(pressure[minutes_of(day, place.start, place.length)].sum() for day in place.days) if place else 0.0

    def _promise(self, change: Change, pressure: Array) -> float:
        """Return a guess at how much it helps. Hours that it both leaves and takes count for nothing."""
        if not (change.old and change.new):
            return round(self._worth(change.new, pressure) - _A_LOSS * self._worth(change.old, pressure), _DECIMALS)
        start, end = max(change.old.start, change.new.start), min(change.old.end, change.new.end)
        kept = self._worth(Place(change.days, start, max(end - start, 0)), pressure)
        gained, lost = (self._worth(place, pressure) - kept for place in (change.new, change.old))
        return round(gained - _A_LOSS * lost, _DECIMALS)

    def likeliest(self, changes: Iterable[Change], pressure: Array, count: int) -> list[Change]:
        return sorted(changes, key=lambda one: -self._promise(one, pressure))[:count]

    def _groups_within(self, days: Days) -> list[Days]:
        return [group for group in self._groups if {*group} <= {*days}]

    def _need(self, pressure: Array, days: Days) -> float:
        return round(self._worth(Place(days, 0, DAY), pressure) / len(days), _DECIMALS)

    def neediest(self, pressure: Array) -> Days:
        """Return the sort of day that needs one more most, with any busier day that needs it nearly as much."""
        worst, week = max(self._groups, key=partial(self._need, pressure)), week_of(self._today.days)
        least = _NEARLY_AS_NEEDY * self._need(pressure, worst)
        others = [days for days in self._groups if week[days[0]].hours == week[worst[0]].hours]
        busier = [days for days in others if week[days[0]].people > week[worst[0]].people]
        return tuple(sorted({*worst, *(day for days in busier if self._need(pressure, days) >= least for day in days)}))

    def adding(self, pressure: Array, people: int) -> Iterator[Change]:
        """Yield the likeliest of each length: on every day that it fits, and on the days that need it most."""
        worst = self.neediest(pressure)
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

    def _leaving_a_real_shift(self) -> Iterator[tuple[Change, Place]]:
        each = (one for one in self.dropping() if one.row and one.row.hours and one.row.hours.length <= LONGEST_SHIFT)
        return ((one, one.old) for one in each if one.old)

    def moving(self) -> list[Change]:
        moved = [
            (one, old._replace(start=old.start + move)) for one, old in self._leaving_a_real_shift() for move in _MOVES
        ]
        return [one._replace(new=new) for one, new in moved if self._is_allowed(new)]

    def lengthening(self) -> list[Change]:
        """To any longer length that is allowed, at either end. What that costs is known only if pay is by the hour."""
        if self._staff.priced_by != BY_THE_HOUR:
            return []
        longer = [
            (one, Place(old.days, start, length))
            for one, old in self._leaving_a_real_shift()
            for length in self._calendar.lengths_on(old.days[0])
            for start in (old.start, old.end - length)
            if length > old.length
        ]
        return [one._replace(new=new) for one, new in longer if self._is_allowed(new)]

    def nearby(self, change: Change) -> list[Change]:
        """Return a new shift a little earlier and later; or further, to pass times at which no shift may end."""
        if change.old or not (new := change.new):
            return []
        places = (self._first_allowed(new, move) for move in _SLIDES)
        return [change._replace(new=place) for place in dict.fromkeys(places) if place]

    def _first_allowed(self, place: Place, move: int) -> Place | None:
        way = 1 if move > 0 else -1
        further = (place._replace(start=place.start + hours) for hours in range(move, way * _FURTHEST_SLIDE + way, way))
        return next(filter(self._is_allowed, further), None)

    def _shorter(self, change: Change, pressure: Array) -> Iterator[Change]:
        """Yield a new shift at its likeliest with each shorter length."""
        if change.old or not (new := change.new):
            return
        for length in self._calendar.lengths_on(new.days[0]):
            places = (Place(new.days, start, length) for start in self._calendar.starts(new.days, length))
            allowed = [change._replace(new=one) for one in places if length < new.length and self._is_allowed(one)]
            yield from self.likeliest(allowed, pressure, 1)

    def _on_fewer_days(self, change: Change, pressure: Array) -> list[Change]:
        """Return it without the sort of day that needs it least, and without all but the first of those."""
        kinds = [days for group in self._groups if (days := tuple(day for day in group if day in change.days))]
        least = min(kinds, key=partial(self._need, pressure))
        first = next(group for group in self._finer_groups if least[0] in group)
        each = [tuple(day for day in change.days if day not in least or day in kept) for kept in ((), first)]
        return [change.on(days) for days in each if days and days != change.days]

    def smaller(self, change: Change, pressure: Array) -> list[Change]:
        """Return it with one person fewer, shorter, and on fewer days."""
        fewer = [change._replace(people=change.people - 1)] if change.people > 1 else []
        return [*fewer, *self._shorter(change, pressure), *self._on_fewer_days(change, pressure)]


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
