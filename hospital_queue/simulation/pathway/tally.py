"""Add up what happened to the measured patients of one section."""

from typing import Any, NamedTuple

import numpy as np

from ...model.clinic import Array
from ...model.pathway.definition import Pathway
from ...model.pathway.demand import Finish
from ...runtime.compiled import compiled_in_place, compiled_step, ready
from .layout import needs_by_way, ways_of, with_patients_by_way
from .scene import GAVE_UP, NONE, SEEN, STARTED, TURNED_AWAY, Layout
from .step_loop import FEW_VISITS, Followed

BY_STEP = np.dtype([
    (name, float) for name in (
        "visits", "patients", "gave_up", "found_no_place", "found_no_staff", "queued",
        "counted", "place_wait", "staff_wait", "seen",
    )
])  # fmt: skip
"""The last four leave out patients who are ever turned away."""

BY_TYPE = np.dtype([(name, float) for name in ("patients", "gave_up", "turned_away", "time")])


class Grid(NamedTuple):
    """The evenly spaced times of day at which queues are counted."""

    points: int
    gap: float
    repeats: bool


class Sums(NamedTuple):
    by_step: Array  # [type, step]
    by_type: Array
    work: Array  # [resource]: a place's is all the time that it is out of use
    blocked: Array  # [step, resource]: the time in a place that was kept, waiting for this step's


def sums_of(followed: Followed, measured: Array, layout: Layout) -> Sums:
    (types, steps), needs = layout.times.shape, needs_by_way(layout)
    sums = Sums(
        by_step=np.zeros((types, steps), BY_STEP),
        by_type=np.zeros(types, BY_TYPE),
        work=np.zeros(needs.shape[1]),
        blocked=np.zeros(layout.lists_place.shape),
    )
    by_way = np.zeros(len(needs))
    ready(_add_up_visits, small=len(followed.visits) <= FEW_VISITS)(followed, measured, sums, by_way)
    return sums._replace(work=sums.work + by_way / with_patients_by_way(layout) @ needs)


@compiled_step
def _add_its_work(visit: Any, sums: Sums, by_way: Array) -> None:
    if visit["leads"]:
        by_way[visit["team"]] += visit["ended"] - visit["left_queue"]
    if visit["place"] != NONE:
        sums.work[visit["place"]] += visit["freed"] - visit["placed"]
    if visit["kept_place"] != NONE:
        sums.blocked[visit["step"], visit["kept_place"]] += visit["placed"] - visit["joined"]


@compiled_in_place
def _add_up_visits(followed: Followed, measured: Array, found: Sums, by_way: Array) -> None:
    patients, by_step, by_type = followed.patients, found.by_step, found.by_type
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
            _add_its_work(visit, found, by_way)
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


def times_to(followed: Followed, chosen: Array, step: Array | None) -> tuple[Array, Array]:
    """Of the `chosen` patients, those who join a step, and how long after arriving they first start it.

    The `step` is true for each copy of it. With none it is all of them, and how long until they are done.
    Being lost takes for ever.
    """
    if step is None:
        who = np.flatnonzero(chosen)
        when, is_lost = followed.left[who], followed.fate[who] != SEEN
    else:
        visits = followed.visits
        rows = np.flatnonzero(step[visits["step"]] & visits["is_first"])
        rows = rows[chosen[visits["patient"][rows]]]
        who, when, is_lost = visits["patient"][rows], visits["left_queue"][rows], visits["stage"][rows] != STARTED
    return who, np.where(is_lost, np.inf, when - followed.patients.arrival[who])


def total_waits(followed: Followed) -> Array:
    """Return each patient's waits, added up. Time before their booking does not count."""
    visits = followed.visits
    waits = visits["left_queue"] - np.maximum(visits["joined"], followed.patients.due[visits["patient"]])
    return np.bincount(visits["patient"], np.maximum(waits, 0), len(followed.left))


def finishes_of(followed: Followed, pathway: Pathway, finish: Finish | None) -> Array:
    """Return when each patient left; or was last at the step, or with the staff, whose finish counts; or else 0."""
    if finish is None:
        return followed.left
    visits = followed.visits[followed.visits["leads"]]
    if finish.step is not None:
        visits = visits[pathway.steps_called(finish.step)[visits["step"]]]
    else:
        visits = visits[np.array([finish.staff in team for team in ways_of(pathway)])[visits["team"]]]
    np.maximum.at(ends := np.zeros(len(followed.left)), visits["patient"], visits["ended"])
    return ends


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


def work_through_the_day(followed: Followed, measured: Array, grid: Grid, layout: Layout) -> Array:
    """[resource, gap]: how many were at work on average between each point and the next, over all the days."""
    needs = needs_by_way(layout)
    by_way, by_place = (np.zeros((rows, grid.points + 2)) for rows in needs.shape)
    ready(_mark_work, small=len(followed.visits) <= FEW_VISITS)(followed.visits, measured, grid, by_way, by_place)
    return (needs.T / with_patients_by_way(layout) @ by_way + by_place).cumsum(axis=1)[
        :, : grid.points - (not grid.repeats)
    ]


@compiled_step
def _mark_spell(start: float, end: float, grid: Grid, changes: Array) -> None:
    """A start or an end that falls within a gap counts there for the part of it that is left."""
    for time, change in ((start, 1), (end, -1)):
        point, part = divmod(time / grid.gap, 1.0)
        days, point = divmod(point, grid.points) if grid.repeats else (0.0, min(point, grid.points))
        changes[int(point)] += change * (1 - part)
        changes[int(point) + 1] += change * part
        changes[0] -= change * days


@compiled_in_place
def _mark_work(visits: Array, measured: Array, grid: Grid, by_way: Array, by_place: Array) -> None:
    for visit in visits:
        if visit["leads"] and measured[visit["patient"]]:
            _mark_spell(visit["left_queue"], visit["ended"], grid, by_way[visit["team"]])
        if visit["place"] != NONE and measured[visit["patient"]]:
            _mark_spell(visit["placed"], visit["freed"], grid, by_place[visit["place"]])
