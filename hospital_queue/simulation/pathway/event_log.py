"""One simulated day, event by event."""

import numpy as np
import pandas as pd

from ...model.clinic import Array
from .scene import GAVE_UP
from .sections import Simulation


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


def event_log(simulation: Simulation) -> pd.DataFrame:
    """The patients who arrive on the first measured day. Times count from its opening. No step may have batches."""
    (followed, _), pathway, day = simulation.followed(0), simulation.pathway, simulation.demand.length
    opens, patients = simulation.runs.warm_up * day, followed.patients
    first, end = np.searchsorted(patients.arrival[: patients.run_starts[1]], [opens, opens + day])
    visits = followed.visits[(followed.visits["patient"] >= first) & (followed.visits["patient"] < end)]
    was_seen = visits["stage"] != GAVE_UP
    resources = np.array([step.staff or step.place or "" for step in pathway.steps])[visits["step"]]
    units = _units(np.where(was_seen, resources, ""), visits["left_queue"], visits["ended"], simulation.moment)
    each = pd.DataFrame({
        "patient": visits["patient"] - first + 1,
        "type": np.array(pathway.type_names)[patients.type[visits["patient"]]],
        "step": np.array(pathway.step_names)[visits["step"]],
    })  # fmt: skip
    events = [  # in their order within one moment
        each.assign(event="complete", time=visits["ended"], resource=units)[was_seen],
        each.assign(event="join", time=visits["joined"], resource=""),
        each.assign(event=np.where(was_seen, "start", "give up"), time=visits["left_queue"], resource=units),
    ]
    log = pd.concat(events)
    return log.assign(time=log["time"] - opens).sort_values("time", kind="stable", ignore_index=True)
