"""Follow patients from step to step, one moment at a time.

First everything that is due at a moment happens: counts change and patients arrive; and then steps finish, patients
give up and timers run out. Then each pool takes the patients who come first and can start, places before staff.
Last, those who find no room to wait are turned away.

A patient who is lost stays in the heap of their queue, and is dropped on reaching its front.
"""

import threading
from typing import Any, NamedTuple

import numpy as np

from ...model.clinic import Array
from ...runtime.compiled import compiled_in_place, compiled_step, ready
from .draws import DURATION, EXTRA, NEEDS_EXTRA, PATIENCE, ROUTE, derived, time_from, uniform
from .events import next_event, schedule, take_due_events
from .heaps import EMPTY, NODE, comes_before, popped, pushed
from .places import give_up_any_place, give_up_place, stays_in_place
from .scene import (
    AT_RESOURCE,
    AT_STEP,
    BACK,
    DEADLINE,
    FINISH,
    GAVE_UP,
    IN_QUEUE,
    NEEDS_PLACE,
    NEEDS_STAFF,
    NODES_A_VISIT,
    NONE,
    SEEN,
    STARTED,
    STATE,
    TIMER,
    TURNED_AWAY,
    VISIT,
    Layout,
    Patients,
    Scene,
)
from .ways import add_to_the_busy, first_free_way, may_have_one_free, note_what_teams_lack, place_of

FEW_VISITS = 3000  # plain Python follows these in about a second
_ROOM_TO_SPARE = 1.2
_DOOR = -1  # the row of the routes that a patient starts from


class _Scratch(threading.local):
    """Each thread's nodes serve one section after another. Fresh memory is slow to touch."""

    _nodes = np.empty(0, NODE)

    def nodes(self, count: int) -> Array:
        if len(self._nodes) < count:
            self._nodes = np.empty(int(_ROOM_TO_SPARE * count), NODE)
        return self._nodes


_scratch = _Scratch()


class Followed(NamedTuple):
    patients: Patients
    visits: Array
    left: Array
    fate: Array
    lacking: Array


def follow(
    layout: Layout, patients: Patients, seed: np.uint64, closes: float, moment: float, visits_each: float
) -> Followed:
    """Each run goes on until everybody has left. Part-filled batches start once it `closes`, and each night."""
    count, (steps, resources) = len(patients.arrival), layout.lists_place.shape
    room, state = int(_ROOM_TO_SPARE * visits_each * count) + 1, np.zeros(1, STATE)
    while True:
        scene = Scene(
            layout, patients, seed, closes, moment,
            visits=np.empty(room, VISIT),
            nodes=_scratch.nodes(room * NODES_A_VISIT),
            at_step=np.zeros(steps, AT_STEP),
            at_resource=np.zeros(resources, AT_RESOURCE),
            waiting_for=np.zeros(len(layout.queues), np.int64),
            lacking=np.zeros((steps, resources)),
            seen_in_place=np.full(count, NONE, np.int32),
            been=np.zeros((count, steps), np.int32),
            left=np.zeros(count),
            fate=np.full(count, SEEN, np.int8),
        )  # fmt: skip
        with np.errstate(over="ignore"):  # keys wrap round, which plain Python would warn of
            ready(_follow_runs, small=room <= FEW_VISITS)(scene, state)
        if not state[0]["out_of_room"]:
            return Followed(patients, scene.visits[: state[0]["visits"]], scene.left, scene.fate, scene.lacking)
        room, state = 2 * room, np.zeros(1, STATE)


@compiled_in_place
def _follow_runs(scene: Scene, room_for_state: Array) -> None:
    state, starts = room_for_state[0], scene.patients.run_starts
    for run in range(len(starts) - 1):
        _begin(scene, state, starts[run], starts[run + 1])
        while (state["present"] or state["coming"] < state["end"]) and not state["out_of_room"]:
            change, event, arrival = _next_change(scene, state), next_event(scene, state), _next_arrival(scene, state)
            now = min(change, event, arrival, np.inf if state["closed"] else scene.closes)
            note_what_teams_lack(scene, now - state["now"])
            first_to_join, state["now"] = state["visits"], now
            _let_things_happen(scene, state, now)
            may_start = True
            while may_start:  # one who is turned away may give up a place
                for pool in range(len(scene.waiting_for)):
                    _take_patients(scene, state, pool, now)
                may_start = scene.layout.has_a_window and _turn_away(scene, state, first_to_join, now)


@compiled_step
def _begin(scene: Scene, state: Any, first: int, end: int) -> None:
    state["coming"], state["end"], state["events"] = first, end, EMPTY
    state["change"] = state["cycle"] = 0
    state["closed"] = False
    for at_step in scene.at_step:
        at_step["queue"][NEEDS_PLACE] = at_step["queue"][NEEDS_STAFF] = EMPTY
    for at_resource in scene.at_resource:  # the last run may have ended while a place was being cleaned
        at_resource["busy"] = 0


@compiled_step
def _next_change(scene: Scene, state: Any) -> float:
    layout = scene.layout
    if state["change"] == len(layout.change_at):
        return np.inf
    return layout.change_at[state["change"]] + (state["cycle"] * layout.cycle if state["cycle"] else 0.0)


@compiled_step
def _next_arrival(scene: Scene, state: Any) -> float:
    return scene.patients.arrival[state["coming"]] if state["coming"] < state["end"] else np.inf


@compiled_step
def _let_things_happen(scene: Scene, state: Any, now: float) -> None:
    until = now + scene.moment
    while _next_change(scene, state) <= until:
        _change_counts(scene, state)
    state["closed"] = scene.closes <= until or scene.layout.is_night[state["change"] - 1]
    while _next_arrival(scene, state) <= until:
        _arrive(scene, state, now)
    while next_event(scene, state) <= until:  # one of these may set a timer that is due at once
        due = take_due_events(scene, state, until)
        while due != EMPTY:
            visit, event = divmod(due, NODES_A_VISIT)
            due = popped(scene.nodes, due)
            _befall(scene, state, visit, event, now)


@compiled_step
def _befall(scene: Scene, state: Any, number: int, event: int, now: float) -> None:
    visit = scene.visits[number]
    is_waiting = visit["stage"] < STARTED
    if event == FINISH:
        _finish(scene, state, number, now)
    elif event == BACK:
        add_to_the_busy(scene, visit["team"], -1)
    elif event == DEADLINE and is_waiting:
        _lose(scene, state, number, GAVE_UP, now)
    elif event == TIMER and visit["place"] != NONE:
        scene.at_resource[visit["place"]]["busy"] -= 1
    elif event == TIMER and is_waiting:
        _become_overdue(scene, visit)


@compiled_step
def _change_counts(scene: Scene, state: Any) -> None:
    layout = scene.layout
    for resource in range(len(scene.at_resource)):
        scene.at_resource[resource]["count"] = layout.counts[state["change"], resource]
    state["change"] += 1
    if state["change"] == len(layout.change_at) and layout.cycle < np.inf:
        state["change"] = 0
        state["cycle"] += 1


@compiled_step
def _arrive(scene: Scene, state: Any, now: float) -> None:
    patient = state["coming"]
    state["coming"] += 1
    state["present"] += 1
    key = _key(scene, patient, len(scene.layout.steps), 0)
    _join(scene, state, patient, _next_step(scene, patient, _DOOR, key), NONE, now)


@compiled_step
def _finish(scene: Scene, state: Any, number: int, now: float) -> None:
    visit = scene.visits[number]
    patient, step = visit["patient"], scene.layout.steps[visit["step"]]
    if visit["leads"] and step["with_patients"] == 1:
        add_to_the_busy(scene, visit["team"], -1)
    following, place = _next_step(scene, patient, visit["step"], visit["key"]), visit["place"]
    if place != NONE and stays_in_place(scene, visit, following):
        visit["freed"], scene.seen_in_place[patient] = now, number
    elif place != NONE:
        give_up_place(scene, state, number, step["turnover"], now)
        place = NONE
    if following == NONE:
        _leave(scene, state, patient, now)
    else:
        _join(scene, state, patient, following, place, now)


@compiled_step
def _turn_away(scene: Scene, state: Any, first_to_join: int, now: float) -> bool:
    """Return whether anybody was. Only those who joined at this moment can be too many, and the last go first."""
    anybody = False
    for number in range(state["visits"] - 1, first_to_join - 1, -1):
        visit = scene.visits[number]
        waiting = scene.at_step[visit["step"]]["waiting"]
        is_too_full = waiting[NEEDS_PLACE] + waiting[NEEDS_STAFF] > scene.layout.steps[visit["step"]]["window"]
        if visit["stage"] < STARTED and is_too_full:
            _lose(scene, state, number, TURNED_AWAY, now)
            anybody = True
    return anybody


@compiled_step
def _lose(scene: Scene, state: Any, number: int, fate: int, now: float) -> None:
    visit = scene.visits[number]
    _stop_waiting(scene, visit)
    visit["had_its_place"] = visit["stage"] == NEEDS_STAFF
    if not visit["had_its_place"]:
        visit["placed"] = now
    give_up_any_place(scene, state, number, now)
    visit["stage"] = scene.fate[visit["patient"]] = fate
    visit["left_queue"] = visit["ended"] = now
    _leave(scene, state, visit["patient"], now)


@compiled_step
def _become_overdue(scene: Scene, visit: Any) -> None:
    visit["is_overdue"] = True
    scene.at_step[visit["step"]]["overdue"] += 1


@compiled_step
def _leave(scene: Scene, state: Any, patient: int, now: float) -> None:
    scene.left[patient] = now
    state["present"] -= 1


@compiled_step
def _key(scene: Scene, patient: int, step: int, earlier_visits: int) -> Any:
    return derived(derived(derived(scene.seed, scene.patients.number[patient]), step), earlier_visits)


@compiled_step
def _next_step(scene: Scene, patient: int, step: int, key: Any) -> int:
    coin, kind = uniform(key, ROUTE), scene.patients.type[patient]
    for following in range(len(scene.layout.steps)):
        if coin < scene.layout.routes[kind, step, following]:
            return following
    return NONE


@compiled_step
def _join(scene: Scene, state: Any, patient: int, at: int, last_place: int, now: float) -> None:
    if state["visits"] == len(scene.visits):
        state["out_of_room"] = True
        return
    number, step, earlier = state["visits"], scene.layout.steps[at], scene.been[patient, at]
    state["visits"] += 1
    scene.been[patient, at] += 1
    visit = scene.visits[number]
    visit["key"], visit["patient"], visit["step"] = _key(scene, patient, at, earlier), patient, at
    visit["joined"], visit["is_first"] = now, earlier == 0
    visit["leads"] = visit["is_overdue"] = visit["had_its_place"] = False
    if step["has_patience"]:
        schedule(scene, state, number, DEADLINE, now + time_from(step["patience"], derived(visit["key"], PATIENCE)))
    if step["min_batch"] > 1 and step["max_hold"] < np.inf:
        schedule(scene, state, number, TIMER, now + step["max_hold"])
    is_in_place = last_place != NONE and scene.layout.lists_place[at, last_place]
    visit["place"], visit["kept_place"] = (last_place, NONE) if is_in_place else (NONE, last_place)
    _queue(scene, number, NEEDS_PLACE if step["has_a_place"] and not is_in_place else NEEDS_STAFF, now)


@compiled_step
def _queue(scene: Scene, number: int, stage: int, now: float) -> None:
    visit = scene.visits[number]
    step, at_step = scene.layout.steps[visit["step"]], scene.at_step[visit["step"]]
    visit["stage"], visit["placed"] = stage, now
    priority = scene.layout.priority[scene.patients.type[visit["patient"]]] if step["by_priority"] else 0.0
    node = number * NODES_A_VISIT + IN_QUEUE
    at_step["queue"][stage] = pushed(scene.nodes, at_step["queue"][stage], node, -priority)
    at_step["waiting"][stage] += 1
    scene.waiting_for[step["pool"][stage]] += 1


@compiled_step
def _stop_waiting(scene: Scene, visit: Any) -> None:
    step, at_step, stage = scene.layout.steps[visit["step"]], scene.at_step[visit["step"]], visit["stage"]
    at_step["waiting"][stage] -= 1
    at_step["overdue"] -= visit["is_overdue"]
    scene.waiting_for[step["pool"][stage]] -= 1


@compiled_step
def _take_patients(scene: Scene, state: Any, pool: int, now: float) -> None:
    while scene.waiting_for[pool] and may_have_one_free(scene, pool):
        node, way = _first_in_line(scene, state, pool)
        if node == EMPTY:
            return
        add_to_the_busy(scene, way, 1)
        visit = scene.visits[node // NODES_A_VISIT]
        if visit["stage"] == NEEDS_PLACE:
            _take_place(scene, state, visit, place_of(scene, way), now)
        else:
            _start_batch(scene, state, visit, way, now)


@compiled_step
def _first_in_line(scene: Scene, state: Any, pool: int) -> tuple[int, int]:
    """Return the first patient's node and their way, of all the queues for this pool that have a way free."""
    queues, first, its_way = scene.layout.queues, EMPTY, NONE
    for k in range(queues.shape[1]):
        step, stage = queues[pool, k, 0], queues[pool, k, 1]
        if step == NONE:
            break
        front = _front(scene, step, stage) if stage == NEEDS_PLACE or _can_start(scene, state, step) else EMPTY
        if front != EMPTY and (first == EMPTY or comes_before(scene.nodes, front, first)):
            way = first_free_way(scene, step, stage)
            if way != NONE:
                first, its_way = front, way
    return first, its_way


@compiled_step
def _take_place(scene: Scene, state: Any, visit: Any, place: int, now: float) -> None:
    _stop_waiting(scene, visit)
    number = _take_from_queue(scene, visit["step"], NEEDS_PLACE)
    if visit["kept_place"] != NONE:
        give_up_any_place(scene, state, number, now)
    visit["place"] = place
    _queue(scene, number, NEEDS_STAFF, now)


@compiled_step
def _can_start(scene: Scene, state: Any, step: int) -> bool:
    at_step = scene.at_step[step]
    is_full_enough = at_step["waiting"][NEEDS_STAFF] >= scene.layout.steps[step]["min_batch"]
    return is_full_enough or at_step["overdue"] > 0 or state["closed"]


@compiled_step
def _front(scene: Scene, step: int, stage: int) -> int:
    at_step = scene.at_step[step]
    node = at_step["queue"][stage]
    while node != EMPTY and scene.visits[node // NODES_A_VISIT]["stage"] > STARTED:
        node = at_step["queue"][stage] = popped(scene.nodes, node)
    return node


@compiled_step
def _take_from_queue(scene: Scene, step: int, stage: int) -> int:
    """Returns the visit's number."""
    node = _front(scene, step, stage)
    scene.at_step[step]["queue"][stage] = popped(scene.nodes, node)
    return node // NODES_A_VISIT


@compiled_step
def _duration(scene: Scene, visit: Any) -> float:
    step, key = scene.layout.steps[visit["step"]], visit["key"]
    time = time_from(scene.layout.times[scene.patients.type[visit["patient"]], visit["step"]], derived(key, DURATION))
    if step["extra_share"] and uniform(key, NEEDS_EXTRA) < step["extra_share"]:
        time += time_from(step["extra"], derived(key, EXTRA))
    return time


@compiled_step
def _start_batch(scene: Scene, state: Any, leader: Any, team: int, now: float) -> None:
    """It takes its leader's time."""
    step = scene.layout.steps[leader["step"]]
    leader["leads"], leader["team"], duration = True, team, _duration(scene, leader)
    ends = now + duration * step["with_patients"]
    leader["batch"] = min(scene.at_step[leader["step"]]["waiting"][NEEDS_STAFF], step["batch_size"])
    for _ in range(leader["batch"]):
        number = _take_from_queue(scene, leader["step"], NEEDS_STAFF)
        visit = scene.visits[number]
        _stop_waiting(scene, visit)
        visit["stage"], visit["left_queue"], visit["ended"] = STARTED, now, ends
        schedule(scene, state, number, FINISH, ends)
        if visit["leads"] and step["with_patients"] < 1:
            schedule(scene, state, number, BACK, now + duration)
