"""The textbook's size of pool, which counts only tests, after Dorfman."""

import numpy as np

from .clinic import INPUTS, Array, Clinic, points, share_going_on

_LARGEST = int(INPUTS["batch_size"].high)
_RARE = 0.01  # below this prevalence, tests that fall all the way to the largest pool really are falling


def dorfman_tests(clinic: Clinic, size: Array) -> Array:
    """Tests per patient with full pools and no queue. A pool of one is a single test."""
    return np.where(size > 1, 1 / size + share_going_on(points(clinic), size), 1.0)


def dorfman_size(clinic: Clinic) -> int:
    """The pool size with the fewest tests per patient; 1 if pooling saves nothing.

    An imperfect test misses so many huge pools that they look cheap, so this is the first minimum, not the lowest.
    """
    tests = dorfman_tests(clinic, np.arange(2, _LARGEST + 1))
    rising = np.flatnonzero(np.diff(tests) > 0)
    first = int(rising[0]) if len(rising) else len(tests) - 1
    everyone_retested = len(rising) == 0 and (clinic.prevalence or 0) > _RARE
    return first + 2 if tests[first] < 1 and not everyone_retested else 1
