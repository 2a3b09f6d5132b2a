"""A laboratory's days: when samples come, and when runs can be started. Every time here is in hours."""

from collections.abc import Mapping, Sequence
from dataclasses import MISSING, dataclass, replace
from typing import Self

import numpy as np

from ..model.clinic import Array
from ..model.errors import Field, Refused
from ..model.inputs import Checked, described, one_of
from ..model.pathway.definition import list_of
from ..model.pathway.demand import Demand
from .day_plan import hour_of
from .units import HOURS, clock_text, tidied

WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
MAX_COURIERS, MAX_SAMPLES = 24, 100_000  # in a day
DAY, MINUTES_AN_HOUR = HOURS["day"], 60
_DECIMALS_OF_A_PART, _DECIMALS_OF_A_TOTAL = 8, 6  # so that three thirds of 1,000 samples make 1,000


def later(clock: str, hours: float) -> str:
    return clock_text(MINUTES_AN_HOUR * (hour_of("time", clock) + hours))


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

    @property
    def opening_hour(self) -> float:
        return hour_of("start", self.start)

    @property
    def length(self) -> float:
        return round((hour_of("end", self.end) - self.opening_hour) % DAY, 9) or DAY


ALL_DAY = Hours()


@dataclass(frozen=True, kw_only=True)
class Delivery(Checked):
    time: str
    samples: float = described(MISSING, "Samples", "number", 0, MAX_SAMPLES, "On average.")

    def __post_init__(self) -> None:
        super().__post_init__()
        hour_of("time", self.time)
        object.__setattr__(self, "samples", round(self.samples, _DECIMALS_OF_A_PART))
        if not self.samples:
            raise Refused(f"the delivery at {self.time} brings no samples")

    @property
    def hour(self) -> float:
        return hour_of("time", self.time)


@dataclass(frozen=True, kw_only=True)
class LabDay(Checked):
    """With no `weekday` it is the usual day. With no `hours` it is closed, though samples may still come."""

    weekday: str | None = None
    hours: Hours | None = ALL_DAY
    deliveries: tuple[Delivery, ...] = ()
    steady_samples: float = described(0.0, "Samples that come steadily", "number", 0, MAX_SAMPLES, "")
    steady_hours: Hours = ALL_DAY

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.weekday is not None:
            one_of("weekday", self.weekday, WEEKDAYS)
        deliveries = list_of("deliveries", self.deliveries, Delivery, 0, MAX_COURIERS)
        object.__setattr__(self, "deliveries", tuple(sorted(deliveries, key=lambda one: one.time)))
        times = [one.time for one in deliveries]
        if twice := [time for time in times if times.count(time) > 1]:
            raise Refused(f"two couriers come at {twice[0]}: give them as one")
        if self.samples > MAX_SAMPLES:
            raise Refused(f"at most {MAX_SAMPLES:,} samples may come in a day; got {self.samples:,.0f}")

    @property
    def samples(self) -> float:
        return round(self.steady_samples + sum(one.samples for one in self.deliveries), _DECIMALS_OF_A_TOTAL)

    def scaled(self, factor: float) -> Self:
        deliveries = tuple(replace(one, samples=one.samples * factor) for one in self.deliveries if factor)
        return replace(self, deliveries=deliveries, steady_samples=tidied(self.steady_samples * factor))


def checked_days(days: Sequence[LabDay]) -> tuple[LabDay, ...]:
    """The usual day, and then those that differ, in the week's order."""
    usual, *others = list_of("days", days, LabDay, 1, len(WEEKDAYS))
    names = [day.weekday for day in others]
    if usual.weekday is not None or None in names or len(set(names)) < len(names):
        raise Refused(Field("days"), " must have the usual day first, with no weekday, and then each other day once")
    if usual.hours is None or not usual.samples:
        raise Refused("on the usual day the lab must be open, and some samples must come")
    return usual, *sorted(others, key=lambda day: WEEKDAYS.index(day.weekday))


def cycle_of(days: Sequence[LabDay]) -> list[LabDay]:
    """What repeats: one day, or the week from Monday."""
    usual, *others = days
    named = {day.weekday: day for day in others}
    return [named.get(name, usual) for name in WEEKDAYS] if others else [usual]


def _minutes_of(hours: Hours, day: int, days: int) -> Array:
    """Their numbers in the cycle."""
    first, count = (round(MINUTES_AN_HOUR * time) for time in (DAY * day + hours.opening_hour, hours.length))
    return np.arange(first, first + count) % round(MINUTES_AN_HOUR * DAY * days)


def demand_of(cycle: Sequence[LabDay], counts: Mapping[str, int]) -> Demand:
    """From midnight. Every resource keeps the lab's hours, and the timeline has a point for each minute."""
    minutes = round(MINUTES_AN_HOUR * DAY * len(cycle))
    is_open, rates = np.zeros(minutes, bool), np.zeros(minutes)
    for number, day in enumerate(cycle):
        if day.hours:
            is_open[_minutes_of(day.hours, number, len(cycle))] = True
        rates[_minutes_of(day.steady_hours, number, len(cycle))] += day.steady_samples / day.steady_hours.length
    starts = np.flatnonzero(np.append(True, np.diff(is_open) | (np.diff(rates) != 0)))
    return Demand(
        lengths=np.diff(starts, append=minutes) / MINUTES_AN_HOUR,
        rates=rates[starts],
        counts={name: is_open[starts] * float(count) for name, count in counts.items()},
        deliveries=[(DAY * k + one.hour, one.samples) for k, day in enumerate(cycle) for one in day.deliveries],
        repeats=True,
        timeline_gaps=minutes,
        is_itemised=True,
    )
