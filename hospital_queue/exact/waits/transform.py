"""The Laplace transform of a newcomer's chance of still waiting: x · (sI - T)⁻¹ · 1.

T holds the transitions of a waiting patient (see `state_space`), and x what a newcomer finds. T is triangular but for
arrivals behind the patient, and within a *run* of states that differ only in "behind", a move goes down by at most one.
From the top of a run down, each state's value is then some amount plus a share of the one below. So one pass over the
transitions solves for y = (sI - T)⁻¹ · 1, however far apart the rates are.
"""

from typing import NamedTuple

import numpy as np

from ...model.clinic import Array
from ...runtime.compiled import compiled, compiled_step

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
    """Working space with a column for each lane."""

    y: Array
    carry: Array  # for each state of the run, the share of the y below it that its own still lacks
    slack: Array  # 1 - carry, kept apart so that nothing is subtracted
    total: Array  # for the state at hand: what its moves lead to
    leaves: Array  # and the rate of those that do not lead back to it
    gained: Array  # the y of a state above it is `gained` + (1 - `lost`) times its own
    lost: Array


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
        slack=np.zeros((longest, LANES), np.complex128),
        total=np.zeros(LANES, np.complex128),
        leaves=np.zeros(LANES, np.complex128),
        gained=np.zeros(LANES, np.complex128),
        lost=np.zeros(LANES, np.complex128),
    )
    result = np.zeros((clinics, len(points)), np.complex128)
    for first in range(0, len(points), LANES):
        head = np.int64(0)
        for run in chain.runs:
            _sweep_down(chain, work, points, first, head, run)
            _substitute_up(chain, work, result, first, head, run)
            head += run
    return result


@compiled_step
def _sweep_down(chain: WaitingChain, work: _Pass, points: Array, first: int, head: np.int64, run: int) -> None:
    y, total, leaves = work.y, work.total, work.leaves
    for state in range(head + run - 1, head - 1, -1):
        down, away, reached = 0.0, 0.0, state  # rates to the state below and out of the run; how far up is known
        for lane in range(LANES):
            total[lane], leaves[lane] = 1.0, points[first + lane]
        for move in range(chain.first_move[state], chain.first_move[state + 1]):
            to, rate = int(chain.target[move]), chain.rate[move]
            if not head <= to < head + run:
                away += rate
                for lane in range(LANES):
                    total[lane] += complex(rate * y[to, lane].real, rate * y[to, lane].imag)
            elif to > state:
                _add_move_up(work, head, state, reached, to, rate)
                reached = to
            else:
                down += rate
        for lane in range(LANES):
            inverse = _reciprocal(leaves[lane] + (away + down))
            y[state, lane] = total[lane] * inverse
            if run > 1:
                work.slack[state - head, lane] = (leaves[lane] + away) * inverse
                work.carry[state - head, lane] = down * inverse


@compiled_step
def _add_move_up(work: _Pass, head: np.int64, state: int, reached: int, to: int, rate: float) -> None:
    """A state's moves up must come in rising order, so that each can go on from where the last `reached`."""
    for lane in range(LANES):
        if reached == state:
            work.gained[lane] = work.lost[lane] = 0.0
        for above in range(reached + 1, to + 1):
            carry = work.carry[above - head, lane]
            work.gained[lane] = work.y[above, lane] + carry * work.gained[lane]
            work.lost[lane] = work.slack[above - head, lane] + carry * work.lost[lane]
        work.total[lane] += rate * work.gained[lane]
        work.leaves[lane] += rate * work.lost[lane]


@compiled_step
def _reciprocal(z: complex) -> complex:
    """1 / z, without the branches of complex division."""
    scale = 1 / (z.real**2 + z.imag**2)
    return complex(z.real * scale, -z.imag * scale)


@compiled_step
def _substitute_up(chain: WaitingChain, work: _Pass, result: Array, first: int, head: np.int64, run: int) -> None:
    """Finish the run's y, and add x · y to the result."""
    y = work.y
    for state in range(head, head + run):
        if state > head:
            for lane in range(LANES):
                y[state, lane] += work.carry[state - head, lane] * y[state - 1, lane]
        for clinic in range(chain.start.shape[1]):
            if chain.start[state, clinic]:
                for lane in range(LANES):
                    result[clinic, first + lane] += chain.start[state, clinic] * y[state, lane]
