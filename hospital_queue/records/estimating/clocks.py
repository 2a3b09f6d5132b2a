"""Which day each row of a log belongs to."""

import numpy as np
import pandas as pd
import pyarrow as pa

from ...model.clinic import Array
from ..reading import cells
from ..reading.times import read_times

_MOST_STEPS_BACK = 0.2  # rows in no order step back half of the time
_LASTING = 3  # rows; a step back that is made good sooner is a slip, or two rows swapped


def dates_in(column: pa.Array, days_first: bool) -> Array:
    """A column of dates. Where most of it is blank, a date holds until the next, as in a diary."""
    day, blank = read_times(column, days_first).day, cells.blank(column)
    return np.where(blank, pd.Series(day).ffill(), day) if blank.mean() > 0.5 else day


def _rising(clock: Array) -> Array:
    """Without gaps, and turned round if the newest is first."""
    known = pd.Series(clock).ffill().bfill().to_numpy()
    return -known if np.sign(np.diff(known)).sum() < 0 else known


def _falls_for(clock: Array, rows: int) -> Array:
    """Where the clock goes back and stays back, from times that were themselves no slip."""
    times = pd.Series(clock)
    highest_to_come = times[::-1].rolling(rows, min_periods=1).max()[::-1]
    lowest_before = times.rolling(2, min_periods=1).min().shift()
    return ((highest_to_come < times.shift()) & (times < lowest_before)).to_numpy()


def days_from_order(clocks: list[Array]) -> Array | None:
    """With no dates, a new day starts whenever the clock goes back. None if the rows are in no order.

    The column that goes back least often is the one that the rows were sorted by.
    """
    columns = [_rising(clock) for clock in clocks if (~np.isnan(clock)).mean() > 0.5]
    if not columns:
        return None
    clock = min(columns, key=lambda clock: np.count_nonzero(np.diff(clock) < 0))
    steps = np.diff(clock, prepend=clock[0])
    if (steps < 0).sum() > max(_MOST_STEPS_BACK * np.count_nonzero(steps), 1):
        return None
    overnight = (-steps > np.ptp(clock) / 2) & _falls_for(clock, 2)
    usual_step = np.median(steps[steps > 0]) if (steps > 0).any() else 0
    return (overnight | (_falls_for(clock, _LASTING) & (-steps > _LASTING * usual_step))).cumsum().astype(float)
