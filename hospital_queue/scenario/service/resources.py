"""Staff of one kind, machines or places: how many there are, when, and at what price."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...model.costs import MOST
from ...model.errors import Field, Refused
from ...model.inputs import described, one_of
from ...model.pathway.definition import COUNT, MAX_COUNT, Titled, list_of
from ...model.periods import middles_of
from ...model.shift_rules import ShiftRules
from ..day_plan import MAX_SHIFTS, usual_shifts
from .breaks import MAX_BREAKS, Break
from .days import Day
from .hours import ALL_DAY, DAY, WEEKDAYS, WORKING_WEEK, Hours, Profile, clock_of, uneven
from .shifts import Contracts, ShiftRow, merged, most_at_once, rules_like

BY_THE_HOUR, BY_THE_OPEN_DAY, BY_THE_DAY = "hour", "open day", "day"
LEAST_WITH_PATIENTS = 0.1
LONGEST_SHIFT = 14  # hours. A longer row is taken to be several people's, one after another.


# fmt: off
@dataclass(frozen=True, kw_only=True)
class Resource(Titled):
    """While the service is open it has its `count`, or a count `by_hour`, or those on its `shifts`.

    The count is then their peak. The `price` of one is for each hour on duty, each open day, or every day.
    """

    name: str
    count: int = described(1, "How many", "count", 1, MAX_COUNT, "At work at the same time.")
    price: float = described(0.0, "Price", "price", 0, MOST, "0 is not given.")
    priced_by: str = BY_THE_HOUR
    most: int | None = described(None, "The most", "count", 1, MAX_COUNT, "That advice may suggest.")
    by_hour: Profile | None = None
    shifts: tuple[ShiftRow, ...] = ()
    breaks: tuple[Break, ...] = ()  # of all but those whose shift has its own
    shift_rules: ShiftRules | None = None  # for new shifts. None for those like today's, or else the usual ones.
    team: Contracts | None = None
    closed_at_weekends: int = described(0, "Closed at weekends", "count", 0, MAX_COUNT, "Of its plain count.")
    with_patients: float = described(
        1.0, "Time with patients", "share", LEAST_WITH_PATIENTS, 1, "The rest is other work, between one and the next.")
    # fmt: on

    def _what(self) -> str:
        return "resource"

    def _check(self) -> None:
        one_of("priced_by", self.priced_by, (BY_THE_HOUR, BY_THE_OPEN_DAY, BY_THE_DAY))
        list_of("breaks", self.breaks, Break, 0, MAX_BREAKS)
        if list_of("shifts", self.shifts, ShiftRow, 0, MAX_SHIFTS):
            self._check_shifts()
        elif self.by_hour:
            self._check_by_hour(self.by_hour)
        if self.closed_at_weekends and (self.shifts or self.by_hour):
            raise Refused("it can have some closed at weekends, or numbers that change through the day, but not both")
        if self.closed_at_weekends > self.count:
            raise Refused(f"{self.closed_at_weekends:,} cannot close at weekends, since there are only {self.count:,}")

    def _check_shifts(self) -> None:
        if self.by_hour:
            raise Refused("it can have ", Field("by_hour"), " or ", Field("shifts"), ", but not both")
        if (most := most_at_once(self.shifts)) > MAX_COUNT:
            raise Refused(f"its shifts have {most:,} on at once, and at most {MAX_COUNT} can be")
        object.__setattr__(self, "count", most)
        object.__setattr__(self, "shifts", () if all(row.is_all_the_time for row in self.shifts) else self.shifts)

    def _check_by_hour(self, by_hour: Profile) -> None:
        if not (most := max(map(COUNT.check, by_hour.values))):
            raise Refused("it is never on: its count is 0 in every hour")
        object.__setattr__(self, "count", most)
        object.__setattr__(self, "by_hour", uneven(by_hour))

    @property
    def rows(self) -> tuple[ShiftRow, ...]:
        """Its shifts, or those that mean the same as closing some at weekends."""
        if not (closed := self.closed_at_weekends):
            return self.shifts
        all_week = (ShiftRow(people=self.count - closed),) if closed < self.count else ()
        return *all_week, ShiftRow(people=closed, days=WORKING_WEEK)

    @property
    def breaks_taken(self) -> tuple[Break, ...]:
        """Its own `breaks`, unless every shift has others."""
        return self.breaks if not self.shifts or any(row.breaks is None for row in self.shifts) else ()

    @property
    def has_real_shifts(self) -> bool:
        """Whether each of its rows is one that a person could work."""
        return bool(self.shifts) and all(row.hours and row.hours.length <= LONGEST_SHIFT for row in self.shifts)

    def rules(self, of_a_lab: bool, day: float) -> ShiftRules:
        """Return the shifts that it may work, in a day this long. Unless they are given, they are like today's."""
        if self.shift_rules or self.has_real_shifts:
            return self.shift_rules or rules_like(self.shifts)
        usual = usual_shifts(of_a_lab, 0, day)
        return replace(usual, break_after=None) if self.breaks else usual

    def most_possible(self, hours: float, weekly_hours: float) -> int:
        """Return how many could be on all the time, given the user's limit and their team.

        It is open for so many `hours` on a usual day.
        """
        most, rules = self.most or MAX_COUNT, self.shift_rules
        if rules and len(team := dict(rules.available)) == len(rules.lengths):
            most = min(most, int(sum(min(length, hours) * people for length, people in team.items()) / hours))
        if self.team and self.team.people:
            most = min(most, self.team.people, int(sum(self.team.each) / weekly_hours))
        return max(most, self.count)

    def unrestricted(self) -> "Resource":
        """Return it as if there could be any number."""
        rules = self.shift_rules and replace(self.shift_rules, available=())
        return replace(self, most=None, shift_rules=rules, team=self.team and replace(self.team, people=None))

    def fewest_for(self, team: int) -> int:
        """Return the least count that has so many on in each hour that has any, but never more than today's."""
        in_its_quietest = min(filter(None, self.by_hour.values)) if self.by_hour and team > 1 else self.count
        return min(team + self.count - int(in_its_quietest), self.count)

    def as_shifts(self, week: Sequence[Day]) -> tuple[ShiftRow, ...]:
        """Return rows that have the same number on. A count by the hour is cut into layers."""
        if self.by_hour is None:
            return self.rows or (ShiftRow(people=self.count),)
        return _layers(self.by_hour, week)

    def with_shifts(self, rows: Iterable[ShiftRow]) -> "Resource":
        return replace(self, by_hour=None, shifts=merged(rows), closed_at_weekends=0)

    def on_days_like(self, weekday: str) -> "Resource":
        """Return it with this weekday's shifts on every day. If there are none, it has its usual number."""
        rows = [replace(row, days=()) for row in self.rows if row.is_on(weekday)]
        return self.with_shifts(rows) if self.rows else self

    def with_count(self, count: int) -> "Resource":
        """Each hour in which it is on gains or loses as many as its busiest. Any shifts end."""
        if self.by_hour is None:
            return replace(self, count=count, shifts=(), closed_at_weekends=min(self.closed_at_weekends, count))
        hourly = [now and max(now + count - self.count, 1) for now in self.by_hour.values]
        return replace(self, by_hour=replace(self.by_hour, values=hourly))


def _stretches(by_hour: Profile, least: int) -> list[Hours]:
    """Return the stretches of the clock in which at least so many are on."""
    edges = np.union1d(by_hour.edges, [by_hour.edges[0] + DAY])
    is_on = by_hour.at(middles_of(edges)) >= least
    if is_on.all():
        return [ALL_DAY]
    starts, ends = edges[:-1][is_on & ~np.roll(is_on, 1)], edges[1:][is_on & ~np.roll(is_on, -1)]
    ends = np.roll(ends, -1) if is_on[0] and is_on[-1] else ends  # one stretch passes the end of the day
    return [Hours(start=clock_of(start), end=clock_of(end)) for start, end in zip(starts, ends, strict=True)]


def _layers(by_hour: Profile, week: Sequence[Day]) -> tuple[ShiftRow, ...]:
    """Return a row for each stretch of the opening hours with at least one on, with at least two, and so on."""
    stretches = [one for least in range(int(max(by_hour.values))) for one in _stretches(by_hour, least + 1)]
    days_with = defaultdict[Hours, list[str]](list)
    for weekday, day in zip(WEEKDAYS, week, strict=True):
        if day.hours:
            days_with[day.hours].append(weekday)
    return merged(
        ShiftRow(hours=None if hours == opening else hours, days=tuple(days) if len(days_with) > 1 else ())
        for opening, days in days_with.items()
        for stretch in stretches
        for hours in opening.overlaps(stretch)
    )
