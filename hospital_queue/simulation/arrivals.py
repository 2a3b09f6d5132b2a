"""When patients arrive. The simulator takes every arrival from one `Arrivals`, which `arrivals_for` chooses."""

from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from ..model.clinic import Array, Clinic
from ..model.periods import Periods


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


def arrivals_for(clinic: Clinic) -> Arrivals:
    """The source that a clinic's fields describe."""
    return PoissonArrivals(clinic.arrival_rate)
