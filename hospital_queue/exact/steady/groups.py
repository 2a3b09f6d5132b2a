"""The steady state when patients arrive in groups. Level reduction needs the queue to rise by only one."""

from typing import Any

import numpy as np

from ...model.clinic import Array
from ...runtime.compiled import compiled_in_place, compiled_step, ready
from ..group_newcomers import Blocks
from ..group_rules import Groups, group_outcome, group_sizes
from ..mixes import COUNT
from ..phases import LEAVE
from ..rules import FINISH, Rules, busy_in, outcome
from ..state_space import CLINIC, lay_out, transitions
from .banded import stationary
from .levels import states_by_level
from .long_run import TOTALS, add_batches

_FEW_OUTCOMES = 5000


def level_blocks(rules: Rules) -> Blocks:
    """The states in order of level, as `states_by_level` has them."""
    level = np.arange(rules.servers * rules.min_batch + rules.window + 1)
    busy = np.minimum(level // rules.min_batch, rules.servers)
    sizes = np.diff(rules.first_mix)[busy]
    return Blocks(level - busy * rules.min_batch, busy, sizes.cumsum() - sizes, np.ones(len(level), int))


def banded_steady_state(rules: Rules) -> tuple[Array, Array]:
    """One record of `TOTALS`, and the state probabilities in order of level. It takes single arrivals too."""
    scale = rules.arrival_rate
    rules = rules._replace(arrival_rate=1.0, give_up_rate=rules.give_up_rate / scale, rates=rules.rates / scale)
    space, (waiting, mix) = lay_out(rules, CLINIC, rules.servers), states_by_level(rules)
    by_level = np.argsort(space.locate(rules, 0, mix, waiting))
    moves = transitions(rules, space)
    pi = stationary(by_level[moves.source], by_level[moves.target], moves.rate, space.size)
    blocks, groups, totals = level_blocks(rules), group_sizes(rules.group_size), np.zeros(1, TOTALS)
    totals["queue"], totals["busy"] = pi @ waiting, pi @ busy_in(rules, mix)
    finishing = pi * (rules.table[COUNT] @ rules.rates[LEAVE])[mix]
    chance, finishes = (np.add.reduceat(column, blocks.first) for column in (pi, finishing))
    ready(_add_up, len(blocks.busy) * len(groups.exactly) < _FEW_OUTCOMES)(
        rules, groups, blocks, chance, finishes, totals
    )
    return totals, pi


@compiled_in_place
def _add_up(rules: Rules, groups: Groups, blocks: Blocks, chance: Array, finishing: Array, totals: Array) -> None:
    for level in range(len(chance)):
        waiting, busy = blocks.waiting[level], blocks.busy[level]
        add_batches(rules, outcome(rules, FINISH, waiting, busy).taken, finishing[level], totals[0])
        for size in range(1, len(groups.exactly)):
            _add_group(rules, size, waiting, busy, chance[level] * groups.exactly[size] / rules.group_size, totals[0])


@compiled_step
def _add_group(rules: Rules, size: int, waiting: int, busy: int, rate: float, totals: Any) -> None:
    after = group_outcome(rules, size, waiting, busy)
    admitted = after.taken + after.waiting - waiting
    totals["admitted"] += rate * admitted
    totals["blocked"] += rate * (size - admitted)
    totals["delayed"] += rate * min(admitted, after.waiting)
    for earlier in range(0, after.taken, rules.batch_size):
        add_batches(rules, min(after.taken - earlier, rules.batch_size), rate, totals)
