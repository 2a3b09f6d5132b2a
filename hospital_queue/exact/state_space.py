"""The rules laid out as a list of transitions, for the whole clinic or as one waiting patient sees it.

A patient's state is (stations busy, patients ahead, mix, patients behind), numbered in that order. Every move but
an arrival then leads to a lower number. The whole clinic uses the same layout, with everybody "behind".
"""

from typing import Any, NamedTuple

import numpy as np

from ..model.clinic import Array
from ..runtime.compiled import compiled, compiled_in_place, compiled_step, ready
from .group_rules import Groups, group_buffer, group_moves, group_outcome, group_sizes
from .rules import ADVANCE, ARRIVE, FINISH, GIVE_UP, OPEN, Outcome, Rules, busy_in, move_buffer, moves, outcome

CLINIC, PATIENT, GROUP = range(3)
"""Whose view: everybody's; one patient's, until they leave the queue; or until they and all those ahead have."""

_FEW_STATES = 1000  # plain Python lists their transitions in well under a second
_SINGLY = group_sizes(1.0)
_FEW_NEWCOMERS = 20_000  # likewise for `joins_queue`


class Space(NamedTuple):
    """How the states of one view are numbered. They come in blocks: one for each number busy and `row`."""

    seen_by: int
    stride: int  # row = ahead // stride. If nobody gives up, a patient may as well stand first in their batch.
    length: Array  # [busy, row]: how many values "behind" takes
    base: Array  # [busy, row]: the number of the block's first state
    size: int

    def locate(self, rules: Rules, ahead: Array | int, mix: Array, behind: Array | int = 0) -> Array:
        """The states of waiting patients."""
        return _state_number(self, rules.first_mix, busy_in(rules, mix), mix, ahead, behind)


def _state_number(space: Space, first_mix: Array, busy: Any, mix: Any, ahead: Any, behind: Any) -> Any:
    row = ahead // space.stride
    length = space.length[busy, row]
    counted_behind = np.minimum(behind + ahead % space.stride, length - 1)
    return space.base[busy, row] + (mix - first_mix[busy]) * length + counted_behind


state_number = compiled_step(_state_number)


class Transitions(NamedTuple):
    """In order of the source's busy stations. A target of `Space.size` means that the wait is over."""

    source: Array
    target: Array
    rate: Array
    arrival: Array


def lay_out(rules: Rules, seen_by: int, fewest_servers: int) -> Space:
    """The states that can occur while at least `fewest_servers` stations are on shift."""
    busy = np.arange(len(rules.first_mix) - 1)[:, None]
    most_waiting = np.where(busy >= fewest_servers, rules.window, rules.min_batch - 1)
    stride = rules.batch_size if rules.give_up_rate == 0 else 1
    if seen_by == CLINIC:
        stride, length = 1, most_waiting + 1
    else:
        # Those behind matter only for filling the patient's own batch, so they are counted no further than that.
        ahead = np.arange(0, max(rules.window, 1), stride)
        length = np.maximum(most_waiting - ahead, 0)
        if rules.give_up_rate == 0 or rules.min_batch == 1:
            length = np.minimum(length, rules.min_batch)
    sizes = length * np.diff(rules.first_mix)[:, None]
    return Space(seen_by, stride, length, sizes.cumsum().reshape(sizes.shape) - sizes, int(sizes.sum()))


def transitions(rules: Rules, space: Space, opening: bool = False) -> Transitions:
    """What happens as time passes; or, for `opening`, the chances when one free station looks at the queue."""
    events = np.array([OPEN] if opening else [ARRIVE, ADVANCE, FINISH, GIVE_UP])
    small = space.size < _FEW_STATES
    groups = group_sizes(rules.group_size) if rules.group_size > 1 else _SINGLY
    small &= len(groups.exactly) * space.size < 4 * _FEW_STATES
    buffer = group_buffer(rules) if rules.group_size > 1 else ready(move_buffer, small)(rules)
    count = ready(_walk, small)(rules, groups, space, events, buffer, _room_for(0))
    listed = _room_for(count)
    ready(_walk, small)(rules, groups, space, events, buffer, listed)
    return listed


def _room_for(count: int) -> Transitions:
    return Transitions(np.empty(count, np.uint32), np.empty(count, np.uint32), np.empty(count), np.empty(count, bool))


class _Queue(NamedTuple):
    """A state without its mix. `front` counts the patient and those ahead; in the clinic's view it is 0."""

    busy: int
    row: int
    front: int
    behind: int


class _Change(NamedTuple):
    """One way for an event to turn out: with this share of its rate, it leaves `front` at the front."""

    event: np.int64
    after: Outcome
    front: int
    share: float


@compiled_in_place
def _walk(rules: Rules, groups: Groups, space: Space, events: Array, buffer: Array, out: Transitions) -> int:
    """Count the transitions of every state, and write them if `out` has room."""
    count = np.int64(0)
    for busy in range(space.length.shape[0]):
        for row in range(space.length.shape[1]):
            front = 0 if space.seen_by == CLINIC else row * space.stride + 1
            for behind in range(space.length[busy, row]):
                if events[0] != OPEN and outcome(rules, OPEN, front + behind, busy).happens:
                    continue  # a free station would have started already
                for event in events:
                    queue = _Queue(busy, row, front, behind)
                    if event == ARRIVE and rules.group_size > 1:
                        count = _list_groups(rules, groups, space, queue, buffer, out, count)
                    else:
                        count = _list_event(rules, space, queue, event, buffer, out, count)
    return int(count)


@compiled_step
def _list_groups(
    rules: Rules, groups: Groups, space: Space, queue: _Queue, buffer: Array, out: Transitions, count: Any
) -> Any:
    """Sizes are listed up to the first that does all that a larger one could."""
    for size in range(1, len(groups.exactly)):
        after = group_outcome(rules, size, queue.front + queue.behind, queue.busy)
        front = max(queue.front - after.taken, 0)
        if queue.front:
            no_more_counted = after.busy >= rules.servers and queue.behind + size >= space.length[queue.busy, queue.row]
            last = not front or no_more_counted
        else:
            last = after.busy >= rules.servers and queue.behind + size - after.taken > rules.window
        rate = rules.arrival_rate / rules.group_size * (groups.at_least[size] if last else groups.exactly[size])
        found = buffer[: group_moves(rules, after, queue.busy, rate, buffer) if rate else 0]
        count = _list_change(space, queue, _Change(ARRIVE, after, front, 1.0), found, out, count)
        if last:
            break
    return count


@compiled_step
def _list_event(
    rules: Rules, space: Space, queue: _Queue, event: np.int64, buffer: Array, out: Transitions, count: Any
) -> Any:
    front, waiting = queue.front, queue.front + queue.behind
    after = outcome(rules, event, waiting, queue.busy)
    found = buffer[: moves(rules, event, waiting, queue.busy, buffer)]
    if not len(found):
        return count
    if event != GIVE_UP or not front:
        return _list_change(space, queue, _Change(event, after, max(front - after.taken, 0), 1.0), found, out, count)
    someone_behind = _Change(event, after, front, queue.behind / waiting)
    someone_ahead = _Change(event, after, front - 1, (front - 1) / waiting)
    the_patient = _Change(event, after, front - 1 if space.seen_by == GROUP else 0, 1 / waiting)
    for change in (someone_behind, someone_ahead, the_patient):
        count = _list_change(space, queue, change, found, out, count)
    return count


@compiled_step
def _list_change(space: Space, queue: _Queue, change: _Change, found: Array, out: Transitions, count: Any) -> Any:
    after, row = change.after, max(change.front - 1, 0) // space.stride
    length = space.length[after.busy, row]
    behind = min(after.waiting - change.front, length - 1)
    not_counted = change.event == ARRIVE and not after.taken and behind == queue.behind
    if change.share == 0 or not_counted:
        return count
    if not len(out.rate):
        return count + len(found)
    wait_is_over = queue.front > 0 and change.front == 0
    source_base, source_length = space.base[queue.busy, queue.row], space.length[queue.busy, queue.row]
    for move in found:
        target = space.base[after.busy, row] + move["target"] * length + behind
        out.source[count] = source_base + move["source"] * source_length + queue.behind
        out.target[count] = space.size if wait_is_over else target
        out.rate[count] = move["rate"] * change.share
        out.arrival[count] = change.event == ARRIVE
        count += 1
    return count


def joins_queue(rules: Rules, waiting: Array, busy: Array) -> tuple[Array, Array]:
    """For each state: is a newcomer admitted, and do they then have to wait?"""
    loop = ready(_joins_queue, small=len(busy) < _FEW_NEWCOMERS)
    return loop(rules, waiting.astype(np.int64), busy.astype(np.int64))


@compiled
def _joins_queue(rules: Rules, waiting: Array, busy: Array) -> tuple[Array, Array]:
    admitted, waits = np.empty(len(waiting), np.bool_), np.empty(len(waiting), np.bool_)
    for state in range(len(waiting)):
        arrival = outcome(rules, ARRIVE, waiting[state], busy[state])
        admitted[state] = arrival.happens
        waits[state] = arrival.happens and not arrival.taken
    return admitted, waits
