"""Move a distribution forwards, or an expected wait backwards, through time.

With Λ at least every state's total rate, exp(Qt) = Σ Poisson(k; Λt) · (I + Q/Λ)^k: a sum of non-negative terms.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.special import gammaln, xlogy

from ...model.clinic import Array
from ...runtime.compiled import compiled, compiled_step, ready
from ..state_space import Transitions

_FEWEST_JUMPS = 1e-3  # Λt is kept at least this, so that a chain that stands still divides by no zero
_MOST_JUMPS = 1e15  # fits an integer; the limits refuse far sooner
_INSTANT = 1e-100
_TAIL_DEVIATIONS, _TAIL_JUMPS = 7.5, 16  # past mean + 7.5·√mean + 16, a Poisson tail holds under 1e-13
_NO_WEIGHT = 1e-19  # a Poisson term that cannot change a sum near 1
_NEGLIGIBLE = 1e-200  # dropped, so that no product is subnormal
_ALL_OVER, _CHECK_EVERY = 1e-16, 64
_SMALL_WORK = 3e5  # transitions times jumps that plain Python does in well under a second


def jump_weights(expected: float) -> Array:
    """The chances of 0, 1, … jumps, as far as they matter."""
    counts = np.arange(int(expected + _TAIL_DEVIATIONS * math.sqrt(expected) + _TAIL_JUMPS))
    weights = np.exp(xlogy(counts, expected) - expected - gammaln(counts + 1))
    return weights[: np.flatnonzero(weights > _ALL_OVER)[-1] + 1] / weights.sum()


def after_jumps(matrix: sparse.csr_array, block: Array, weights: Array) -> Array:
    """Σ weights[k] · matrix^k @ block, for several vectors at once: the columns of `block`."""
    loop = ready(_after_jumps, small=matrix.nnz * block.shape[1] * len(weights) < _SMALL_WORK)
    return loop(matrix.indptr, matrix.indices, matrix.data, np.array(block.T, float, order="C"), weights).T


@compiled
def _after_jumps(starts: Array, reads: Array, chance: Array, vectors: Array, weights: Array) -> Array:
    count, states = vectors.shape
    totals, spare = np.zeros((count, states)), np.empty(states)
    for which in range(count):
        now, then, total = vectors[which], spare, totals[which]
        for weight in weights:
            for state in range(states):
                total[state] += weight * now[state]
                value = 0.0
                for move in range(np.uint64(starts[state]), np.uint64(starts[state + 1])):
                    value += chance[move] * now[np.uint64(reads[move])]
                then[state] = value if value > _NEGLIGIBLE else 0.0
            now, then = then, now
    return totals


class Question(NamedTuple):
    """What to follow. Only the first `states` states can occur."""

    arrival_rate: float
    states: int
    forward: bool
    clock: float  # what a backward vector gains in each time unit


class Course(NamedTuple):
    at_times: Array  # [time, state]
    integral: Array  # of a forward vector, up to the last time


class _Jumps(NamedTuple):
    """The matrix I + Q/Λ, or its transpose."""

    pace: float  # Λ
    stay: Array
    reads: Array
    writes: Array
    chance: Array


def follow(listed: Transitions, question: Question, vector: Array, times: Array) -> Course:
    """The vector after each time. The last time must be the longest."""
    fastest = listed.rate.max(initial=0) + question.arrival_rate
    small = (len(listed.rate) + len(times) * len(vector)) * (fastest * times[-1] + _TAIL_JUMPS) < _SMALL_WORK
    return Course(*ready(_uniformize, small)(listed, question, vector, times))


@compiled
def _uniformize(listed: Transitions, question: Question, vector: Array, times: Array) -> tuple[Array, Array]:
    jumps, states = _jumps(listed, question, times[-1]), question.states
    now, then, integral = np.zeros(len(vector)), np.zeros(len(vector)), np.zeros(len(vector))
    for state in range(states):
        now[state] = vector[state]
    result, weights = np.zeros((len(times), len(vector))), np.zeros(len(times))
    expected = min(jumps.pace * times[-1], _MOST_JUMPS)
    dies_away = not question.forward and not question.clock
    for step in range(int(expected + _TAIL_DEVIATIONS * math.sqrt(expected) + _TAIL_JUMPS)):
        _add_term(now, states, step, jumps.pace, times, result, weights)
        if question.forward:
            time_here = max(1 - weights[-1], 0.0) / jumps.pace
            for state in range(states):
                integral[state] += time_here * now[state]
        _jump(jumps, now, then, question.clock / jumps.pace)
        now, then = then, now
        if dies_away and (step + 1) % _CHECK_EVERY == 0 and _every_wait_is_over(now):
            return result, integral
    for at in range(len(times)):
        for state in range(states):
            result[at, state] /= weights[at]
    return result, integral


@compiled
def _jumps(listed: Transitions, question: Question, duration: float) -> _Jumps:
    chance, stay, count = np.empty(len(listed.rate)), np.zeros(question.states), 0
    while count < len(chance) and listed.source[count] < question.states:
        chance[count] = listed.rate[count] * (question.arrival_rate if listed.arrival[count] else 1.0)
        stay[listed.source[count]] += chance[count]
        count += 1
    pace = _FEWEST_JUMPS / max(duration, _INSTANT)
    for leaving in stay:
        pace = max(pace, leaving)
    for state in range(len(stay)):
        stay[state] = 1 - stay[state] / pace
    for move in range(count):
        chance[move] /= pace
    if question.forward:
        return _Jumps(pace, stay, listed.source, listed.target, chance[:count])
    return _Jumps(pace, stay, listed.target, listed.source, chance[:count])


@compiled_step
def _add_term(now: Array, states: int, step: int, pace: float, times: Array, result: Array, weights: Array) -> None:
    """Add the vector after `step` jumps to each time's result, weighted by the chance of that many jumps by then."""
    log_factorial = math.lgamma(step + 1)
    for at in range(len(times)):
        mean = max(pace * times[at], _NEGLIGIBLE)
        weight = math.exp(step * math.log(mean) - mean - log_factorial)
        if weight > _NO_WEIGHT:
            weights[at] += weight
            for state in range(states):
                result[at, state] += weight * now[state]


@compiled_step
def _jump(jumps: _Jumps, now: Array, then: Array, gain: float) -> None:
    for state in range(len(jumps.stay)):
        now[state] = now[state] if now[state] > _NEGLIGIBLE else 0.0
        then[state] = jumps.stay[state] * now[state] + gain
    for move in range(len(jumps.chance)):
        then[jumps.writes[move]] += jumps.chance[move] * now[jumps.reads[move]]


@compiled_step
def _every_wait_is_over(still_waiting: Array) -> bool:
    largest = 0.0
    for chance in still_waiting:
        largest = max(largest, chance)
    return largest < _ALL_OVER
