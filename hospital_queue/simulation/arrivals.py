"""When patients arrive. The simulator takes every arrival from one `Arrivals`, which `arrivals_for` chooses."""

from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np
from scipy.special import gammainc

from ..model.clinic import Array, Clinic
from ..model.periods import Periods

_TURNS = (1, 3, 9, 27)  # spread out, because the busier a clinic is, the further back its waits are caused
_TOO_RARE = 1e-3  # a bound that is seldom above 0 is too skewed to regress on


class DailyArrivals(NamedTuple):
    """The patients of several days, in order of day and then of time since opening. A backlog comes first, at 0."""

    day: Array
    time: Array


class Arrivals(Protocol):
    """A source of arrival times."""

    def next_times(self, rng: np.random.Generator, count: int) -> Array:
        """The next arrivals at the running clinic, in order, timed from the last one before them."""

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


def arrivals_for(clinic: Clinic) -> Arrivals:
    """The source that a clinic's fields describe."""
    return PoissonArrivals(clinic.arrival_rate)
