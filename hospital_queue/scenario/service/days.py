"""A service's days: when it is open, and who comes."""

import math
from collections.abc import Sequence
from dataclasses import MISSING, dataclass, replace
from typing import Self

from ...model.clinic import Array
from ...model.diary import MAX_BOOKINGS
from ...model.errors import Field, Refused
from ...model.inputs import Checked, described, one_of
from ...model.pathway.definition import list_of
from ..day_plan import hour_of
from ..units import tidied
from .bookings import Booking, in_order, resized
from .hours import ALL_DAY, DAY, EVEN, WEEKDAYS, Hours, Profile, uneven

MAX_DELIVERIES = 24  # in a day
_MOST = 1e16  # in a day. Whether so many can be followed is checked for the whole service.
_DECIMALS_OF_A_PART, _DIGITS_OF_A_TOTAL = 8, 10  # so that three thirds of 1,000 samples make 1,000


@dataclass(frozen=True, kw_only=True)
class Delivery(Checked):
    """A group that arrives together."""

    time: str
    size: float = described(MISSING, "Size", "number", 0, _MOST, "On average.")

    def __post_init__(self) -> None:
        super().__post_init__()
        hour_of("time", self.time)
        object.__setattr__(self, "size", round(self.size, _DECIMALS_OF_A_PART))
        if not self.size:
            raise Refused(f"the delivery at {self.time} brings none")

    @property
    def hour(self) -> float:
        return hour_of("time", self.time)


@dataclass(frozen=True, kw_only=True)
class Day(Checked):
    """With no `weekday` it is the usual day. With no `hours` it is closed.

    So many come `at_random`, evenly or in a `shape`. They do so while it is open, unless they have `arrival_hours`.
    """

    weekday: str | None = None
    hours: Hours | None = ALL_DAY
    at_random: float = described(0.0, "Arrivals at random", "number", 0, _MOST, "")
    arrival_hours: Hours | None = None
    shape: Profile | None = None
    deliveries: tuple[Delivery, ...] = ()
    bookings: tuple[Booking, ...] = ()  # those with one time queue in this order

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.weekday is not None:
            one_of("weekday", self.weekday, WEEKDAYS)
        deliveries = list_of("deliveries", self.deliveries, Delivery, 0, MAX_DELIVERIES)
        object.__setattr__(self, "deliveries", tuple(sorted(deliveries, key=lambda one: one.time)))
        times = [one.time for one in deliveries]
        if twice := [time for time in times if times.count(time) > 1]:
            raise Refused(f"two deliveries come at {twice[0]}: give them as one")
        if self.at_random and not self._weight:
            raise Refused(f"some should come{self.on_it}, but it is closed or its figures by the hour are all 0")
        object.__setattr__(self, "shape", uneven(self.shape))
        bookings = list_of("bookings", self.bookings, Booking, 0, MAX_BOOKINGS)
        object.__setattr__(self, "bookings", in_order(bookings, (self.hours or ALL_DAY).opening_hour))

    @property
    def on_it(self) -> str:
        """To end a clause that is about this day."""
        return f" on {self.weekday}" if self.weekday else ""

    @property
    def coming_hours(self) -> Hours | None:
        return self.arrival_hours or self.hours

    @property
    def everybody(self) -> float:
        """With all who are booked, whether or not they attend."""
        return self.people + len(self.bookings)

    @property
    def people(self) -> float:
        """How many come without a booking."""
        return float(f"{self.at_random + sum(one.size for one in self.deliveries):.{_DIGITS_OF_A_TOTAL}g}")

    def _weight_of(self, hours: Hours | None) -> float:
        if hours is None:
            return 0.0
        return float(self.shape.summed_over(hours.edges()).sum()) if self.shape else hours.length

    @property
    def _weight(self) -> float:
        return self._weight_of(self.coming_hours)

    def rates_at(self, clock: Array) -> Array:
        """Return how many an hour come at random, at these times within its `coming_hours`."""
        return (self.shape or EVEN).at(clock) * (self.at_random and self.at_random / self._weight)

    def coming_between(self, edges: Array) -> Array:
        """Return how many come at random between each two of these times, which are within its `coming_hours`."""
        return (self.shape or EVEN).summed_over(edges) * (self.at_random and self.at_random / self._weight)

    def scaled(self, factor: float) -> Self:
        deliveries = tuple(replace(one, size=one.size * factor) for one in self.deliveries if factor)
        bookings = resized(self.bookings, math.ceil(len(self.bookings) * factor - 0.5))
        return replace(self, deliveries=deliveries, at_random=tidied(self.at_random * factor), bookings=tuple(bookings))

    def with_hours(self, hours: Hours | None) -> Self:
        """Each time of day keeps its demand. So if people come only while it is open, their number changes."""
        if self.arrival_hours or not self.at_random:
            return replace(self, hours=hours)
        return replace(self, hours=hours, at_random=tidied(self.at_random * self._weight_of(hours) / self._weight))

    def check_all_come_while_open(self) -> None:
        hours, coming = self.hours, self.arrival_hours if self.at_random else None
        late = [one.time for one in self.deliveries if not hours or hours.since_opening(one.hour) >= hours.length]
        if coming and not (hours and hours.holds(coming)):
            late.append(str(coming))
        if outside := [one.time for one in self.bookings if not one.is_within(hours)]:
            raise Refused(f"the booking at {outside[0]}{self.on_it} is outside the opening hours")
        if late:
            raise Refused(
                f"some come while it is closed ({late[0]}{self.on_it}): change the hours, or say that "
                "those who are left at closing wait until it opens again"
            )


def checked_days(days: Sequence[Day]) -> tuple[Day, ...]:
    """Return the usual day, and then those that differ, in the week's order."""
    usual, *others = list_of("days", days, Day, 1, len(WEEKDAYS))
    names = [day.weekday for day in others]
    if usual.weekday is not None or None in names or len(set(names)) < len(names):
        raise Refused(Field("days"), " must have the usual day first, with no weekday, and then each other day once")
    if usual.hours is None or not usual.everybody:
        raise Refused("on the usual day it must be open, and some must come")
    return usual, *sorted(others, key=lambda day: WEEKDAYS.index(day.weekday))


def week_of(days: Sequence[Day]) -> list[Day]:
    """Return the seven days from Monday."""
    named = {day.weekday: day for day in days}
    return [named.get(name, days[0]) for name in WEEKDAYS]


def demand_per(unit: str, days: Sequence[Day]) -> float:
    """Return how many come in the usual day, in one of its hours, or in the week."""
    usual = days[0]
    if unit == "week":
        return tidied(sum(day.people for day in week_of(days)))
    return tidied(usual.people / (usual.coming_hours or ALL_DAY).length) if unit == "hour" else usual.people


@dataclass(frozen=True, kw_only=True)
class OwnArrivals:
    """A `type` keeps its share of those who come at random, but has these `hours`, or this `shape`, on every day."""

    type: str
    hours: Hours | None = None
    shape: Profile | None = None

    def weights_at(self, clock: Array, day: Day) -> Array:
        """Return how its arrivals compare at these times."""
        weights = (self.shape or day.shape or EVEN).at(clock)
        return weights * ((clock - self.hours.opening_hour) % DAY < self.hours.length) if self.hours else weights
