"""Groups that arrive at about the same time on most days, as a courier's samples do. Times are in seconds."""

import numpy as np
import pandas as pd

from ...model.clinic import Array
from ..reading.times import DAY
from .findings import WeekFound
from .week import SLOT, week_of_times

_SMALLEST, _TOGETHER = 4, 120
_ANOTHER_COURIER = 1800  # with no group at any time between
_MOST_DAYS, _MOST_OF_THEM, _MOST_COURIERS = 0.5, 0.7, 24
_LONGEST_SPREAD = 2700  # between the quartiles of one courier's times


def _on_a_timetable(times: Array) -> tuple[Array, Array]:
    """Return sorted times with each delivery at its usual one, and which were delivered. Random groups are not."""
    opens_a_group = np.diff(times, prepend=-np.inf) > _TOGETHER
    groups, which = times[opens_a_group], opens_a_group.cumsum() - 1
    sizes = np.bincount(which)
    large = pd.DataFrame({"clock": groups % DAY, "day": groups // DAY})[sizes >= _SMALLEST].sort_values("clock")
    by_courier = large.groupby((large["clock"].diff() > _ANOTHER_COURIER).cumsum())
    spread = by_courier["clock"].transform(lambda clocks: clocks.quantile(0.75) - clocks.quantile(0.25))
    is_regular = by_courier["day"].transform("nunique") > _MOST_DAYS * len(np.unique(groups // DAY))
    usual = (by_courier["clock"].transform("median") / SLOT).round() * SLOT % DAY
    regular = (large["day"] * DAY + usual)[is_regular & (spread <= _LONGEST_SPREAD)]
    at_its_time = regular.reindex(range(len(groups))).to_numpy()[which]
    delivered = ~np.isnan(at_its_time)
    if delivered.sum() < _MOST_OF_THEM * sizes[sizes >= _SMALLEST].sum() or by_courier.ngroups > _MOST_COURIERS:
        return times, np.zeros(len(times), bool)
    return np.where(delivered, at_its_time, times), delivered


def week_with_deliveries(times: Array, dated: bool) -> WeekFound:
    times, delivered = _on_a_timetable(np.sort(times))
    return week_of_times(times, dated, delivered=delivered)
