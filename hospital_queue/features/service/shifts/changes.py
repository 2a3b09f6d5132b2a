"""One change to some staff's shifts: how it is made, and whether a manager could make it."""

from dataclasses import replace
from functools import cache, partial
from typing import NamedTuple

from ....model.errors import Refused
from ....scenario import Service
from ....scenario.service.breaks import in_the_middle
from ....scenario.service.shifts import ShiftRow
from .calendar import Calendar, Days, between, open_minutes, staffed_minutes, to_cover
from .people import people_short, shifts_short

_DECIMALS = 2  # of an hour


class Place(NamedTuple):
    """When some people work: on these days, from so many hours after midnight."""

    days: Days
    start: float
    length: float

    @property
    def end(self) -> float:
        return self.start + self.length


class Throughout(NamedTuple):
    """So many more `people` are on whenever it is open."""

    name: str
    people: int


class Change(NamedTuple):
    """So many `people` leave a `row`, on the days of the `old` place, and work at the `new` one. One may be None."""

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


def hours_with_all_on_a_break(service: Service, name: str) -> float:
    """In a week. It is 0 if others can stand in."""
    if service.pathway.stand_ins(name):
        return 0
    timetable, demand = service.timetable, service.demand
    share_with_none = demand.lengths @ (timetable.is_open & (demand.counts[name] == 0)) / timetable.open_hours
    share_with_no_shift = (~staffed_minutes(service, name)[open_minutes(service)]).mean()
    return round(service.weekly_hours * (share_with_none - share_with_no_shift), _DECIMALS)


class Changer:
    """For the staff of one calendar, as they are today."""

    def __init__(self, calendar: Calendar) -> None:
        today, name = calendar.service, calendar.name
        self._today, self._name, self._staff, self._calendar = today, name, today.resource(name), calendar
        self._to_cover, self._all_on_a_break = to_cover(today, name), hours_with_all_on_a_break(today, name)
        self._lacking_today = cache(partial(self._lacking, today))

    def _new_row(self, change: Change, new: Place) -> ShiftRow:
        """One that is moved takes its breaks along. A new one has a break if today's have theirs."""
        rules, days = self._calendar.rules, self._calendar.named(new.days)
        if change.row and change.old and change.old.length == new.length:
            return replace(change.row.moved(new.start - change.old.start), people=change.people, days=days)
        row = ShiftRow(people=change.people, hours=between(new.start, new.length), days=days)
        if row.hours and rules.has_break(new.length) and any(one.breaks for one in self._staff.shifts):
            return replace(row, breaks=(in_the_middle(row.hours, rules.break_length, row.people),))
        is_all_day = all(self._calendar.hours_on(day) == row.hours for day in new.days)
        return replace(row, hours=None) if is_all_day and not self._staff.has_real_shifts else row

    def _rows_after(self, rows: tuple[ShiftRow, ...], change: Change | Throughout) -> list[ShiftRow]:
        if isinstance(change, Throughout):
            return self._calendar.tidied([*rows, ShiftRow(people=change.people)])
        added = [self._new_row(change, change.new)] if change.new else []
        left = change.row and replace(change.row, people=change.people, days=self._calendar.named(change.days))
        return self._calendar.tidied([*rows, *added], less=left)

    def made(self, service: Service, change: Change | Throughout) -> Service:
        if not (rows := self._rows_after(service.shifts_of(self._name), change)):
            raise Refused("nobody would be left")
        return service.with_shifts(self._name, rows).within_limits()

    def _lacking(self, service: Service, roughly: bool) -> tuple[int, int]:
        """Return how many more people the team would need, and how many more for particular lengths of shift."""
        return people_short(service, self._name, roughly), sum(shifts_short(service, self._name).values())

    def _lacks_more(self, service: Service, roughly: bool) -> bool:
        """Whether the team would be further from able to work it than it is today."""
        pairs = zip(self._lacking_today(roughly), self._lacking(service, roughly), strict=True)
        return any(then > now for now, then in pairs)

    def _is_covered(self, service: Service) -> bool:
        """With no more time than today in which all who are on are on a break."""
        is_on_shift = staffed_minutes(service, self._name)[self._to_cover].all()
        return bool(is_on_shift) and hours_with_all_on_a_break(service, self._name) <= self._all_on_a_break

    def is_possible(self, service: Service, roughly: bool) -> bool:
        """Whether it keeps to the user's limits and team, and leaves no time with nobody on that now has somebody."""
        most = max(self._staff.most or service.counts[self._name], self._staff.count)
        return (
            service.counts[self._name] <= most and self._is_covered(service) and not self._lacks_more(service, roughly)
        )
