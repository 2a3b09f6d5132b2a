"""What a repeating day settles into: the vectors that one more cycle leaves as they are."""

from collections.abc import Callable

import numpy as np
from scipy.sparse.linalg import LinearOperator, gmres

from ...model.clinic import Array
from ...model.errors import TooLarge

_SETTLED = 1e-12
_PLAIN_CYCLES = 3  # a day of many hours usually forgets its start in fewer
_MOST_KEPT, _MOST_VECTORS = 2e7, 300  # by GMRES between restarts: numbers, and vectors
_TOO_SLOW = "the repeating day would take too long to settle exactly"


def settled_distribution(a_cycle_later: Callable[[Array], Array], start: Array, cycles_allowed: int) -> Array:
    """Solves x = Mx with Σx = 1, as (I - M + u·1ᵀ)x = u. GMRES needs far fewer cycles than running them one by one."""
    for _ in range(_PLAIN_CYCLES):
        before, start = start, a_cycle_later(start)
        if np.abs(start - before).sum() < _SETTLED:
            return start

    def left_side(x: Array) -> Array:
        later = a_cycle_later(x.clip(0)) - a_cycle_later((-x).clip(0))  # a cycle takes no negative entries
        return x - later + start * x.sum()

    restart = int(max(min(cycles_allowed / 2, _MOST_KEPT / len(start), _MOST_VECTORS), 1))
    operator = LinearOperator((len(start),) * 2, left_side, dtype=float)
    restarts = max(cycles_allowed // (2 * restart), 1)
    found, unfinished = gmres(operator, start, start, rtol=0, atol=_SETTLED, restart=restart, maxiter=restarts)
    if unfinished:
        raise TooLarge(_TOO_SLOW)
    found = np.where(found > _SETTLED / len(start), found, 0)
    return found / found.sum()


def settled_waits(a_cycle_earlier: Callable[[Array], Array], waits: Array, cycles_allowed: int) -> Array:
    """Each cycle lets the waits run that much longer, until all have ended."""
    for _ in range(cycles_allowed):
        later, waits = waits, a_cycle_earlier(waits)
        if np.abs(waits - later).max() <= _SETTLED * waits.max():
            return waits
    raise TooLarge(_TOO_SLOW)
