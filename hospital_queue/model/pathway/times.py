"""Steps whose time differs by type of patient, or that keep some patients for extra time."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..clinic import Array
from .definition import Pathway, Step


class Time(NamedTuple):
    mean: float
    cv: float


class Parts(NamedTuple):
    """A step takes its main time, which is given `by_type`. A share then stay with the same staff for the `extra`.

    Those times are the staff's. The patient moves on after the share of it that the staff are `with_patients`.
    """

    by_type: tuple[Time, ...]
    extra_share: float = 0.0
    extra: Time = Time(0.0, 0.0)
    with_patients: float = 1.0

    def whole(self, visits: Sequence[float]) -> Time:
        """Return the time of a whole visit, if the types come to the step in these proportions."""
        if len(set(self.by_type)) == 1 and not self.extra_share:
            return self.by_type[0]
        (means, cvs), weights = np.transpose(self.by_type), visits if any(visits) else None
        mean = float(np.average(means, weights=weights))
        variance = float(np.average((means * cvs) ** 2 + (means - mean) ** 2, weights=weights))
        variance += self.extra_share * self.extra.mean**2 * (self.extra.cv**2 + 1 - self.extra_share)
        mean += self.extra_share * self.extra.mean
        return Time(mean, math.sqrt(variance) / mean)


@dataclass(frozen=True, kw_only=True)
class StepInParts(Step):
    """Its `mean_time` and `cv` are those of a whole visit. They serve for arithmetic, and the `parts` are simulated."""

    parts: Parts


def parts_of(step: Step, types: int) -> Parts:
    return step.parts if isinstance(step, StepInParts) else Parts((Time(step.mean_time, step.cv),) * types)


def mean_times(pathway: Pathway) -> Array:
    """[type, step]: of a whole visit."""
    each = [parts_of(step, len(pathway.kinds)) for step in pathway.steps]
    return np.transpose([[time.mean + one.extra_share * one.extra.mean for time in one.by_type] for one in each])
