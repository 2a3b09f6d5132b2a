"""Follow patients through the clinic, one event at a time.

The events are a change of shift, a batch finishing, an arrival, a patient giving up, the staff coming back from other
duties, and a batch's timer running out. Those at one moment happen in that order.
After each, free stations start what batches they can, and newcomers beyond the window are turned away.
Where patients can arrive together, that is put off until all the arrivals and finishes of the moment are done.
"""

from typing import Any

import numpy as np

from ...model.clinic import Array, Clinic, arrives_at_random
from ...runtime.compiled import compiled_in_place, compiled_step, ready
from ..patients import Patients
from .other_duties import call_back, can_test, come_back, leave_if_empty, next_return, notice_arrival, time_taken
from .scene import FREE, GAVE_UP, STATE, TESTED, TURNED_AWAY, WAITING, Floor, Policy, Scene, Shifts, Visits

_MOMENT = 1e-8  # of a test's time
_FEW_PATIENTS = 20_000  # plain Python follows these in about a second


def follow(
    clinic: Clinic, patients: Patients, runs: Array, queued: int, floor: Floor, shifts: Shifts, together: bool = False
) -> Visits:
    """Run the clinic over patients runs[0]:runs[1], then afresh over runs[1]:runs[2], and so on.

    The first `queued` of each run are waiting already. The `floor` is updated.
    If the clinic closes, a run goes on until everybody has left; otherwise it stops at its last arrival.
    """
    count = len(patients.arrival)
    visits = Visits(
        fate=np.full(count, WAITING, np.int8),
        left_queue=np.zeros(count),
        arrived_by_then=np.zeros(count, np.int64),
        leader=np.full(count, -1),
        station=np.zeros(count, np.int16),
        retested=np.zeros(count, bool),
        on_station=np.zeros(count),
        finished=np.zeros(count),
    )
    by_deadline = np.empty(0, np.int64)
    if clinic.patience is not None:
        by_deadline = np.lexsort([patients.deadline, np.arange(len(runs) - 1).repeat(np.diff(runs))])
    together = together or not arrives_at_random(clinic)
    scene = Scene(_policy(clinic, together), shifts, patients, by_deadline, visits, floor)
    ready(_follow_runs, small=count <= _FEW_PATIENTS)(scene, runs, queued, np.zeros(1, STATE))
    if together:
        np.copyto(visits.left_queue, patients.arrival, where=visits.left_queue - patients.arrival <= moment(clinic))
    return visits


def moment(clinic: Clinic) -> float:
    """Times closer than this differ only by rounding."""
    return _MOMENT / clinic.primary_rate


def _policy(clinic: Clinic, together: bool) -> Policy:
    pooled = clinic.prevalence is not None
    return Policy(
        min_batch=clinic.min_batch,
        batch_size=clinic.batch_size,
        window=clinic.window,
        retest_if_clear=1 - clinic.specificity if pooled else clinic.secondary_share,
        retest_if_infected=clinic.sensitivity if pooled else clinic.secondary_share,
        max_hold=np.inf if clinic.max_hold is None else clinic.max_hold,
        has_duties=clinic.vacation_time is not None,
        pace_meanwhile=clinic.vacation_speed,
        moment=moment(clinic) if together else -1.0,
    )


@compiled_in_place
def _follow_runs(scene: Scene, runs: Array, queued: int, room_for_state: Array) -> None:
    state, unsettled = room_for_state[0], False
    for run in range(len(runs) - 1):
        _begin(scene, state, runs[run], runs[run + 1], queued)
        while scene.shifts.closes or state["newcomer"] < state["end"]:
            shift_change, finish = _next_shift_change(scene, state), scene.floor.ends[state["soonest"]]
            arrival, deadline = _next_arrival(scene, state), _next_deadline(scene, state)
            staff_back, timer = next_return(scene), _next_timer(scene, state)
            now = min(shift_change, finish, arrival, deadline, staff_back)
            now = timer if timer < now - max(scene.policy.moment, 0) and not unsettled else now
            if now == np.inf:
                break
            if now == shift_change:
                _change_shift(scene, state)
            elif now == finish:
                _finish_batch(scene, state, now)
            elif now == arrival:
                _arrive(scene, state, now)
            elif now == deadline:
                _give_up(scene, state, now)
            elif now == staff_back:
                come_back(scene)
            unsettled = _more_at_this_moment(scene, state, now)
            if not unsettled:
                while _can_start(scene, state, now):
                    _start_batch(scene, state, now)
                _turn_away_beyond_the_window(scene, state, now)
                leave_if_empty(scene, state)


@compiled_step
def _begin(scene: Scene, state: Any, first: int, end: int, queued: int) -> None:
    state["head"] = state["next_deadline"] = first
    state["coming"] = state["newcomer"] = first + queued
    state["end"] = end
    state["waiting"] = queued
    state["min_batch"] = scene.policy.min_batch
    state["next_shift"] = state["staffed"] = state["busy"] = 0
    if queued and scene.shifts.closes:  # a clinic with a backlog is not empty
        come_back(scene)
    for finishes in scene.floor.ends:
        state["busy"] += finishes != FREE
    _find_soonest(scene, state)


@compiled_step
def _next_shift_change(scene: Scene, state: Any) -> float:
    return scene.shifts.time[state["next_shift"]] if state["next_shift"] < len(scene.shifts.time) else np.inf


@compiled_step
def _next_arrival(scene: Scene, state: Any) -> float:
    return scene.patients.arrival[state["coming"]] if state["coming"] < state["end"] else np.inf


@compiled_step
def _next_deadline(scene: Scene, state: Any) -> float:
    if not len(scene.by_deadline) or state["next_deadline"] == state["end"]:
        return np.inf
    return scene.patients.deadline[scene.by_deadline[state["next_deadline"]]]


@compiled_step
def _change_shift(scene: Scene, state: Any) -> None:
    state["staffed"] = scene.shifts.servers[state["next_shift"]]
    state["next_shift"] += 1
    if scene.shifts.closes and state["next_shift"] == len(scene.shifts.time):
        state["min_batch"] = 1


@compiled_step
def _finish_batch(scene: Scene, state: Any, now: float) -> None:
    scene.floor.ends[state["soonest"]] = FREE
    state["busy"] -= 1
    if scene.floor.calls_back[state["soonest"]]:
        call_back(scene, state, now)
    _find_soonest(scene, state)


@compiled_step
def _arrive(scene: Scene, state: Any, now: float) -> None:
    notice_arrival(scene, state["coming"], now)
    state["coming"] += 1
    state["waiting"] += 1


@compiled_step
def _more_at_this_moment(scene: Scene, state: Any, now: float) -> bool:
    if scene.policy.moment < 0:
        return False
    return min(_next_arrival(scene, state), scene.floor.ends[state["soonest"]]) <= now + scene.policy.moment


@compiled_step
def _turn_away_beyond_the_window(scene: Scene, state: Any, now: float) -> None:
    patient = state["coming"] - 1
    while state["waiting"] > scene.policy.window and patient >= state["newcomer"]:
        if scene.visits.fate[patient] == WAITING and not scene.patients.booked[patient]:
            _leave_queue(scene, state, patient, now)
            scene.visits.fate[patient] = TURNED_AWAY
        patient -= 1
    state["newcomer"] = state["coming"]


@compiled_step
def _give_up(scene: Scene, state: Any, now: float) -> None:
    patient = scene.by_deadline[state["next_deadline"]]
    state["next_deadline"] += 1
    if scene.visits.fate[patient] == WAITING:
        _leave_queue(scene, state, patient, now)
        scene.visits.fate[patient] = GAVE_UP


@compiled_step
def _next_timer(scene: Scene, state: Any) -> float:
    """When a free station stops waiting for its batch to fill."""
    if scene.policy.max_hold == np.inf or not state["waiting"] or not _station_is_ready(scene, state):
        return np.inf
    return scene.patients.arrival[_first_in_queue(scene, state)] + scene.policy.max_hold


@compiled_step
def _station_is_ready(scene: Scene, state: Any) -> bool:
    return state["busy"] < state["staffed"] and can_test(scene)


@compiled_step
def _can_start(scene: Scene, state: Any, now: float) -> bool:
    if state["waiting"] >= state["min_batch"]:
        return _station_is_ready(scene, state)
    return _next_timer(scene, state) <= now


@compiled_step
def _start_batch(scene: Scene, state: Any, now: float) -> None:
    patients, visits, policy = scene.patients, scene.visits, scene.policy
    leader, infected = _first_in_queue(scene, state), False
    for _ in range(min(state["waiting"], policy.batch_size)):
        patient = _first_in_queue(scene, state)
        _leave_queue(scene, state, patient, now)
        visits.fate[patient] = TESTED
        visits.leader[patient] = leader
        infected |= patients.infected[patient]
    retested = patients.coin[leader] < (policy.retest_if_infected if infected else policy.retest_if_clear)
    duration = time_taken(scene, patients.primary[leader] + (patients.secondary[leader] if retested else 0.0), now)
    station = _occupy_station(scene, state, now + duration)
    scene.floor.leader[station], scene.floor.calls_back[station] = leader, patients.calls_back[leader]
    for patient in range(leader, state["head"] + 1):
        if visits.leader[patient] == leader:
            visits.station[patient] = station
            visits.retested[patient] = retested
            visits.on_station[patient] = duration
            visits.finished[patient] = now + duration


@compiled_step
def _first_in_queue(scene: Scene, state: Any) -> int:
    while scene.visits.fate[state["head"]] != WAITING:
        state["head"] += 1
    return state["head"]


@compiled_step
def _leave_queue(scene: Scene, state: Any, patient: int, now: float) -> None:
    scene.visits.left_queue[patient] = now
    scene.visits.arrived_by_then[patient] = state["coming"]
    state["waiting"] -= 1


@compiled_step
def _occupy_station(scene: Scene, state: Any, until: float) -> int:
    """Take the first free station, and return its number."""
    station = 0
    while scene.floor.ends[station] != FREE:
        station += 1
    scene.floor.ends[station] = until
    state["busy"] += 1
    if until < scene.floor.ends[state["soonest"]]:
        state["soonest"] = station
    return station


@compiled_step
def _find_soonest(scene: Scene, state: Any) -> None:
    soonest = state["soonest"]
    for station in range(len(scene.floor.ends)):
        if scene.floor.ends[station] < scene.floor.ends[soonest]:
            soonest = station
    state["soonest"] = soonest
