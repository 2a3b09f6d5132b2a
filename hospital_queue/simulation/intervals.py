"""95% intervals from independent sections of a run."""

from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from ..model.clinic import Array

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
