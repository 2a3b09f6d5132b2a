"""A waiting list's size over time, with its referrals and removals between one count and the next."""

import datetime as dt
from collections.abc import Mapping
from itertools import pairwise

import numpy as np
import pandas as pd

from ....model.clinic import Array
from ....model.errors import Refused
from ....model.list_past import LEAST_GAP, MOST_COUNTS, Count
from ...reading.periods import MONTH, WEEK
from ...reading.times import as_date

_DECIMALS = 2  # of a patient


def last_day(day: float, length: float) -> dt.date:
    """A month or more that is dated by its first day is counted on its last."""
    first = as_date(day)
    if first.day > 1 or not length >= MONTH:
        return first
    return (pd.Timestamp(first) + pd.DateOffset(months=round(length / MONTH), days=-1)).date()


def lengths(days: Array, length: float) -> Array:
    return np.array([pd.Timestamp(as_date(day)).days_in_month if length == MONTH else length for day in days], float)


def _far_enough_apart(days: Array) -> list[float]:
    """Return the last day, and as many earlier ones as can be kept."""
    chosen = [days[-1]]
    for day in days[::-1]:
        if chosen[-1] - day >= LEAST_GAP.days and len(chosen) < MOST_COUNTS:
            chosen.append(day)
    return chosen[::-1]


def _a_week(flow: pd.Series | None, after: float, until: float, length: float) -> float | None:
    """Days with no row are taken to have had none, and longer periods with none to be unknown."""
    if flow is None or (between := flow[(flow.index > after) & (flow.index <= until)]).empty:
        return None
    days = until - after if length == 1 else lengths(between.index, length).sum()
    return round(float(between.sum() * WEEK / days), _DECIMALS)


def past_counts(sizes: pd.Series, flows: Mapping[str, pd.Series], length: float) -> tuple[Count, ...]:
    """Return at least two, or none. The series are by the first day of each period, and a size is that at its end."""
    if len(reported := sizes[sizes > 0]) < 2 or reported.index[-1] != sizes.last_valid_index():
        return ()

    def count(day: float, **since_the_last: float | None) -> Count:
        return Count(date=last_day(day, length).isoformat(), waiting=float(reported[day]), **since_the_last)

    days = _far_enough_apart(reported.index.to_numpy())
    try:
        later = [
            count(day, **{role: _a_week(flows.get(role), before, day, length) for role in ("referrals", "removals")})
            for before, day in pairwise(days)
        ]
        return (count(days[0]), *later) if later else ()
    except Refused:  # no list of that size or date can be forecast, and it is refused by name when it is used
        return ()
