"""The arrays that the event loop works on. Steps, types and resources are known there by their numbers."""

from typing import NamedTuple

import numpy as np

from ...model.clinic import Array
from ...model.pathway.definition import WHOLE, Pathway
from ...model.pathway.demand import Demand
from ...model.pathway.times import parts_of
from ..patients import MIXTURE, mixture

NONE = -1  # no resource, or no step

UNLIMITED = 2**62

NEEDS_PLACE, NEEDS_STAFF, STARTED, GAVE_UP, TURNED_AWAY = 0, 1, 2, 3, 4
"""The stages of a visit. The first two also number a step's two queues, and the last two end the patient's stay."""

SEEN = 0
"""The fate of a patient who is neither of those two."""

IN_QUEUE, FINISH, DEADLINE, TIMER, NODES_A_VISIT = 0, 1, 2, 3, 4
"""Each visit has a node for its queue, and one for each event that may befall it."""

STEP = np.dtype([
    ("staff", np.int64), ("place", np.int64), ("batch_size", np.int64), ("min_batch", np.int64), ("max_hold", float),
    ("window", np.int64), ("by_priority", bool), ("has_patience", bool), ("patience", MIXTURE),
    ("extra_share", float), ("extra", MIXTURE),
], align=True)  # fmt: skip

VISIT = np.dtype([
    ("key", np.uint64), ("joined", float), ("placed", float), ("left_queue", float), ("ended", float),
    ("patient", np.int32), ("step", np.int8), ("stage", np.int8),
    ("batch", np.int16),  # how many it has, if this visit leads it
    ("is_first", bool),  # the patient's first visit to this step
    ("leads", bool),  # the one of its batch that holds the staff
    ("had_its_place", bool),  # when it was lost
    ("is_overdue", bool),  # it has waited for the batch's timer
], align=True)  # fmt: skip
"""One patient at one step. Visits are numbered in the order in which they join."""

AT_STEP = np.dtype([("queue", np.int64, 2), ("waiting", np.int64, 2), ("overdue", np.int64)], align=True)
AT_RESOURCE = np.dtype([("count", np.int64), ("busy", np.int64), ("wanted", np.int64)], align=True)
STATE = np.dtype([
    ("events", np.int64), ("visits", np.int64), ("coming", np.int64), ("end", np.int64), ("present", np.int64),
    ("change", np.int64), ("cycle", np.int64), ("closed", bool), ("out_of_room", bool),
], align=True)  # fmt: skip


class Layout(NamedTuple):
    """A pathway, and its resources' hours."""

    steps: Array
    times: Array  # [type, step]
    routes: Array  # [type, from, to], added up along `to`
    priority: Array  # of each type
    in_turn: Array  # the resources, in the order in which they take patients
    queues: Array  # [resource, k]: a step and a stage at which patients wait for it, until NONE
    change_at: Array  # the times of day at which counts change
    counts: Array  # [change, resource]
    is_night: Array  # [change]
    cycle: float  # after which the changes repeat, or infinity


class Patients(NamedTuple):
    """Columns, for several independent runs: in order of run, and then of arrival."""

    arrival: Array
    due: Array  # waits count from here: the later of arrival and booking
    type: Array
    number: Array  # which keys their random numbers
    run_starts: Array  # with the end of the last


class Scene(NamedTuple):
    """Everything that the loop reads and writes."""

    layout: Layout
    patients: Patients
    seed: np.uint64
    closes: float
    moment: float  # times closer than this differ only by rounding
    visits: Array
    nodes: Array
    at_step: Array
    at_resource: Array
    been: Array  # [patient, step]: how often
    left: Array  # when each patient did so
    fate: Array


def layout_of(pathway: Pathway, demand: Demand) -> Layout:
    number = {None: NONE} | {name: k for k, name in enumerate(pathway.resources)}
    each_parts = [parts_of(step, len(pathway.kinds)) for step in pathway.steps]
    steps = np.array([
        (
            number[step.staff], number[step.place], step.batch_size, step.min_batch,
            np.inf if step.max_hold is None else step.max_hold, UNLIMITED if step.window is None else step.window,
            step.by_priority, step.patience is not None, mixture(step.patience or 0, step.patience_cv),
            parts.extra_share, mixture(*parts.extra),
        )
        for step, parts in zip(pathway.steps, each_parts, strict=True)
    ], STEP)  # fmt: skip
    by_type = zip(*(parts.by_type for parts in each_parts), strict=True)
    times = np.array([[mixture(*time) for time in of_a_type] for of_a_type in by_type], MIXTURE)
    routes = pathway.routes.cumsum(axis=2)
    routes[routes > 1 - WHOLE] = 1
    priority = np.array([kind.priority for kind in pathway.kinds], float)
    in_turn = np.array([number[name] for name in pathway.places_first()], np.int64)
    return Layout(steps, times, routes, priority, in_turn, _queues(steps, len(in_turn)), *_changes(pathway, demand))


def _queues(steps: Array, resources: int) -> Array:
    """The last row is for the steps that have no staff."""
    queues = np.full((resources + 1, len(steps) + 1, 2), NONE, np.int64)
    for resource in (*range(resources), NONE):
        own = [(step, NEEDS_STAFF) for step in np.flatnonzero(steps["staff"] == resource)]
        own += [(step, NEEDS_PLACE) for step in np.flatnonzero(steps["place"] == resource) if resource != NONE]
        queues[resource, : len(own)] = np.array(own).reshape(-1, 2)
    return queues


def closing_counts(on_duty: Array) -> Array:
    """Each resource's last count above 0."""
    return np.array([column[column > 0][-1] if column.any() else 0 for column in on_duty.T], np.int64)


def _changes(pathway: Pathway, demand: Demand) -> tuple[Array, Array, Array, float]:
    counts = demand.on_duty(pathway).astype(np.int64)
    for night in demand.nights:
        counts[night] = closing_counts(counts[:night])
    if not demand.repeats:
        counts = np.vstack([counts, closing_counts(counts)])
    is_night = np.isin(np.arange(len(counts)), demand.nights)
    changes = np.append(True, (counts[1:] != counts[:-1]).any(axis=1) | np.diff(is_night))
    cycle = demand.length if demand.repeats and changes.sum() > 1 else np.inf
    return demand.edges[: len(counts)][changes], np.ascontiguousarray(counts[changes]), is_night[changes], cycle
