"""The stationary distribution of any chain whose moves stay near the diagonal.

This is the elimination of Grassmann, Taksar and Heyman, kept within the band. The last state is removed by sending each
move into it on to wherever it leads, in proportion to its rates; then the next, and so on. A state's total rate is
always a sum of what remains, never a difference, so even tiny probabilities keep their relative accuracy. The work is
states × reach up × reach down.
"""

import numpy as np

from ...model.clinic import Array
from ...runtime.compiled import compiled_in_place, ready
from .matrices import NEGLIGIBLE

_SMALL_WORK = 3e5
_TOO_LARGE = 1e100  # the probabilities so far are rescaled when one passes this


def stationary(source: Array, target: Array, rate: Array, states: int) -> Array:
    """State 0 must be reachable from every other. Rates should be of the order of 1."""
    jump = target - source
    down, up = max(-int(jump.min()), 1), max(int(jump.max()), 1)
    width = down + 1 + up
    band = np.bincount(source * width + down + jump, rate, states * width).reshape(states, width)
    pi, small = np.zeros(states), states * up * down < _SMALL_WORK
    ready(_eliminate, small)(band, down)
    ready(_substitute, small)(band, down, pi)
    return pi / pi.sum()


@compiled_in_place
def _eliminate(band: Array, down: int) -> None:
    """band[i, down + j - i] holds the rate from i to j. Above the diagonal it becomes time in j for a unit in i."""
    up = band.shape[1] - down - 1
    for last in range(len(band) - 1, 0, -1):
        lowest, leaving = max(down - last, 0), 0.0
        while lowest < down and not band[last, lowest]:
            lowest += 1
        onward = band[last, lowest:down]
        for rate in onward:
            leaving += rate
        for distance in range(1, min(up, last) + 1):
            row = band[last - distance, lowest + distance : down + distance + 1]
            share = row[-1] / max(leaving, NEGLIGIBLE)
            row[-1] = share
            if share > NEGLIGIBLE:
                for column in range(len(onward)):
                    row[column] += share * onward[column]


@compiled_in_place
def _substitute(band: Array, down: int, pi: Array) -> None:
    """Each state, once known, adds its share to those above it."""
    up = band.shape[1] - down - 1
    pi[0] = 1.0
    for state in range(len(pi)):
        if pi[state] > _TOO_LARGE:
            scale = 1 / pi[state]
            for other in range(min(state + up + 1, len(pi))):
                pi[other] = pi[other] * scale if pi[other] * scale > NEGLIGIBLE else 0.0
        if pi[state] > NEGLIGIBLE:
            for distance in range(1, min(up, len(pi) - 1 - state) + 1):
                pi[state + distance] += pi[state] * band[state, down + distance]
