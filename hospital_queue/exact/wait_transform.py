"""The Laplace transform of a newcomer's chance of still waiting: x · (sI - T)⁻¹ · 1.

T holds the transitions of a waiting patient (see `state_space`), and x what a newcomer finds. T is triangular but for
arrivals behind the patient, and a *run* of states that differ only in "behind" is tridiagonal. So one pass over the
transitions solves for y = (sI - T)⁻¹ · 1, however far apart the rates are.
"""

from typing import NamedTuple

import numpy as np

from ..model.clinic import Array
from ..runtime.compiled import compiled, compiled_step

LANES = 8
"""Values of s that share one pass, so that the processor can work on them together."""


class WaitingChain(NamedTuple):
    """A waiting patient's transitions, in order of their source."""

    start: Array  # [state, clinic]: x
    runs: Array  # the length of each run
    first_move: Array  # a state's transitions are first_move[state] to first_move[state + 1]
    target: Array
    rate: Array


class _Pass(NamedTuple):
    """Working space for the Thomas algorithm, with a column for each lane."""

    y: Array
    carry: Array  # for each state of the run, the share of the next one's y that its own still lacks
    slack: Array  # 1 - carry of the last state, kept apart so that nothing is subtracted
    total: Array


@compiled
def transform(points: Array, chain: WaitingChain) -> Array:
    """The transform for each clinic, at each s in `points`, whose number is a multiple of `LANES`."""
    states, clinics = chain.start.shape
    longest = 1
    for run in chain.runs:
        longest = max(longest, run)
    work = _Pass(
        y=np.zeros((states + 1, LANES), np.complex128),
        carry=np.zeros((longest, LANES), np.complex128),
        slack=np.zeros(LANES, np.complex128),
        total=np.zeros(LANES, np.complex128),
    )
    result = np.zeros((clinics, len(points)), np.complex128)
    for first in range(0, len(points), LANES):
        head = np.int64(0)
        for run in chain.runs:
            _sweep_forwards(chain, work, points, first, head, run)
            _substitute_back(chain, work, result, first, head, run)
            head += run
    return result


@compiled_step
def _sweep_forwards(chain: WaitingChain, work: _Pass, points: Array, first: int, head: np.int64, run: int) -> None:
    y, total = work.y, work.total
    for state in range(head, head + run):
        up, down, away = 0.0, 0.0, 0.0  # rates to the next state of the run, to the last one, and out of the run
        for lane in range(LANES):
            total[lane] = 1.0
        for move in range(chain.first_move[state], chain.first_move[state + 1]):
            to, rate = chain.target[move], chain.rate[move]
            if not head <= to < head + run:
                away += rate
                for lane in range(LANES):
                    total[lane] += complex(rate * y[to, lane].real, rate * y[to, lane].imag)
            elif to > state:
                up += rate
            else:
                down += rate
        for lane in range(LANES):
            leaves = points[first + lane] + away
            if down:
                leaves += down * work.slack[lane]
                total[lane] += down * y[state - 1, lane]
            inverse = _reciprocal(leaves + up)
            y[state, lane] = total[lane] * inverse
            if run > 1:
                work.slack[lane] = leaves * inverse
                work.carry[state - head, lane] = up * inverse


@compiled_step
def _reciprocal(z: complex) -> complex:
    """1 / z, without the branches of complex division."""
    scale = 1 / (z.real**2 + z.imag**2)
    return complex(z.real * scale, -z.imag * scale)


@compiled_step
def _substitute_back(chain: WaitingChain, work: _Pass, result: Array, first: int, head: np.int64, run: int) -> None:
    """Finish the run's y, and add x · y to the result."""
    y, last = work.y, head + run - 1
    for state in range(last, head - 1, -1):
        if state < last:
            for lane in range(LANES):
                y[state, lane] += work.carry[state - head, lane] * y[state + 1, lane]
        for clinic in range(chain.start.shape[1]):
            if chain.start[state, clinic]:
                for lane in range(LANES):
                    result[clinic, first + lane] += chain.start[state, clinic] * y[state, lane]
