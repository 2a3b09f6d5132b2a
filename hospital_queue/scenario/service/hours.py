"""Times by the clock, and figures that change with it. Every length of time here is in hours."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from typing import Annotated

import numpy as np

from ...model.clinic import Array
from ...model.errors import Field, Refused
from ...model.inputs import MAX_RATE, Checked, Input, described
from ..day_plan import SHAPES, hour_of
from ..units import HOURS, MINUTES_A_DAY, clock_text

WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
WORKING_WEEK, WEEKEND = WEEKDAYS[:5], WEEKDAYS[5:]
DAY, MINUTES_AN_HOUR = HOURS["day"], 60
WEEK = DAY * len(WEEKDAYS)
DECIMALS_OF_AN_HOUR = 9  # times that agree this far are the same
A_MOMENT = 1e-6  # less than any time that matters, and more than any error of rounding
_DECIMALS_THAT_COUNT = 6  # in a sum of such times
_SHORTEST_SLOT = 5  # minutes
_FIGURE = Input("", "number", "", name="values", low=0, high=MAX_RATE)
_DAYTIME = (7, 21)  # the hours that a named shape spans, if the day has no end
_NIGHT = 0.6  # demand then falls to this share of the daytime's least


def clock_of(hours: float) -> str:
    return clock_text(MINUTES_AN_HOUR * hours)


def later(clock: str, hours: float) -> str:
    return clock_of(hour_of("time", clock) + hours)


def days_named(names: Sequence[str]) -> str:
    """Monday to Friday, or Monday and Thursday."""
    runs = [list(run) for _, run in groupby(names, key=lambda name: WEEKDAYS.index(name) - names.index(name))]
    *others, last = [part for run in runs for part in ([f"{run[0]} to {run[-1]}"] if len(run) > 2 else run)]
    return f"{', '.join(others)} and {last}" if others else last


@dataclass(frozen=True, kw_only=True)
class Hours:
    """By the clock, perhaps through midnight. They last all day if they end when they start."""

    start: str = "00:00"
    end: str = "00:00"

    def __post_init__(self) -> None:
        hour_of("start", self.start)
        hour_of("end", self.end)

    def __str__(self) -> str:
        return "all day" if self == ALL_DAY else f"{self.start} to {self.end.replace('00:00', '24:00')}"

    @cached_property
    def opening_hour(self) -> float:
        return hour_of("start", self.start)

    @cached_property
    def length(self) -> float:
        return round((hour_of("end", self.end) - self.opening_hour) % DAY, DECIMALS_OF_AN_HOUR) or DAY

    def since_opening(self, clock: float) -> float:
        return round(clock - self.opening_hour, DECIMALS_OF_AN_HOUR) % DAY

    def holds(self, other: "Hours") -> bool:
        """Whether the other hours lie wholly within these."""
        past_the_end = round(self.since_opening(other.opening_hour) + other.length - self.length, _DECIMALS_THAT_COUNT)
        return self.length == DAY or past_the_end <= 0

    def overlaps(self, other: "Hours") -> list["Hours"]:
        """Return the parts of the other hours that lie within these."""
        if DAY in (self.length, other.length):
            return [other if self.length == DAY else self]
        starts = [self.since_opening(other.opening_hour) - days * DAY for days in (0, 1)]
        parts = [(max(start, 0), min(start + other.length, self.length)) for start in starts]
        return [
            Hours(start=later(self.start, start), end=later(self.start, end))
            for start, end in parts
            if round(end - start, _DECIMALS_THAT_COUNT) > 0
        ]

    def moved(self, hours: float) -> "Hours":
        return Hours(start=later(self.start, hours), end=later(self.end, hours))

    def edges(self, minutes: int = MINUTES_AN_HOUR) -> Array:
        """Return the ends of slots of this length, in hours since midnight. The last slot may be a short one."""
        whole = np.arange(0, round(MINUTES_AN_HOUR * self.length), minutes) / MINUTES_AN_HOUR
        return self.opening_hour + np.append(whole, self.length)


ALL_DAY = Hours()


@dataclass(frozen=True, kw_only=True)
class Profile(Checked):
    """A figure for each slot of so many `minutes` from the `start`. Any other time has the nearest slot's."""

    start: str
    values: Sequence[Annotated[float, _FIGURE]]
    minutes: int = described(MINUTES_AN_HOUR, "Slot", "count", _SHORTEST_SLOT, MINUTES_A_DAY, "")

    def __post_init__(self) -> None:
        super().__post_init__()
        hour_of("start", self.start)
        if not 0 <= (len(self.values) - 1) * self.minutes < MINUTES_A_DAY:
            raise Refused(Field("values"), " must have a figure for each slot, and cover at most a day")
        object.__setattr__(self, "values", tuple(map(_FIGURE.check, self.values)))

    @property
    def edges(self) -> Array:
        """When each slot starts and ends, and when the nearest stops being the last and becomes the first."""
        slots = np.minimum(np.arange(len(self.values) + 1) * self.minutes / MINUTES_AN_HOUR, DAY)
        return hour_of("start", self.start) + np.append(slots, (slots[-1] + DAY) / 2)

    def at(self, clock: Array) -> Array:
        edges = self.edges
        slot = np.searchsorted(edges, edges[0] + (clock - edges[0]) % DAY, "right") - 1
        return np.array([*self.values, self.values[-1], self.values[0]])[slot]

    def summed_over(self, edges: Array) -> Array:
        """Return the figure times the hours that it holds for, between each two of these times."""
        own = edges[0] + (self.edges - edges[0]) % DAY
        finer = np.union1d(edges, own[own < edges[-1]])
        so_far = np.append(0, np.cumsum(np.diff(finer) * self.at((finer[:-1] + finer[1:]) / 2)))
        return np.diff(np.interp(edges, finer, so_far))


EVEN = Profile(start="00:00", values=(1,), minutes=MINUTES_A_DAY)


def named_shape(key: str, hours: Hours) -> Profile | None:
    """Return one of the `SHAPES`, laid over these hours. An even one needs no figures."""
    (_, curve, by_the_clock), starts = SHAPES[key], hours.edges()[:-1]
    if by_the_clock:
        values = np.interp((starts + 0.5) % DAY, by_the_clock, curve)
    elif hours.length == DAY and len(set(curve)) > 1:
        night = _NIGHT * min(curve)
        values = np.interp(starts % DAY, np.linspace(*_DAYTIME, len(curve)), curve, left=night, right=night)
    else:
        values = np.interp(np.linspace(0, 1, len(starts)), np.linspace(0, 1, len(curve)), curve)
    return uneven(Profile(start=hours.start, values=values.round(3).tolist()))


def uneven(profile: Profile | None) -> Profile | None:
    """Return it, unless all its figures are the same."""
    return profile if profile and len(set(profile.values)) > 1 else None
