"""Follow patients through the clinic, one event at a time.

The events are a change of shift, a batch finishing, an arrival and a patient giving up; those at one moment happen in
that order. After each, free stations start what batches they can, and newcomers beyond the window are turned away.
Where patients can arrive together, that is put off until all the arrivals and finishes of the moment are done.
"""

from typing import Any, NamedTuple

import numpy as np

from ..model.clinic import Array, Clinic
from ..runtime.compiled import compiled_in_place, compiled_step, ready
from .patients import Patients

WAITING, TESTED, TURNED_AWAY, GAVE_UP = range(4)
FREE = np.inf
"""When a free station finishes."""

_MOMENT = 1e-8  # of a test's time
_FEW_PATIENTS = 20_000  # plain Python follows these in about a second


class Visits(NamedTuple):
    """What became of each patient."""

    fate: Array
    left_queue: Array
    arrived_by_then: Array  # how many had arrived when they left it
    leader: Array  # the first patient of the same batch. This and the rest are only for those who were tested.
    station: Array
    retested: Array
    on_station: Array
    finished: Array


class Shifts(NamedTuple):
    """From each time, how many stations are on. If the clinic `closes`, the last time is closing time."""

    time: Array
    servers: Array
    closes: bool


class _Policy(NamedTuple):
    min_batch: int
    batch_size: int
    window: int
    retest_if_clear: float  # the chance of a secondary test for a batch with no infected patient
    retest_if_infected: float
    moment: float  # events this close are at one moment; negative if each is dealt with alone


class _Scene(NamedTuple):
    """Everything that an event reads or writes, besides the counters of `_STATE`."""

    policy: _Policy
    shifts: Shifts
    patients: Patients
    by_deadline: Array  # the patients of each run, in the order that they would give up; empty if nobody does
    visits: Visits
    ends: Array


_STATE = np.dtype(
    [
        ("head", np.int64),  # nobody before this patient is still waiting
        ("coming", np.int64),  # the next patient to arrive
        ("newcomer", np.int64),  # the first arrival who may yet be turned away
        ("end", np.int64),  # one past the run's last patient
        ("waiting", np.int64),
        ("min_batch", np.int64),  # falls to 1 at closing
        ("next_shift", np.int64),
        ("next_deadline", np.int64),
        ("staffed", np.int64),
        ("busy", np.int64),
        ("soonest", np.int64),  # the station that finishes first
    ]
)


def follow(
    clinic: Clinic, patients: Patients, runs: Array, queued: int, ends: Array, shifts: Shifts, together: bool = False
) -> Visits:
    """Run the clinic over patients runs[0]:runs[1], then afresh over runs[1]:runs[2], and so on.

    The first `queued` of each run are waiting already. `ends` holds when each station finishes, and is updated.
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
    scene = _Scene(_policy(clinic, together), shifts, patients, by_deadline, visits, ends)
    ready(_follow_runs, small=count <= _FEW_PATIENTS)(scene, runs, queued, np.zeros(1, _STATE))
    return visits


def moment(clinic: Clinic) -> float:
    """Times closer than this differ only by rounding."""
    return _MOMENT / clinic.primary_rate


def _policy(clinic: Clinic, together: bool) -> _Policy:
    pooled = clinic.prevalence is not None
    return _Policy(
        min_batch=clinic.min_batch,
        batch_size=clinic.batch_size,
        window=clinic.window,
        retest_if_clear=1 - clinic.specificity if pooled else clinic.secondary_share,
        retest_if_infected=clinic.sensitivity if pooled else clinic.secondary_share,
        moment=moment(clinic) if together else -1.0,
    )


@compiled_in_place
def _follow_runs(scene: _Scene, runs: Array, queued: int, room_for_state: Array) -> None:
    state = room_for_state[0]
    for run in range(len(runs) - 1):
        _begin(scene, state, runs[run], runs[run + 1], queued)
        while scene.shifts.closes or state["newcomer"] < state["end"]:
            shift_change, finish = _next_shift_change(scene, state), scene.ends[state["soonest"]]
            arrival, deadline = _next_arrival(scene, state), _next_deadline(scene, state)
            now = min(shift_change, finish, arrival, deadline)
            if now == np.inf:
                break
            if now == shift_change:
                _change_shift(scene, state)
            elif now == finish:
                _finish_batch(scene, state)
            elif now == arrival:
                _arrive(state)
            else:
                _give_up(scene, state, now)
            if not _more_at_this_moment(scene, state, now):
                while _can_start(state):
                    _start_batch(scene, state, now)
                _turn_away_beyond_the_window(scene, state, now)


@compiled_step
def _begin(scene: _Scene, state: Any, first: int, end: int, queued: int) -> None:
    state["head"] = state["next_deadline"] = first
    state["coming"] = state["newcomer"] = first + queued
    state["end"] = end
    state["waiting"] = queued
    state["min_batch"] = scene.policy.min_batch
    state["next_shift"] = state["staffed"] = state["busy"] = 0
    for finishes in scene.ends:
        state["busy"] += finishes != FREE
    _find_soonest(scene, state)


@compiled_step
def _next_shift_change(scene: _Scene, state: Any) -> float:
    return scene.shifts.time[state["next_shift"]] if state["next_shift"] < len(scene.shifts.time) else np.inf


@compiled_step
def _next_arrival(scene: _Scene, state: Any) -> float:
    return scene.patients.arrival[state["coming"]] if state["coming"] < state["end"] else np.inf


@compiled_step
def _next_deadline(scene: _Scene, state: Any) -> float:
    if not len(scene.by_deadline) or state["next_deadline"] == state["end"]:
        return np.inf
    return scene.patients.deadline[scene.by_deadline[state["next_deadline"]]]


@compiled_step
def _change_shift(scene: _Scene, state: Any) -> None:
    state["staffed"] = scene.shifts.servers[state["next_shift"]]
    state["next_shift"] += 1
    if scene.shifts.closes and state["next_shift"] == len(scene.shifts.time):
        state["min_batch"] = 1


@compiled_step
def _finish_batch(scene: _Scene, state: Any) -> None:
    scene.ends[state["soonest"]] = FREE
    state["busy"] -= 1
    _find_soonest(scene, state)


@compiled_step
def _arrive(state: Any) -> None:
    state["coming"] += 1
    state["waiting"] += 1


@compiled_step
def _more_at_this_moment(scene: _Scene, state: Any, now: float) -> bool:
    if scene.policy.moment < 0:
        return False
    return min(_next_arrival(scene, state), scene.ends[state["soonest"]]) <= now + scene.policy.moment


@compiled_step
def _turn_away_beyond_the_window(scene: _Scene, state: Any, now: float) -> None:
    patient = state["coming"] - 1
    while state["waiting"] > scene.policy.window and patient >= state["newcomer"]:
        if scene.visits.fate[patient] == WAITING and not scene.patients.booked[patient]:
            _leave_queue(scene, state, patient, now)
            scene.visits.fate[patient] = TURNED_AWAY
        patient -= 1
    state["newcomer"] = state["coming"]


@compiled_step
def _give_up(scene: _Scene, state: Any, now: float) -> None:
    patient = scene.by_deadline[state["next_deadline"]]
    state["next_deadline"] += 1
    if scene.visits.fate[patient] == WAITING:
        _leave_queue(scene, state, patient, now)
        scene.visits.fate[patient] = GAVE_UP


@compiled_step
def _can_start(state: Any) -> bool:
    return state["busy"] < state["staffed"] and state["waiting"] >= state["min_batch"]


@compiled_step
def _start_batch(scene: _Scene, state: Any, now: float) -> None:
    patients, visits, policy = scene.patients, scene.visits, scene.policy
    leader, infected = _first_in_queue(scene, state), False
    for _ in range(min(state["waiting"], policy.batch_size)):
        patient = _first_in_queue(scene, state)
        _leave_queue(scene, state, patient, now)
        visits.fate[patient] = TESTED
        visits.leader[patient] = leader
        infected |= patients.infected[patient]
    retested = patients.coin[leader] < (policy.retest_if_infected if infected else policy.retest_if_clear)
    duration = patients.primary[leader] + (patients.secondary[leader] if retested else 0.0)
    station = _occupy_station(scene, state, now + duration)
    for patient in range(leader, state["head"] + 1):
        if visits.leader[patient] == leader:
            visits.station[patient] = station
            visits.retested[patient] = retested
            visits.on_station[patient] = duration
            visits.finished[patient] = now + duration


@compiled_step
def _first_in_queue(scene: _Scene, state: Any) -> int:
    while scene.visits.fate[state["head"]] != WAITING:
        state["head"] += 1
    return state["head"]


@compiled_step
def _leave_queue(scene: _Scene, state: Any, patient: int, now: float) -> None:
    scene.visits.left_queue[patient] = now
    scene.visits.arrived_by_then[patient] = state["coming"]
    state["waiting"] -= 1


@compiled_step
def _occupy_station(scene: _Scene, state: Any, until: float) -> int:
    """Take the first free station, and return its number."""
    station = 0
    while scene.ends[station] != FREE:
        station += 1
    scene.ends[station] = until
    state["busy"] += 1
    if until < scene.ends[state["soonest"]]:
        state["soonest"] = station
    return station


@compiled_step
def _find_soonest(scene: _Scene, state: Any) -> None:
    soonest = state["soonest"]
    for station in range(len(scene.ends)):
        if scene.ends[station] < scene.ends[soonest]:
            soonest = station
    state["soonest"] = soonest
