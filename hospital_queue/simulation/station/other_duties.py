"""The steps of the event loop for staff who do other work while the clinic is empty."""

from typing import Any

import numpy as np

from ...runtime.compiled import compiled_step
from .scene import AWAY, FREE, PRESENT, Scene


@compiled_step
def leave_if_empty(scene: Scene, state: Any) -> None:
    if scene.policy.has_duties and not state["waiting"] and not state["busy"]:
        scene.floor.duties_end[0] = AWAY


@compiled_step
def notice_arrival(scene: Scene, patient: int, now: float) -> None:
    if scene.floor.duties_end[0] == AWAY:
        scene.floor.duties_end[0] = now + scene.patients.duties[patient]


@compiled_step
def next_return(scene: Scene) -> float:
    return np.inf if scene.floor.duties_end[0] == PRESENT else scene.floor.duties_end[0]


@compiled_step
def come_back(scene: Scene) -> None:
    scene.floor.duties_end[0] = PRESENT


@compiled_step
def can_test(scene: Scene) -> bool:
    return scene.floor.duties_end[0] == PRESENT or scene.policy.pace_meanwhile > 0


@compiled_step
def time_taken(scene: Scene, work: float, now: float) -> float:
    """For work that starts now, unless the staff are called back."""
    if scene.floor.duties_end[0] == PRESENT:
        return work
    away, pace = scene.floor.duties_end[0] - now, scene.policy.pace_meanwhile
    return work / pace if work <= away * pace else away + work - away * pace


@compiled_step
def call_back(scene: Scene, state: Any, now: float) -> None:
    """Every batch under way speeds up. One that started in an earlier chunk keeps the time that it was tallied with."""
    floor, visits = scene.floor, scene.visits
    if floor.duties_end[0] == PRESENT:
        return
    for station in range(len(floor.ends)):
        if floor.ends[station] != FREE:
            saved = (min(floor.ends[station], floor.duties_end[0]) - now) * (1 - scene.policy.pace_meanwhile)
            floor.ends[station] -= saved
            leader = floor.leader[station]
            for patient in range(leader, state["head"] + 1 if leader >= 0 else leader):
                if visits.leader[patient] == leader:
                    visits.on_station[patient] -= saved
                    visits.finished[patient] -= saved
    come_back(scene)
