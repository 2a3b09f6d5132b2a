"""95% intervals from independent sections of a run."""

from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from ..model.clinic import Array, Points

UPPER_QUANTILE = 0.975
RULE_OF_THREE = 3
"""An event never seen in n trials may still have a chance of up to 3 / n, at 95%."""


class Interval(NamedTuple):
    value: float
    half_width: float


def ratio(top: Array, bottom: Array) -> Interval:
    """Σ top / Σ bottom, with its interval by the delta method."""
    if not bottom.sum():
        return Interval(0.0, 0.0)
    value, n = top.sum() / bottom.sum(), len(top)
    error = np.sqrt(((top - value * bottom) ** 2).sum() * n / (n - 1)) / bottom.sum()
    return Interval(float(value), float(stdtrit(n - 1, UPPER_QUANTILE) * error))


def controlled_ratio(top: Array, bottom: Array, controls: Array) -> Interval:
    """`ratio`, less the part of its error that goes with the controls: columns whose true means are known to be 0.

    This is the method of control variates. The ratio's residuals are regressed on the controls, and read off at 0.
    Busier sections also vary more, so the error is the jackknife's, which allows for that.
    """
    controls = controls[:, controls.std(axis=0) > 0]
    if not top.any() or not bottom.any():
        return Interval(0.0, 0.0)
    plain = top.sum() / bottom.sum()
    residuals = (top - plain * bottom) / bottom.mean()
    design = np.column_stack([np.ones(len(top)), controls / controls.std(axis=0)])
    weights = np.linalg.pinv(design)
    unexplained, freedom = residuals - design @ (weights @ residuals), len(top) - design.shape[1]
    at_zero, leverage = weights[0], (design * weights.T).sum(axis=1)  # the first column is the intercept's
    error = np.linalg.norm(at_zero * unexplained / (1 - leverage))
    return Interval(max(float(plain + at_zero @ residuals), 0.0), float(stdtrit(freedom, UPPER_QUANTILE) * error))


def joined_runs(parts: list[Points]) -> Points:
    """Columns with a row for each independent run, from those of a few runs at a time."""
    return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
