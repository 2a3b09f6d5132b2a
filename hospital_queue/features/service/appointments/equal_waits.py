"""Good times for bookings in a given order: those at which everybody can expect about the same wait."""

import numpy as np

from ....model.bookable import Bookable
from ....model.clinic import Array
from .free_plans import FreePlan
from .scoring import Plan, Scorer

_ROUNDS, _HALVINGS = 12, 6
_DAMPING = 0.7
_WIDEST = 1.1  # times the span that the rounds came to


def _shape(scorer: Scorer, bookable: Bookable, types: Array, group: int) -> Array:
    """In working time. Each round moves those who wait longest later, and stretches the whole towards the aim."""
    latest, times = bookable.working(np.array(bookable.latest)), np.zeros(len(types))
    leaders = np.arange(len(types)) // group * group
    for _ in range(_ROUNDS):
        waits, excess = scorer.at_a_glance(Plan.of(bookable.by_the_clock(times), types))
        later = _DAMPING * (waits - waits[times > 0].mean()) if times.any() else waits
        span = np.clip((times[-1] or waits.max()) - excess, 0, latest)
        times = np.maximum.accumulate(np.maximum(times + later, 0))[leaders]
        times = times if times[-1] else leaders.astype(float)
        times = times * span / (times[-1] or 1)
        if scorer.allowance.used_up:
            break
    return times


def equal_waits(scorer: Scorer, bookable: Bookable, grid: Array, types: Array, group: int) -> list[FreePlan]:
    """Those tried on the way to the widest that keeps the aim, or else to everybody at opening.

    Each `group` of so many has one time, so that it can be a batch.
    """
    shape = _shape(scorer, bookable, types, group)

    def stretched(factor: float) -> FreePlan:
        return FreePlan.nearest(grid, bookable.by_the_clock(shape * factor), types)

    low, high, tried = 0.0, _WIDEST, []
    for _ in range(_HALVINGS):
        tried.append(stretched(middle := (low + high) / 2))
        low, high = (middle, high) if scorer.aim.is_kept_by(scorer.figures(tried[-1].plan)) else (low, middle)
    return tried if low else [*tried, stretched(0)]
