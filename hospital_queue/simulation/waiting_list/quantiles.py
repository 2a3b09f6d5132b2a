"""Whole-number draws from a given point of their distribution, in a time that does not grow with the numbers.

Each takes a `point` between 0 and 1, and the standard normal quantile `z` of the same point.
"""

import math

from ...runtime.compiled import compiled_step

_NEARLY_NORMAL = 12.0  # from this mean on, the first three moments describe a count well enough
_VARIANCE_OF_ROUNDING = 1 / 12
_FURTHEST_TERM = 80  # a count with a smaller mean than that never gets so far


@compiled_step
def _by_moments(mean: float, variance: float, third_moment: float, z: float) -> float:
    """The Cornish-Fisher expansion, rounded."""
    lean = third_moment / (6 * variance)
    spread = math.sqrt(variance - _VARIANCE_OF_ROUNDING - 2 * lean**2)
    return max(math.floor(mean + spread * z + lean * (z * z - 1) + 0.5), 0.0)


@compiled_step
def poisson(mean: float, point: float, z: float) -> float:
    if mean >= _NEARLY_NORMAL:
        return _by_moments(mean, mean, mean, z)
    count, term = 0.0, math.exp(-mean)
    while point > term and count < _FURTHEST_TERM:
        point -= term
        count += 1
        term *= mean / count
    return count


@compiled_step
def _rarer_outcomes(trials: float, chance: float, point: float, z: float) -> float:
    """A binomial count, for a chance of at most a half."""
    mean = trials * chance
    if mean == 0:
        return 0.0
    if mean >= _NEARLY_NORMAL:
        variance = mean * (1 - chance)
        return min(_by_moments(mean, variance, variance * (1 - 2 * chance), z), trials)
    count, term, odds = 0.0, math.exp(trials * math.log1p(-chance)), chance / (1 - chance)
    while point > term and count < min(trials, _FURTHEST_TERM):
        point -= term
        term *= odds * (trials - count) / (count + 1)
        count += 1
    return count


@compiled_step
def binomial(trials: float, chance: float, point: float, z: float) -> float:
    if chance <= 0.5:
        return _rarer_outcomes(trials, chance, point, z)
    return trials - _rarer_outcomes(trials, 1 - chance, 1 - point, -z)
