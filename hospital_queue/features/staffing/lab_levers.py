"""Two more things that a laboratory can change: how often samples are delivered, and its batch timer."""

from collections.abc import Collection

import numpy as np

from ...model.clinic import INPUTS, Array, Clinic, on_a_timetable
from ...model.targets import Targets

LAB_LEVERS = ("group_size", "max_hold")
_MORE_DELIVERIES = 2  # a day, at most; while they are free, any number would look worth having
_MORE_IF_PRICED, _FEWER_IF_PRICED = 4, 2
_TIMERS = (0.25, 0.5, 0.75, 1)  # shares of the longest that a batch may be held


def lab_levers(clinic: Clinic) -> tuple[str, ...]:
    """Those that this clinic has."""
    has = {"group_size": on_a_timetable(clinic), "max_hold": clinic.min_batch > 1}
    return tuple(name for name in LAB_LEVERS if has[name])


def longest_fill(clinic: Clinic, targets: Targets) -> float:
    """How long a batch may be held to fill: what the targets leave, or with none, as long as its test takes."""
    test = 1 / clinic.primary_rate
    limits = [targets.wait_within, targets.max_mean_wait and 2 * targets.max_mean_wait]
    limits.append(targets.turnaround_within and max(targets.turnaround_within - test, 0))
    return min((limit for limit in limits if limit is not None), default=test)


def _timers(clinic: Clinic, targets: Targets) -> list[float]:
    return [share * longest_fill(clinic, targets) for share in _TIMERS]


def lab_values(clinic: Clinic, targets: Targets, levers: Collection[str], day: float, priced: bool) -> dict[str, Array]:
    """Values to try, with today's among them. `day` is a day's length, and NaN is no timer."""
    values = {}
    if "group_size" in levers and on_a_timetable(clinic):
        daily = clinic.arrival_rate * day
        today = daily / clinic.group_size
        fewer, more = (_FEWER_IF_PRICED, _MORE_IF_PRICED) if priced else (0, _MORE_DELIVERIES)
        counts = np.arange(max(np.ceil(today - fewer - 1e-6), 1), np.floor(today + more + 1e-6) + 1)
        sizes = daily / counts[~np.isclose(counts, today)]
        values["group_size"] = np.union1d(sizes[(sizes > 1) & (sizes <= INPUTS["group_size"].high)], clinic.group_size)
    if "max_hold" in levers and clinic.min_batch > 1:
        today = np.nan if clinic.max_hold is None else clinic.max_hold
        values["max_hold"] = np.append(
            [time for time in _timers(clinic, targets) if time and not np.isclose(time, today)], today
        )
    return values
