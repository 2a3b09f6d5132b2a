"""How to tell somebody to make one set of shifts into another."""

from collections import Counter, defaultdict
from typing import NamedTuple

from ....display.words.amounts import counted
from ....scenario import Service
from ....scenario.service.days import week_of
from ....scenario.service.hours import DAY, WEEKDAYS, Hours, days_named
from ..wording import all_of, resource_noun

_MOST_NAMED = 6  # differences
_FURTHEST_MOVE = 4  # hours


class _Difference(NamedTuple):
    """So many people on one day, who had the `old` hours and have the `new`."""

    old: Hours | None
    new: Hours | None
    people: int


def _each_day(service: Service, name: str) -> list[Counter[Hours]]:
    days = [Counter[Hours]() for _ in WEEKDAYS]
    for one in service.week_worked(name):
        days[one.day][one.hours] += one.row.people
    return days


def _apart(old: Hours, new: Hours) -> float:
    """Return how far its start or its end moves, whichever is less."""
    starts = new.opening_hour - old.opening_hour
    return min(abs((move + DAY / 2) % DAY - DAY / 2) for move in (starts, starts + new.length - old.length))


def _unlikeness(pair: tuple[Hours, Hours]) -> tuple[bool, bool, float]:
    """The likest keep their start or their end, and the next their length."""
    old, new = pair
    return _apart(old, new) > 0, old.length != new.length, _apart(old, new)


def _on_one_day(before: Counter[Hours], after: Counter[Hours]) -> list[_Difference]:
    """A shift that goes is paired with the nearest that comes, if one is near."""
    gone, come, found = before - after, after - before, []
    pairs = [(old, new) for old in gone for new in come if _apart(old, new) <= _FURTHEST_MOVE]
    for old, new in sorted(pairs, key=_unlikeness):
        if people := min(gone[old], come[new]):
            found.append(_Difference(old, new, people))
            gone[old], come[new] = gone[old] - people, come[new] - people
    found += [_Difference(None, new, people) for new, people in (+come).items()]
    return found + [_Difference(old, None, people) for old, people in (+gone).items()]


def on_days(service: Service, days: list[int]) -> str:
    """Every day, on Monday, or Monday to Friday."""
    is_open = [number for number, day in enumerate(week_of(service.days)) if day.hours]
    if days == is_open:
        return "every day" if len(days) == len(WEEKDAYS) else "on every open day"
    named = days_named([WEEKDAYS[day] for day in days])
    return named if " to " in named else f"on {named}"


def _said(one: _Difference, days: list[int], service: Service, name: str) -> str:
    who, when = counted(one.people, resource_noun(service, name)), on_days(service, days)
    if one.old and one.new:
        return f"have {who} work {one.new} instead of {one.old}, {when}"
    hours = one.new or one.old
    assert hours
    during = "round the clock" if hours.length == DAY else f"from {hours}"
    return f"add {who} {during}, {when}" if one.new else f"do without {who} {during}, {when}"


def shift_changes(now: Service, then: Service, name: str) -> list[str]:
    """Add 1 doctor from 16:00 to 24:00, every day."""
    days_with = defaultdict[_Difference, list[int]](list)
    for day, (before, after) in enumerate(zip(_each_day(now, name), _each_day(then, name), strict=True)):
        for difference in _on_one_day(before, after):
            days_with[difference].append(day)
    if len(days_with) > _MOST_NAMED:
        return [f"give {all_of(now, name)} other shifts"]
    additions_first = sorted(days_with, key=lambda one: one.old is not None)
    return [_said(one, days_with[one], now, name) for one in additions_first]
