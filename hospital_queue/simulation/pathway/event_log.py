"""One simulated day, event by event or batch by batch."""

import numpy as np
import pandas as pd

from ...model.clinic import Array
from .scene import GAVE_UP, STARTED, TURNED_AWAY
from .sections import Simulation

_LEAVING_A_QUEUE = {STARTED: "start", GAVE_UP: "give up", TURNED_AWAY: "turned away"}


def _units(resources: Array, starts: Array, ends: Array, moment: float) -> list[str]:
    """Such as "nurse 2": of those who are free, the one with the lowest number takes each visit."""
    free_at: dict[str, list[float]] = {}
    units = [""] * len(starts)
    for visit in np.argsort(starts, kind="stable"):
        if resource := resources[visit]:
            team = free_at.setdefault(resource, [])
            unit = next((k for k, time in enumerate(team) if time <= starts[visit] + moment), len(team))
            team[unit : unit + 1] = [ends[visit]]
            units[visit] = f"{resource} {unit + 1}"
    return units


def _units_of_batches(visits: Array, resources: Array, moment: float) -> Array:
    """Each visit has the unit of the first that shared its step, its start and its end. A leader starts a new one."""
    order = np.lexsort([~visits["leads"], visits["ended"], visits["left_queue"], visits["step"]])
    units = np.array(_units(np.where(visits["leads"], resources, ""), visits["left_queue"], visits["ended"], moment))
    last_leader = np.maximum.accumulate(np.where(visits["leads"][order], np.arange(len(order)), 0))
    units[order] = units[order][last_leader]
    return np.where(resources != "", units, "")


def batch_log(simulation: Simulation) -> pd.DataFrame:
    """The batches that start on a typical day: of one run's measured days, the one with the middle time in the clinic.

    Times count from that day's start. Each batch is on the `unit` with the lowest number that is free.
    """
    (followed, measured), pathway, length = simulation.followed(0), simulation.pathway, simulation.demand.length
    arrival = followed.patients.arrival[measured]
    stays = pd.Series(followed.left[measured] - arrival).groupby((arrival + simulation.moment) // length).mean()
    opens = length * stays.sort_values(kind="stable").index[len(stays) // 2] if len(stays) else 0
    ends = opens + length - simulation.moment if simulation.demand.repeats else np.inf
    leaders = followed.visits[followed.visits["leads"]]
    leaders = leaders[(leaders["ended"] > opens) & (leaders["left_queue"] < ends)]
    resources = np.array([step.staff or "" for step in pathway.steps])[leaders["step"]]
    log = pd.DataFrame({
        "step": np.array(pathway.step_names)[leaders["step"]],
        "unit": _units(resources, leaders["left_queue"], leaders["ended"], simulation.moment),
        "starts": leaders["left_queue"] - opens,
        "ends": leaders["ended"] - opens,
        "size": leaders["batch"].astype(int),
    })  # fmt: skip
    return log.sort_values("starts", kind="stable", ignore_index=True)


def event_log(simulation: Simulation) -> pd.DataFrame:
    """The patients who arrive on the first measured day. Times count from its opening."""
    (followed, _), pathway, day = simulation.followed(0), simulation.pathway, simulation.demand.length
    opens, patients = simulation.runs.warm_up * day, followed.patients
    first, end = np.searchsorted(patients.arrival[: patients.run_starts[1]], [opens, opens + day])
    visits = followed.visits[(followed.visits["patient"] >= first) & (followed.visits["patient"] < end)]
    was_seen = visits["stage"] == STARTED
    resources = np.array([step.staff or step.place or "" for step in pathway.steps])[visits["step"]]
    units = _units_of_batches(visits, np.where(was_seen, resources, ""), simulation.moment)
    each = pd.DataFrame({
        "patient": visits["patient"] - first + 1,
        "type": np.array(pathway.type_names)[patients.type[visits["patient"]]],
        "step": np.array(pathway.step_names)[visits["step"]],
    })  # fmt: skip
    events = [  # in their order within one moment
        each.assign(event="complete", time=visits["ended"], resource=units)[was_seen],
        each.assign(event="join", time=visits["joined"], resource=""),
        each.assign(event=list(map(_LEAVING_A_QUEUE.get, visits["stage"])), time=visits["left_queue"], resource=units),
    ]
    log = pd.concat(events)
    return log.assign(time=log["time"] - opens).sort_values("time", kind="stable", ignore_index=True)
