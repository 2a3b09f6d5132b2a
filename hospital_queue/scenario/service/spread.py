"""How much a time varies, in figures: the range that 8 in 10 fall within."""

import numpy as np
from scipy.special import gammaincinv

from ...model.errors import Refused

USUAL_CV, USUAL_CV_OF_A_STAY, MOST_CV = 0.5, 1.0, 10
_ENDS = (0.1, 0.9)  # quantiles
_CVS = np.linspace(0.01, 1, 100)
_DECIMALS = 3


def range_of(mean: float, cv: float) -> tuple[float, float]:
    """Return the range for a gamma distribution, which the simulated times are close to up to a cv of 1."""
    low, high = mean * cv**2 * gammaincinv(cv**-2, _ENDS) if cv else (mean, mean)
    return float(low), float(high)


_WIDTHS = [high - low for low, high in (range_of(1, cv) for cv in _CVS)]


_CVS_OF_STAYS = np.linspace(0.01, 2, 200)  # past 2, the longest tenth start no later, and only last longer
_LONGEST_TENTHS = [range_of(1, cv)[1] for cv in _CVS_OF_STAYS]
MOST_CV_OF_A_TENTH = float(_CVS_OF_STAYS[-1])


def cv_with_a_tenth_over(mean: float, longest: float) -> float:
    """Return the cv with which one in ten take longer than this."""
    if longest < mean:
        raise Refused("the longest tenth must stay at least as long as the average")
    if longest > _LONGEST_TENTHS[-1] * mean:
        raise Refused(
            "one stay in ten can hardly be over three times the average. Check that the average is not a median, or "
            "give the long stays a type of their own"
        )
    return round(float(np.interp(longest / mean, [1, *_LONGEST_TENTHS], [0, *_CVS_OF_STAYS])), _DECIMALS)


def cv_between(mean: float, shortest: float, longest: float) -> float:
    """Return the cv whose range is as wide as this one. Past 1, it grows in proportion."""
    if not shortest <= mean <= longest:
        raise Refused("its average time must be within the range that most take")
    width = (longest - shortest) / mean
    cv = np.interp(width, [0, *_WIDTHS], [0, *_CVS]) if width <= _WIDTHS[-1] else width / _WIDTHS[-1]
    return min(round(float(cv), _DECIMALS), MOST_CV)
