"""Where a patient who arrives in a group stands, just after the group has come.

A patient has j of their group ahead and m behind with chance P(size = j + 1 + m) / mean size.
"""

from typing import Any, NamedTuple

import numpy as np

from ..model.clinic import Array
from ..model.errors import OR_SIMULATE, Field, TooLarge
from ..runtime.compiled import compiled_in_place, compiled_step, ready
from .group_rules import Groups, group_buffer, group_moves, group_outcome, group_sizes
from .rules import OPEN, Rules, outcome

_MOST_PLACES = 1.5e7  # about 600 MB once they are sorted
_FEW_PLACES = 5000


class Blocks(NamedTuple):
    """A clinic's states, in blocks that differ only in their mix. Mix x of a block is state `first + x·stride`."""

    waiting: Array
    busy: Array
    first: Array
    stride: Array


class Places(NamedTuple):
    """The `chance` that a newcomer to a `state` waits in this place. The last two are for each block."""

    state: Array
    ahead: Array
    behind: Array
    mix: Array
    chance: Array
    admitted: Array
    turned_away: Array


def _most_behind(rules: Rules) -> int:
    """Those behind matter only for filling the patient's batch, though if they give up, every one of them may."""
    return rules.min_batch - 1 if rules.give_up_rate == 0 or rules.min_batch == 1 else rules.window


def count_places(rules: Rules, states: int) -> float:
    """At most how many `places` there are."""
    largest = len(group_sizes(rules.group_size).exactly)
    return (
        states * min(largest, rules.window + rules.servers * rules.batch_size) * min(_most_behind(rules) + 1, largest)
    )


def places(rules: Rules, blocks: Blocks) -> Places:
    """Raises TooLarge if there are too many."""
    groups, buffer = group_sizes(rules.group_size), group_buffer(rules)
    expected = count_places(rules, int(np.diff(rules.first_mix)[blocks.busy].sum()))
    if expected > _MOST_PLACES:
        raise TooLarge("the exact distribution of the wait is too large: reduce ", Field("group_size"), OR_SIMULATE)
    loop, blocks = ready(_list_places, expected < _FEW_PLACES), Blocks(*(column.astype(np.int64) for column in blocks))
    count = loop(rules, groups, blocks, _most_behind(rules), buffer, _room_for(0, len(blocks.busy)))
    found = _room_for(count, len(blocks.busy))
    loop(rules, groups, blocks, _most_behind(rules), buffer, found)
    return found


def _room_for(count: int, blocks: int) -> Places:
    state, ahead, behind, mix = np.empty((4, count), np.int32)
    return Places(state, ahead, behind, mix, np.empty(count), np.zeros(blocks), np.zeros(blocks))


@compiled_in_place
def _list_places(rules: Rules, groups: Groups, blocks: Blocks, most_behind: int, buffer: Array, out: Places) -> int:
    """Count them, and write them if `out` has room."""
    count, largest = np.int64(0), len(groups.exactly) - 1
    for block in range(len(blocks.busy)):
        if outcome(rules, OPEN, blocks.waiting[block], blocks.busy[block]).happens:
            continue  # a free station would have started already
        for before in range(largest):
            for size in range(before + 1, min(before + 1 + most_behind, largest) + 1):
                chance = groups.at_least[size] if size == before + 1 + most_behind else groups.exactly[size]
                if chance:
                    count = _place(rules, blocks, block, before, size, chance / rules.group_size, buffer, out, count)
    return int(count)


@compiled_step
def _place(
    rules: Rules, blocks: Blocks, block: int, before: int, size: int, chance: float, buffer: Array, out: Places,
    count: Any,
) -> Any:  # fmt: skip
    """For a patient with `before` others ahead of them in a group of `size`."""
    after = group_outcome(rules, size, blocks.waiting[block], blocks.busy[block])
    ahead = blocks.waiting[block] + before - after.taken
    if ahead >= after.waiting:
        out.turned_away[block] += chance
        return count
    out.admitted[block] += chance
    if ahead < 0:
        return count
    for move in buffer[: group_moves(rules, after, blocks.busy[block], chance, buffer)]:
        if len(out.chance):
            out.state[count] = blocks.first[block] + move["source"] * blocks.stride[block]
            out.ahead[count], out.behind[count] = ahead, after.waiting - 1 - ahead
            out.mix[count] = rules.first_mix[after.busy] + move["target"]
            out.chance[count] = move["rate"]
        count += 1
    return count
