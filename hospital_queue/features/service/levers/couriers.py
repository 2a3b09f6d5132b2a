"""An earlier courier, or an extra one that takes half of another's load. Each courier has a lever of each sort.

None is ever made later. Time counts from arrival, so that would look better while every patient waited longer.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

from ....scenario import Service
from ....scenario.service.bill import Overhead
from ....scenario.service.days import Day, Delivery
from ....scenario.service.hours import DECIMALS_OF_AN_HOUR, later
from .lever import NUDGE, Lever, Nudged, those_allowed

_EARLIER = (0.5, 1, 2)  # hours
_NEAREST_COURIERS, _LONGEST_GAP = 0.5, 4  # hours. An extra courier comes halfway through the gap before another.
_MOST_COURIERS_TRIED = 4  # the largest


def _largest(day: Day) -> list[Delivery]:
    """Return the largest deliveries, latest first."""
    largest = sorted(day.deliveries, key=lambda one: (-one.size, -one.hour))[:_MOST_COURIERS_TRIED]
    return sorted(largest, key=lambda one: -one.hour)


def _exchanged(service: Service, number: int, old: Sequence[Delivery], new: Sequence[Delivery]) -> Service:
    day = service.days[number]
    others = [one for one in day.deliveries if one not in old]
    return service.with_day(number, replace(day, deliveries=(*others, *new)))


def in_place_of(courier: Delivery, today: Day, changed: Day) -> list[Delivery]:
    """Return the deliveries that now bring its load. No change takes any of it back to the courier before."""
    before = max((one.time for one in today.deliveries if one.time < courier.time), default="")
    return [one for one in changed.deliveries if before < one.time <= courier.time]


@dataclass(frozen=True)
class _Courier:
    """One of today's deliveries, on the day with this `number`."""

    number: int
    day: Day
    delivery: Delivery

    def _gap_before(self, hour: float) -> float:
        """Return the hours from the courier before this one, or from midnight."""
        before = max((one.hour for one in self.day.deliveries if one.time < self.delivery.time), default=0)
        return round(hour - before, DECIMALS_OF_AN_HOUR)

    @property
    def times(self) -> list[str]:
        """Today's, and then each earlier one that it could have."""
        room = self._gap_before(self.delivery.hour) - _NEAREST_COURIERS
        return [later(self.delivery.time, -hours) for hours in (0, *_EARLIER) if not hours or hours <= room]

    def _trips(self, service: Service) -> list[Delivery]:
        return in_place_of(self.delivery, self.day, service.days[self.number])

    def time(self, service: Service) -> str:
        return self._trips(service)[-1].time

    def has_help(self, service: Service) -> bool:
        return len(self._trips(service)) > 1

    def _arranged(self, service: Service, time: str, has_help: bool) -> Service:
        """It has no help if the gap before it is too short for another."""
        trips = [whole := replace(self.delivery, time=time)]
        lead = _NEAREST_COURIERS * (min(self._gap_before(whole.hour), _LONGEST_GAP) / 2 // _NEAREST_COURIERS)
        if has_help and lead:
            trips = [Delivery(time=each, size=whole.size / 2) for each in (later(time, -lead), time)]
        return _exchanged(service, self.number, self._trips(service), trips)

    def at(self, service: Service, time: str) -> Service:
        return self._arranged(service, time, self.has_help(service))

    def helped(self, service: Service, has_help: bool) -> Service:
        return self._arranged(service, self.time(service), has_help)


def _couriers(today: Service) -> list[_Courier]:
    return [_Courier(number, day, one) for number, day in enumerate(today.days) for one in _largest(day)]


def earlier(today: Service) -> list[Lever]:
    lever = partial(Lever, name=f"an earlier {today.nouns.courier}", is_a_favour=True)
    return [lever(settings=one.times, setting_of=one.time, set_to=one.at) for one in _couriers(today)]


def extra(today: Service) -> list[Lever]:
    lever = partial(Lever, name=f"an extra {today.nouns.courier}", buys=Overhead.DELIVERIES, is_a_favour=True)
    return [lever(settings=[False, True], setting_of=one.has_help, set_to=one.helped) for one in _couriers(today)]


def _nudged_day(service: Service, number: int) -> Iterator[Nudged]:
    day = service.days[number]
    whose = f"{day.weekday}'s" if day.weekday else "the"
    for how, hours in (("late", NUDGE), ("early", -NUDGE)):
        for one in _largest(day):
            moved = replace(one, time=later(one.time, hours))
            for slipped in those_allowed([partial(_exchanged, service, number, [one], [moved])]):
                yield Nudged(f"{whose} {one.time} {service.nouns.courier} comes five minutes {how}", slipped)


def nudged(service: Service) -> list[Nudged]:
    return [one for number in range(len(service.days)) for one in _nudged_day(service, number)]
