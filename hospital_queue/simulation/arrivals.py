"""When patients arrive. The simulator takes every arrival from one `Arrivals`, which `arrivals_for` chooses."""

import math
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np
from scipy.special import gammainc

from ..model.clinic import Array, Clinic, arrives_at_random
from ..model.periods import Periods
from .patients import durations

_TURNS = (1, 3, 9, 27)  # spread out, because the busier a clinic is, the further back its waits are caused
_NEARLY_WHOLE, _JUST_AFTER = 1e-3, 1e-10  # so that a group due on a period's boundary falls in the later one
_GAPS_BETWEEN_DAYS = 5
_TOO_RARE = 1e-3  # a bound that is seldom above 0 is too skewed to regress on


class DailyArrivals(NamedTuple):
    """The patients of several days, in order of day and then of time since opening. A backlog comes first, at 0."""

    day: Array
    time: Array


class Arrivals(Protocol):
    """A source of arrival times."""

    def next_times(self, rng: np.random.Generator, count: int) -> Array:
        """The next arrivals at the running clinic, in order, timed from the last one before them.

        There may be more than `count`, to complete a group.
        """

    def days(self, rng: np.random.Generator, periods: Periods, days: int, backlog: int) -> DailyArrivals:
        """The arrivals of this many independent days."""

    def bunching(self, times: Array, places: int, batch_time: float) -> Array:
        """For each of `next_times`, how unusually close it follows those before. Its true mean must be 0.

        The stations can test `places` patients in each `batch_time`. All zeros is a valid answer.
        """


@dataclass(frozen=True)
class PoissonArrivals:
    """One at a time, at random."""

    rate: float

    def next_times(self, rng: np.random.Generator, count: int) -> Array:
        return (rng.standard_exponential(count) / self.rate).cumsum()

    def days(self, rng: np.random.Generator, periods: Periods, days: int, backlog: int) -> DailyArrivals:
        """Given their number, a day's arrivals fall evenly at random over its expected demand."""
        demand_so_far = np.append(0, (periods.length * periods.arrival_rate).cumsum())
        sizes = rng.poisson(demand_so_far[-1], days) + backlog
        day = np.arange(days).repeat(sizes)
        new = np.arange(len(day)) - np.searchsorted(day, day) >= backlog
        share = np.sort(day + np.where(new, rng.random(len(day)), 0)) - day
        return DailyArrivals(day, np.where(new, np.interp(share * demand_so_far[-1], demand_so_far, periods.edges), 0))

    def bunching(self, times: Array, places: int, batch_time: float) -> Array:
        """With fixed tests, someone who comes n·places after another waits at least n·batch_time less the gap between.

        Such gaps have a gamma distribution, so the mean of that bound is known.
        """
        excess = np.zeros(len(times))
        for turns in _TURNS:
            back, span = turns * places, turns * batch_time
            within, one_more_within = gammainc([back, back + 1], self.rate * span)
            if back < len(times) and within > _TOO_RARE:
                mean = span * within - back / self.rate * one_more_within
                excess[back:] += np.maximum(span - (times[back:] - times[:-back]), 0) - mean
        return excess


@dataclass(frozen=True)
class GroupArrivals:
    """In groups of 1 + Poisson(size - 1), with independent gaps of this cv. `rate` counts patients."""

    rate: float
    size: float
    cv: float

    def _sizes(self, rng: np.random.Generator, groups: int) -> Array:
        return 1 + rng.poisson(self.size - 1, groups)

    def next_times(self, rng: np.random.Generator, count: int) -> Array:
        groups = math.ceil(count / self.size)
        return (durations(rng, self.cv, groups).cumsum() * self.size / self.rate).repeat(self._sizes(rng, groups))

    def days(self, rng: np.random.Generator, periods: Periods, days: int, backlog: int) -> DailyArrivals:
        """The gaps are measured in expected demand, so they stretch when the rate falls."""
        groups_so_far = np.append(0, (periods.length * periods.arrival_rate).cumsum()) / self.size
        day, share = (self._timetable if self.cv == 0 else self._windows)(rng, groups_so_far[-1], days)
        time, sizes = np.interp(share * groups_so_far[-1], groups_so_far, periods.edges), self._sizes(rng, len(day))
        day, time = np.append(np.arange(days).repeat(backlog), day.repeat(sizes)), time.repeat(sizes)
        order = np.argsort(day, kind="stable")
        return DailyArrivals(day[order], np.append(np.zeros(days * backlog), time)[order])

    def _timetable(self, rng: np.random.Generator, groups: float, days: int) -> tuple[Array, Array]:
        """If the day holds a whole number of groups, the first comes at opening. If not, at any point of its gap."""
        whole = math.isclose(groups, round(groups), rel_tol=_NEARLY_WHOLE)
        count = round(groups) if whole else groups
        first = np.full(days, _JUST_AFTER) if whole else rng.random(days)
        when = first[:, None] + np.arange(math.ceil(count))
        return np.nonzero(when < count)[0], when[when < count] / count

    def _windows(self, rng: np.random.Generator, groups: float, days: int) -> tuple[Array, Array]:
        """Each day is a stretch of one long run of arrivals, so it opens at no special point of a gap."""
        night = _GAPS_BETWEEN_DAYS * max(self.cv**2, 1) + rng.random()
        when, end = np.zeros(1), days * (night + groups)
        while when[-1] < end:
            when = np.append(when, when[-1] + durations(rng, self.cv, math.ceil(end - when[-1]) + 1).cumsum())
        day, since_closing = np.divmod(when[when < end], night + groups)
        is_open = since_closing > night
        return day[is_open].astype(int), (since_closing[is_open] - night) / (groups or 1)

    def bunching(self, times: Array, places: int, batch_time: float) -> Array:
        return np.zeros(len(times))


def arrivals_for(clinic: Clinic) -> Arrivals:
    """The source that a clinic's fields describe."""
    if arrives_at_random(clinic):
        return PoissonArrivals(clinic.arrival_rate)
    return GroupArrivals(clinic.arrival_rate, clinic.group_size, clinic.arrival_cv)
