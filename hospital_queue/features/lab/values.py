"""The forms that the answers about a laboratory by the clock take."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...model.clinic import Array
from ...model.pathway.results import Items, PathwayResult
from ...model.pathway.workload import Overload, daily_visits
from ...scenario import TimedLab
from ...scenario.lab_days import DAY, MINUTES_AN_HOUR
from ...scenario.timed_lab import MACHINE, RUN
from ..pathway.values import Assessed

_SAME_SHARE = 3  # decimals


@dataclass(frozen=True)
class Answer(Assessed):
    """There is no `result` if it has `overloads`. Its counts are for each of the lab's periods: a day, or a week."""

    scenario: TimedLab
    result: PathwayResult | None
    overloads: Sequence[Overload] = ()

    @property
    def is_sound(self) -> bool:
        """Fit to recommend: it keeps up, and clearly meets any targets."""
        return self.result is not None and self.result.meets_targets and not self.result.is_borderline

    @property
    def is_short_of_machines(self) -> bool:
        return any(one.resource == MACHINE for one in self.overloads)

    @property
    def may_be_sound(self) -> bool:
        return self.result is not None and all(one.is_met or one.is_borderline for one in self.attained)

    @property
    def merit(self) -> tuple[float, float]:
        """Higher is better: the margin on its tightest target, and then the time to result."""
        if self.result is None:
            return -math.inf, -sum(one.load for one in self.overloads)
        return round(self.worst.margin if self.worst else 0, _SAME_SHARE), -self.result.mean_time

    @property
    def items(self) -> Items:
        assert self.result and self.result.items
        return self.result.items

    @property
    def _on_machines(self) -> Array:
        return self.scenario.pathway.uses(MACHINE)

    @property
    def runs(self) -> float:
        """If it cannot keep up, the full runs that it would need."""
        if self.result is None:
            return self.tests / self.scenario.wells
        return float(self.items.batches[self._on_machines].sum())

    @property
    def tests(self) -> float:
        """The wells that are used. A run's last pool may be part-filled."""
        lab = self.scenario
        visits, first = daily_visits(lab.pathway, lab.demand), lab.pathway.step_names.index(RUN)
        samples_a_well = float(lab.pool_size)
        if self.result is not None and (runs := self.items.batches[first]).any():
            sizes = np.arange(len(runs))
            samples_a_well = (runs @ sizes) / (runs @ np.ceil(sizes / lab.pool_size))
        return float(visits[self._on_machines].sum() - visits[first] + visits[first] / samples_a_well)

    @property
    def fullness(self) -> float:
        """The share of the runs' wells that are used."""
        return min(self.tests / (self.runs * self.scenario.wells), 1.0) if self.runs else 0.0

    @cached_property
    def waiting(self) -> Array:
        """How many samples wait for any step at each minute, on average."""
        assert self.result and self.result.timeline is not None
        return self.result.timeline.sum(axis=1).to_numpy().clip(min=0)

    @property
    def left_overnight(self) -> dict[int, float]:
        """For each day on which the lab opens after being shut, by its number: those waiting just before."""
        lab, left = self.scenario, {}
        is_shut = np.repeat(lab.demand.counts[MACHINE] == 0, np.round(MINUTES_AN_HOUR * lab.demand.lengths).astype(int))
        for number, day in enumerate(lab.cycle):
            if day.hours and is_shut[minute := round(MINUTES_AN_HOUR * (DAY * number + day.hours.opening_hour)) - 1]:
                left[number] = float(self.waiting[minute])
        return left


class Lever(Enum):
    """What a lab can change. Without prices to choose by, an earlier one is taken to be the easier."""

    START = "when a run starts"
    POOLS = "pooling"
    SHIFT = "shifting the hours"
    EARLIER_COURIER = "an earlier courier"
    LONGER_HOURS = "longer hours"
    EXTRA_COURIER = "an extra courier"
    STEP = "more at a further step"
    MACHINES = "more machines"

    @property
    def is_free(self) -> bool:
        return self in (Lever.START, Lever.POOLS, Lever.SHIFT, Lever.EARLIER_COURIER)

    def has_a_price(self, lab: TimedLab) -> bool:
        """One that is free has: it is 0."""
        prices = {
            Lever.LONGER_HOURS: lab.hour_price,
            Lever.EXTRA_COURIER: lab.delivery_price,
            Lever.MACHINES: lab.machine_price,
        }
        return self.is_free or prices.get(self, 0) > 0


class Option(NamedTuple):
    lever: Lever
    answer: Answer


@dataclass(frozen=True)
class Fix:
    """`then` is the lab as it should be, if that differs. If not, it may be shown with `fewer` machines."""

    now: Answer
    then: Answer | None = None
    fewer: Answer | None = None
    lacks_prices: bool = False  # other ways would do as well, but could not be compared by cost
    cut_short: bool = False


@dataclass(frozen=True)
class Pools:
    """The lab with each size of pool. `best` has the fewest tests of those that are sound, or else comes nearest."""

    now: Answer
    sizes: list[Answer]
    best: Answer


class Swept(Enum):
    SAMPLES = "Samples a day"
    MACHINES = "Machines"
    RUN_TIME = "Run time, hours"

    def of(self, lab: TimedLab) -> float:
        return {Swept.SAMPLES: lab.usual.samples, Swept.MACHINES: lab.machines, Swept.RUN_TIME: lab.run_time}[self]
