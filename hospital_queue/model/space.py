"""The rules laid out as a list of transitions, for the whole clinic or as one waiting patient sees it.

A patient's state is (stations busy, patients ahead, mix, patients behind), numbered in that order. Every move but
an arrival then leads to a lower number. The whole clinic uses the same layout, with everybody "behind".
"""

from typing import Any, NamedTuple

import numpy as np

from .clinic import Array
from .compiled import compiled, compiled_in_place, ready
from .rules import ADVANCE, ARRIVE, FINISH, GIVE_UP, OPEN, Rules, move_buffer, moves, outcome

CLINIC, PATIENT, GROUP = range(3)
"""Whose view: everybody's; one patient's, until they leave the queue; or until they and all those ahead have."""


class Space(NamedTuple):
    seen_by: int
    stride: int  # if nobody gives up, a patient may as well stand first in their batch
    length: Array  # [busy, ahead // stride]: how many values "behind" takes
    base: Array  # [busy, ahead // stride]: the number of the first such state
    size: int

    def locate(self, first: Array, ahead: Array | int, behind: Array | int, mix: Array) -> Array:
        return _number(self, first, np.searchsorted(first, mix, "right") - 1, mix, ahead, behind)


def _number(space: Space, first: Array, busy: Any, mix: Any, ahead: Any, behind: Any) -> Any:
    row = ahead // space.stride
    length = space.length[busy, row]
    return space.base[busy, row] + (mix - first[busy]) * length + np.minimum(behind + ahead % space.stride, length - 1)


number = compiled_in_place(_number)


class Transitions(NamedTuple):
    """In order of the source's busy stations. A target of `Space.size` means that the wait is over."""

    source: Array
    target: Array
    rate: Array
    arrival: Array


def lay_out(rules: Rules, seen_by: int, fewest_servers: int) -> Space:
    """The states that can occur while at least `fewest_servers` stations are on shift."""
    busy = np.arange(len(rules.first) - 1)[:, None]
    most = np.where(busy >= fewest_servers, rules.window, rules.min_batch - 1)
    stride = rules.batch_size if rules.give_up_rate == 0 else 1
    if seen_by == CLINIC:
        stride, length = 1, most + 1
    else:
        # Those behind matter only for filling the patient's own batch, so they are counted no further than that.
        ahead = np.arange(0, max(rules.window, 1), stride)
        length = np.maximum(most - ahead, 0)
        if rules.give_up_rate == 0 or rules.min_batch == 1:
            length = np.minimum(length, rules.min_batch)
    sizes = length * np.diff(rules.first)[:, None]
    return Space(seen_by, stride, length, sizes.cumsum().reshape(sizes.shape) - sizes, int(sizes.sum()))


def transitions(rules: Rules, space: Space, opening: bool = False) -> Transitions:
    """What happens as time passes; or, for `opening`, the chances when one free station looks at the queue."""
    events = np.array([OPEN] if opening else [ARRIVE, ADVANCE, FINISH, GIVE_UP])
    count, small = 0, space.size < 1000
    for _ in range(2):  # count them, then write them
        out = Transitions(
            np.empty(count, np.uint32), np.empty(count, np.uint32), np.empty(count), np.empty(count, bool)
        )
        count = ready(_walk, small)(rules, space, events, ready(move_buffer, small)(rules), out)
    return out


@compiled_in_place
def _walk(rules: Rules, space: Space, events: Array, buffer: Array, out: Transitions) -> int:
    count = 0
    length, base, stride = space.length, space.base, space.stride
    for busy in range(length.shape[0]):
        for row in range(length.shape[1]):
            front = 0 if space.seen_by == CLINIC else row * stride + 1  # those ahead, and the patient
            for behind in range(length[busy, row]):
                waiting = front + behind
                if outcome(rules, OPEN, waiting, busy)[0] and events[0] != OPEN:
                    continue  # a free station would have started already
                for event in events:
                    _, waiting_after, busy_after, taken = outcome(rules, event, waiting, busy)
                    found = moves(rules, event, waiting, busy, buffer)
                    for who in range(3 if event == GIVE_UP and front and found else 1):
                        front_after, weight = max(front - taken, 0), 1.0
                        if event == GIVE_UP and front:  # someone behind, someone ahead, or the patient
                            weight = (behind, front - 1, 1)[who] / waiting
                            front_after = (front, front - 1, front - 1 if space.seen_by == GROUP else 0)[who]
                        over = front > 0 and front_after == 0
                        row_after = max(front_after - 1, 0) // stride
                        width = length[busy_after, row_after] if found else 0
                        behind_after = min(waiting_after - front_after, width - 1)
                        if weight == 0 or (event == ARRIVE and not taken and behind_after == behind):
                            continue
                        for move in range(found):
                            if len(out.rate):
                                target = base[busy_after, row_after] + int(buffer[move, 1]) * width + behind_after
                                out.source[count] = base[busy, row] + int(buffer[move, 0]) * length[busy, row] + behind
                                out.target[count] = space.size if over else target
                                out.rate[count] = buffer[move, 2] * weight
                                out.arrival[count] = event == ARRIVE
                            count += 1
    return count


def joins_queue(rules: Rules, waiting: Array, busy: Array) -> tuple[Array, Array]:
    """For each state: is a newcomer admitted, and do they then have to wait?"""
    return ready(_joins_queue, len(busy) < 20_000)(rules, waiting.astype(np.int64), busy.astype(np.int64))


@compiled
def _joins_queue(rules: Rules, waiting: Array, busy: Array) -> tuple[Array, Array]:
    admitted, waits = np.empty(len(waiting), np.bool_), np.empty(len(waiting), np.bool_)
    for state in range(len(waiting)):
        admitted[state], _, _, taken = outcome(rules, ARRIVE, waiting[state], busy[state])
        waits[state] = admitted[state] and not taken
    return admitted, waits
