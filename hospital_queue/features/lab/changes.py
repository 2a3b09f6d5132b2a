"""The changes that a laboratory could make, from the smallest up.

A courier is only ever made to come earlier. Time counts from arrival at the lab, so a later one would look better
while every patient waited longer.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from ...model.errors import Refused
from ...model.pathway.workload import Overload
from ...scenario import TimedLab
from ...scenario.lab_days import ALL_DAY, DAY, Delivery, Hours, LabDay, later
from ...scenario.lab_rules import Start
from ...scenario.timed_lab import MACHINE
from .values import Lever

_TIMERS = (0.25, 0.5, 1, 2)  # hours
_SHIFTS = (0.5, 1, 2, 3)
_LONGER = (0.5, 1, 2, 3, 4, 6, 8)
_LONGER_ON_OTHER_DAYS = (2, 4, 8)
_LADDER = (2, 4, 8)
_EARLIER = (0.5, 1, 2)
_MORE = (0, 1, 2, 3, 5, 8, 12, 20, 32)  # than the fewest that are worth trying
_MORE_AT_A_STEP = (0, 1, 3)
_SMALL, _SMALL_ON_OTHER_DAYS = 1, 2  # hours
_NEAREST_COURIERS, _LONGEST_GAP = 0.5, 4  # hours. An extra courier comes halfway through the gap before another.
_MOST_COURIERS_TRIED = 4  # the largest


class Change(NamedTuple):
    lab: TimedLab
    is_small: bool


Maker = Callable[[], TimedLab]
Sized = Iterator[tuple[Maker, bool]]


def _starts(lab: TimedLab) -> Sized:
    if lab.wells > 1:
        yield partial(lab.starting, Start.WHEN_FREE), True
        for timer in _TIMERS:
            yield partial(lab.starting, Start.ON_A_TIMER, timer), True


def _open(lab: TimedLab, day: LabDay, earlier: float, longer: float) -> TimedLab:
    """The day opens so much `earlier`, and is so much `longer`. One that was closed opens when the usual one does."""
    opens, length = (day.hours or lab.usual.hours or ALL_DAY).start, longer + (day.hours.length if day.hours else 0)
    hours = Hours(start=later(opens, -earlier), end=later(opens, length - earlier)) if length < DAY else ALL_DAY
    return replace(lab, days=tuple(replace(one, hours=hours) if one == day else one for one in lab.days))


def _closes(day: LabDay) -> bool:
    return day.hours is None or day.hours.length < DAY


def _shifts(lab: TimedLab) -> Sized:
    for size in _SHIFTS if _closes(lab.usual) else ():
        for earlier in (-size, size):
            yield partial(_open, lab, lab.usual, earlier, 0), size <= _SMALL


def _longer_hours(lab: TimedLab) -> Sized:
    if _closes(lab.usual):
        for size in _LONGER:
            for earlier in (0, size):
                yield partial(_open, lab, lab.usual, earlier, size), size <= _SMALL
        yield partial(_open, lab, lab.usual, 0, DAY), False
    for day in filter(_closes, lab.days[1:]):
        for size in _LONGER_ON_OTHER_DAYS:
            yield partial(_open, lab, day, 0, size), size <= _SMALL_ON_OTHER_DAYS
    if lab.period == "week":
        for hours in dict.fromkeys((lab.usual.hours, ALL_DAY)):
            yield partial(replace, lab, days=tuple(replace(day, hours=hours) for day in lab.days)), False


def _in_place_of(lab: TimedLab, old: Delivery, *new: Delivery) -> TimedLab:
    others = (one for one in lab.usual.deliveries if one != old)
    return lab.with_usual(replace(lab.usual, deliveries=(*others, *new)))


def _couriers_with_gaps(lab: TimedLab) -> list[tuple[Delivery, float]]:
    """The largest deliveries, latest first, each with the hours since the one before or since midnight."""
    deliveries = lab.usual.deliveries
    before = [0.0, *(one.hour for one in deliveries)]
    gaps = [(one, one.hour - hour) for one, hour in zip(deliveries, before, strict=False)]
    largest = sorted(gaps, key=lambda pair: (-pair[0].samples, -pair[0].hour))[:_MOST_COURIERS_TRIED]
    return sorted(largest, key=lambda pair: -pair[0].hour)


def _earlier_couriers(lab: TimedLab) -> Sized:
    for size in _EARLIER:
        for one, gap in _couriers_with_gaps(lab):
            if gap - size >= _NEAREST_COURIERS:
                yield partial(_in_place_of, lab, one, replace(one, time=later(one.time, -size))), size <= _SMALL


def _extra_couriers(lab: TimedLab) -> Sized:
    for one, gap in _couriers_with_gaps(lab):
        if earlier := _NEAREST_COURIERS * (min(gap, _LONGEST_GAP) / 2 // _NEAREST_COURIERS):
            half = replace(one, samples=one.samples / 2)
            yield partial(_in_place_of, lab, one, half, replace(half, time=later(one.time, -earlier))), True


def _more_of(lab: TimedLab, names: Sequence[str], amounts: Sequence[int], overloads: Sequence[Overload]) -> Sized:
    needed = {one.resource: one.needed for one in overloads}
    for more in amounts:
        for name in names:
            yield partial(lab.with_count, name, needed.get(name, lab.counts[name] + 1) + more), not more


def those_allowed(makers: Iterable[Maker]) -> list[TimedLab]:
    """The labs that they make, but for any that would be past a limit."""
    labs = []
    for make in makers:
        with suppress(Refused):
            labs.append(make())
    return labs


def _allowed(lab: TimedLab, sized: Sized) -> list[Change]:
    return [Change(one, is_small) for make, is_small in sized for one in those_allowed([make]) if one != lab]


def ever_longer(lab: TimedLab) -> list[TimedLab]:
    """Closing later and later, and at last never. Each is also tried with a timer, in case its runs start too empty."""
    later_closing = [_open(lab, lab.usual, 0, size) for size in _LADDER if _closes(lab.usual)]
    never_closed = replace(lab, days=tuple(replace(day, hours=ALL_DAY) for day in lab.days))
    rungs = [(one, one.starting(Start.ON_A_TIMER)) for one in (*later_closing, never_closed)]
    return list(dict.fromkeys(one for pair in rungs for one in pair))


def changes_to(lab: TimedLab, overloads: Sequence[Overload]) -> dict[Lever, list[Change]]:
    """All but pooling, which has a search of its own."""
    sized = {
        Lever.START: _starts(lab),
        Lever.SHIFT: _shifts(lab),
        Lever.EARLIER_COURIER: _earlier_couriers(lab),
        Lever.LONGER_HOURS: _longer_hours(lab),
        Lever.EXTRA_COURIER: _extra_couriers(lab),
        Lever.STEP: _more_of(lab, [name for name in lab.counts if name != MACHINE], _MORE_AT_A_STEP, overloads),
        Lever.MACHINES: _more_of(lab, [MACHINE], _MORE, overloads),
    }
    changes = {lever: _allowed(lab, one) for lever, one in sized.items()}
    longer = (one for one in changes[Lever.LONGER_HOURS] if one.lab.staffed_hours > lab.staffed_hours)
    changes[Lever.LONGER_HOURS] = sorted(longer, key=lambda one: one.lab.staffed_hours)
    return changes
