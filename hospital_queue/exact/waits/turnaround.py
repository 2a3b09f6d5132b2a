"""The steady-state distribution of the time from arrival to result, where the wait and the tests are independent.

With W and B the Laplace transforms of their survival functions, that of their sum is B + (1 - sB)·W.
"""

import numpy as np

from ...model.clinic import Array, pool_positive
from ..phases import NEXT, SWITCH
from ..rules import Rules
from .distribution import FOR_EVER, INSTANT, Late, WaitDistribution, invert


def _on_station(rules: Rules, s: Array) -> Array:
    """B, from the last phase back to the first."""
    rates, phases = rules.rates, rules.rates.shape[1]
    from_phase = np.zeros((phases + 1, len(s)), complex)
    for phase in reversed(range(phases)):
        onward = rates[NEXT, phase] * from_phase[phase + 1] + rates[SWITCH, phase] * from_phase[rules.second_test]
        from_phase[phase] = (1 + onward) / (s + rates[:, phase].sum())
    if np.isnan(rules.prevalence):
        return from_phase[0]
    retested = pool_positive(rules.batch_size, rules.prevalence, rules.sensitivity, rules.specificity)
    return retested * from_phase[0] + (1 - retested) * from_phase[rules.second_test]


def without_a_result(rules: Rules, waits: WaitDistribution, t: float) -> Late:
    """Who is still waiting or being tested at time t."""
    if not INSTANT < t < FOR_EVER:
        return Late(np.array([float(t < FOR_EVER)]), np.zeros(1))

    def transformed(s: Array) -> Array:
        tests = _on_station(rules, s)
        return tests + (1 - s * tests) * waits.transformed(s)

    return invert(transformed, t, at_zero=np.ones(1))
