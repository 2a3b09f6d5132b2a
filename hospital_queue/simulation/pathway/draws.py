"""Random numbers that are worked out from a key, so that nothing else in a run can change them.

A visit's key comes from its patient, its step, and how often they have been there before. Two options that are run
with one seed therefore meet the same patients, with the same routes and times. The mixing is SplitMix64's.
"""

import math
from typing import Any

import numpy as np

from ...runtime.compiled import compiled_in_place, compiled_step

DURATION, PATIENCE, ROUTE, NEEDS_EXTRA, EXTRA = 0, 1, 2, 3, 4
"""What a visit's number is for."""

_GOLDEN, _FIRST, _SECOND = np.uint64(0x9E3779B97F4A7C15), np.uint64(0xBF58476D1CE4E5B9), np.uint64(0x94D049BB133111EB)
_SPARE_BITS, _LAST_PLACE = np.uint64(12), 2.0**-52
_FEW_PHASES = 8  # up to here, drawing every phase is quicker than drawing their sum


@compiled_step
def derived(key: Any, number: int) -> Any:
    """Another key, unrelated to this one and to those from other numbers."""
    bits = key + _GOLDEN * np.uint64(number + 1)
    bits = (bits ^ (bits >> np.uint64(30))) * _FIRST
    bits = (bits ^ (bits >> np.uint64(27))) * _SECOND
    return bits ^ (bits >> np.uint64(31))


@compiled_step
def uniform(key: Any, number: int) -> float:
    """Between 0 and 1, and never either."""
    return (np.int64(derived(key, number) >> _SPARE_BITS) + 0.5) * _LAST_PLACE


@compiled_in_place
def time_from(mixture: Any, key: Any) -> float:
    """A time from a `MIXTURE`."""
    chance = mixture["chance"]
    which = 0 if chance == 1 or (chance > 0 and uniform(key, 0) < chance) else 1
    phases, phase_time = mixture["phases"][which], mixture["phase_time"][which]
    if not phases:
        return phase_time
    if phases > _FEW_PHASES:
        return phase_time * _gamma(phases, key)
    product = 1.0
    for phase in range(1, phases + 1):
        product *= uniform(key, phase)
    return -phase_time * math.log(product)


@compiled_step
def _gamma(shape: int, key: Any) -> float:
    """By rejection: Marsaglia and Tsang, "A simple method for generating gamma variables"."""
    centre, used = shape - 1 / 3, 0
    while True:
        normal = math.sqrt(-2 * math.log(uniform(key, used + 1))) * math.cos(2 * math.pi * uniform(key, used + 2))
        cube = (1 + normal / math.sqrt(9 * centre)) ** 3
        if cube > 0 and math.log(uniform(key, used + 3)) < normal**2 / 2 + centre * (1 - cube + math.log(cube)):
            return centre * cube
        used += 3
