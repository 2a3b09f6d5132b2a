"""The states of a clinic, grouped into levels.

A state's level is  busy · min_batch + waiting.  An arrival then raises the level by exactly one, and a level holds
every mix with its number of busy stations.
"""

from typing import NamedTuple

import numpy as np

from ...model.clinic import Array
from ...runtime.compiled import compiled
from ..rules import FINISH, Rules, outcome

LEVEL = np.dtype(
    [
        ("busy", np.int64),
        ("waiting", np.int64),
        ("size", np.int64),  # how many states it has
        ("first_mix", np.int64),
        ("lands", np.int64),  # the level that a finish leads to
        ("slot", np.int64),  # the row of `Ladder.ratios` that holds its R
    ]
)


class Ladder(NamedTuple):
    """One clinic's levels, and what level reduction finds out about them."""

    levels: Array
    finish: Array  # for each mix, the rate at which some batch leaves
    ratios: Array  # each R, where π[l + 1] = π[l] · R[l], stored as in `matrices`


@compiled
def describe_levels(rules: Rules) -> Array:
    """A `LEVEL` record for each level.

    Once every station is busy the slots count down from the top, so that clinics with different windows agree on them.
    """
    full = rules.servers * rules.min_batch
    top = full + rules.window
    levels = np.empty(top + 1, LEVEL)
    for number in range(top + 1):
        busy = min(number // rules.min_batch, rules.servers)
        waiting = number - busy * rules.min_batch
        after = outcome(rules, FINISH, waiting, busy)
        level = levels[number]
        level["busy"], level["waiting"] = busy, waiting
        level["first_mix"] = rules.first_mix[busy]
        level["size"] = rules.first_mix[busy + 1] - rules.first_mix[busy]
        level["lands"] = after.busy * rules.min_batch + after.waiting
        level["slot"] = number if number < full else full + top - 1 - number
    return levels


def states_by_level(rules: Rules) -> tuple[Array, Array]:
    """The number waiting and the mix of every state, in order of level."""
    level = np.arange(rules.servers * rules.min_batch + rules.window + 1)
    busy = np.minimum(level // rules.min_batch, rules.servers)
    sizes = np.diff(rules.first_mix)[busy]
    mix = np.arange(sizes.sum()) + (rules.first_mix[busy + 1] - sizes.cumsum()).repeat(sizes)
    return (level - busy * rules.min_batch).repeat(sizes), mix
