"""The paper's search for the best rates: Newton steps on finite differences of its equation (40)."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...model.clinic import Array, Clinic
from ...model.errors import Refused
from .decomposition import mean_queue

TOLERANCE = 1e-7
_STEP = 1e-3
_MOST_STEPS = 50  # the paper needs fewer than ten
_ROUNDING = 1e-9
_CQ, _C1, _C2, _C3 = 600, 300, 400, 200  # its prices


class _Priced(NamedTuple):
    cost: float
    mean_queue: float


def _cost(clinic: Clinic, rates: Array) -> _Priced:
    primary, secondary = rates
    queue = mean_queue(replace(clinic, primary_rate=primary, secondary_rate=secondary))
    return _Priced(_CQ * queue + _C1 * primary + _C2 * secondary + clinic.servers * _C3, queue)


def newton_trace(clinic: Clinic) -> pd.DataFrame:
    """A row for each iteration, from the clinic's rates until the gradient is below the paper's tolerance.

    This is a local search: with cheap waiting it can head for a closed clinic, so `optimize` does not use it.
    """
    rates, rows = np.array([clinic.primary_rate, clinic.secondary_rate]), []

    def f(offset: Array) -> float:
        return _cost(clinic, rates + _STEP * offset).cost

    for iteration in range(_MOST_STEPS):
        # Five-point differences, because rounding in two-point ones is as large as the tolerance.
        gradient = np.array([8 * (f(e) - f(-e)) - f(2 * e) + f(-2 * e) for e in np.eye(2)]) / (12 * _STEP)
        here = _cost(clinic, rates)
        rows.append((iteration, *rates, *here, np.abs(gradient).max()))
        if np.abs(gradient).max() <= TOLERANCE:
            columns = ["iteration", "primary_rate", "secondary_rate", "cost", "mean_queue", "gradient"]
            return pd.DataFrame(rows, columns=columns)
        hessian = [[f(d + e) - f(d - e) - f(e - d) + f(-d - e) for e in np.eye(2)] for d in np.eye(2)]
        # At b = 1 the paper's start is overloaded and the cost there is not convex, so a plain step goes uphill.
        # Where the cost is convex and the step lowers it, these two safeguards change nothing.
        curvature, axes = np.linalg.eigh(np.array(hessian) / (4 * _STEP**2))
        step = axes @ (axes.T @ gradient / np.abs(curvature))
        while (step > rates / 2).any() or _cost(clinic, rates - step).cost > here.cost + _ROUNDING:
            step /= 2
        rates = rates - step
    raise Refused("Newton's method did not converge from these rates")
