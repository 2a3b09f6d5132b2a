"""The forms that the answers about a laboratory by the clock take, and the figures that only a lab has."""

from dataclasses import dataclass

import numpy as np

from ...model.clinic import Array
from ...scenario import TimedLab
from ...scenario.lab_days import DAY, MINUTES_AN_HOUR
from ...scenario.service import MACHINE
from ..service.values import Answer, Slip

LabAnswer = Answer[TimedLab]


def waiting(now: LabAnswer) -> Array:
    """Return how many samples wait for any step at each minute, on average."""
    assert now.result and now.result.timeline is not None
    return now.result.timeline.sum(axis=1).to_numpy().clip(min=0)


def left_overnight(now: LabAnswer) -> dict[int, float]:
    """For each day on which the lab opens after being shut, by its number: those waiting just before."""
    lab, queue, left = now.scenario, waiting(now), {}
    is_shut = np.repeat(lab.demand.counts[MACHINE] == 0, np.round(MINUTES_AN_HOUR * lab.demand.lengths).astype(int))
    for number, day in enumerate(lab.cycle):
        if day.hours and is_shut[minute := round(MINUTES_AN_HOUR * (DAY * number + day.hours.opening_hour)) - 1]:
            left[number] = float(queue[minute])
    return left


@dataclass(frozen=True)
class Pools:
    """The lab with each size of pool. `best` has the fewest tests of those that will do, or else comes nearest.

    `slips` has each size that was found to meet the targets only while everything is on time.
    """

    now: LabAnswer
    sizes: list[LabAnswer]
    best: LabAnswer
    slips: dict[int, Slip]
