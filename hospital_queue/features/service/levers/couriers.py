"""An earlier courier, or an extra one. At most one of a day's couriers is changed.

None is ever made later. Time counts from arrival, so that would look better while every patient waited longer.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from ....scenario import Service
from ....scenario.service.bill import Overhead
from ....scenario.service.days import Day, Delivery
from ....scenario.service.hours import later
from .lever import NUDGE, Lever, Nudged, those_allowed

_EARLIER = (0.5, 1, 2)  # hours
_NEAREST_COURIERS, _LONGEST_GAP = 0.5, 4  # hours. An extra courier comes halfway through the gap before another.
_MOST_COURIERS_TRIED = 4  # the largest

Deliveries = tuple[Delivery, ...]


def _deliveries(number: int, service: Service) -> Deliveries:
    return service.days[number].deliveries


def _delivered(number: int, service: Service, deliveries: Deliveries) -> Service:
    return service.with_day(number, replace(service.days[number], deliveries=deliveries))


def _in_place_of(day: Day, old: Delivery, *new: Delivery) -> Deliveries:
    others = [one for one in day.deliveries if one != old]
    return tuple(sorted([*others, *new], key=lambda one: one.time))


def _moved(day: Day, one: Delivery, hours: float) -> Deliveries:
    return _in_place_of(day, one, replace(one, time=later(one.time, hours)))


def _largest_with_gaps(day: Day) -> list[tuple[Delivery, float]]:
    """Return the largest deliveries, latest first, each with the hours since the one before or since midnight."""
    before = [0.0, *(one.hour for one in day.deliveries)]
    gaps = [(one, one.hour - hour) for one, hour in zip(day.deliveries, before, strict=False)]
    largest = sorted(gaps, key=lambda pair: (-pair[0].size, -pair[0].hour))[:_MOST_COURIERS_TRIED]
    return sorted(largest, key=lambda pair: -pair[0].hour)


def _with_one_earlier(day: Day) -> Iterator[Deliveries]:
    for size in _EARLIER:
        for one, gap in _largest_with_gaps(day):
            if gap - size >= _NEAREST_COURIERS:
                yield _moved(day, one, -size)


def _with_one_more(day: Day) -> Iterator[Deliveries]:
    for one, gap in _largest_with_gaps(day):
        if size := _NEAREST_COURIERS * (min(gap, _LONGEST_GAP) / 2 // _NEAREST_COURIERS):
            half = replace(one, size=one.size / 2)
            yield _in_place_of(day, one, half, replace(half, time=later(one.time, -size)))


def _levers(
    today: Service, name: str, changes: Callable[[Day], Iterator[Deliveries]], buys: Overhead | None
) -> list[Lever]:
    return [
        Lever(
            name=name, settings=[day.deliveries, *changes(day)], setting_of=partial(_deliveries, number),
            set_to=partial(_delivered, number), buys=buys, is_a_favour=True,
        )
        for number, day in enumerate(today.days)
        if day.deliveries
    ]  # fmt: skip


def earlier(today: Service) -> list[Lever]:
    return _levers(today, f"an earlier {today.nouns.courier}", _with_one_earlier, None)


def extra(today: Service) -> list[Lever]:
    return _levers(today, f"an extra {today.nouns.courier}", _with_one_more, Overhead.DELIVERIES)


def _nudged_day(service: Service, number: int) -> Iterator[Nudged]:
    day = service.days[number]
    whose = f"{day.weekday}'s" if day.weekday else "the"
    for how, hours in (("late", NUDGE), ("early", -NUDGE)):
        for one, _ in _largest_with_gaps(day):
            for slipped in those_allowed([partial(_delivered, number, service, _moved(day, one, hours))]):
                yield Nudged(f"{whose} {one.time} {service.nouns.courier} comes five minutes {how}", slipped)


def nudged(service: Service) -> list[Nudged]:
    return [one for number in range(len(service.days)) for one in _nudged_day(service, number)]
