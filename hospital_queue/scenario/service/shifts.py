"""Shifts as they are worked, and the team that works them. Every length of time here is in hours."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from ...model.errors import Field, Refused
from ...model.inputs import Checked, described, one_of
from ...model.pathway.definition import MAX_COUNT, list_of
from ...model.shift_rules import ShiftRules
from ..day_plan import USUAL_BREAK_AFTER, Shift
from .breaks import MAX_BREAKS, Break
from .days import Day
from .hours import ALL_DAY, DAY, DECIMALS_OF_AN_HOUR, WEEK, WEEKDAYS, Hours, clock_of

MAX_SHIFTS_A_DAY, MAX_TEAM = 100, 200
_MOST_LEAVE = 0.9
_MOST_LENGTHS_FROM_TODAY, _DECIMALS_OF_A_LENGTH = 6, 4


@dataclass(frozen=True, kw_only=True)
class ShiftRow(Checked):
    """So many `people` work these `hours`, or with none, whenever it is open.

    They start on each of these `days`, or with none, on every open day. If its `breaks` are None, they take those that
    are given for their kind of staff.
    """

    people: int = described(1, "People on a shift", "count", 1, MAX_COUNT, "")
    hours: Hours | None = None
    days: tuple[str, ...] = ()
    breaks: tuple[Break, ...] | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        for name in list_of("days", self.days, str, 0, len(WEEKDAYS)):
            one_of("days", name, WEEKDAYS)
        in_order = tuple(name for name in WEEKDAYS if name in self.days)
        object.__setattr__(self, "days", () if in_order == WEEKDAYS else in_order)
        if self.hours == ALL_DAY:
            object.__setattr__(self, "hours", None)
        for one in list_of("breaks", self.breaks or (), Break, 0, MAX_BREAKS):
            if self.hours and not self.hours.holds(one.hours):
                raise Refused(f"the break from {one.hours} is not within the shift from {self.hours}")

    @property
    def is_all_the_time(self) -> bool:
        """Whether it says no more than a plain count does."""
        return self.hours is None and not self.days and self.breaks is None

    def is_on(self, weekday: str) -> bool:
        return not self.days or weekday in self.days

    def moved(self, hours: float) -> Self:
        """Return it so much later, with its breaks."""
        assert self.hours
        breaks = self.breaks and tuple(replace(one, hours=one.hours.moved(hours)) for one in self.breaks)
        return replace(self, hours=self.hours.moved(hours), breaks=breaks)


def merged(rows: Iterable[ShiftRow]) -> tuple[ShiftRow, ...]:
    """Return them with one row for any that differ only in their people, and then only in their days."""
    people: Counter[ShiftRow] = Counter()
    for row in rows:
        people[replace(row, people=1)] += row.people
    together: list[ShiftRow] = []
    for row in (replace(one, people=count) for one, count in people.items()):
        twins = [k for k, one in enumerate(together) if _differ_only_in_their_days(one, row)]
        if twins:
            together[twins[0]] = replace(row, days=together[twins[0]].days + row.days)
        else:
            together.append(row)
    return tuple(together)


def _differ_only_in_their_days(one: ShiftRow, other: ShiftRow) -> bool:
    are_apart = bool(one.days and other.days) and not {*one.days} & {*other.days}
    return are_apart and replace(one, days=other.days) == other


def moved(shifts: Iterable[Shift], hours: float) -> tuple[Shift, ...]:
    """Return these single shifts so much later."""
    return tuple(
        Shift._make(None if time is None else round(time + hours, DECIMALS_OF_AN_HOUR) for time in shift)
        for shift in shifts
    )


def rows_from(shifts: Iterable[Shift], days: tuple[str, ...] = ()) -> tuple[ShiftRow, ...]:
    """Return the rows for these single shifts, whose times are since midnight. They are taken to the minute."""

    def between(start: float | None, end: float | None) -> Hours | None:
        if start is None or end is None or (end - start < DAY and clock_of(start) == clock_of(end)):
            return None
        return Hours(start=clock_of(start), end=clock_of(min(end, start + DAY)))

    pairs = [(between(one.start, one.end), between(one.break_start, one.break_end)) for one in shifts]
    return merged(
        ShiftRow(hours=hours, days=days, breaks=(Break(hours=pause),) if pause else ())
        for hours, pause in pairs
        if hours
    )


class Worked(NamedTuple):
    """A row on one `day` of a cycle. It starts so many hours after that day's first midnight."""

    row: ShiftRow
    day: int
    start: float
    length: float

    @property
    def end(self) -> float:
        return self.start + self.length

    @property
    def hours(self) -> Hours:
        return Hours(start=clock_of(self.start), end=clock_of(self.end))

    def time_of(self, clock: float) -> float:
        """Return when in the shift the clock shows this."""
        return self.start + round(clock - self.start, DECIMALS_OF_AN_HOUR) % DAY


def single_shifts(each: Iterable[Worked]) -> tuple[Shift, ...]:
    """Return one for each person, from its own day's midnight, with the longest of any breaks of its own."""

    def of_a_person(one: Worked, person: int) -> Shift:
        if not (pause := max(one.row.breaks or (), key=lambda pause: pause.each, default=None)):
            return Shift(one.start, one.end)
        start = one.time_of(pause.turn_of(person).hours.opening_hour)
        return Shift(one.start, one.end, min(start, one.end), min(start + pause.each, one.end))

    return moved((of_a_person(one, person) for one in each for person in range(one.row.people)), 0)


def _start_on(day: Day, hours: Hours) -> float:
    """A day that is open past midnight owns the shifts that start in those small hours."""
    opening = day.hours or ALL_DAY
    is_after_midnight = hours.opening_hour < opening.opening_hour + opening.length - DAY
    return hours.opening_hour + DAY * (is_after_midnight and opening.length < DAY)


def _meets_open_hours(one: Worked, cycle: Sequence[Day]) -> bool:
    nearby = {DAY * after: cycle[(one.day + after) % len(cycle)].hours for after in (-1, 0, 1)}
    spells = [(midnight + hours.opening_hour, hours.length) for midnight, hours in nearby.items() if hours]
    return any(
        round(min(one.end, opens + length) - max(one.start, opens), DECIMALS_OF_AN_HOUR) > 0 for opens, length in spells
    )


def worked(rows: Sequence[ShiftRow], cycle: Sequence[Day]) -> list[Worked]:
    """Return each row on each day of a week from Monday, or on one that stands for all.

    Nobody comes in for a shift that is wholly outside the opening hours.
    """
    each = [
        Worked(row, number, _start_on(day, hours), hours.length)
        for number, day in enumerate(cycle)
        for row in rows
        if (hours := row.hours or day.hours)
        and (len(cycle) == 1 or WEEKDAYS[number] in row.days or (day.hours and not row.days))
    ]
    return [one for one in each if _meets_open_hours(one, cycle)]


def most_at_once(rows: Sequence[ShiftRow]) -> int:
    """Return how many are on at the busiest moment of a week that never closes."""
    each = worked(rows, [Day()] * len(WEEKDAYS))
    starts, lengths, people = np.array([(DAY * one.day + one.start, one.length, one.row.people) for one in each]).T
    since = (np.unique(starts)[:, None] - starts).round(DECIMALS_OF_AN_HOUR) % WEEK
    return int(((since < lengths) @ people).max())


def rules_like(rows: Sequence[ShiftRow]) -> ShiftRules:
    """Return rules that allow the commonest of these lengths, with breaks in the long ones if any have them now."""
    people: Counter[float] = Counter()
    rests: dict[float, float] = {}
    for row in rows:
        assert row.hours
        length = round(row.hours.length, _DECIMALS_OF_A_LENGTH)
        people[length] += row.people
        rests |= {length: sum(one.each for one in row.breaks)} if row.breaks else {}
    rules = ShiftRules(lengths=[length for length, _ in people.most_common(_MOST_LENGTHS_FROM_TODAY)])
    if not rests:
        return rules
    shortest = min(rests)
    over = min(max([length for length in people if length < shortest], default=shortest - 1), USUAL_BREAK_AFTER)
    longest_break = min([shortest, *(length for length in rules.lengths if length > over)]) / 2
    return replace(
        rules, break_after=max(over, 0), break_length=min(rests[max(rests, key=people.__getitem__)], longest_break)
    )


def check_how_many(rows: Sequence[ShiftRow]) -> None:
    most = max(len({row.hours for row in rows if row.is_on(weekday)}) for weekday in WEEKDAYS)
    if most > MAX_SHIFTS_A_DAY:
        raise Refused(f"one kind of staff can have at most {MAX_SHIFTS_A_DAY} different shifts in a day; got {most}")


# fmt: off
@dataclass(frozen=True, kw_only=True)
class Contracts(Checked):
    """The people whom a manager has of one kind, and what each can be asked to work in a week."""

    people: int | None = described(
        None, "People in your team", "count", 1, MAX_TEAM, "All whom you can put on the rota, with any part-timers.")
    hours: float = described(
        37.5, "Contracted hours a week", "number", 1, WEEK, "Of one whole-time post. Breaks count towards them.")
    part_timers: int = described(0, "Of whom part-time", "count", 0, MAX_TEAM, "")
    part_time_hours: float = described(20.0, "A part-timer's hours", "number", 1, WEEK, "")
    rest: float = described(11.0, "Least rest between shifts, hours", "number", 0, DAY, "")
    days_off: int = described(2, "Days off a week", "count", 0, len(WEEKDAYS) - 1, "Days on which no shift starts.")
    leave: float = described(
        0.0, "Away for leave and sickness", "share", 0, _MOST_LEAVE, "As a share of their contracted hours.")
    # fmt: on

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.people and self.part_timers > self.people:
            raise Refused(Field("part_timers"), f" cannot be more than the {self.people} in the team")

    @property
    def working_days(self) -> int:
        return len(WEEKDAYS) - self.days_off

    @property
    def each(self) -> list[float]:
        """Each person's hours, with the part-timers last."""
        part_timers = self.part_timers if self.people else 0
        return [self.hours] * ((self.people or 0) - part_timers) + [self.part_time_hours] * part_timers

    @property
    def posts(self) -> float:
        """How many whole-time posts they make."""
        return sum(self.each) / self.hours

    def posts_for(self, weekly_hours: float) -> float:
        """Return how many whole-time posts it takes to have so many hours worked in every week of the year."""
        return weekly_hours / (self.hours * (1 - self.leave))
