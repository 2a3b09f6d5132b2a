"""One simulated day, event by event or batch by batch."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
import pandas as pd

from ...model.clinic import Array
from ...model.pathway.needs import Team
from .layout import ways_of
from .scene import GAVE_UP, NONE, STARTED, TURNED_AWAY
from .sections import Simulation

Unit = tuple[str, int]  # one of a resource, counting from 1
_LEAVING_A_QUEUE = {STARTED: "start", GAVE_UP: "give up", TURNED_AWAY: "turned away"}


def _teams(simulation: Simulation, visits: Array) -> list[Team]:
    """Return the staff that each visit holds; or if it was seen with none, its place."""
    names, teams = list(simulation.pathway.resources), ways_of(simulation.pathway)
    return [
        (teams[team] or ({} if place == NONE else {names[place]: 1})) if leads else {}
        for leads, team, place in visits[["leads", "team", "place"]].tolist()
    ]


def _units(teams: Sequence[Team], starts: Array, ends: Array, moment: float) -> list[list[Unit]]:
    """Of those who are free, the lowest numbers take each visit."""
    free_at: dict[str, list[float]] = {}
    units: list[list[Unit]] = [[] for _ in teams]
    for visit in np.argsort(starts, kind="stable"):
        for resource in Counter(teams[visit]).elements():
            times = free_at.setdefault(resource, [])
            free = (k for k, time in enumerate(times) if time <= starts[visit] + moment)
            unit = next((k for k in free if (resource, k + 1) not in units[visit]), len(times))
            times[unit : unit + 1] = [ends[visit]]
            units[visit].append((resource, unit + 1))
    return units


def _named(units: Sequence[Unit]) -> str:
    """Such as "nurse 2", or "doctor 1 + nurse 3"."""
    return " + ".join(f"{resource} {number}" for resource, number in units)


def _units_of_batches(simulation: Simulation, visits: Array) -> Array:
    """Each visit has the unit of the first that shared its step, its start and its end. A leader starts a new one."""
    order = np.lexsort([~visits["leads"], visits["ended"], visits["left_queue"], visits["step"]])
    has_staff = np.array([bool(step.staff) for step in simulation.pathway.steps])[visits["step"]]
    ends = np.where(has_staff | (visits["place"] == NONE), visits["ended"], visits["freed"])
    each = _units(_teams(simulation, visits), visits["left_queue"], ends, simulation.moment)
    units = np.array(list(map(_named, each)))
    last_leader = np.maximum.accumulate(np.where(visits["leads"][order], np.arange(len(order)), 0))
    has_its_leader = (
        visits["left_queue"][order][last_leader] == visits["left_queue"][order]
    )  # not one from the day before
    units[order] = np.where(has_its_leader, units[order][last_leader], "")
    return np.where(visits["stage"] == STARTED, units, "")


def batch_log(simulation: Simulation) -> pd.DataFrame:
    """The batches that start on a typical day: of one run's measured days, the one with the middle time in the clinic.

    Times count from that day's start. Each batch has the `units` with the lowest numbers that are free.
    """
    (followed, measured), pathway, length = simulation.followed(0), simulation.pathway, simulation.demand.length
    arrival = followed.patients.arrival[measured]
    stays = pd.Series(followed.left[measured] - arrival).groupby((arrival + simulation.moment) // length).mean()
    opens = length * stays.sort_values(kind="stable").index[len(stays) // 2] if len(stays) else 0
    ends = opens + length - simulation.moment if simulation.demand.repeats else np.inf
    leaders = followed.visits[followed.visits["leads"]]
    leaders = leaders[(leaders["ended"] > opens) & (leaders["left_queue"] < ends)]
    has_staff = [bool(pathway.steps[step].staff) for step in leaders["step"]]
    staff = [team if has else {} for team, has in zip(_teams(simulation, leaders), has_staff, strict=True)]
    log = pd.DataFrame({
        "step": np.array(pathway.step_names)[leaders["step"]],
        "units": _units(staff, leaders["left_queue"], leaders["ended"], simulation.moment),
        "starts": leaders["left_queue"] - opens,
        "ends": leaders["ended"] - opens,
        "size": leaders["batch"].astype(int),
    })  # fmt: skip
    return log.sort_values("starts", kind="stable", ignore_index=True)


def event_log(simulation: Simulation, days: int = 1) -> pd.DataFrame:
    """Return the events of those who arrive on the first measured `days`. Times count from the first opening."""
    (followed, _), pathway, day = simulation.followed(0), simulation.pathway, simulation.demand.length
    opens, patients = simulation.runs.warm_up * day, followed.patients
    first, end = np.searchsorted(patients.arrival[: patients.run_starts[1]], [opens, opens + days * day])
    visits = followed.visits[(followed.visits["patient"] >= first) & (followed.visits["patient"] < end)]
    was_seen = visits["stage"] == STARTED
    units = _units_of_batches(simulation, visits)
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
