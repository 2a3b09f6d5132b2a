"""One change to some staff's shifts: how it is made, and whether a manager could make it."""

from dataclasses import replace
from typing import NamedTuple

from ....model.errors import Refused
from ....scenario import Service
from ....scenario.service.breaks import in_the_middle
from ....scenario.service.shifts import ShiftRow
from .calendar import Calendar, Days, between, on_in_each_minute, to_cover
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


class Change(NamedTuple):
    """So many `people` leave a `row`, on the days of the `old` place, and work at the `new` one. Either may be None.

    With neither, they are added for whenever it is open.
    """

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
    is_open, on_shift = (on_in_each_minute(service, rows) > 0 for rows in ([ShiftRow()], service.shifts_of(name)))
    return round(service.weekly_hours * (share_with_none - (~on_shift[is_open]).mean()), _DECIMALS)


class Changer:
    """For one kind of staff, as they are `today`."""

    def __init__(self, today: Service, name: str) -> None:
        self._today, self._name, self._staff = today, name, today.resource(name)
        self._calendar = Calendar(today, name)
        self._to_cover = to_cover(today, name)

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

    def made(self, service: Service, change: Change) -> Service:
        added = [self._new_row(change, change.new)] if change.new else []
        added += [] if change.new or change.old else [ShiftRow(people=change.people)]
        left = change.row and replace(change.row, people=change.people, days=self._calendar.named(change.days))
        if not (rows := self._calendar.tidied([*service.shifts_of(self._name), *added], less=left)):
            raise Refused("nobody would be left")
        return service.with_shifts(self._name, rows).within_limits()

    def _lacks_more(self, service: Service, roughly: bool) -> bool:
        """Whether the team would be further from able to work it than it is today."""
        people = [people_short(one, self._name, roughly) for one in (self._today, service)]
        shifts = [sum(shifts_short(one, self._name).values()) for one in (self._today, service)]
        return any(then > now for now, then in (people, shifts))

    def _is_covered(self, service: Service) -> bool:
        """With no more time than today in which all who are on are on a break."""
        is_on_shift = on_in_each_minute(service, service.shifts_of(self._name))[self._to_cover].all()
        now, then = (hours_with_all_on_a_break(one, self._name) for one in (self._today, service))
        return bool(is_on_shift) and then <= now

    def is_possible(self, service: Service, roughly: bool) -> bool:
        """Whether it keeps to the user's limits and team, and leaves no time with nobody on that now has somebody."""
        most = max(self._staff.most or service.counts[self._name], self._staff.count)
        return (
            service.counts[self._name] <= most and self._is_covered(service) and not self._lacks_more(service, roughly)
        )
