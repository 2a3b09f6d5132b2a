"""The paper's search for the best rates: Newton steps on finite differences of its equation (40)."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ..model.clinic import Array, Clinic
from ..model.errors import Refused
from .decomposition import mean_queue

TOLERANCE = 1e-7
_STEP = 1e-3


def _cost(clinic: Clinic, rates: Array) -> tuple[float, float]:
    queue = mean_queue(replace(clinic, primary_rate=rates[0], secondary_rate=rates[1]))
    return 600 * queue + 300 * rates[0] + 400 * rates[1] + 2 * 200, queue


def newton_trace(clinic: Clinic) -> pd.DataFrame:
    """A row for each iteration, from the clinic's rates until the gradient is below the paper's tolerance.

    This is a local search: with cheap waiting it can head for a closed clinic, so `optimize` does not use it.
    """
    rates, rows = np.array([clinic.primary_rate, clinic.secondary_rate]), []

    def f(offset: Array) -> float:
        return _cost(clinic, rates + _STEP * offset)[0]

    for iteration in range(50):
        # Five-point differences, because rounding in two-point ones is as large as the tolerance.
        gradient = np.array([8 * (f(e) - f(-e)) - f(2 * e) + f(-2 * e) for e in np.eye(2)]) / (12 * _STEP)
        rows.append((iteration, *rates, *_cost(clinic, rates), np.abs(gradient).max()))
        if np.abs(gradient).max() <= TOLERANCE:
            columns = ["iteration", "primary_rate", "secondary_rate", "cost", "mean_queue", "gradient"]
            return pd.DataFrame(rows, columns=columns)
        hessian = [[f(d + e) - f(d - e) - f(e - d) + f(-d - e) for e in np.eye(2)] for d in np.eye(2)]
        # At b = 1 the paper's start is overloaded and the cost there is not convex, so a plain step goes uphill.
        # Where the cost is convex and the step lowers it, these two safeguards change nothing.
        curvature, axes = np.linalg.eigh(np.array(hessian) / (4 * _STEP**2))
        step = axes @ (axes.T @ gradient / np.abs(curvature))
        while (step > rates / 2).any() or _cost(clinic, rates - step)[0] > rows[-1][3] + 1e-9:
            step /= 2
        rates = rates - step
    raise Refused("Newton's method did not converge from these rates")
