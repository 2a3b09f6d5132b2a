"""What an arriving group does: the rules' own OPEN, once for each free station, with everybody present."""

from typing import Any, NamedTuple

import numpy as np
from scipy.special import gammaln, xlogy

from ..model.clinic import Array
from ..runtime.compiled import compiled_in_place, compiled_step
from .mixes import MORE
from .rules import MOVE, OPEN, Outcome, Rules, note_move, outcome, retest_chance

_NEVER = 1e-20  # a size that is less likely than this is left out
_DEVIATIONS, _MARGIN = 10, 25  # so every size past mean + 10·√mean + 25 is


class Groups(NamedTuple):
    """For each size from 0: the chance that a group has so many, and that it has at least so many."""

    exactly: Array
    at_least: Array


def largest_group(mean: Array | float) -> Array:
    """No group of more is followed."""
    return np.where(mean > 1, np.ceil(mean + _DEVIATIONS * np.sqrt(mean - 1.0) + _MARGIN), 1)


def group_sizes(mean: float) -> Groups:
    """1 + Poisson(mean - 1)."""
    others = np.arange(float(largest_group(mean)))
    chance = np.exp(xlogy(others, mean - 1) - (mean - 1) - gammaln(others + 1))
    chance = np.trim_zeros(np.append(0, np.where(chance > _NEVER, chance, 0)), "b")
    chance /= chance.sum()
    return Groups(chance, chance[::-1].cumsum()[::-1].copy())


def group_buffer(rules: Rules) -> Array:
    """Room for the `group_moves` of one size, or for the `moves` of any event."""
    stations, phases = len(rules.first_mix) - 2, rules.rates.shape[1]
    return np.empty(2 * (rules.first_mix[-1] - rules.first_mix[-2]) * max(phases, stations + 1), MOVE)


@compiled_step
def group_outcome(rules: Rules, size: int, waiting: int, busy: int) -> Outcome:
    """`taken` counts all the batches that start. Only then are those beyond the window turned away."""
    after, taken = outcome(rules, OPEN, waiting + size, busy), 0
    while after.happens:
        taken += after.taken
        after = outcome(rules, OPEN, after.waiting, after.busy)
    return Outcome(True, min(after.waiting, rules.window), after.busy, taken)


@compiled_in_place
def group_moves(rules: Rules, after: Outcome, busy: int, rate: float, out: Array) -> int:
    """As `moves`, for a group that comes at this rate. Every batch that it starts is full, but perhaps the last."""
    started, count = after.busy - busy, np.int64(0)
    first, first_after = rules.first_mix[busy], rules.first_mix[after.busy]
    full, last = max(started - 1, 0), min(started, 1)
    full_chance = _from_the_start(rules, rules.batch_size)
    last_chance = _from_the_start(rules, after.taken - full * rules.batch_size) if last else 0.0
    ways = 1.0  # of choosing `early` among the full batches
    for early in range(full + 1):
        chance = ways * full_chance**early * (1 - full_chance) ** (full - early)
        ways *= (full - early) / (early + 1)
        for last_early in range(last + 1):
            share = chance * (last_chance if last_early else 1 - last_chance)
            for mix in range(first, rules.first_mix[busy + 1] if share else first):
                target = _with_batches(rules, mix, early + last_early, started - early - last_early)
                count = note_move(out, count, mix - first, target - first_after, rate * share)
    return int(count)


@compiled_step
def _from_the_start(rules: Rules, size: int) -> float:
    """With prevalence, only a batch that will be retested starts in the first phase (see `station_rates`)."""
    return 1.0 if np.isnan(rules.prevalence) else retest_chance(rules, size)


@compiled_step
def _with_batches(rules: Rules, mix: int, early: int, others: int) -> Any:
    grown = np.int64(mix)
    for batch in range(early + others):
        grown = np.int64(rules.table[MORE, grown, 0 if batch < early else rules.second_test])
    return grown
