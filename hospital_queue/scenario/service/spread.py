"""How much a time varies, in figures: the range that 8 in 10 fall within."""

import numpy as np
from scipy.special import gammaincinv

from ...model.errors import Refused

USUAL_CV, MOST_CV = 0.5, 10
_ENDS = (0.1, 0.9)  # quantiles
_CVS = np.linspace(0.01, 1, 100)
_DECIMALS = 3


def range_of(mean: float, cv: float) -> tuple[float, float]:
    """Return the range for a gamma distribution, which the simulated times are close to up to a cv of 1."""
    low, high = mean * cv**2 * gammaincinv(cv**-2, _ENDS) if cv else (mean, mean)
    return float(low), float(high)


_WIDTHS = [high - low for low, high in (range_of(1, cv) for cv in _CVS)]


def cv_between(mean: float, shortest: float, longest: float) -> float:
    """Return the cv whose range is as wide as this one. Past 1, it grows in proportion."""
    if not shortest <= mean <= longest:
        raise Refused("its average time must be within the range that most take")
    width = (longest - shortest) / mean
    cv = np.interp(width, [0, *_WIDTHS], [0, *_CVS]) if width <= _WIDTHS[-1] else width / _WIDTHS[-1]
    return min(round(float(cv), _DECIMALS), MOST_CV)
