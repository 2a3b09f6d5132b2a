"""Whether a log's patients come in groups, and how evenly. Times are in seconds."""

from typing import NamedTuple

import numpy as np

from ....model.clinic import Array
from ...reading.times import DAY
from ..demand import HOUR
from ..relations import step_of

_FEWEST_GROUPS, _FEWEST_GAPS = 6, 60
_PAUSE, _TIME_IN_PAUSES = 3, 0.85  # at random, gaps of over 3 times the mean take up a fifth of the time
_MORE_TIES_THAN_CHANCE = 0.15
_CLOSED = 8 * HOUR  # a longer gap is taken as a night, unless most gaps are as long
_TIMETABLE, _STEADY, _BURSTY = 0.15, 0.75, 1.3  # cvs; between the last two, arrivals count as random
_FINE_ENOUGH = 0.5  # of the mean gap; a coarser clock hides how evenly patients come


class ArrivalPattern(NamedTuple):
    """`times` has each patient at their group's first time. What is no different from random is None."""

    times: Array
    group_size: float | None = None
    arrival_cv: float | None = None


def _within_opening_hours(gaps: Array) -> Array:
    return gaps < max(_CLOSED, 1.5 * np.median(gaps[gaps > 0]))


def _group_starts(gaps: Array, step: float) -> Array | None:
    """Which gaps part one group from the next; None if patients come singly, or rounded times explain the ties."""
    inside = gaps[gaps < _CLOSED] if (gaps[gaps < _CLOSED].sum() > HOUR) else gaps
    rounded = step <= HOUR and np.median(inside[inside > 0]) <= 2 * step
    pauses = gaps > _PAUSE * inside.mean()
    if not rounded and inside[inside > _PAUSE * inside.mean()].sum() > _TIME_IN_PAUSES * inside.sum():
        return pauses
    in_a_step = step / inside.mean()
    ties_by_chance = 1 + np.expm1(-in_a_step) / in_a_step
    return gaps > 0 if not rounded and (inside == 0).mean() > ties_by_chance + _MORE_TIES_THAN_CHANCE else None


def _cv(starts: Array, allow_for_rushes: bool) -> float:
    """A gap in a busy hour counts for more, so that a daily rush is not taken for bursts."""
    gaps, hour = np.diff(starts), (starts[:-1] % DAY // HOUR).astype(int)
    inside = _within_opening_hours(gaps)
    gaps, hour = gaps[inside], hour[inside]
    if allow_for_rushes:
        gaps = gaps * np.bincount(hour)[hour] / np.maximum(np.bincount(hour, gaps)[hour], 1)
    return float(gaps.std() / gaps.mean())


def arrival_pattern(times: Array) -> ArrivalPattern:
    times = np.sort(times)
    gaps = np.diff(times)
    if (gaps > 0).sum() < _FEWEST_GROUPS:
        return ArrivalPattern(times)
    step = step_of(times)
    parting = _group_starts(gaps, step)
    if parting is not None and parting.sum() >= _FEWEST_GROUPS:
        group = np.append(0, parting.cumsum())
        starts = times[np.append(True, parting)]
        cv = _cv(starts, allow_for_rushes=False)
        return ArrivalPattern(starts[group], len(times) / len(starts), _unless_random(cv))
    if len(gaps) < _FEWEST_GAPS or step > _FINE_ENOUGH * gaps[_within_opening_hours(gaps)].mean():
        return ArrivalPattern(times)
    return ArrivalPattern(times, None, _unless_random(_cv(times, allow_for_rushes=True)))


def _unless_random(cv: float) -> float | None:
    return 0.0 if cv < _TIMETABLE else None if _STEADY < cv < _BURSTY else cv
