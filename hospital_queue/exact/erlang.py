"""Erlang's loss formula: people come at random, and any who find no place free go away.

The number in use is then Poisson, cut off at the number of places. It depends on the average time in a place, and not
at all on how that varies (Sevastyanov, "An ergodic theorem for Markov processes and its application to telephone
systems with refusals").
"""

import numpy as np
from scipy.special import gammaln, softmax

from ..model.clinic import Array


def in_use(places: int, load: float) -> Array:
    """Return the share of the time that each number is in use. The last is also the share who are turned away.

    The `load` is how many would be in use on average if there were no end of places. Logarithms keep any size in range.
    """
    numbers = np.arange(places + 1)
    return softmax(numbers * np.log(load) - gammaln(numbers + 1))
