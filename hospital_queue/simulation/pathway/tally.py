"""Add up what happened to the measured patients of one section."""

from typing import NamedTuple

import numpy as np

from ...model.clinic import Array
from ...runtime.compiled import compiled_in_place, ready
from .scene import GAVE_UP, SEEN, STARTED, TURNED_AWAY
from .step_loop import FEW_VISITS, Followed

BY_STEP = np.dtype([
    (name, float) for name in (
        "visits", "patients", "gave_up", "found_no_place", "found_no_staff", "queued", "work", "held",
        "counted", "place_wait", "staff_wait", "seen",
    )
])  # fmt: skip
"""`work` is the staff's time, and `held` the place's. The last four leave out patients who are ever turned away."""

BY_TYPE = np.dtype([(name, float) for name in ("patients", "gave_up", "turned_away", "time")])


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
            if visit["stage"] == TURNED_AWAY:
                sums["found_no_staff"] += visit["had_its_place"]
                sums["found_no_place"] += not visit["had_its_place"]
            place_wait = max(visit["placed"] - max(visit["joined"], due), 0)
            staff_wait = max(visit["left_queue"] - max(visit["placed"], due), 0)
            sums["queued"] += place_wait + staff_wait
            sums["work"] += seen * visit["leads"]
            sums["held"] += visit["ended"] - visit["placed"]
            if followed.fate[patient] != TURNED_AWAY:
                sums["counted"] += 1
                sums["place_wait"] += place_wait
                sums["staff_wait"] += staff_wait
                sums["seen"] += seen
    for patient in range(len(measured)):
        if measured[patient]:
            totals, fate = by_type[patients.type[patient]], followed.fate[patient]
            totals["patients"] += 1
            totals["gave_up"] += fate == GAVE_UP
            totals["turned_away"] += fate == TURNED_AWAY
            totals["time"] += followed.left[patient] - patients.arrival[patient] if fate == SEEN else 0


def times_to(followed: Followed, chosen: Array, step: int | None) -> tuple[Array, Array]:
    """Of the `chosen` patients, those who join a step, and how long after arriving they first start it.

    With no step it is all of them, and how long until they are done. Being lost takes for ever.
    """
    if step is None:
        who = np.flatnonzero(chosen)
        when, is_lost = followed.left[who], followed.fate[who] != SEEN
    else:
        visits = followed.visits
        rows = np.flatnonzero((visits["step"] == step) & visits["is_first"])
        rows = rows[chosen[visits["patient"][rows]]]
        who, when, is_lost = visits["patient"][rows], visits["left_queue"][rows], visits["stage"][rows] != STARTED
    return who, np.where(is_lost, np.inf, when - followed.patients.arrival[who])


def total_waits(followed: Followed) -> Array:
    """Return each patient's waits, added up."""
    visits = followed.visits
    return np.bincount(visits["patient"], visits["left_queue"] - visits["joined"], len(followed.left))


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
