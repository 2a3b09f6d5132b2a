"""Add up what happened to the measured patients of one section."""

from typing import NamedTuple

import numpy as np

from ...model.clinic import Array
from ...runtime.compiled import compiled_in_place, ready
from .scene import GAVE_UP
from .step_loop import FEW_VISITS, Followed

BY_STEP = np.dtype([
    (name, float) for name in ("visits", "patients", "gave_up", "place_wait", "staff_wait", "seen", "work", "held")
])  # fmt: skip
"""`work` is the staff's time, and `held` the place's."""

BY_TYPE = np.dtype([(name, float) for name in ("patients", "gave_up", "time")])


class Grid(NamedTuple):
    """The evenly spaced times of day at which queues are counted."""

    points: int
    gap: float
    repeats: bool


def sums_by_step_and_type(followed: Followed, measured: Array, types: int, steps: int) -> tuple[Array, Array]:
    """[type, step] and [type]"""
    by_step, by_type = np.zeros((types, steps), BY_STEP), np.zeros(types, BY_TYPE)
    ready(_add_up_visits, small=len(followed.visits) <= FEW_VISITS)(followed, measured, by_step, by_type)
    return by_step, by_type


@compiled_in_place
def _add_up_visits(followed: Followed, measured: Array, by_step: Array, by_type: Array) -> None:
    patients = followed.patients
    for visit in followed.visits:
        patient = visit["patient"]
        if measured[patient]:
            sums, due = by_step[patients.type[patient], visit["step"]], patients.due[patient]
            seen = visit["ended"] - visit["left_queue"]
            sums["visits"] += 1
            sums["patients"] += visit["is_first"]
            sums["gave_up"] += visit["stage"] == GAVE_UP
            sums["place_wait"] += max(visit["placed"] - max(visit["joined"], due), 0)
            sums["staff_wait"] += max(visit["left_queue"] - max(visit["placed"], due), 0)
            sums["seen"] += seen
            sums["work"] += seen * visit["leads"]
            sums["held"] += visit["ended"] - visit["placed"]
    for patient in range(len(measured)):
        if measured[patient]:
            totals, gave_up = by_type[patients.type[patient]], followed.gave_up[patient]
            totals["patients"] += 1
            totals["gave_up"] += gave_up
            totals["time"] += 0 if gave_up else followed.left[patient] - patients.arrival[patient]


def times_to(followed: Followed, chosen: Array, step: int | None) -> tuple[Array, Array]:
    """Of the `chosen` patients, those who join a step, and how long after arriving they first start it.

    With no step it is all of them, and how long until they are done. Giving up takes for ever.
    """
    if step is None:
        who = np.flatnonzero(chosen)
        when, gave_up = followed.left[who], followed.gave_up[who]
    else:
        visits = followed.visits
        rows = np.flatnonzero((visits["step"] == step) & visits["is_first"])
        rows = rows[chosen[visits["patient"][rows]]]
        who, when, gave_up = visits["patient"][rows], visits["left_queue"][rows], visits["stage"][rows] == GAVE_UP
    return who, np.where(gave_up, np.inf, when - followed.patients.arrival[who])


def queues_through_the_day(followed: Followed, measured: Array, grid: Grid, steps: int, moment: float) -> Array:
    """[step, point]: how many were waiting, over all the days."""
    queues = np.zeros((steps, grid.points + 1))
    ready(_mark_waits, small=len(followed.visits) <= FEW_VISITS)(followed.visits, measured, grid, moment, queues)
    return queues.cumsum(axis=1)[:, :-1]


@compiled_in_place
def _mark_waits(visits: Array, measured: Array, grid: Grid, moment: float, changes: Array) -> None:
    """Each wait adds one at the first point that it covers, and takes one off at the first point after it."""
    for visit in visits:
        if visit["left_queue"] > visit["joined"] and measured[visit["patient"]]:
            for time, change in ((visit["joined"], 1), (visit["left_queue"], -1)):
                point = np.ceil((time - moment) / grid.gap)
                days, point = divmod(point, grid.points) if grid.repeats else (0.0, min(point, grid.points))
                changes[visit["step"], int(point)] += change
                changes[visit["step"], 0] -= change * days  # a wait that passes midnight covers the first point again
